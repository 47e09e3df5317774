//! "Algorithm 2 for the whole network can be written as" the compact form: the printed listing and
//! the compact form are one algorithm.

use super::inquiry::{Claim, Inquiry};
use super::proposition1::SIDES;
use super::smtlib::Query;
use super::two_runs;
use crate::certificate::RunClaim;
use crate::exact::Polynomial;
use crate::failure::Result;
use crate::report::claims::Finding;

pub static CLAIM: Claim = Claim {
    name: "listing",
    statement: "The printed listing and the compact form are the same algorithm.",
    sides: &SIDES,
    decide,
    slow: false,
};

fn decide(inquiry: &mut Inquiry) -> Result<Finding> {
    let sides = inquiry.ranges.sides(SIDES)?;
    let explanation =
        "The listing has the node's own y and s where the compact form has its neighbour's.";
    let finding = two_runs::decide(
        inquiry,
        (CLAIM.name, RunClaim::Listing),
        &["gamma"],
        SIDES,
        &sides,
        explanation,
    )?;
    let [mu, epsilon, alpha, rho, own, neighbours] = &Polynomial::variables();
    let drive = |y: &Polynomial| 2 * mu * epsilon * alpha * rho * y;
    let query = Query::new(
        &["mu", "epsilon", "alpha", "rho", "y_i", "y_j"],
        &sides[1..],
    )
    .such_that("distinct", &(drive(own) - drive(neighbours)));
    query.write(
        inquiry,
        CLAIM.name,
        "from z = 0, can the two updates of z_ij differ?",
        finding.verdict,
    )?;
    Ok(finding)
}
