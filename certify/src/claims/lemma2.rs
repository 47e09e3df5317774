//! Lemma 2: for μ in (1, 2) and ε, α in (0, 1), every eigenvalue of the matrix L lies inside the
//! unit circle.

use super::inquiry::{Claim, Inquiry};
use super::ranges;
use super::smtlib::Query;
use super::theorem2::{SIDES, edge_factors, literal_candidate, points};
use crate::certificate::{BoxClaim, Certificate};
use crate::exact::Polynomial;
use crate::failure::Result;
use crate::prove::fractions;
use crate::prove::subdivision::{Outcome, subdivide};
use crate::report::claims::{Finding, Verdict};

pub static CLAIM: Claim = Claim {
    name: "lemma2",
    statement: "All eigenvalues of L lie inside the unit circle.",
    sides: &SIDES,
    decide,
    slow: false,
};

fn decide(inquiry: &mut Inquiry) -> Result<Finding> {
    let sides = inquiry.ranges.sides(SIDES)?;
    let searched = fractions::search(
        inquiry.session.seed,
        inquiry.cases,
        |pool| points(&sides, pool),
        |point| a2dmm_checker::check(&literal_candidate(point)).is_ok(),
    );
    let mut finding = match &searched.found {
        Some(point) => Finding::certified(
            inquiry,
            CLAIM.name,
            literal_candidate(point),
            "L has the eigenvalue 1.".into(),
        )?
        .after(searched.cases),
        None => Finding::not_refuted(searched.cases),
    };
    let [mu, epsilon, alpha, _, square, sigma] = &Polynomial::variables();
    let kappa = &(epsilon * alpha);
    let mut rest = Verdict::NotRefuted;
    if let Outcome::Proved(subdivision) =
        subdivide(&[2 - mu, mu * kappa, mu * (1 - kappa)], &sides, false)
    {
        let certificate = Certificate::BoxProof {
            claim: BoxClaim::Lemma2Repaired,
            ranges: ranges::named(&SIDES, &sides),
            subdivision,
        };
        finding
            .supplements
            .extend(inquiry.session.certify("lemma2-repaired", certificate)?);
        finding.summary += " All its other eigenvalues are proved to lie inside.";
        rest = Verdict::Proved;
    }
    let others = edge_factors(mu, kappa, sigma);
    for (name, roots, verdict) in [
        (
            CLAIM.name,
            [&others[..], &[sigma - 1]].concat(),
            finding.verdict,
        ),
        ("lemma2-repaired", others, rest),
    ] {
        let query = Query::new(&["mu", "epsilon", "alpha", "re", "modulus2"], &sides)
            .has_root(&roots)
            .such_that(">=", &(square - 1));
        query.write(
            inquiry,
            name,
            "is there an eigenvalue, with real part re, of squared modulus >= 1?",
            verdict,
        )?;
    }
    Ok(finding)
}
