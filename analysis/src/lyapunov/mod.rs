//! Quadratic Lyapunov functions that hold for all c-strongly convex, L-smooth costs.
//!
//! Write the gradients' distance from their values at the optimum as h·x + Δ·w, with
//! h = (L + c)/2 and Δ = (L − c)/2. The error then obeys ξ⁺ = Aξ + Bw, where ξ is the reduced
//! model's state for n = 1 followed by ζ, the last x − w. A matrix P ≻ 0 with
//!
//! ```text
//! ξ⁺ᵀPξ⁺ − r²·ξᵀPξ + |x|² − |w|² − β(x + w)ᵀζ < 0      for all (ξ, w) ≠ 0
//! ```
//!
//! shows the rate r if 0 ≤ β ≤ r². β = 0 is the circle criterion, and then ζ is left out. β > 0 is
//! the off-by-one Zames–Falb multiplier of Lessard, Recht and Packard (2016).
//!
//! All results here are floating-point *candidates*. They are proofs only after an exact check.

mod feedback;
mod riccati;
mod step_sizes;
mod worst_case;

pub use step_sizes::StepInterval;
pub use worst_case::WorstCase;

use crate::{Analyser, Error, model};
use a2dmm_solver::algorithms::Method;
use a2dmm_solver::{Graph, Quadratic, Setting, limits};
use feedback::Feedback;

/// The most nodes. The work grows with their cube.
pub const MOST_NODES: usize = 64;
/// The margin by which the inequality is made strict, so that it survives rounding.
const MARGIN: f64 = 1e-7;

/// A floating-point solution of the inequality.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// The rate r.
    pub rate: f64,
    /// The multiplier β.
    pub multiplier: f64,
    /// The rows of P's lower triangle. The states are the blocks x, v (unless λ = 1), p, m, then p⁻
    /// and m⁻ (unless μ = 1), then ζ (unless β = 0). The last node's entry is left out of m and m⁻,
    /// and on a bipartite graph out of p and p⁻, since the others determine it.
    pub matrix: Vec<Vec<f64>>,
}

/// The lowest rates at which the inequality was solved.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// With β = 0. It may be 1 or more, and is `None` if no rate up to 2 would do.
    pub circle: Option<f64>,
    /// With the best β found.
    pub best: Option<f64>,
    /// That β, as a share of r².
    pub share: f64,
}

/// All costs with curvature in [c, L] on one graph.
pub struct CostClass<'a> {
    graph: &'a Graph,
    curvature: (f64, f64),
    /// The problems with every Hessian c and with every Hessian L.
    ends: [Analyser<'a>; 2],
}

impl<'a> CostClass<'a> {
    /// Needs 0 < c ≤ L and at most [`MOST_NODES`] nodes.
    pub fn new(graph: &'a Graph, curvature: (f64, f64)) -> Result<Self, Error> {
        limits::check("nodes for a guarantee", graph.nodes() as u128, MOST_NODES)?;
        if !(curvature.0 > 0.0 && curvature.0 <= curvature.1) {
            return Err(Error::parameter("the curvature c:L needs 0 < c ≤ L"));
        }
        let uniform = |h| Analyser::of_quadratic(graph, Quadratic::homogeneous(1, vec![h; graph.nodes()])?);
        Ok(Self { graph, curvature, ends: [uniform(curvature.0)?, uniform(curvature.1)?] })
    }

    /// The lowest rates for `setting`, to about 1e-6.
    pub fn estimate(&self, setting: &Setting) -> Result<Estimate, Error> {
        let (feedback, floor) = (self.feedback(setting)?, self.floor(setting)?);
        let circle = lowest_rate(&feedback, 0.0, floor, 2.0, 1e-6);
        let mut estimate = Estimate { circle, best: circle, share: 0.0 };
        // The rate is quasi-convex in the share, and a share that is no better costs one solve.
        let mut shares = vec![0.25, 0.5, 0.75, 1.0];
        for level in 3..=8 {
            for &share in shares.iter().filter(|share| (0.0..=1.0).contains(*share)) {
                if let Some(rate) =
                    lowest_rate(&feedback, share, floor, estimate.best.map_or(2.0, |best| best - 5e-6), 1e-6)
                {
                    (estimate.best, estimate.share) = (Some(rate), share);
                }
            }
            shares = [-1.0, 1.0].map(|side| estimate.share + side * 0.5f64.powi(level)).to_vec();
        }
        Ok(estimate)
    }

    /// Solves the inequality at `rate` with β near `share`·r².
    pub fn candidate(&self, setting: &Setting, rate: f64, share: f64) -> Result<Option<Candidate>, Error> {
        let multiplier = (share * rate * rate * 65536.0).floor() / 65536.0;
        let matrix = self.feedback(setting)?.with_multiplier(multiplier).solve(rate, MARGIN);
        Ok(matrix.map(|p| Candidate { rate, multiplier, matrix: feedback::lower_triangle(&p) }))
    }

    /// A coarse guaranteed rate that steers a search: 1 or more if there is none.
    pub(crate) fn score(&self, setting: &Setting) -> f64 {
        let floor = self.ends[0].score(setting).max(self.ends[1].score(setting));
        let Some(feedback) = self.feedback(setting).ok().filter(|_| floor < 1.0) else { return 2.0 + floor };
        let lower = |best: f64, share| lowest_rate(&feedback, share, floor, best - 1e-4, 1e-4).unwrap_or(best);
        [0.6, 0.0, 0.9].into_iter().fold(2.0, lower)
    }

    pub(crate) fn steepest(&self) -> &Analyser<'a> {
        &self.ends[1]
    }

    /// No guarantee can be below the rate of a quadratic in the class.
    fn floor(&self, setting: &Setting) -> Result<f64, Error> {
        Ok(self.ends[0].closed_loop(setting)?.value.max(self.ends[1].closed_loop(setting)?.value).max(1e-3))
    }

    pub(crate) fn feedback(&self, setting: &Setting) -> Result<Feedback, Error> {
        let method @ Method::Admm(_) = setting.method() else {
            return Err(Error::parameter("guarantees are for a2dmm-gt and admm-gt"));
        };
        let [flat, steep] = self.ends.each_ref().map(|end| model::closed_loop(&method, end.plant()).dense());
        Ok(Feedback::between(&flat, &steep, self.graph.nodes()))
    }
}

/// Bisects for the lowest rate in (`floor`, `ceiling`] at which the inequality has a solution.
fn lowest_rate(feedback: &Feedback, share: f64, floor: f64, ceiling: f64, tolerance: f64) -> Option<f64> {
    let works = |rate: f64| feedback.with_multiplier(share * rate * rate).solve(rate, MARGIN).is_some();
    if ceiling <= floor || !works(ceiling) {
        return None;
    }
    let (mut low, mut high) = (floor, ceiling);
    while high - low > tolerance {
        let middle = (low + high) / 2.0;
        *(if works(middle) { &mut high } else { &mut low }) = middle;
    }
    Some(high)
}
