//! Theorem 2, repaired: β₂ < β₁ exactly when μ − 1 < β₁² and μ|1 − 2εα|·β₁ < β₁² + μ − 1.

use super::inquiry::{Claim, Inquiry};
use super::smtlib::Query;
use super::theorem2::{SIDES, in_region, points};
use crate::certificate::{Certificate, IdentityClaim};
use crate::exact::{Interval, Polynomial};
use crate::failure::{Failure, Result};
use crate::prove::{fractions, identities};
use crate::report::claims::Finding;

pub static CLAIM: Claim = Claim {
    name: "theorem2-repaired",
    statement: "β₂ < β₁ exactly when μ − 1 < β₁² and μ|1 − 2εα|·β₁ < β₁² + μ − 1.",
    sides: &SIDES,
    decide,
    slow: false,
};

fn decide(inquiry: &mut Inquiry) -> Result<Finding> {
    let sides = inquiry.ranges.sides(SIDES)?;
    let differs = |point: &[_; 3]| {
        a2dmm_checker::internal::theorem2_table(point.each_ref())
            .is_ok_and(|table| table.inside != in_region(point))
    };
    let searched = fractions::search(
        inquiry.session.seed,
        inquiry.cases,
        |pool| points(&sides, pool),
        differs,
    );
    if let Some(point) = searched.found {
        return Err(Failure::no_answer(format!(
            "the search contradicts the proof of {} at {point:?}",
            CLAIM.name
        )));
    }
    let certificate = Certificate::IdentityProof {
        claim: IdentityClaim::Theorem2Repaired,
        proofs: identities::theorem2_repaired(),
    };
    let summary = "The region where β₂ < β₁ is exactly as stated, on the whole claimed box.";
    let finding =
        Finding::certified(inquiry, CLAIM.name, certificate, summary.into())?.after(searched.cases);

    // The roots of the quadratic are centre ± √spread. κ = εα and β₁ are let range freely, which
    // only widens the claim.
    let [mu, kappa, b, centre, spread, root] = &Polynomial::variables();
    let query = Query::new(
        &["mu", "kappa", "beta1", "centre", "spread", "root"],
        &[sides[0].clone(), Interval::new(0, 1)],
    );
    let all = |polynomials: &[Polynomial]| {
        format!(
            "(and {})",
            polynomials
                .iter()
                .map(|p| query.compare(">", p))
                .collect::<Vec<_>>()
                .join(" ")
        )
    };
    let real = all(&[b - centre - root, b + centre - root, b - (mu - 1)]);
    let complex = all(&[b * b - centre * centre + spread, b - (mu - 1)]);
    let swing = mu * (1 - 2 * kappa) * b;
    let region = all(&[
        b * b - (mu - 1),
        b * b + mu - 1 - &swing,
        b * b + mu - 1 + &swing,
    ]);
    let square_root = format!(
        "(=> (>= spread 0) {})",
        query.compare("=", &(root * root - spread))
    );
    let differ = format!("(xor {region} (ite (>= spread 0) {real} {complex}))");
    let query = query
        .such_that("=", &(2 * centre - mu * (1 - 2 * kappa)))
        .such_that("=", &(centre * centre - spread - (mu - 1)));
    let query = query
        .such_that(">=", b)
        .such_that(">", &(1 - b))
        .such_that(">=", root)
        .assert(square_root)
        .assert(differ);
    query.write(
        inquiry,
        CLAIM.name,
        "do the region and beta2 < beta1 differ anywhere?",
        finding.verdict,
    )?;
    Ok(finding)
}
