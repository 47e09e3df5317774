//! The baseline of `certify regress`: settings with the figures that they must keep.

use crate::certificate::Named;
use crate::request::{Number, Problem, rules};
use schemars::JsonSchema;
use serde::de::Error;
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
    #[serde(deserialize_with = "strict")]
    pub problem: Problem,
    /// The seed of a random graph or random costs.
    #[serde(default = "default_seed")]
    pub seed: u64,
    /// A name, the path of an algorithm file, or a definition. Blessing puts the definition in
    /// place of a path.
    pub algorithm: Named,
    /// Those left out take their defaults.
    #[serde(default)]
    pub parameters: BTreeMap<String, Number>,
    /// With this or `activation`, `stable` and `rate_below` speak of the mean-square rate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drop: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub activation: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_square_rate: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tracker_mean_square_rate: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rate: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tracker_rate: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stable: Option<bool>,
    /// How far a rate may move.
    #[serde(default = "default_tolerance")]
    pub tolerance: f64,
    /// The setting must be stable, with a rate below this. Blessing never changes it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rate_below: Option<f64>,
}

fn strict<'de, D: serde::Deserializer<'de>>(source: D) -> Result<Problem, D::Error> {
    let options = serde_json::Value::deserialize(source)?;
    rules::refuse_unknown(&options, &rules::schema_of::<Problem>()).map_err(D::Error::custom)?;
    serde_json::from_value(options).map_err(D::Error::custom)
}

fn default_seed() -> u64 {
    1
}

fn default_tolerance() -> f64 {
    1e-8
}
