//! The methods that can be named.

use crate::defaults::Known;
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
    /// Each parameter with its default, which may be a formula.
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
            reaches_optimum: misses_optimum(&Setting::<f64>::new(algorithm), None, Links::Fixed)
                .is_none(),
            parameters: algorithm
                .parameters()
                .iter()
                .map(|parameter| (parameter.name, parameter.default))
                .collect(),
        })
    };
    names.map(listed).collect()
}

/// A method as an algorithm file, to start one's own from.
pub fn algorithm_file(name: &str) -> Result<&'static str> {
    match catalogue::find(name).or_else(|| catalogue::built_in(name)) {
        Some(text) => Ok(text),
        None => {
            let title = algorithm::named(name, &Session::default(), Path::new(""))?.title();
            Err(Failure::input(format!("{title} is a file already"))
                .help("name a method that `certify algorithms` lists"))
        }
    }
}

/// The setting that these options name, such as a tune report's, for a [`a2dmm_solver::Node`] to
/// run. A node does not know the problem, so a parameter whose default is a formula needs a value.
pub fn setting(
    request: &crate::request::Setting,
    session: &crate::Session,
) -> Result<a2dmm_solver::Setting> {
    Ok(Known::default().setting(&request.one(session)?)?.to_f64())
}
