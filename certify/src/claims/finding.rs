//! Verdicts and their evidence. The constructors keep proofs, searches and measurements apart.

use super::Inquiry;
use super::acceleration::Gain;
use super::experiments::Setup;
use super::robustness::Disturbance;
use crate::certificate::Certificate;
use crate::failure::Result;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// True, in exact arithmetic
    Proved,
    /// False, in exact arithmetic
    Refuted,
    /// A search found no counterexample, and there is no proof
    NotRefuted,
    /// Seen in floating point
    Observed,
    /// Not seen in floating point
    NotObserved,
}

impl Verdict {
    pub fn measured(seen: bool) -> Self {
        if seen { Self::Observed } else { Self::NotObserved }
    }
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(clap::ValueEnum::to_possible_value(self).unwrap_or_else(|| "".into()).get_name())
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct ClaimReport {
    pub name: String,
    pub statement: String,
    #[serde(flatten)]
    pub finding: Finding,
}

/// Paths are relative to the output folder.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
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
pub enum Measurements {
    Setups(Vec<Setup>),
    Disturbances(Vec<Disturbance>),
    Gains(Vec<Gain>),
}

impl Measurements {
    /// The first row heads the columns.
    pub fn table(&self) -> Vec<Vec<String>> {
        let (heads, rows): (&[&str], Vec<_>) = match self {
            Self::Setups(setups) => (
                &["set-up", "method", "fastest", "diverged", "median error"],
                setups.iter().flat_map(Setup::rows).collect(),
            ),
            Self::Disturbances(all) => (
                &["disturbance", "method", "tolerated", "median error"],
                all.iter().flat_map(Disturbance::rows).collect(),
            ),
            Self::Gains(gains) => (
                &["graph", "ADMM-GT", "claimed box (speed-up)", "λ free (speed-up)"],
                gains.iter().map(Gain::row).collect(),
            ),
        };
        std::iter::once(heads.iter().map(ToString::to_string).collect()).chain(rows).collect()
    }
}

impl Finding {
    fn new(verdict: Verdict, summary: String) -> Self {
        Self {
            verdict,
            summary,
            certificate: None,
            supplements: Vec::new(),
            cases: None,
            picture: None,
            measurements: None,
        }
    }

    /// The checker must accept the certificate, and its kind decides between proved and refuted.
    pub fn certified(inquiry: &mut Inquiry, name: &str, certificate: Certificate, summary: String) -> Result<Self> {
        let proves = matches!(certificate, Certificate::BoxProof { .. } | Certificate::IdentityProof { .. });
        let certificate = inquiry.outputs.certify(name, certificate)?;
        Ok(Self { certificate, ..Self::new(if proves { Verdict::Proved } else { Verdict::Refuted }, summary) })
    }

    pub fn not_refuted(cases: u32) -> Self {
        Self::new(Verdict::NotRefuted, format!("No counterexample among {cases} cases, and no proof.")).after(cases)
    }

    pub fn measured(seen: bool, summary: String, measurements: Measurements) -> Self {
        Self { measurements: Some(measurements), ..Self::new(Verdict::measured(seen), summary) }
    }

    pub fn after(self, cases: u32) -> Self {
        Self { cases: Some(cases), ..self }
    }
}
