//! Tells two algorithms apart by running both exactly, on one edge.

use super::inquiry::Inquiry;
use crate::certificate::{Certificate, RunClaim};
use crate::exact::{Exact, Interval, Rational};
use crate::failure::Result;
use crate::prove::{self, fractions};
use crate::report::claims::Finding;
use a2dmm_solver::algorithms::A2DMM_GT;
use a2dmm_solver::{Graph, Quadratic, Setting};

/// Searches the parameters `names` over `sides`, with those in `ones` at 1. The costs are f₀ = x²/2
/// − x and f₁ = x²/2.
pub fn decide<const K: usize>(
    inquiry: &mut Inquiry,
    (name, claim): (&str, RunClaim),
    ones: &[&str],
    names: [&str; K],
    sides: &[Interval; K],
    explanation: &str,
) -> Result<Finding> {
    let costs = Quadratic::new(
        1,
        vec![Rational::ONE; 2],
        vec![Rational::NEG_ONE, Rational::ZERO],
    )?;
    let problem = prove::instance(&Graph::path(2)?, &costs);
    let difference = |values: &[Rational; K]| {
        let all = ones
            .iter()
            .map(|name| (*name, Rational::ONE))
            .chain(names.into_iter().zip(values.clone()));
        let setting = Setting::new(&A2DMM_GT).with_all(all).ok()?;
        (1..=4).find_map(|steps| {
            let values = a2dmm_checker::internal::both_runs(claim, &problem, &setting, steps)
                .ok()?
                .map(|run| Exact(run[0].clone()));
            let summary = format!(
                "On one edge they differ at step {steps}: x = {} against {}. {explanation}",
                values[0], values[1]
            );
            let parameters = prove::parameters(&setting);
            (values[0] != values[1]).then(|| {
                (
                    Certificate::DifferentRuns {
                        claim,
                        problem: problem.clone(),
                        parameters,
                        steps,
                        node: 0,
                        values,
                    },
                    summary,
                )
            })
        })
    };
    let strategy = |pool| sides.each_ref().map(|side| fractions::simple(side, pool));
    let searched = fractions::search(inquiry.session.seed, inquiry.cases, strategy, |values| {
        difference(values).is_some()
    });
    match searched.found.as_ref().and_then(difference) {
        Some((certificate, summary)) => {
            Ok(Finding::certified(inquiry, name, certificate, summary)?.after(searched.cases))
        }
        None => Ok(Finding::not_refuted(searched.cases)),
    }
}
