//! Rounds floating-point Lyapunov functions into certificates.

use super::class::Class;
use super::proof::{self, Proof};
use super::spectral;
use super::{network, parameters, parameters_without_gamma, round_down};
use crate::certificate::{Certificate, Cut, Lyapunov, StepInterval};
use crate::exact::{Exact, Interval, Rational, ratio};
use crate::failure::Result;
use a2dmm_analysis::lyapunov::{Candidate, CostClass, Estimate, MOST_NODES};
use a2dmm_solver::{Graph, Scalar, Setting, shortest_decimal};

/// A matrix is rounded to multiples of one over this,
const GRID: u64 = 1 << 50;
/// or of one over this, if it has less to spare than the margin below.
const FINE_GRID: u64 = 1 << 63;
const COARSE_MARGIN: f64 = 1e-9;
/// On a large graph, a matrix must narrow the gap to 1 by this share.
const WORTH_A_MATRIX: f64 = 0.05;
/// The certificate of γ̄ holds one matrix an interval, and about this many entries in all.
const MOST_ENTRIES: usize = 300_000;

fn rounded(candidate: &Candidate, weights: &[f64], grid: u64) -> Lyapunov {
    let whole =
        |entry: &f64| Exact(Rational::try_from((entry * grid as f64).round()).unwrap_or_default());
    Lyapunov {
        multiplier: Exact(round_down(candidate.multiplier, GRID)),
        scale: Exact(ratio(1, grid)),
        matrix: candidate
            .matrix
            .iter()
            .map(|row| row.iter().map(whole).collect())
            .collect(),
        weights: weights
            .iter()
            .any(|weight| *weight != 1.0)
            .then(|| weights.iter().map(|weight| Exact(weight.exact())).collect()),
    }
}

/// The search for a rate on one graph.
pub struct Search<'a> {
    pub class: &'a Class,
    pub float: &'a CostClass<'a>,
    pub setting: &'a Setting<Rational>,
    pub circle_only: bool,
}

impl Search<'_> {
    fn with_matrix(
        &self,
        rate: &Rational,
        share: f64,
        tracker: Option<Vec<Cut>>,
    ) -> Option<Certificate> {
        let candidate = self
            .float
            .candidate(&self.setting.to_f64(), rate.float(), share)
            .ok()??;
        let grid = if candidate.margin < COARSE_MARGIN {
            FINE_GRID
        } else {
            GRID
        };
        Some(Certificate::Guarantee {
            graph: network(&self.class.graph),
            algorithm: self.setting.algorithm().into(),
            parameters: parameters(self.setting),
            curvature: self.class.curvature.clone(),
            rate_bound: Exact(rate.clone()),
            lyapunov: rounded(&candidate, &self.float.weights(), grid),
            node_curvatures: self.class.own_ranges(),
            tracker,
        })
    }

    fn by_scalars(&self) -> Option<Proof> {
        spectral::on_one_graph(
            self.class,
            self.float.scalar()?,
            self.setting,
            self.circle_only,
        )
    }

    /// On a small graph, Riccati equations are quick enough to bisect with.
    fn by_bisection(&self, estimate: &Estimate) -> Option<Proof> {
        let (lowest, share) = if self.circle_only {
            (estimate.circle?, 0.0)
        } else {
            (estimate.best?, estimate.share)
        };
        let parts = proof::parts(lowest);
        let rates =
            [3, 20, 100, 500, 5000].map(|spare| round_down(lowest, parts) + ratio(spare, parts));
        rates
            .into_iter()
            .filter(|rate| *rate < Rational::ONE)
            .find_map(|rate| Proof::checked(rate.clone(), self.with_matrix(&rate, share, None)?))
    }

    /// On a larger one a matrix takes about a minute, so it is sought only where it gains on the
    /// scalar problems.
    fn by_one_matrix(&self, to_beat: f64) -> Option<Proof> {
        let float = self.setting.to_f64();
        let gains = |rate: f64| rate < to_beat - WORTH_A_MATRIX * (1.0 - to_beat);
        // A mixing method's scalar problems are nearly as good.
        if self.setting.structure().whole().is_mixing() || !self.float.fits_a_matrix(&float) {
            return None;
        }
        let floor = self
            .float
            .floor(&float)
            .ok()
            .filter(|floor| gains(*floor))?;
        let (estimate, share) = self
            .float
            .by_frequencies(&float, floor, self.circle_only, 3)
            .filter(|(rate, _)| gains(*rate))?;
        let tracker = match self.setting.admm() {
            Some(rule) => Some(spectral::stable_tracker(&rule, &self.class.degrees())?),
            None => None,
        };
        proof::above(estimate, &[0.006, 0.04], |rate| {
            self.with_matrix(rate, share, tracker.clone())
        })
    }

    /// The lowest rate found for which the checker accepts a certificate, and on a small graph the
    /// measured ones.
    pub fn rate(&self) -> Result<(Option<Proof>, Option<Estimate>)> {
        if self.class.graph.nodes() <= MOST_NODES {
            let estimate = self.float.estimate(&self.setting.to_f64())?;
            return Ok((
                self.by_bisection(&estimate).or_else(|| self.by_scalars()),
                Some(estimate),
            ));
        }
        let scalar = self.by_scalars();
        Ok((
            self.by_one_matrix(scalar.as_ref().map_or(1.0, |proof| proof.rate.float()))
                .or(scalar),
            None,
        ))
    }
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
        lyapunov: rounded(&found.candidate, &[], GRID),
    };
    let mut intervals: Vec<StepInterval> = class
        .step_intervals(&setting.to_f64(), most)?
        .iter()
        .map(interval)
        .collect();
    while let Some(last) = intervals.last() {
        let certificate = Certificate::MaxGamma {
            graph: network(graph),
            algorithm: setting.algorithm().into(),
            parameters: parameters_without_gamma(setting),
            curvature: curvature.clone(),
            intervals: intervals.clone(),
        };
        if a2dmm_checker::check(&certificate).is_ok() {
            return Ok(Some((last.end.0.clone(), certificate)));
        }
        intervals.pop();
    }
    Ok(None)
}
