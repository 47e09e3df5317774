//! The evaluations of a search, within a budget, and its polishes by CMA-ES.

use super::Options;
use super::evolution::Evolution;
use super::space::Space;
use crate::{Error, Monitor, region};
use a2dmm_solver::Setting;
use a2dmm_solver::algorithms::Algorithm;
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

/// A smaller difference in a rate is noise.
const RATE_RESOLUTION: f64 = 1e-6;
/// A score nearer to 1 than this is resolved no finer.
const LEAST_GAP: f64 = 1e-5;

/// Below 1 for a stable setting, and lower for a better one.
pub(super) type Score<'a> = dyn Fn(&Setting) -> f64 + Sync + 'a;

/// The evaluations of one polish, for each free parameter.
pub(super) const POLISH: usize = 300;
/// The score of a setting that breaks a constraint, and the cap on all others.
pub(super) const REFUSED: f64 = 1e12;

#[derive(Clone)]
pub(super) struct Candidate {
    pub score: f64,
    pub point: Vec<f64>,
}

/// A run of CMA-ES that can be paused.
pub(super) struct Polish {
    evolution: Evolution,
    population: usize,
    /// Points beyond the cube stand for the nearest face, where optima often are, and are drawn
    /// back this gently.
    pull: f64,
    /// It ends once its scores differ by less than this.
    flat: f64,
    /// It also ends at this score.
    goal: f64,
    has_ended: bool,
    pub best: Candidate,
}

impl Polish {
    pub fn until(self, goal: f64) -> Self {
        Self { goal, ..self }
    }
}

pub(super) struct Search<'a> {
    pub options: &'a Options,
    pub curvature: f64,
    pub monitor: &'a dyn Monitor,
    /// Differences in the score below this are noise.
    pub resolution: f64,
    /// Its scores are not those of the problem itself, so the monitor does not hear of them.
    pub is_outline: bool,
    /// The score is a guaranteed rate. Few settings have one, so cautious ones join the samples.
    pub is_guaranteed: bool,
    pub evaluations: AtomicUsize,
}

impl<'a> Search<'a> {
    pub fn new(options: &'a Options, curvature: f64, monitor: &'a dyn Monitor) -> Self {
        Self {
            options,
            curvature,
            monitor,
            resolution: RATE_RESOLUTION,
            is_outline: false,
            is_guaranteed: false,
            evaluations: AtomicUsize::new(0),
        }
    }

    pub fn with_resolution(self, resolution: f64) -> Self {
        Self { resolution, ..self }
    }

    pub fn for_a_guarantee(self) -> Self {
        Self {
            is_guaranteed: true,
            ..self
        }
    }

    pub fn evaluations(&self) -> usize {
        self.evaluations.load(Ordering::Relaxed)
    }

    pub fn space(&self, algorithm: &'static Algorithm) -> Result<Space, Error> {
        let mut options = self.options.clone();
        // A simpler algorithm lacks some of the parameters that are held.
        options
            .fixed
            .retain(|(name, _)| algorithm.position(name).is_ok());
        Space::new(algorithm, &options, self.curvature)
    }

    pub fn remaining(&self) -> usize {
        if self.monitor.interrupted() {
            0
        } else {
            self.options.budget.saturating_sub(self.evaluations())
        }
    }

    pub fn evaluate(&self, space: &Space, point: &[f64], score: &Score) -> f64 {
        if self.monitor.interrupted() {
            return REFUSED;
        }
        self.evaluations.fetch_add(1, Ordering::Relaxed);
        self.monitor.tick();
        let Some(setting) = space.setting(point).filter(|setting| self.allows(setting)) else {
            return REFUSED;
        };
        let value = score(&setting).min(REFUSED);
        if !self.is_outline {
            self.monitor.scored(&setting, value);
        }
        value
    }

    /// A point with its score, which counts as an evaluation.
    pub fn candidate(&self, space: &Space, point: Vec<f64>, score: &Score) -> Candidate {
        Candidate {
            score: self.evaluate(space, &point, score),
            point,
        }
    }

    pub fn allows(&self, setting: &Setting) -> bool {
        !self.options.safe || region::is_safe(&setting.to_exact()) == Some(true)
    }

    pub fn begin(&self, start: Candidate, spread: f64, seed: u64) -> Polish {
        // An even population keeps two threads equally busy.
        let population = 4 + 2 * start.point.len();
        let gap = (1.0 - start.score).abs();
        Polish {
            evolution: Evolution::new(&start.point, spread, population, seed),
            population,
            pull: 0.1 * gap.min(1.0),
            flat: self.resolution * gap.clamp(LEAST_GAP, 0.1) * 10.0,
            goal: f64::NEG_INFINITY,
            has_ended: false,
            best: start,
        }
    }

    /// Goes on for at most so many evaluations.
    pub fn proceed(&self, space: &Space, polish: &mut Polish, evaluations: usize, score: &Score) {
        let outside = |point: &[f64]| {
            point
                .iter()
                .map(|t| (t - t.clamp(0.0, 1.0)).powi(2))
                .sum::<f64>()
        };
        let objective =
            |point: &Vec<f64>| self.evaluate(space, point, score) + polish.pull * outside(point);
        for _ in 0..evaluations / polish.population {
            let is_done = polish.has_ended || polish.best.score <= polish.goal;
            if is_done || self.remaining() < polish.population {
                break;
            }
            let Some(points) = polish.evolution.points() else {
                break;
            };
            let scores: Vec<f64> = points.par_iter().with_max_len(1).map(objective).collect();
            for (point, &score) in points.into_iter().zip(&scores) {
                if score < polish.best.score {
                    polish.best = Candidate { score, point };
                }
            }
            polish.evolution.update(&scores);
            polish.has_ended = polish.evolution.has_levelled_off(&scores, polish.flat);
        }
    }

    /// CMA-ES from `start`. The result is never worse than `start`.
    pub fn polish(
        &self,
        space: &Space,
        start: Candidate,
        spread: f64,
        seed: u64,
        score: &Score,
    ) -> Candidate {
        let mut polish = self.begin(start, spread, seed);
        self.proceed(space, &mut polish, POLISH * space.dimensions(), score);
        polish.best
    }
}
