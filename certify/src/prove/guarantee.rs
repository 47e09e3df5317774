//! Rounds floating-point Lyapunov functions into certificates.

use super::{network, parameters, parameters_without_gamma, round_down};
use crate::certificate::{Certificate, Lyapunov, StepInterval};
use crate::checker;
use crate::exact::{Exact, Interval, Rational, ratio};
use crate::failure::Result;
use a2dmm_analysis::lyapunov::{Candidate, CostClass, Estimate};
use a2dmm_solver::{Graph, Scalar, Setting, shortest_decimal};

const GRID: u64 = 1 << 50;
/// The certificate of γ̄ holds one matrix an interval, and about this many entries in all.
const MOST_ENTRIES: usize = 300_000;

fn rounded(candidate: &Candidate) -> Lyapunov {
    let whole = |entry: &f64| Exact(Rational::try_from((entry * GRID as f64).round()).unwrap_or_default());
    Lyapunov {
        multiplier: Exact(round_down(candidate.multiplier, GRID)),
        scale: Exact(ratio(1, GRID)),
        matrix: candidate.matrix.iter().map(|row| row.iter().map(whole).collect()).collect(),
    }
}

/// The lowest rate just above the estimate for which the checker accepts a certificate.
pub fn rate(
    class: &CostClass,
    graph: &Graph,
    setting: &Setting<Rational>,
    curvature: &Interval,
    estimate: &Estimate,
) -> Result<Option<(Rational, Certificate)>> {
    let Some(lowest) = estimate.best else { return Ok(None) };
    for spare in [3, 20, 100, 500, 5000] {
        let rate = round_down(lowest, 1_000_000) + ratio(spare, 1_000_000);
        if rate >= Rational::ONE {
            break;
        }
        let Some(candidate) = class.candidate(&setting.to_f64(), rate.float(), estimate.share)? else { continue };
        let certificate = Certificate::Guarantee {
            graph: network(graph),
            algorithm: setting.algorithm().name().into(),
            parameters: parameters(setting),
            curvature: curvature.clone(),
            rate_bound: Exact(rate.clone()),
            lyapunov: rounded(&candidate),
        };
        if checker::check(&certificate).is_ok() {
            return Ok(Some((rate, certificate)));
        }
    }
    Ok(None)
}

/// The largest γ̄ found for which the checker accepts a certificate.
pub fn max_gamma(
    class: &CostClass,
    graph: &Graph,
    setting: &Setting<Rational>,
    curvature: &Interval,
) -> Result<Option<(Rational, Certificate)>> {
    let most = (MOST_ENTRIES / (25 * graph.nodes().pow(2))).clamp(4, 40);
    let interval = |found: &a2dmm_analysis::lyapunov::StepInterval| StepInterval {
        end: Exact(shortest_decimal(found.end).unwrap_or_default()),
        lyapunov: rounded(&found.candidate),
    };
    let mut intervals: Vec<StepInterval> =
        class.step_intervals(&setting.to_f64(), most)?.iter().map(interval).collect();
    while let Some(last) = intervals.last() {
        let certificate = Certificate::MaxGamma {
            graph: network(graph),
            algorithm: setting.algorithm().name().into(),
            parameters: parameters_without_gamma(setting),
            curvature: curvature.clone(),
            intervals: intervals.clone(),
        };
        if checker::check(&certificate).is_ok() {
            return Ok(Some((last.end.0.clone(), certificate)));
        }
        intervals.pop();
    }
    Ok(None)
}
