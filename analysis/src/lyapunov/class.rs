//! A class of costs on one graph, and the lowest rate at which its inequality has a solution.

use super::candidate::Candidate;
use super::feedback::{self, Feedback};
use super::scalar::{self, Graphs, ScalarClass};
use super::sweep::Sweep;
use crate::{Analyser, Error};
use a2dmm_solver::internal::{Input, Links, open_loop};
use a2dmm_solver::{Graph, Quadratic, Scalar, Setting, limits};
use std::sync::OnceLock;

/// Another multiplier must lower the rate by this share of its gap to 1,
const WORTH_A_SHARE: f64 = 5e-3;
/// or by this much.
const WORTH_AT_MOST: f64 = 5e-6;
/// With a penalty a range counts as at least this share of the mean c wide, so that its weight is
/// clear of the margin.
const WEIGHED_WIDTH: f64 = 0.02;
/// The inequality divides by the rate, so none below this is sought.
const LEAST_RATE: f64 = 1e-3;
/// A bisection ends at this share of the gap to 1,
const BISECTED_SHARE: f64 = 1e-3;
/// and at this width at most.
const BISECTED_WIDTH: f64 = 1e-6;
/// The most nodes for [`CostClass::new`], and for a search by Riccati equations. The work grows
/// with their cube.
pub const MOST_NODES: usize = 64;
/// The most states for a single Riccati equation. A proof then takes up to ten minutes.
pub const MATRIX_STATES: usize = 4000;
/// The same for a method without a form in frequencies, which needs up to ten equations.
pub const BISECTED_STATES: usize = 2000;
/// The margin by which the inequality is made strict, so that it survives rounding.
const MARGIN: f64 = 1e-7;
/// The inequality itself has only about c/L to spare along the slowest state. The margin takes at
/// most this share of it.
const MARGIN_SHARE: f64 = 1e-3;
/// Up to this gain from a gradient to a state, the margin is not scaled.
const MILD_GAIN: f64 = 3.0;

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
    pub(crate) graph: &'a Graph,
    pub(crate) curvature: (f64, f64),
    /// Each node's own range.
    pub(super) ranges: Vec<(f64, f64)>,
    pub(super) sweep: OnceLock<Option<Sweep>>,
    scalar: OnceLock<Option<ScalarClass>>,
    /// The problems with every Hessian c and with every Hessian L.
    pub(super) ends: [Analyser<'a>; 2],
}

impl<'a> CostClass<'a> {
    /// Needs 0 < c ≤ L and at most [`MOST_NODES`] nodes.
    pub fn new(graph: &'a Graph, curvature: (f64, f64)) -> Result<Self, Error> {
        limits::check("nodes for a guarantee", graph.nodes() as u128, MOST_NODES)?;
        Self::of_nodes(graph, vec![curvature; graph.nodes()])
    }

    /// With a range of its own for each node, on a graph of any size.
    #[doc(hidden)]
    pub fn of_nodes(graph: &'a Graph, ranges: Vec<(f64, f64)>) -> Result<Self, Error> {
        if !ranges.iter().all(|(low, high)| *low > 0.0 && low <= high) {
            return Err(Error::parameter("the curvature c:L needs 0 < c ≤ L"));
        }
        let curvature = ranges.iter().fold((f64::MAX, 0.0f64), |(c, l), range| {
            (c.min(range.0), l.max(range.1))
        });
        let end = |pick: fn(&(f64, f64)) -> f64| {
            Analyser::of_quadratic(
                graph,
                Quadratic::homogeneous(1, ranges.iter().map(pick).collect())?,
            )
        };
        let ends = [end(|range| range.0)?, end(|range| range.1)?];
        Ok(Self {
            graph,
            curvature,
            ranges,
            ends,
            sweep: OnceLock::new(),
            scalar: OnceLock::new(),
        })
    }

    /// Each node's weight in the inequality: the width of its range, in 1024ths of the widest.
    #[doc(hidden)]
    pub fn weights(&self) -> Vec<f64> {
        let widest = self
            .ranges
            .iter()
            .map(|(low, high)| high - low)
            .fold(0.0, f64::max);
        self.ranges
            .iter()
            .map(|(low, high)| {
                if widest > 0.0 {
                    (1024.0 * (high - low) / widest).ceil().max(1.0) / 1024.0
                } else {
                    1.0
                }
            })
            .collect()
    }

    /// The weight of each input. With a prox they are those with which a proximal gradient step is
    /// shown to contract. The flatter the costs, the closer to these they must be.
    pub(super) fn weights_of<S: Scalar>(&self, inputs: &[Input<S>]) -> Vec<f64> {
        if !inputs.iter().any(|input| input.is_prox) {
            let weights = self.weights();
            return inputs.iter().map(|input| weights[input.node]).collect();
        }
        let least = WEIGHED_WIDTH * self.curvature.1 / self.spread();
        let width = |&(low, high): &(f64, f64)| least.max(high - low);
        let widest = self.ranges.iter().map(width).fold(0.0, f64::max);
        let weight = |input: &Input<S>| match input.is_prox {
            true => 1.0 / (input.t.float() * widest),
            false => width(&self.ranges[input.node]) / widest,
        };
        inputs.iter().map(weight).collect()
    }

    /// The best step of gradient descent on the mean of the costs.
    pub(crate) fn step_of_descent(&self) -> f64 {
        let sum: f64 = self.ranges.iter().map(|(low, high)| low + high).sum();
        2.0 * self.ranges.len() as f64 / sum
    }

    /// The wider class that knows only the ends of the graph's spectrum and of the curvatures.
    #[doc(hidden)]
    pub fn scalar(&self) -> Option<&ScalarClass> {
        self.scalar
            .get_or_init(|| {
                Graphs::of(self.graph).map(|graphs| ScalarClass {
                    graphs,
                    curvature: self.curvature,
                })
            })
            .as_ref()
    }

    /// Whether the method has scalar problems here. A mixing method needs a symmetric W for that.
    #[doc(hidden)]
    pub fn splits(&self, setting: &Setting) -> bool {
        setting.admm().is_some() || scalar::is_mixing(setting) && self.graph.has_symmetric_weights()
    }

    /// Whether a matrix for this setting is within reach.
    #[doc(hidden)]
    pub fn fits_a_matrix(&self, setting: &Setting) -> bool {
        let most = if self.splits(setting) && !setting.has_penalty() {
            MATRIX_STATES
        } else {
            BISECTED_STATES
        };
        self.matrix_states(setting) <= most
    }

    /// The size of this setting's matrix, but for the few states that zero sums determine.
    #[doc(hidden)]
    pub fn matrix_states(&self, setting: &Setting) -> usize {
        let model = setting.seen(Links::Fixed);
        let zetas = model.step.nonlinear().count().max(1);
        (model.stored() + zetas) * self.graph.nodes()
    }

    /// The lowest rates for `setting`, to about 1e-6.
    pub fn estimate(&self, setting: &Setting) -> Result<Estimate, Error> {
        let feedback = self.feedback(setting)?;
        let floor = self.floor(setting)?;
        let circle = self.lowest_rate(&feedback, 0.0, floor, 2.0);
        let mut estimate = Estimate {
            circle,
            best: circle,
            share: 0.0,
        };
        // The rate is quasi-convex in the share, and a share that is no better costs one solve.
        let mut shares = vec![0.25, 0.5, 0.75, 1.0];
        for level in 3..=8 {
            for &share in shares.iter().filter(|share| (0.0..=1.0).contains(*share)) {
                if let Some(rate) = self.lowest_rate(
                    &feedback,
                    share,
                    floor,
                    estimate.best.map_or(2.0, |best| {
                        best - (WORTH_A_SHARE * (1.0 - best).abs()).min(WORTH_AT_MOST)
                    }),
                ) {
                    estimate.best = Some(rate);
                    estimate.share = share;
                }
            }
            shares = [-1.0, 1.0]
                .map(|side| estimate.share + side * 0.5f64.powi(level))
                .to_vec();
        }
        Ok(estimate)
    }

    /// Solves the inequality at `rate` with β near `share`·r².
    pub fn candidate(
        &self,
        setting: &Setting,
        rate: f64,
        share: f64,
    ) -> Result<Option<Candidate>, Error> {
        let multiplier = (share * rate * rate * 65536.0).floor() / 65536.0;
        let feedback = self.feedback(setting)?;
        let margin = self.margin(&feedback);
        let matrix = feedback.with_multiplier(multiplier).solve(rate, margin);
        Ok(matrix.map(|p| Candidate {
            rate,
            multiplier,
            matrix: feedback::lower_triangle(&p),
            margin,
        }))
    }

    /// How many times the largest curvature is the mean of the nodes' least.
    pub(super) fn spread(&self) -> f64 {
        self.curvature.1 * self.ranges.len() as f64
            / self.ranges.iter().map(|range| range.0).sum::<f64>()
    }

    /// The problem with every Hessian at the top of its range.
    pub(crate) fn steepest(&self) -> &Analyser<'a> {
        &self.ends[1]
    }

    /// No guarantee can be below the rate of a quadratic in the class.
    #[doc(hidden)]
    pub fn floor(&self, setting: &Setting) -> Result<f64, Error> {
        Ok(self.ends[0]
            .closed_loop(setting)?
            .value
            .max(self.ends[1].closed_loop(setting)?.value)
            .max(LEAST_RATE))
    }

    pub(crate) fn feedback(&self, setting: &Setting) -> Result<Feedback, Error> {
        setting.check_on(self.graph)?;
        let step = open_loop(
            &setting.on(self.graph).seen(Links::Fixed),
            self.graph,
            &self.ranges,
        )?;
        Ok(Feedback::new(&step, self.weights_of(&step.inputs)))
    }

    /// It is a share of the states' squares, so it shrinks where a gradient moves some state by
    /// much.
    pub(super) fn margin(&self, feedback: &Feedback) -> f64 {
        MARGIN.min(MARGIN_SHARE / self.spread()) / (feedback.gain() / MILD_GAIN).powi(2).max(1.0)
    }

    /// Bisects for the lowest rate in (`floor`, `ceiling`] at which the inequality has a solution.
    fn lowest_rate(
        &self,
        feedback: &Feedback,
        share: f64,
        floor: f64,
        ceiling: f64,
    ) -> Option<f64> {
        let margin = self.margin(feedback);
        let works = |rate: f64| {
            feedback
                .with_multiplier(share * rate * rate)
                .solve(rate, margin)
                .is_some()
        };
        if ceiling <= floor || !works(ceiling) {
            return None;
        }
        let mut low = floor;
        let mut high = ceiling;
        while high - low
            > (BISECTED_SHARE * (1.0 - low).abs()).clamp(4.0 * f64::EPSILON, BISECTED_WIDTH)
        {
            let middle = (low + high) / 2.0;
            if works(middle) {
                high = middle;
            } else {
                low = middle;
            }
        }
        Some(high)
    }
}
