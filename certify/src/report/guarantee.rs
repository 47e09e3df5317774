//! What is proved for a class of costs.

use super::claims::Verdict;
use super::problem::ProblemSummary;
use super::steps::StepsReport;
use crate::certificate::{Faults, Parameters};
use crate::exact::{Exact, Interval};
use a2dmm_solver::algorithms::Definition;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct GuaranteeReport {
    pub verdict: Verdict,
    /// The graph, unless the statement is about all graphs.
    pub problem: Option<ProblemSummary>,
    pub degrees: Option<Interval>,
    pub curvature: Interval,
    pub algorithm: String,
    /// The equations of an algorithm that is not built in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub definition: Option<Definition>,
    pub parameters: Parameters,
    /// The proved rate.
    pub rate_bound: Option<Exact>,
    /// The rate of the worst quadratic problem found, under faults in mean square. No bound can be
    /// below it.
    pub rate_attained: Option<f64>,
    /// That problem, as a problem file.
    pub worst_problem: Option<String>,
    /// Where the plain circle criterion first has a solution, in floating point. It may be above 1.
    pub circle_rate: Option<f64>,
    /// The same with the best off-by-one Zames–Falb multiplier.
    pub zames_falb_rate: Option<f64>,
    /// Every γ in (0, max_gamma] is proved to converge.
    pub max_gamma: Option<Exact>,
    /// A point (d, θ/d, h) of the polytope that is not stable. It need not belong to any graph.
    pub unstable_point: Option<Vec<Exact>>,
    pub certificate: Option<String>,
    /// Each node's own proved range, where the class comes from a problem of at most 256 nodes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub node_curvatures: Option<Vec<Interval>>,
    /// On all graphs: the bound on the Laplacian's second eigenvalue.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap: Option<Exact>,
    /// On changing graphs: the bound on ‖W − 11ᵀ/N‖.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sigma: Option<Exact>,
    /// On changing graphs: no certificate of this kind is lower, for a method with as many rounds
    /// of messages. The method itself may be faster, since the proof lets the curvature change from
    /// step to step.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rate_limit: Option<f64>,
    /// The statement that the checker has confirmed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub covers: Option<String>,
    /// The faults under which `rate_bound` holds, for the root mean square of the error.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub faults: Option<Faults>,
    #[serde(flatten)]
    pub steps: StepsReport,
    /// The limit of size that decided the answer, if one did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub limit: Option<String>,
    /// Why there is no proof, where that is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<String>,
    /// What standardizing the data would gain, if that is orders of magnitude.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// Commands that may help.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub advice: Vec<String>,
}
