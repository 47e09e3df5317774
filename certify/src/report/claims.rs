//! Verdicts on claims, with their evidence.

pub use crate::request::Verdict;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ClaimsReport {
    pub claims: Vec<ClaimReport>,
    /// Claims that `check all` leaves out because they are slow.
    pub left_out: Vec<String>,
    pub expected: Option<Verdict>,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ClaimReport {
    pub name: String,
    pub statement: String,
    #[serde(flatten)]
    pub finding: Finding,
}

/// Paths are relative to the output folder.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Finding {
    pub verdict: Verdict,
    /// What was found, in a sentence.
    pub summary: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub certificate: Option<String>,
    /// Certificates of related statements.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub supplements: Vec<String>,
    /// How many cases a search drew.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cases: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub picture: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub measurements: Option<Measurements>,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Measurements {
    Setups(Vec<Setup>),
    Disturbances(Vec<Disturbance>),
    Gains(Vec<Gain>),
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Setup {
    pub name: String,
    pub seeds: u64,
    pub methods: Vec<Tally>,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Tally {
    pub algorithm: String,
    /// Runs in which it ended with the smallest error.
    pub fastest: usize,
    /// Runs in which the error grew more than a millionfold.
    pub diverged: usize,
    /// The last error over the first. A run is stopped at 1e12.
    pub median_error: f64,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Disturbance {
    pub name: String,
    pub seeds: u64,
    /// The share of the first error below which a run must end.
    pub tolerance: f64,
    pub methods: Vec<Tolerance>,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Tolerance {
    pub method: String,
    /// Runs that ended within the tolerance.
    pub tolerated: usize,
    /// The last error over the first.
    pub median_error: f64,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Gain {
    pub graph: String,
    /// `paper-quadratic` if it is left out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub costs: Option<String>,
    pub admm_gt: Best,
    pub claimed_box: Best,
    pub lambda_free: Best,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Best {
    pub parameters: BTreeMap<String, f64>,
    pub rate: f64,
    /// Over ADMM-GT, in steps a digit.
    pub speed_up: f64,
}
