//! A proved number of steps.

use crate::exact::Exact;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Its fields stand at the top level of a report. They need a problem with costs.
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct StepsReport {
    /// From the method's own start, every node is within `accuracy` of the optimum at this step and
    /// at all later ones. It is proved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steps_bound: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub accuracy: Option<Exact>,
    /// Under faults, the probability with which that holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub confidence: Option<Exact>,
    /// The C of the bound C·rᵗ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub constant: Option<Exact>,
    /// The same step as it was measured in seeded runs. It is empty unless every run got there.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub steps_taken: Vec<u64>,
    /// Why there is no bound, or why there are no runs beside it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steps_note: Option<String>,
}
