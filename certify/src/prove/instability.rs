//! Turns a problem that is measured to be unstable into a certificate.

use super::{instance, parameters};
use crate::certificate::{Certificate, Part};
use crate::exact::{Exact, Interval, Rational};
use a2dmm_analysis::Rates;
use a2dmm_solver::{Graph, Quadratic, Setting};

/// A measured radius must be this far above 1 for a fraction to lie between.
const ROOM: f64 = 1e-9;

pub fn unstable_parts(rates: &Rates) -> Vec<Part> {
    let part = |part| match part {
        a2dmm_analysis::Part::ClosedLoop => Part::ClosedLoop,
        a2dmm_analysis::Part::Tracker => Part::Tracker,
        a2dmm_analysis::Part::EdgeModes => Part::EdgeModes,
    };
    rates.unstable_parts().into_iter().map(part).collect()
}

/// A simple fraction above 1 and a little below a measured radius, or 1 if there is no room.
pub fn radius_below(measured: f64) -> Rational {
    let [low, high] = [0.9, 0.99]
        .map(|share| Rational::try_from(1.0 + share * (measured - 1.0)).unwrap_or_default());
    if measured > 1.0 + ROOM && low < high {
        Rational::simplest_in(low, high)
    } else {
        Rational::ONE
    }
}

/// A certificate that the checker has accepted, if any unstable part can be confirmed.
pub fn certify(
    graph: &Graph,
    costs: &Quadratic<Rational>,
    setting: &Setting<Rational>,
    rates: &Rates,
    curvature: &Interval,
    degrees: &Interval,
) -> Option<Certificate> {
    let certificate = |part: Part| {
        let measured = match part {
            Part::ClosedLoop => Some(rates.rate()),
            Part::Tracker => rates.tracker.map(|radius| radius.value),
            Part::EdgeModes => rates.edge_modes,
        };
        Certificate::Instability {
            problem: instance(graph, costs),
            algorithm: setting.algorithm().into(),
            parameters: parameters(setting),
            curvature: curvature.clone(),
            degrees: degrees.clone(),
            part,
            radius: Exact(radius_below(measured.unwrap_or(1.0))),
        }
    };
    unstable_parts(rates)
        .into_iter()
        .map(certificate)
        .find(|certificate| a2dmm_checker::check(certificate).is_ok())
}
