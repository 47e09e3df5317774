//! The methods that can be named.

use crate::failure::{Failure, Result};
use crate::input::{algorithm, catalogue};
use crate::session::Session;
use a2dmm_analysis::internal::misses_optimum;
use a2dmm_solver::internal::Links;
use a2dmm_solver::{Setting, algorithms};
use serde::Serialize;
use std::collections::BTreeMap;
use std::path::Path;

/// One method that `--algorithm` takes by name.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Listed {
    /// The name.
    pub name: &'static str,
    /// The name in print.
    pub title: &'static str,
    /// Whether `--algorithm all` includes it. The others are algorithm files.
    pub built_in: bool,
    /// Whether it ends at the optimum, on every graph on which it is stable with no message lost.
    pub reaches_optimum: bool,
    /// Each parameter with its default.
    pub parameters: BTreeMap<&'static str, &'static str>,
}

/// The built-in methods, then the catalogue.
pub fn algorithms() -> Result<Vec<Listed>> {
    let names = algorithms::ALL
        .iter()
        .map(|algorithm| algorithm.name())
        .chain(catalogue::CATALOGUE.iter().map(|entry| entry.0));
    let listed = |name: &str| {
        let algorithm = algorithm::named(name, &Session::default(), Path::new(""))?;
        Ok(Listed {
            name: algorithm.name(),
            title: algorithm.title(),
            built_in: algorithm.definition().is_none(),
            reaches_optimum: misses_optimum(&Setting::<f64>::new(algorithm), None, Links::Fixed).is_none(),
            parameters: algorithm.parameters().iter().map(|parameter| (parameter.name, parameter.default)).collect(),
        })
    };
    names.map(listed).collect()
}

/// A method as an algorithm file, to start one's own from.
pub fn algorithm_file(name: &str) -> Result<&'static str> {
    let title = || algorithm::named(name, &Session::default(), Path::new("")).map(|algorithm| algorithm.title());
    catalogue::find(name).or_else(|| catalogue::built_in(name)).map_or_else(
        || {
            Err(Failure::input(format!("there is no file for {}", title()?))
                .help("a file cannot keep state on the links, as the ADMM family does"))
        },
        Ok,
    )
}

/// The setting that these options name, such as a tune report's, for a [`a2dmm_solver::Node`] to run.
pub fn setting(request: &crate::request::Setting, session: &crate::Session) -> Result<a2dmm_solver::Setting> {
    Ok(request.one(session)?.to_f64())
}
