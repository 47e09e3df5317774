//! Lyapunov functions for whole intervals of the step γ, down to zero.
//!
//! Let P(γ) be a fixed matrix with its x–x block divided by γ. Since x⁺ − x is proportional to γ
//! and no other state's update involves γ, the inequality at the rate 1 is then affine in γ. So it
//! holds on an interval if it holds at both ends, and the lower end may be 0.

use super::feedback::{is_definite, lower_triangle};
use super::{Candidate, CostClass};
use crate::Error;
use crate::spectrum::symmetric::Symmetric;
use a2dmm_solver::Setting;
use faer::{Mat, Scale};
use rayon::prelude::*;

/// An interval must be this much longer than the last, relatively, to be worth its matrix.
const LEAST_GAIN: f64 = 1.01;
/// The slack in every direction, which lets the inequality survive rounding.
const LEAST_MARGIN: f64 = 2e-6;

/// A candidate for all γ above the previous interval's end (or above 0), up to `end`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct StepInterval {
    /// The largest γ, with three significant digits.
    pub end: f64,
    /// The rate is 1. The x–x block of the matrix is to be divided by γ.
    pub candidate: Candidate,
}

fn three_digits_down(value: f64) -> f64 {
    let exponent = value.log10().floor() - 2.0;
    format!("{}e{exponent}", (value / 10f64.powf(exponent)).floor())
        .parse()
        .unwrap_or(0.0)
}

/// The symmetric matrix with each eigenvalue e replaced by `factor`·|e|, plus the least margin.
fn absolute(matrix: &Mat<f64>, factor: f64) -> Option<Mat<f64>> {
    let eigen = Symmetric::of(matrix.as_ref())?;
    let scaled = Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| {
        eigen.vectors[(i, j)] * (factor * eigen.values[j].abs() + LEAST_MARGIN)
    });
    Some(scaled * eigen.vectors.transpose())
}

impl CostClass<'_> {
    /// Covers (0, γ̄] with at most `most` intervals, reaching as far as it can. The γ of `setting`
    /// plays no part. The list is empty if not even small steps can be covered.
    pub fn step_intervals(
        &self,
        setting: &Setting,
        most: usize,
    ) -> Result<Vec<StepInterval>, Error> {
        let mut intervals: Vec<StepInterval> = Vec::new();
        while intervals.len() < most {
            let start = intervals.last().map_or(0.0, |last| last.end);
            // Each matrix is designed for one γ, and is best used on both sides of it.
            let designs: Vec<f64> = match intervals.last() {
                None => (0..9)
                    .map(|k| {
                        0.25f64.powi(k)
                            / setting
                                .get("delta")
                                .map_or(1.0, |d| (d * self.curvature.1).max(1.0))
                    })
                    .collect(),
                Some(_) => [2.5, 1.5, 1.15, 1.03]
                    .iter()
                    .map(|factor| factor * start)
                    .collect(),
            };
            let trials: Vec<(f64, f64)> = designs
                .iter()
                .flat_map(|&gamma| [0.0, 0.5, 0.875].map(|beta| (gamma, beta)))
                .collect();
            let tried = trials
                .par_iter()
                .map(|&(gamma, beta)| self.interval(setting, start, gamma, beta));
            let found: Vec<Option<StepInterval>> = tried.collect::<Result<_, _>>()?;
            match found
                .into_iter()
                .flatten()
                .max_by(|a, b| a.end.total_cmp(&b.end))
            {
                Some(best) if best.end > LEAST_GAIN * start => intervals.push(best),
                _ => break,
            }
        }
        Ok(intervals)
    }

    /// The longest interval from `start` among the matrices designed at `gamma` with `multiplier`.
    fn interval(
        &self,
        setting: &Setting,
        start: f64,
        gamma: f64,
        multiplier: f64,
    ) -> Result<Option<StepInterval>, Error> {
        let at = |gamma: f64| {
            Ok::<_, Error>(
                self.feedback(&setting.clone().with("gamma", gamma)?)?
                    .with_multiplier(multiplier),
            )
        };
        let design = at(gamma)?;
        let double = at(2.0 * gamma)?;
        let mut best = None::<StepInterval>;
        let mut solution = design.solve(1.0, LEAST_MARGIN);
        for tolerance in (0..9).map(|k| 0.05 * f64::from(k).exp2()) {
            let Some(p) = solution else { break };
            let fixed = self.scale_block(&p, gamma);
            let here = design.slack(&p, 1.0);
            let slope = double.slack(&self.scale_block(&p, 0.5), 1.0) - &here;
            match self.reach(&fixed, &here, &slope, start, gamma) {
                Some(end) if best.as_ref().is_none_or(|best| end > best.end) => {
                    best = Some(StepInterval {
                        end,
                        candidate: Candidate {
                            rate: 1.0,
                            multiplier,
                            matrix: lower_triangle(&fixed),
                            margin: LEAST_MARGIN,
                        },
                    });
                }
                _ => {}
            }
            // Slack is worth most in the directions in which a change of γ uses it up.
            solution =
                absolute(&slope, tolerance).and_then(|spare| design.solve_sparing(1.0, spare));
        }
        Ok(best)
    }

    fn scale_block(&self, matrix: &Mat<f64>, factor: f64) -> Mat<f64> {
        let nodes = self.graph.nodes();
        Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| {
            matrix[(i, j)] * if i.max(j) < nodes { factor } else { 1.0 }
        })
    }

    /// How far above `gamma` the matrix serves, if it serves down to `start`. Its slack at `gamma`
    /// is `here`, and changes by `slope` if γ doubles.
    fn reach(
        &self,
        fixed: &Mat<f64>,
        here: &Mat<f64>,
        slope: &Mat<f64>,
        start: f64,
        gamma: f64,
    ) -> Option<f64> {
        let lyapunov = |gamma: f64| self.scale_block(fixed, 1.0 / gamma);
        // Keeping a hundredth of the design's slack leaves room for rounding.
        let serves =
            |other: f64| is_definite(&(here * Scale(0.99) + slope * Scale(other / gamma - 1.0)));
        if !serves(start) {
            return None;
        }
        let mut low = gamma;
        let mut high = 16.0 * gamma;
        for _ in 0..10 {
            let middle = (low * high).sqrt();
            *(if serves(middle) && is_definite(&lyapunov(1.01 * middle)) {
                &mut low
            } else {
                &mut high
            }) = middle;
        }
        Some(three_digits_down(low))
    }
}
