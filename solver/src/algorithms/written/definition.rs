//! An algorithm as it is written down.

use crate::algorithms::parameter::{Parameter, Search};
use crate::{Error, Rational, Scalar, limits, parse_rational};
use serde::{Deserialize, Serialize};

const MOST_PARAMETERS: usize = 10;

/// The equations of a method that averages over its neighbours.
///
/// `x'` is the next x. A name with such a line is stored, and starts at 0 unless `start` sets it. A
/// line without the prime names an intermediate value. `W(…)` averages with Metropolis weights, and
/// `grad(…)` is the node's own gradient.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Definition {
    /// Its name on the command line and in reports.
    pub name: String,
    /// Its name in print.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    /// The lines that run once, before the first step.
    #[serde(default)]
    pub start: String,
    /// The lines of a step.
    pub update: String,
    /// Its parameters.
    #[serde(default)]
    pub parameters: Vec<Declared>,
}

/// A parameter of a [`Definition`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Declared {
    /// Its name in the equations.
    pub name: String,
    /// Its default, as an exact decimal or fraction.
    pub default: String,
    /// Where tuning starts to look. A positive range is searched evenly in the logarithm.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub range: Option<(f64, f64)>,
    /// Whether the range is divided by the largest curvature, as suits a step size.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub per_curvature: bool,
}

impl Definition {
    /// A definition without a start and without parameters yet.
    pub fn new(name: &str, update: &str) -> Self {
        Self { name: name.into(), title: None, start: String::new(), update: update.into(), parameters: Vec::new() }
    }

    /// The parameters' defaults, if all but the equations is valid.
    pub(in crate::algorithms) fn defaults(&self) -> Result<Vec<Rational>, Error> {
        limits::check("parameters", self.parameters.len() as u128, MOST_PARAMETERS)?;
        for name in std::iter::once(&self.name).chain(&self.title) {
            if name.trim().is_empty() || name.chars().count() > 60 || name.contains(char::is_control) {
                return Err(Error::Parameter("an algorithm's name and title have 1 to 60 printable characters".into()));
            }
        }
        let default = |(k, declared): (usize, &Declared)| {
            let (name, value) = (&declared.name, parse_rational(&declared.default)?);
            let word = name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_');
            let cause = match declared.range {
                _ if !word || name.len() > 60 => "must start with a letter, and hold only letters, digits and _",
                _ if ["W", "grad", "x"].contains(&name.as_str()) => "has a name that the equations need",
                _ if self.parameters[..k].iter().any(|other| other.name == *name) => "is declared twice",
                _ if value.float().abs() > 1e100 => "has a default beyond 1e100",
                Some((low, high)) if !(-1e100 <= low && low < high && high <= 1e100) => {
                    "needs a finite range with low < high"
                }
                range if declared.per_curvature && range.is_none_or(|(low, _)| low <= 0.0) => {
                    "needs a positive range for per_curvature"
                }
                _ => return Ok(value),
            };
            Err(Error::Parameter(format!("the parameter {name:?} {cause}")))
        };
        self.parameters.iter().enumerate().map(default).collect()
    }
}

impl Declared {
    /// A parameter whose range is taken around its default.
    pub fn new(name: &str, default: &str) -> Self {
        Self { name: name.into(), default: default.into(), range: None, per_curvature: false }
    }

    pub(in crate::algorithms) fn parameter(&'static self) -> Parameter {
        let default = parse_rational(&self.default).map_or(0.0, |value| value.float());
        let search = match self.range {
            Some((low, high)) if self.per_curvature => Search::PerCurvature(low, high),
            Some((low, high)) if low > 0.0 && default > 0.0 => Search::Logarithmic(low, high),
            Some((low, high)) => Search::Linear(low, high),
            None if default > 0.0 => Search::Logarithmic(default / 1000.0, default * 10.0),
            None => Search::Linear(2.0 * default - 1.0, 1.0),
        };
        Parameter { bounded: false, ..Parameter::new(&self.name, &self.name, &self.default, search) }
    }
}
