//! "Algorithm 1 is Algorithm 2 with μ = ε = 1": ADMM-GT is a special case of A2DMM-GT, for the λ in
//! (1, 2) that Algorithm 2 takes.

use super::inquiry::{Claim, Inquiry};
use super::smtlib::Query;
use super::two_runs;
use crate::certificate::RunClaim;
use crate::exact::Polynomial;
use crate::failure::Result;
use crate::report::claims::Finding;

const SIDES: [&str; 3] = ["lambda", "alpha", "rho"];
pub static CLAIM: Claim = Claim {
    name: "special-case",
    statement: "ADMM-GT is A2DMM-GT with μ = ε = 1.",
    sides: &SIDES,
    decide,
    slow: false,
};

fn decide(inquiry: &mut Inquiry) -> Result<Finding> {
    let sides = inquiry.ranges.sides(SIDES)?;
    let finding = two_runs::decide(
        inquiry,
        (CLAIM.name, RunClaim::SpecialCase),
        &["gamma", "mu", "epsilon"],
        SIDES,
        &sides,
        "It takes λ = 1 too.",
    )?;
    let [lambda, y, fresh] = &Polynomial::variables();
    let query = Query::new(&["lambda_", "y", "y_bar"], &sides[..1])
        .such_that("distinct", &(y + lambda * (fresh - y) - fresh));
    query.write(
        inquiry,
        CLAIM.name,
        "can line 6 of Algorithm 2 give another y than line 4 of Algorithm 1?",
        finding.verdict,
    )?;
    Ok(finding)
}
