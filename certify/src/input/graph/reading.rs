//! One way to read a file, and the choice between several.

use super::listing::Listing;
use crate::failure::{Failure, Result};
use crate::request::GraphFormat;

pub struct Reading {
    pub format: GraphFormat,
    pub evidence: String,
    /// The flags that ask for it.
    pub flags: String,
    pub listing: Listing,
}

impl Reading {
    pub fn new(format: GraphFormat, evidence: impl Into<String>, listing: Listing) -> Self {
        Self {
            format,
            evidence: evidence.into(),
            flags: format!("--graph-format {format}"),
            listing,
        }
    }
}

/// The one reading, or the first of several that agree. If they differ, the user is asked.
pub fn settle(mut readings: Vec<Reading>, line: usize) -> Result<Reading> {
    if readings[1..]
        .iter()
        .all(|other| other.listing.edges() == readings[0].listing.edges())
    {
        return Ok(readings.swap_remove(0));
    }
    let shown = |reading: &Reading| {
        format!(
            "\n  {}: {}; {}",
            reading.flags,
            reading.listing.sketch(),
            reading.evidence
        )
    };
    let flags: Vec<&str> = readings
        .iter()
        .map(|reading| reading.flags.as_str())
        .collect();
    let message = format!(
        "this file can be read in {} ways:{}",
        readings.len(),
        readings.iter().map(shown).collect::<String>()
    );
    Err(Failure::at_line(line, message).help(format!("pass {}", flags.join(" or "))))
}
