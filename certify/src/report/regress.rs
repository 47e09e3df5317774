//! Figures against a baseline.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct RegressReport {
    pub cases: usize,
    pub blessed: bool,
    pub passed: bool,
    pub failures: Vec<Moved>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Moved {
    pub case: String,
    pub figure: String,
    pub old: serde_json::Value,
    pub new: serde_json::Value,
}
