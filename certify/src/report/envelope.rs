//! The report that every command computes. The JSON and the summary are both drawn from it.

use crate::commands::{check, guarantee, page, rate, regress, simulate, surface, theorem2, tune, verify};
use crate::render::summary::Summary;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub const VERSION: u32 = 1;

/// What a command found. Exact numbers are strings, measured ones are JSON numbers, and paths are
/// relative to the output folder.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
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
pub enum Body {
    Theorem2(Box<theorem2::Theorem2Report>),
    Claims(check::ClaimsReport),
    Verify(verify::VerifyReport),
    Rate(Box<rate::RateReport>),
    Surface(Box<surface::SurfaceReport>),
    Simulate(Box<simulate::SimulateReport>),
    Tune(Box<tune::TuneReport>),
    Guarantee(Box<guarantee::GuaranteeReport>),
    Regress(regress::RegressReport),
    Report(page::PageReport),
}

pub trait Findings {
    fn summary(&self) -> Summary;

    /// Why the command exits 1: a check that was asked for failed, or no answer was reached.
    fn failure(&self) -> Option<String> {
        None
    }
}

impl Body {
    pub fn result(&self) -> &dyn Findings {
        match self {
            Self::Theorem2(report) => &**report,
            Self::Claims(report) => report,
            Self::Verify(report) => report,
            Self::Rate(report) => &**report,
            Self::Surface(report) => &**report,
            Self::Simulate(report) => &**report,
            Self::Tune(report) => &**report,
            Self::Guarantee(report) => &**report,
            Self::Regress(report) => report,
            Self::Report(report) => report,
        }
    }
}
