//! The best settings found.

use super::problem::ProblemSummary;
use super::steps::StepsReport;
use crate::certificate::Faults;
use crate::exact::Exact;
use a2dmm_solver::algorithms::Definition;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The fields of the best entry stand at the top level too.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct TuneReport {
    pub problem: ProblemSummary,
    #[serde(flatten)]
    pub best: Entry,
    pub margin: f64,
    /// Whether Ctrl-C cut the search short.
    pub interrupted: bool,
    /// By steps a digit, the best first.
    pub ranking: Vec<Entry>,
    /// Algorithms for which no stable setting was found.
    pub unranked: Vec<String>,
    /// The command that tries the result.
    pub next: String,
    /// Whether the rate holds only near the optimum, because the costs are not quadratic.
    #[serde(default)]
    pub local: bool,
    /// What the best setting was tried with.
    #[serde(default)]
    pub trials: Vec<Trial>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub certificate: Option<String>,
    /// The statement that the checker has confirmed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub covers: Option<String>,
    /// With a guarantee: this setting's own rate on the problem.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub problem_rate: Option<f64>,
    /// With a guarantee: the best rate on the problem that a short search without proof found.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unproved_rate: Option<f64>,
    /// The faults under which `rate_bound` holds, for the root mean square of the error.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub faults: Option<Faults>,
    #[serde(flatten)]
    pub steps: StepsReport,
    /// The limit of size that decided the answer, if one did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub limit: Option<String>,
    /// With a guarantee under faults: the rate that is proved on a perfect network, for the
    /// parameters that are best there.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rate_bound_without_faults: Option<Exact>,
    /// The same for `steps_bound`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub steps_bound_without_faults: Option<u64>,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Entry {
    pub algorithm: String,
    /// The equations of an algorithm that is not built in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub definition: Option<Definition>,
    pub parameters: BTreeMap<String, f64>,
    /// Of the parameters as printed. With a range of curvatures it is the guaranteed rate.
    pub rate: f64,
    /// With a range of curvatures: the same, exactly, as the checker has confirmed it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rate_bound: Option<Exact>,
    pub tracker_rate: Option<f64>,
    pub stable: bool,
    /// The highest rate found with each parameter off by up to `margin`. Not sought with a range of
    /// curvatures.
    pub worst_rate: Option<f64>,
    /// Whether that is an estimate, as it is under faults and with many variables.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub worst_rate_estimated: Option<bool>,
    /// Whether all those settings are stable.
    pub worst_stable: Option<bool>,
    pub steps_per_digit: f64,
    pub numbers_per_digit: f64,
    pub in_claimed_box: Option<bool>,
    pub in_safe_region: Option<bool>,
    pub evaluations: usize,
    /// Under faults it is what was tuned, and `rate` is that of a perfect network. With a guarantee
    /// it is the problem's own, near the optimum, and is left out on a large problem.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean_square_rate: Option<f64>,
    /// Ranges that were widened, settings that were passed over, and what standardizing would gain.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub search_notes: Vec<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Trial {
    pub name: String,
    pub passed: bool,
    /// What was measured.
    pub outcome: String,
    /// For a failed trial: the flags that tune for it.
    pub remedy: Option<String>,
    /// The whole command with those flags.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub command: Option<String>,
}

impl Entry {
    /// The rate that was tuned.
    pub(crate) fn merit(&self) -> f64 {
        self.mean_square_rate
            .filter(|_| self.rate_bound.is_none())
            .unwrap_or(self.rate)
    }
}
