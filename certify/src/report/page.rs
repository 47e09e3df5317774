//! The parts of the whole report.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct PageReport {
    pub index: Option<String>,
    /// The commands that made the parts, each with its answer.
    pub parts: Vec<Section>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Section {
    pub command: String,
    pub answer: String,
}
