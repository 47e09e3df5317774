//! The rate of one setting.

use super::problem::ProblemSummary;
use crate::certificate::{Faults, Parameters, Part};
use crate::exact::Exact;
use a2dmm_solver::algorithms::Definition;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct RateReport {
    pub problem: ProblemSummary,
    pub algorithm: String,
    /// The equations of an algorithm that is not built in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub definition: Option<Definition>,
    pub parameters: Parameters,
    /// The spectral radius without the structural eigenvalues at 1.
    pub rate: f64,
    /// Whether the search stopped at an eigenvalue outside the unit circle, so that `rate` is its
    /// modulus and others may lie further out.
    #[serde(default)]
    pub rate_is_lower_bound: bool,
    /// Whether the rate holds only near the optimum, because the costs are not quadratic or have
    /// a penalty.
    pub local: bool,
    /// Whether the closed loop, the tracker and the edge modes are all stable.
    pub stable: bool,
    pub unstable_parts: Vec<Part>,
    pub tracker_rate: Option<f64>,
    /// The same for `tracker_rate`. It can then be below 1, if the closed loop is unstable.
    #[serde(default)]
    pub tracker_rate_is_lower_bound: bool,
    pub edge_mode_rate: Option<f64>,
    pub steps_for_six_digits: Option<f64>,
    pub dominant_eigenvalue: Eigenvalue,
    pub method: Solver,
    /// Of the sparse solver's eigenpair.
    pub residual: Option<f64>,
    /// The sparse solver's guard: no eigenvalue lies beyond this, but with probability 1e-6.
    pub guard_radius: Option<f64>,
    pub in_claimed_box: Option<bool>,
    /// The parameters that lie outside it.
    pub outside_claimed_box: Vec<String>,
    /// Whether the tracker is proved stable on every connected graph for every ρ > 0.
    pub in_safe_region: Option<bool>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rate_lower: Option<Exact>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rate_upper: Option<Exact>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub certificate: Option<String>,
    pub picture: Option<String>,
    /// False if the method settles elsewhere, and then it is not stable.
    #[serde(default = "reached")]
    pub reaches_optimum: bool,
    /// `rate` stays that of a perfect network, and `stable` is under these.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub faults: Option<Faults>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean_square_rate: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tracker_mean_square_rate: Option<f64>,
    /// Proved, and `certificate` is then that of these two bounds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean_square_lower: Option<Exact>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean_square_upper: Option<Exact>,
    /// Past the size limit of the mean-square rate: the growth of a single run, estimated from
    /// eight.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub typical_rate: Option<f64>,
    /// A 95 % interval for it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub typical_rate_interval: Option<(f64, f64)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tracker_typical_rate: Option<f64>,
    /// Under noise: the root mean square of ‖xᵗ − 1x*‖ in the long run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error_floor: Option<f64>,
    /// Whether that is estimated from runs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error_floor_estimated: Option<bool>,
    /// Whether noise gathers in a conserved sum, so that there is no floor.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error_drifts: Option<bool>,
    /// Why it is not stable, where that is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<String>,
    /// Why runs can be slower than the local rate, where the method makes that likely.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// Commands that may help.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub advice: Vec<String>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Solver {
    ClosedForm,
    Dense,
    Sparse,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Eigenvalue {
    pub re: f64,
    pub im: f64,
}

fn reached() -> bool {
    true
}
