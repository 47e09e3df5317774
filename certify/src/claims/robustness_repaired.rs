//! Robustness, repaired: where the claimed box and the safe region meet, the tracker is mean-square
//! stable on every graph, at any rate of loss and sleep.
//!
//! This is a conjecture. A search looks for a counterexample, and single cases are certified.

use super::inquiry::{Claim, Inquiry};
use super::proposition1::{Case, SIDES, cases};
use crate::certificate::{Faults, Part};
use crate::exact::{Exact, Interval, Rational, ratio};
use crate::failure::{Failure, Result};
use crate::prove::mean_square::Witnesses;
use crate::prove::{fractions, instability};
use crate::report::claims::Finding;
use a2dmm_analysis::region::is_safe;
use a2dmm_solver::algorithms::A2DMM_GT;
use a2dmm_solver::internal::OnMissing;
use a2dmm_solver::{Graph, Quadratic, Setting};
use std::cell::Cell;

/// A rate this far above 1 leaves room for an exact bound.
const CLEARLY: f64 = 1e-6;

pub static CLAIM: Claim = Claim {
    name: "robustness-repaired",
    statement: "Where the claimed box and the safe region meet, the tracker tolerates any loss and \
         sleep.",
    sides: &SIDES,
    decide,
    slow: false,
};

type Drawn = (Case, [Rational; 2]);

fn faults([drop, activation]: &[Rational; 2]) -> Faults {
    Faults {
        drop: Exact(drop.clone()),
        activation: Exact(activation.clone()),
    }
}

fn tracker_rate((case, chances): &Drawn) -> Option<f64> {
    Witnesses::new(&case.graph, &case.costs, &())
        .ok()?
        .lossy(&faults(chances), OnMissing::Hold)
        .ok()?
        .tracker(&case.setting.to_f64())
        .ok()?
}

fn decide(inquiry: &mut Inquiry) -> Result<Finding> {
    let sides = inquiry.ranges.sides(SIDES)?;
    let inside = Cell::new(0);
    let strategy = |pool: usize| {
        (
            cases(&sides, pool),
            [(); 2].map(|()| fractions::simple(&Interval::new(0, 1), pool.min(60))),
        )
    };
    let fails = |drawn: &Drawn| {
        let rate = (is_safe(&drawn.0.setting) == Some(true))
            .then(|| tracker_rate(drawn))
            .flatten();
        inside.set(inside.get() + u32::from(rate.is_some()));
        rate.is_some_and(|rate| rate > 1.0 + CLEARLY)
    };
    let searched = fractions::search(inquiry.session.seed, inquiry.cases, strategy, fails);
    if let Some((rate, (case, chances))) = searched
        .found
        .and_then(|drawn| Some((tracker_rate(&drawn)?, drawn)))
    {
        let witnesses = Witnesses::new(&case.graph, &case.costs, &())?;
        let faults = faults(&chances);
        let bound = |rate, upper| {
            witnesses.bound(
                &case.setting,
                &faults,
                (Part::Tracker, OnMissing::Hold),
                rate,
                upper,
            )
        };
        let lower = Some(instability::radius_below(rate))
            .filter(|radius| *radius > Rational::ONE)
            .ok_or_else(|| Failure::no_answer("a counterexample is too slight to certify"))?;
        let certificate = witnesses.certificate(
            &case.setting,
            &faults,
            Part::Tracker,
            Some(bound(lower, false)?),
            Some(bound(instability::radius_below(2.0 * rate), true)?),
        );
        return Ok(Finding::certified(
            inquiry,
            CLAIM.name,
            certificate,
            format!("The tracker's mean-square rate is {rate:.6} in the certificate's case."),
        )?
        .after(searched.cases));
    }
    let mut finding = Finding::not_refuted(searched.cases);
    finding.summary = format!(
        "No counterexample among {} cases, of which {} lie in the safe region, and no proof. \
         For the default parameters it is proved on one edge and on a triangle, with half the \
         messages lost and half the nodes asleep.",
        searched.cases,
        inside.get()
    );
    let setting = Setting::new(&A2DMM_GT);
    let halves = faults(&[ratio(1, 2), ratio(1, 2)]);
    for (name, graph) in [("edge", Graph::path(2)?), ("triangle", Graph::ring(3)?)] {
        let witnesses = Witnesses::new(
            &graph,
            &Quadratic::homogeneous(1, vec![Rational::ONE; graph.nodes()])?,
            &(),
        )?;
        let upper = witnesses.bound(
            &setting,
            &halves,
            (Part::Tracker, OnMissing::Hold),
            Rational::ONE,
            true,
        )?;
        finding.supplements.extend(inquiry.session.certify(
            &format!("robustness-{name}"),
            witnesses.certificate(&setting, &halves, Part::Tracker, None, Some(upper)),
        )?);
    }
    finding.picture = inquiry
        .session
        .file("robustness.svg")
        .map(|_| "robustness.svg".into());
    Ok(finding)
}
