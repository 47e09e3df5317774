//! What a claim is, and what it is decided with.

use super::ranges::Ranges;
use crate::failure::Result;
use crate::report::claims::{ClaimReport, Finding};
use crate::session::Session;

/// What a claim is decided with.
pub struct Inquiry<'a, 's> {
    pub ranges: &'a Ranges,
    /// The most cases that a search draws.
    pub cases: u32,
    pub smtlib: bool,
    pub session: &'a mut Session<'s>,
}

pub struct Claim {
    pub name: &'static str,
    pub statement: &'static str,
    /// The parameters whose ranges the user can narrow.
    pub sides: &'static [&'static str],
    pub decide: fn(&mut Inquiry) -> Result<Finding>,
    /// Whether `check all` leaves it out.
    pub slow: bool,
}

impl Claim {
    pub fn decide(&self, inquiry: &mut Inquiry) -> Result<ClaimReport> {
        inquiry.session.begin(self.name)?;
        Ok(ClaimReport {
            name: self.name.into(),
            statement: self.statement.into(),
            finding: (self.decide)(inquiry)?,
        })
    }
}
