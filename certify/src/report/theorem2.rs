//! Theorem 2 in its three readings.

use super::claims::Verdict;
use super::problem::ProblemSummary;
use crate::certificate::Parameters;
use crate::exact::{Exact, Interval};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Theorem2Report {
    /// For the paper's model with the root at 1 set aside for both algorithms, on the open box.
    pub verdict: Verdict,
    pub expected: Option<Verdict>,
    pub ranges: BTreeMap<String, Interval>,
    /// How many cases the search drew.
    pub cases: u32,
    pub certificate: Option<String>,
    /// The share of the box on which β₂ < β₁, by the midpoint rule.
    pub holds_fraction: f64,
    /// The true share is proved to lie between this and `holds_fraction_upper`.
    pub holds_fraction_lower: Exact,
    pub holds_fraction_upper: Exact,
    pub holds_fraction_certificate: Option<String>,
    /// Each is confirmed in exact arithmetic.
    pub counterexamples: Vec<Counterexample>,
    /// With the root at 1 kept.
    pub literal: Literal,
    pub network: OnNetwork,
    pub pictures: Vec<String>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Counterexample {
    pub mu: Exact,
    pub epsilon: Exact,
    pub alpha: Exact,
    pub beta1: f64,
    pub beta2: f64,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Literal {
    pub verdict: Verdict,
    /// Shows that L has the eigenvalue 1, so that β₂ ≥ 1 ≥ β₁.
    pub certificate: Option<String>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct OnNetwork {
    /// Observed if A2DMM-GT is the faster in both senses at every point of a grid over the box.
    pub verdict: Verdict,
    pub problem: ProblemSummary,
    pub points: usize,
    /// The share of the points at which A2DMM-GT's tracker is the faster.
    pub tracker_faster: f64,
    /// The share at which it is stable and its closed loop is the faster.
    pub closed_loop_faster: f64,
    pub unstable: f64,
    /// The setting that is plotted: the first counterexample, or else the centre of the box.
    pub parameters: Parameters,
    pub a2dmm_gt: Speeds,
    pub admm_gt: Speeds,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Speeds {
    pub rate: f64,
    pub tracker_rate: Option<f64>,
}
