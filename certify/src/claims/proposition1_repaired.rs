//! Proposition 1, repaired: with κ = εα, ℓ = (1 − λ)/λ and r = (2 − μ)/(μκ), the tracker is stable
//! on every connected graph, for every ρ > 0, on the safe region
//!
//! ```text
//! λ(1 + κ) < 2,      r + 2ℓ > 0,      (ℓ + r)/κ < r³ + ℓr(1 + r).
//! ```

use super::inquiry::{Claim, Inquiry};
use super::proposition1::{SIDES, cases};
use super::smtlib::Query;
use crate::certificate::{Certificate, IdentityClaim};
use crate::exact::{Interval, Polynomial};
use crate::failure::{Failure, Result};
use crate::prove::any_graph::tracker_polynomials;
use crate::prove::{fractions, identities};
use crate::render::heatmap::{Axis, Heatmap, Panel, Scale};
use crate::render::summary::percent;
use crate::report::claims::Finding;
use a2dmm_analysis::region::is_safe;

pub static CLAIM: Claim = Claim {
    name: "proposition1-repaired",
    statement: "On the safe region the tracker is stable on every connected graph, for every ρ > 0.",
    sides: &SIDES,
    decide,
    slow: false,
};

/// Negative exactly on the safe region: the worst of its three conditions, each as a relative
/// excess.
fn excess(lambda: f64, mu: f64, kappa: f64) -> f64 {
    let l = (1.0 - lambda) / lambda;
    let r = (2.0 - mu) / (mu * kappa);
    let beyond = |small: f64, large: f64| (small - large) / (small.abs() + large.abs());
    beyond(lambda * (1.0 + kappa), 2.0)
        .max(beyond(-2.0 * l, r))
        .max(beyond((l + r) / kappa, r * r * r + l * r * (1.0 + r)))
}

fn midpoints(count: u32) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |k| (f64::from(k) + 0.5) / f64::from(count))
}

/// By the midpoint rule in λ, μ and κ. The product κ of two uniform numbers has the density −ln κ.
fn share_of_claimed_box() -> f64 {
    let mass = |kappa: f64| kappa * (1.0 - kappa.max(f64::MIN_POSITIVE).ln());
    let slice = |kappa: f64| {
        let safe = midpoints(200)
            .flat_map(|a| midpoints(200).filter(move |b| excess(1.0 + a, 1.0 + b, kappa) < 0.0))
            .count();
        safe as f64 / 40_000.0 * (mass(kappa + 0.001) - mass(kappa - 0.001))
    };
    midpoints(500).map(slice).sum()
}

fn picture() -> Result<String> {
    let panel = |lambda: f64| Panel {
        title: format!("λ = {lambda}"),
        values: midpoints(50)
            .flat_map(|mu| midpoints(50).map(move |kappa| Some(excess(lambda, 1.0 + mu, kappa))))
            .collect(),
        marked: None,
    };
    Heatmap {
        title: "The safe region".into(),
        caption:
            "In the blue part, inside the line, the tracker is proved stable on every connected \
             graph for every ρ > 0. The colour is the relative excess of the tightest of the \
             three conditions."
                .into(),
        quantity: "excess",
        x: Axis {
            label: "κ = εα".into(),
            values: midpoints(50).collect(),
        },
        y: Axis {
            label: "μ".into(),
            values: midpoints(50).map(|mu| 1.0 + mu).collect(),
        },
        scale: Scale::Diverging,
        panels: [0.2, 0.6, 1.0, 1.2, 1.5, 1.8].map(panel).into(),
    }
    .draw()
}

fn decide(inquiry: &mut Inquiry) -> Result<Finding> {
    let [mu, epsilon, alpha, rho] = inquiry.ranges.sides(["mu", "epsilon", "alpha", "rho"])?;
    let sides = [
        inquiry.ranges.within("lambda", &Interval::new(0, 2))?,
        mu,
        epsilon,
        alpha,
        rho,
    ];
    let breaks = |case: &super::proposition1::Case| {
        is_safe(&case.setting) == Some(true) && case.unstable_radius().is_some()
    };
    let searched = fractions::search(
        inquiry.session.seed,
        inquiry.cases,
        |pool| cases(&sides, pool),
        breaks,
    );
    if let Some(case) = searched.found {
        return Err(Failure::no_answer(format!(
            "the search contradicts the proof of {} at {case:?}",
            CLAIM.name
        )));
    }
    let certificate = Certificate::IdentityProof {
        claim: IdentityClaim::Proposition1Repaired,
        proofs: identities::proposition1_repaired(),
    };
    let summary = format!(
        "The tracker is stable on every graph, for every ρ > 0, on the whole safe region: about \
         {} of the claimed box.",
        percent(share_of_claimed_box())
    );
    let mut finding =
        Finding::certified(inquiry, CLAIM.name, certificate, summary)?.after(searched.cases);
    finding.picture = inquiry.session.add("safe-region.svg", picture)?;

    let [lambda, mu, kappa, rho_d, u, real, square, sigma] = &Polynomial::variables();
    let [.., tracker] = tracker_polynomials([lambda, mu, kappa], rho_d, u, sigma);
    // The second and third conditions, with r = top/bottom, times λ·bottom and λκ·bottom³.
    let top = &(2 - mu);
    let bottom = &(mu * kappa);
    let third = kappa * top * (lambda * top * top + (1 - lambda) * bottom * (bottom + top))
        - bottom * bottom * ((1 - lambda) * bottom + lambda * top);
    let query = Query::new(
        &[
            "lambda_",
            "mu",
            "kappa",
            "rho_d",
            "theta_over_d",
            "re",
            "modulus2",
        ],
        &[sides[0].clone(), sides[1].clone(), Interval::new(0, 1)],
    );
    let query = query
        .such_that(">", &(2 - lambda * (1 + kappa)))
        .such_that(">", &(lambda * top + 2 * (1 - lambda) * bottom))
        .such_that(">", &third);
    let spurious = format!(
        "(not (and {} {} {}))",
        query.compare("=", &(u - 1)),
        query.compare("=", &(real - 1)),
        query.compare("=", &(square - 1))
    );
    let query = query
        .such_that(">", rho_d)
        .such_that(">=", &(1 - u * u))
        .has_root(&[tracker])
        .such_that(">=", &(square - 1))
        .assert(spurious);
    query.write(
        inquiry,
        CLAIM.name,
        "has the tracker's polynomial, on the safe region, a root of modulus >= 1 other than 1 \
         at theta = d?",
        finding.verdict,
    )?;
    Ok(finding)
}
