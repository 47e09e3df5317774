//! The options that name an algorithm and its parameters.

use super::values::{Number, is_unset};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// An algorithm and its parameters.
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Setting {
    /// A name that `certify algorithms` lists (default a2dmm-gt), or a .toml file. simulate also takes a list, or all
    #[schemars(title = "NAME,...")]
    #[serde(skip_serializing_if = "is_unset")]
    pub algorithm: Vec<String>,
    /// Take the algorithm and its parameters from a tune report. Other flags override it
    #[schemars(title = "FILE")]
    #[serde(skip_serializing_if = "is_unset")]
    pub parameters: Option<PathBuf>,
    /// Set any parameter of the algorithm
    #[schemars(title = "NAME=VALUE")]
    #[serde(skip_serializing_if = "is_unset")]
    pub set: BTreeMap<String, Number>,
}
