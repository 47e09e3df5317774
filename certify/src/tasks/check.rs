//! Decides claims.

use crate::claims::{self, Inquiry, Ranges};
use crate::failure::{Failure, Result};
use crate::report::claims::ClaimsReport;
use crate::request;
use crate::request::{ClaimSearch, Range, rules};
use crate::session::Session;

impl ClaimSearch {
    pub(super) fn ranges(&self, lambda: &Option<Range>, rho: &Option<Range>) -> Result<Ranges> {
        let sides = [
            ("mu", &self.mu),
            ("epsilon", &self.epsilon),
            ("alpha", &self.alpha),
            ("lambda", lambda),
            ("rho", rho),
        ];
        Ranges::new(sides.map(|(name, side)| (name, side.clone().map(|range| range.0))))
    }

    pub(super) fn inquiry<'a, 's>(
        &self,
        ranges: &'a Ranges,
        session: &'a mut Session<'s>,
    ) -> Result<Inquiry<'a, 's>> {
        let cases = rules::count("cases", self.cases, 10_000_000)?.unwrap_or(2000) as u32;
        Ok(Inquiry {
            ranges,
            cases,
            smtlib: self.smtlib,
            session,
        })
    }
}

/// Decides one of the paper's claims, or all of them.
pub fn check(request: &request::Check, session: &mut Session) -> Result<ClaimsReport> {
    let ranges = request.search.ranges(&request.lambda, &request.rho)?;
    let wanted = request.claim.as_deref().unwrap_or("all");
    let all = wanted == "all";
    let chosen = || {
        claims::ALL.iter().filter(|claim| {
            if all {
                !claim.slow
            } else {
                claim.name == wanted
            }
        })
    };
    if chosen().next().is_none() {
        let names: Vec<&str> = claims::ALL.iter().map(|claim| claim.name).collect();
        return Err(Failure::input(format!("there is no claim {wanted:?}"))
            .help(format!("choose all, or one of {}", names.join(", "))));
    }
    if let Some(side) = ranges
        .given()
        .find(|side| chosen().all(|claim| !claim.sides.contains(side)))
    {
        return Err(Failure::input(format!(
            "--{side}: {wanted} does not depend on a range of {side}"
        )));
    }
    let mut inquiry = request.search.inquiry(&ranges, session)?;
    let claims = chosen()
        .map(|claim| claim.decide(&mut inquiry))
        .collect::<Result<_>>()?;
    let left_out = claims::ALL
        .iter()
        .filter(|claim| all && claim.slow)
        .map(|claim| claim.name.into())
        .collect();
    Ok(ClaimsReport {
        claims,
        left_out,
        expected: request.search.expect,
    })
}
