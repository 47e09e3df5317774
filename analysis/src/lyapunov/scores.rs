//! Coarse guaranteed rates, which steer a search.

use super::class::{CostClass, MOST_NODES};
use super::scalar::{self};
use super::{frequency, sweep::Sweep};
use crate::Error;
use a2dmm_solver::Setting;

/// The sweep divides by the width of a range, so that is at least this share of c.
const LEAST_WIDTH: f64 = 1e-6;
/// The most nodes on which a search steers by the graph itself, and not by the ends of its
/// spectrum.
pub const STEERED_NODES: usize = 256;
/// The most for the scores of a search times the cube of the method's states. That takes a few
/// minutes.
const MOST_SEARCH_WORK: f64 = 1e10;
/// The multiplier, as a share of r², where there is no time to look for the best.
const USUAL_SHARE: f64 = 0.7;
/// The share of its gap to 1 to which a rate is then found.
const COARSE: f64 = 0.015;
/// The widest spread of curvatures at which a search's scores keep enough digits.
const STEERED_UP_TO: f64 = 1e5;

impl CostClass<'_> {
    /// How many scores a search can afford, where each solves Riccati equations.
    #[doc(hidden)]
    pub fn affordable_scores(&self, setting: &Setting) -> Option<usize> {
        let work = (self.matrix_states(setting) as f64).powi(3);
        (!self.splits(setting)).then_some((MOST_SEARCH_WORK / work) as usize)
    }

    /// The lowest rate on a grid of frequencies, and its multiplier as a share of r². `density`
    /// refines the grid.
    #[doc(hidden)]
    pub fn by_frequencies(
        &self,
        setting: &Setting,
        floor: f64,
        circle_only: bool,
        density: usize,
    ) -> Option<(f64, f64)> {
        if !self.splits(setting) {
            return self.by_matrices(setting, floor, circle_only);
        }
        let is_swept =
            self.graph.nodes() <= STEERED_NODES || density > 1 && self.fits_a_matrix(setting);
        let Some(rule) = setting.admm().filter(|_| is_swept) else {
            return self.scalar()?.estimate(setting, circle_only, density);
        };
        if self.graph.nodes() > MOST_NODES
            && !scalar::has_stable_tracker(setting, self.graph.degree_range())
        {
            return None;
        }
        let sweep = self.sweep.get_or_init(|| Sweep::new(self.graph)).as_ref()?;
        let widest = self
            .ranges
            .iter()
            .map(|(low, high)| high - low)
            .fold(LEAST_WIDTH * self.curvature.0, f64::max);
        let ranges: Vec<_> = self
            .ranges
            .iter()
            .map(|&(low, high)| (low, high.max(low + widest / 1024.0)))
            .collect();
        let shares: &[f64] = if circle_only {
            &[0.0]
        } else if density > 1 {
            &[0.0, 0.3, 0.6, 0.8, 0.9, 0.97]
        } else {
            &[0.6, 0.0, 0.9]
        };
        frequency::with_multiplier(floor, density, shares, |sigma, multiplier| {
            sweep.holds(
                self.graph,
                &ranges,
                frequency::coefficients(&rule, sigma),
                multiplier,
            )
        })
    }

    /// The same for a method without a form in frequencies, by a few Riccati equations.
    fn by_matrices(&self, setting: &Setting, floor: f64, circle_only: bool) -> Option<(f64, f64)> {
        let feedback = self
            .fits_a_matrix(setting)
            .then(|| self.feedback(setting).ok())??;
        let margin = self.margin(&feedback);
        let share = if circle_only { 0.0 } else { USUAL_SHARE };
        let works = |rate: f64| {
            feedback
                .with_multiplier(share * rate * rate)
                .solve(rate, margin)
                .is_some()
        };
        // As a share of the way from the floor to 1. Most proofs come close to the floor.
        let rate_at = |way: f64| floor + way * (1.0 - floor);
        let mut low = 0.0;
        for mut high in [COARSE, 8.0 * COARSE, 1.0 - COARSE] {
            if works(rate_at(high)) {
                while high - low > COARSE {
                    let middle = (low + high) / 2.0;
                    *(if works(rate_at(middle)) {
                        &mut high
                    } else {
                        &mut low
                    }) = middle;
                }
                return Some((rate_at(high), share));
            }
            low = high;
        }
        None
    }

    /// A coarse guaranteed rate that steers a search: 1 or more if there is none.
    pub(crate) fn score(&self, setting: &Setting) -> f64 {
        if let Ok(Some(growth)) = self.ends[0].hidden_growth(setting) {
            return 2.0 + growth.value;
        }
        // The scalar problems bring their own floor.
        let by_ends = self.graph.nodes() <= STEERED_NODES
            && (self.graph.nodes() == 1 || !scalar::is_mixing(setting) || !self.splits(setting));
        let floor = if by_ends {
            self.score_of_the_ends(setting)
        } else {
            0.0
        };
        match floor {
            1.0.. => 2.0 + floor,
            _ if self.graph.nodes() == 1 => self
                .estimate(setting)
                .ok()
                .and_then(|estimate| estimate.best)
                .unwrap_or(2.0),
            _ => self
                .by_frequencies(setting, floor, false, 1)
                .map_or(2.0, |(rate, _)| rate),
        }
    }

    /// The score of the slower of the problems with every Hessian L and with every Hessian c.
    pub(super) fn score_of_the_ends(&self, setting: &Setting) -> f64 {
        match self.ends[1].score(setting) {
            unstable @ 1.0.. => unstable,
            steep => steep.max(self.ends[0].score(setting)),
        }
    }

    /// A class on which to steer a search, if this one's spread is so wide that rounding drowns its
    /// scores. The best setting hardly depends on the least curvatures there, so they are raised.
    pub(crate) fn milder(&self) -> Result<Option<Self>, Error> {
        let factor = self.spread() / STEERED_UP_TO;
        let raised = self
            .ranges
            .iter()
            .map(|&(low, high)| ((low * factor).min(high), high));
        (factor > 1.0)
            .then(|| Self::of_nodes(self.graph, raised.collect()))
            .transpose()
    }
}
