//! Lemma 1: with x and z held still, the error of (y, s) has a Lyapunov function for λ in (1, 2).
//!
//! That error is multiplied by 1 − λ in each step, so the claim is |1 − λ| < 1.

use super::inquiry::{Claim, Inquiry};
use super::ranges;
use super::smtlib::Query;
use crate::certificate::{BoxClaim, Certificate};
use crate::exact::{Exact, Interval, Polynomial};
use crate::failure::Result;
use crate::prove::subdivision::{Outcome, subdivide};
use crate::report::claims::Finding;

pub static CLAIM: Claim = Claim {
    name: "lemma1",
    statement: "The boundary layer contracts.",
    sides: &["lambda"],
    decide,
    slow: false,
};

fn decide(inquiry: &mut Inquiry) -> Result<Finding> {
    // It is true well beyond the paper's range, so any range may be asked about.
    let sides = [inquiry
        .ranges
        .within("lambda", &Interval::new(-1000, 1000))?];
    let [lambda] = &Polynomial::variables();
    let finding = match subdivide(&[lambda * (2 - lambda)], &sides, false) {
        Outcome::Proved(subdivision) => {
            let certificate = Certificate::BoxProof {
                claim: BoxClaim::Lemma1,
                ranges: ranges::named(CLAIM.sides, &sides),
                subdivision,
            };
            Finding::certified(
                inquiry,
                CLAIM.name,
                certificate,
                format!("It contracts by |1 − λ| for every λ in ({}).", sides[0]),
            )?
        }
        Outcome::Violated(point) => {
            let summary = format!(
                "It does not contract at λ = {}, which is outside the paper's range.",
                point[0]
            );
            Finding::certified(
                inquiry,
                CLAIM.name,
                Certificate::Lemma1Counterexample {
                    lambda: Exact(point[0].clone()),
                },
                summary,
            )?
        }
        Outcome::GaveUp => Finding::not_refuted(0),
    };
    let query =
        Query::new(&["lambda_"], &sides).such_that(">=", &((1 - lambda) * (1 - lambda) - 1));
    query.write(
        inquiry,
        CLAIM.name,
        "is there a lambda with |1 - lambda| >= 1?",
        finding.verdict,
    )?;
    Ok(finding)
}
