//! Runs any request but the one that gathers the others.

use super::{
    check::check, guarantee::guarantee, inspect::inspect, rate::rate, regress::regress,
    simulate::simulate, solve::solve, surface::surface, theorem2::theorem2, tune::tune,
    verify::verify,
};
use crate::failure::{Failure, Result};
use crate::report::{self, Body, Report};
use crate::request::Request;
use crate::session::Session;

/// Wraps what a task found with the command and the seed, and adds it to the files as `name`.json.
pub fn finish(name: &str, body: Body, session: &mut Session) -> Result<Report> {
    let report = Report {
        version: report::VERSION,
        command: session.command.clone(),
        seed: session.seed,
        body,
    };
    session.add(&format!("{name}.json"), || Ok(report.to_json()))?;
    Ok(report)
}

pub fn run_part(request: &Request, session: &mut Session) -> Result<Report> {
    let (name, body) = match request {
        Request::CheckTheorem2(request) => (
            "theorem2".into(),
            Body::Theorem2(theorem2(request, session)?.into()),
        ),
        Request::Check(request) => {
            let name = request
                .claim
                .as_ref()
                .filter(|claim| *claim != "all")
                .map_or("claims".into(), |claim| format!("claim-{claim}"));
            (name, Body::Claims(check(request, session)?))
        }
        Request::Verify(request) => ("verify".into(), Body::Verify(verify(request, session)?)),
        Request::Inspect(request) => (
            "inspect".into(),
            Body::Inspect(inspect(request, session)?.into()),
        ),
        Request::Rate(request) => ("rate".into(), Body::Rate(rate(request, session)?.into())),
        Request::Surface(request) => (
            "surface".into(),
            Body::Surface(surface(request, session)?.into()),
        ),
        Request::Simulate(request) => (
            "simulate".into(),
            Body::Simulate(simulate(request, session)?.into()),
        ),
        Request::Solve(request) => ("solve".into(), Body::Solve(solve(request, session)?.into())),
        Request::Tune(request) => ("tune".into(), Body::Tune(tune(request, session)?.into())),
        Request::Guarantee(request) => (
            "guarantee".into(),
            Body::Guarantee(guarantee(request, session)?.into()),
        ),
        Request::Regress(request) => ("regress".into(), Body::Regress(regress(request, session)?)),
        Request::Report(_) => {
            return Err(Failure::input(
                "the whole report cannot be a part of itself",
            ));
        }
    };
    finish(&name, body, session)
}
