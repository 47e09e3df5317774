//! What the formats that number their nodes from 1 share.

use crate::failure::{Failure, Result, quoted};
use crate::input::number::any_number;
use a2dmm_solver::limits;

/// A count from a header, within a limit.
pub fn count(word: Option<&str>, what: &'static str, limit: usize, line: usize) -> Result<usize> {
    let count = word
        .and_then(|word| word.parse().ok())
        .ok_or_else(|| Failure::at_line(line, format!("expected the number of {what}")))?;
    limits::check(what, count, limit).map_err(|error| Failure::at_line(line, error))
}

/// The node, from 0, that a word names.
pub fn node(word: Option<&str>, nodes: usize, line: usize) -> Result<usize> {
    let number = word
        .and_then(|word| word.parse::<usize>().ok())
        .filter(|k| (1..=nodes).contains(k));
    number.map(|k| k - 1).ok_or_else(|| {
        Failure::at_line(
            line,
            format!(
                "expected a node from 1 to {nodes}, but found {}",
                quoted(word.unwrap_or_default())
            ),
        )
    })
}

pub fn weight(word: &str, line: usize) -> Result<f64> {
    any_number(word)
        .ok_or_else(|| Failure::at_line(line, format!("{} is not a number", quoted(word))))
}
