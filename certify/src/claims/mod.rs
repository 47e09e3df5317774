//! The claims, a file each. Every file opens with the claim as the paper makes it.

mod acceleration;
mod experiments;
mod finding;
mod lemma1;
mod lemma2;
mod listing;
mod proposition1;
mod proposition1_repaired;
mod ranges;
mod robustness;
mod smtlib;
mod special_case;
pub mod theorem2;
mod theorem2_repaired;
mod two_runs;

pub use finding::{ClaimReport, Verdict};
pub use ranges::Ranges;

use crate::failure::Result;
use crate::outputs::Outputs;
use finding::Finding;

/// What a claim is decided with.
pub struct Inquiry<'a> {
    pub ranges: &'a Ranges,
    pub seed: u64,
    /// The most cases that a search draws.
    pub cases: u32,
    pub smtlib: bool,
    pub outputs: &'a mut Outputs,
}

pub struct Claim {
    pub name: &'static str,
    statement: &'static str,
    /// The parameters whose ranges the user can narrow.
    pub sides: &'static [&'static str],
    decide: fn(&mut Inquiry) -> Result<Finding>,
    /// Whether `check all` leaves it out.
    pub slow: bool,
}

pub static ALL: [&Claim; 11] = [
    &lemma1::CLAIM,
    &lemma2::CLAIM,
    &proposition1::CLAIM,
    &theorem2::CLAIM,
    &theorem2_repaired::CLAIM,
    &proposition1_repaired::CLAIM,
    &special_case::CLAIM,
    &listing::CLAIM,
    &experiments::CLAIM,
    &robustness::CLAIM,
    &acceleration::CLAIM,
];

impl Claim {
    pub fn decide(&self, inquiry: &mut Inquiry) -> Result<ClaimReport> {
        Ok(ClaimReport { name: self.name.into(), statement: self.statement.into(), finding: (self.decide)(inquiry)? })
    }
}
