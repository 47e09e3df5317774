//! Runs any request, and opens stored reports.

use super::dispatch::{finish, run_part};
use super::page::page;
use crate::failure::Result;
use crate::input::json;
use crate::report::{self, Body, Report};
use crate::request::Request;
use crate::request::rules::Given;
use crate::session::Session;
use std::path::Path;

/// The command that makes this request.
fn words(request: &Request, seed: u64) -> Vec<String> {
    let json = serde_json::json!(request);
    let task = json.as_object().into_iter().flatten();
    let seed = (seed != 1).then(|| ["--seed".into(), seed.to_string()]);
    task.flat_map(|(name, options)| [vec![name.clone()], Given::of(options).words()].concat())
        .chain(seed.into_iter().flatten())
        .collect()
}

/// Runs any task as the command does. The report names the command, and is among the session's
/// files.
pub fn run(request: &Request, session: &mut Session) -> Result<Report> {
    if session.command.is_empty() {
        session.command = words(request, session.seed);
    }
    let outcome = match request {
        Request::Report(request) => {
            page(request, session).and_then(|page| finish("report", Body::Report(page), session))
        }
        _ => run_part(request, session),
    };
    session.command.clear();
    outcome
}

/// Opens a report that this or an earlier release has stored.
pub fn show(path: &Path, session: &Session) -> Result<Report> {
    json::read(path, session, "report", report::VERSION)
}
