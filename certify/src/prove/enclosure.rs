//! An exact enclosure of a measured rate.

use super::{instance, parameters, round_down};
use crate::certificate::Certificate;
use crate::exact::{Exact, Interval, Rational, ratio};
use crate::failure::{Failure, Result};
use a2dmm_solver::{Graph, Quadratic, Setting};

/// The ends are multiples of 1e-7 plus this, which keeps them off round rates such as 9/10.
fn offset() -> Rational {
    ratio(1, 30_000_000)
}

/// An enclosure at most 1e-6 wide that the checker has accepted. Where eigenvalues coalesce the
/// measured rate may be off by much more, and then the enclosure is found by bisection.
pub fn enclose(
    graph: &Graph,
    costs: &Quadratic<Rational>,
    setting: &Setting<Rational>,
    measured: f64,
) -> Result<(Interval, Certificate)> {
    let attempt = |low: &Rational, high: &Rational| {
        let range = Interval::new(low.clone().max(Rational::ZERO), high.clone());
        let algorithm = setting.algorithm().into();
        let parameters = parameters(setting);
        let certificate = Certificate::Rate {
            problem: instance(graph, costs),
            algorithm,
            parameters,
            rate_lower: range.low.clone(),
            rate_upper: Exact(high.clone()),
        };
        a2dmm_checker::check(&certificate).map(|_| (range, certificate))
    };
    let centre = round_down(measured, 10_000_000) + offset();
    let mut reach = ratio(2, 10_000_000);
    let mut best = loop {
        match attempt(&(&centre - &reach), &(&centre + &reach)) {
            Ok(found) => break found,
            Err(cause) if reach > Rational::ONE => {
                return Err(Failure::no_answer(format!(
                    "no exact enclosure was found: {cause}"
                )));
            }
            Err(_) => reach *= ratio(32, 1),
        }
    };
    while best.0.width() > ratio(1, 1_000_000) {
        let [below, above] = best.0.split(&Rational::simplest_in(
            best.0.at(&ratio(400, 1001)),
            best.0.at(&ratio(401, 1001)),
        ));
        best = attempt(&below.low.0, &below.high.0)
            .or_else(|_| attempt(&above.low.0, &above.high.0))
            .map_err(Failure::no_answer)?;
    }
    Ok(best)
}
