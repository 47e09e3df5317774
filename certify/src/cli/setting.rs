//! The flags that name an algorithm and its parameters.

use crate::exact::{Exact, Rational};
use crate::failure::{Failure, Result};
use crate::input::json;
use crate::input::problem_file::Number;
use crate::report;
use a2dmm_solver::algorithms::{self, A2DMM_GT, Algorithm};
use a2dmm_solver::{Scalar, Setting};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::PathBuf;

/// A number that is read exactly, then rounded.
pub fn real(text: &str) -> Result<f64, String> {
    let value = a2dmm_solver::parse_rational(text).map_err(|error| error.to_string())?.float();
    if value.is_finite() { Ok(value) } else { Err("the number is too large".into()) }
}

/// The algorithms in a list of names, in which `all` stands for every one.
pub fn algorithms_named(names: &[String]) -> Result<Vec<&'static Algorithm>> {
    let mut chosen = Vec::new();
    for name in names {
        let named =
            if name == "all" { algorithms::ALL.to_vec() } else { vec![algorithms::by_name(&name.to_lowercase())?] };
        let fresh: Vec<_> = named.into_iter().filter(|algorithm| !chosen.contains(algorithm)).collect();
        chosen.extend(fresh);
    }
    Ok(chosen)
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Algorithm")]
pub struct SettingArgs {
    /// a2dmm-gt (the default), admm-gt, diging, agt, a2gt, extra or nids. simulate also takes a list, or all
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    algorithm: Vec<String>,
    /// Take the algorithm and its parameters from a tune report. Other flags override it
    #[arg(long, value_name = "FILE")]
    parameters: Option<PathBuf>,
    /// The step γ of x (ADMM family)
    #[arg(long, allow_hyphen_values = true)]
    gamma: Option<Exact>,
    /// The penalty ρ (ADMM family)
    #[arg(long, allow_hyphen_values = true)]
    rho: Option<Exact>,
    /// The relaxation α of z (ADMM family)
    #[arg(long, allow_hyphen_values = true)]
    alpha: Option<Exact>,
    /// The relaxation λ of y and s (a2dmm-gt)
    #[arg(long, allow_hyphen_values = true)]
    lambda: Option<Exact>,
    /// The momentum μ of z (a2dmm-gt)
    #[arg(long, allow_hyphen_values = true)]
    mu: Option<Exact>,
    /// The damping ε of z (a2dmm-gt)
    #[arg(long, allow_hyphen_values = true)]
    epsilon: Option<Exact>,
    /// The scale δ of the gradients (ADMM family)
    #[arg(long, allow_hyphen_values = true)]
    delta: Option<Exact>,
    /// The step size (diging, agt, a2gt, extra, nids)
    #[arg(long, allow_hyphen_values = true)]
    step: Option<Exact>,
    /// The heavy-ball momentum β (agt, a2gt)
    #[arg(long, allow_hyphen_values = true)]
    beta: Option<Exact>,
    /// The Nesterov momentum ν (a2gt)
    #[arg(long, allow_hyphen_values = true)]
    nesterov: Option<Exact>,
    /// Stands in for the content of `parameters`, for a report that is not yet on disk.
    #[arg(skip)]
    pub pending: Option<String>,
}

/// The part of a report that holds settings.
#[derive(Deserialize)]
struct Stored {
    algorithm: String,
    parameters: BTreeMap<String, Number>,
    #[serde(default)]
    ranking: Vec<Stored>,
}

impl SettingArgs {
    /// The parameters given by flags.
    pub fn given(&self) -> impl Iterator<Item = (&'static str, &Rational)> {
        let flags = [
            ("gamma", &self.gamma),
            ("rho", &self.rho),
            ("alpha", &self.alpha),
            ("lambda", &self.lambda),
            ("mu", &self.mu),
            ("epsilon", &self.epsilon),
            ("delta", &self.delta),
            ("step", &self.step),
            ("beta", &self.beta),
            ("nesterov", &self.nesterov),
        ];
        flags.into_iter().filter_map(|(name, value)| Some((name, &value.as_ref()?.0)))
    }

    /// A flag applies to each algorithm that has its parameter, and at least one must.
    pub fn several(&self) -> Result<Vec<Setting<Rational>>> {
        let read = |path| match &self.pending {
            Some(text) => json::parse::<Stored>(text),
            None => json::read(path, "tune report", report::VERSION),
        };
        let stored = self.parameters.as_deref().map(|path| read(path).map(|stored| (path, stored))).transpose()?;
        let default = [stored.as_ref().map_or(A2DMM_GT.name().into(), |(_, stored)| stored.algorithm.clone())];
        let chosen = algorithms_named(if self.algorithm.is_empty() { &default } else { &self.algorithm })?;
        for (name, _) in
            self.given().filter(|(name, _)| chosen.iter().all(|algorithm| algorithm.position(name).is_err()))
        {
            chosen[0].position(name)?;
        }
        let build = |algorithm: &&'static Algorithm| {
            let mut setting = Setting::new(algorithm);
            if let Some((path, stored)) = &stored {
                let entry =
                    std::iter::once(stored).chain(&stored.ranking).find(|entry| entry.algorithm == algorithm.name());
                let entry = entry.ok_or_else(|| {
                    Failure::input(format!("it holds no parameters for {}", algorithm.name())).in_file(path)
                })?;
                for (name, value) in &entry.parameters {
                    setting = setting.with(name, value.exact()).map_err(|error| Failure::from(error).in_file(path))?;
                }
            }
            let own = self.given().filter(|(name, _)| algorithm.position(name).is_ok());
            Ok(setting.with_all(own.map(|(name, value)| (name, value.clone())))?)
        };
        chosen.iter().map(build).collect()
    }

    pub fn one(&self) -> Result<Setting<Rational>> {
        let [setting] = self.several()?.try_into().map_err(|_| {
            Failure::input("this command takes one algorithm").help("simulate and tune compare several")
        })?;
        Ok(setting)
    }
}
