//! The baseline of `certify regress`: settings with the figures that they must keep.

use super::ProblemArgs;
use super::problem_file::Number;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

pub const VERSION: u32 = 1;

/// Settings with the figures that they must keep.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Baseline {
    /// The version of this format.
    pub version: u32,
    pub cases: Vec<Case>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Case {
    pub name: String,
    /// Paths are relative to the baseline's folder.
    pub problem: ProblemArgs,
    /// The seed of a random graph or random costs.
    #[serde(default = "default_seed")]
    pub seed: u64,
    pub algorithm: String,
    /// Those left out take their defaults.
    #[serde(default)]
    pub parameters: BTreeMap<String, Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rate: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tracker_rate: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stable: Option<bool>,
    /// How far `rate` and `tracker_rate` may move.
    #[serde(default = "default_tolerance")]
    pub tolerance: f64,
    /// The setting must be stable, with a rate below this. Blessing never changes it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rate_below: Option<f64>,
}

fn default_seed() -> u64 {
    1
}

fn default_tolerance() -> f64 {
    1e-8
}
