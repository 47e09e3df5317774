//! Where a row stands, as messages name it.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Place {
    /// Of a file, from 1.
    Line(usize),
    /// Of a table in memory, from 0.
    Row(usize),
}

impl std::fmt::Display for Place {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Line(line) => write!(out, "line {line}"),
            Self::Row(row) => write!(out, "row {row} (from 0)"),
        }
    }
}
