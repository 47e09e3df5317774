//! Runs on one problem.

use super::problem::ProblemSummary;
use crate::certificate::Parameters;
use crate::request::Init;
use a2dmm_solver::algorithms::Definition;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct SimulateReport {
    pub problem: ProblemSummary,
    pub steps: usize,
    pub tolerance: f64,
    pub conditions: Conditions,
    /// From a central Newton solve.
    pub optimum: Vec<f64>,
    pub runs: Vec<Run>,
    pub picture: Option<String>,
    /// With redrawn links, on at most 100 nodes: the largest ‖W − 11ᵀ/N‖ in the first 2,000 steps.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub largest_sigma: Option<f64>,
    /// How the ranks shared the nodes. It is no result, so it is not stored.
    #[serde(skip)]
    pub sharing: Option<String>,
}

/// What disturbed the runs.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Conditions {
    pub drop: f64,
    pub noise: f64,
    pub gradient_noise: f64,
    pub activation: f64,
    pub init: Init,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub redraw: Option<f64>,
    /// The mean length of a run of losses, if they are not independent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub burst: Option<f64>,
}

/// What was used, counted at the network.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Usage {
    pub steps: usize,
    pub numbers_sent: u64,
    pub messages_lost: u64,
    pub gradient_calls: u64,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Run {
    pub algorithm: String,
    /// The equations of an algorithm that is not built in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub definition: Option<Definition>,
    pub parameters: Parameters,
    pub converged: bool,
    pub diverged: bool,
    pub diverged_at: Option<usize>,
    /// Up to the step from which the error stayed within the tolerance.
    pub to_tolerance: Option<Usage>,
    pub total: Usage,
    /// The numbers that the busiest node keeps between steps.
    pub memory_per_node: usize,
    /// Under the loss and sleep of the run; left out when N·n is above 1,200, and when links are
    /// redrawn.
    pub predicted_rate: Option<f64>,
    pub observed_rate: Option<f64>,
    pub on_lost_message: String,
    /// The mean of the nodes' estimates. Only a converged run has one.
    pub solution: Option<Vec<f64>>,
    /// ‖xᵗ − 1x*‖ from t = 0.
    pub errors: Vec<f64>,
    /// Under faults: whether `predicted_rate` is the `mean-square` or the `typical` rate.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub prediction: Option<String>,
    /// Under noise: the root mean square of the error in the long run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub predicted_floor: Option<f64>,
    /// Why the run cannot end at the optimum.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub warning: Option<String>,
}
