//! The report that every command computes. The JSON and the summary are both drawn from it.

use super::{
    claims, guarantee, inspect, page, rate, regress, simulate, solve, surface, theorem2, tune,
    verify,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub(crate) const VERSION: u32 = 1;

/// What a command found. Exact numbers are strings, measured ones are JSON numbers, and paths are
/// relative to the output folder.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Report {
    /// The version of this format.
    pub version: u32,
    /// The arguments that reproduce the report.
    pub command: Vec<String>,
    pub seed: u64,
    #[serde(flatten)]
    pub body: Body,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Body {
    Theorem2(Box<theorem2::Theorem2Report>),
    Claims(claims::ClaimsReport),
    Verify(verify::VerifyReport),
    Rate(Box<rate::RateReport>),
    Surface(Box<surface::SurfaceReport>),
    Simulate(Box<simulate::SimulateReport>),
    Tune(Box<tune::TuneReport>),
    Guarantee(Box<guarantee::GuaranteeReport>),
    Regress(regress::RegressReport),
    Report(page::PageReport),
    Solve(Box<solve::SolveReport>),
    Inspect(Box<inspect::InspectReport>),
}
