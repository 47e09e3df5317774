//! When a round looks at its Ritz values, and whether it is worth going on with.

use super::krylov::Krylov;

/// The looks of one round. On a small model a look costs more than the products do.
#[derive(Default)]
pub(super) struct Schedule {
    /// The steps at the last look.
    steps: usize,
    /// The leftover at which the guard would then have passed,
    goal: f64,
    /// and how much each further step adds to that.
    drift: f64,
    /// The steps and the guard's shortfall at each look.
    shortfalls: Vec<(usize, f64)>,
}

impl Schedule {
    /// Takes note of a look that found this shortfall.
    pub fn note(&mut self, krylov: &Krylov, shortfall: f64, drift: f64) {
        self.steps = krylov.steps();
        self.goal = krylov.log_leftover() - shortfall;
        self.drift = drift;
        self.shortfalls.push((self.steps, shortfall));
    }

    /// Whether the guard would pass within so many steps in all, at the pace of the last quarter.
    pub fn passes_within(&self, steps: usize) -> bool {
        let now = self.least_shortfall_by(self.steps);
        let earlier = self.least_shortfall_by(self.steps * 3 / 4);
        let pace = (earlier - now) / (self.steps as f64 / 4.0);
        pace.is_finite() && steps > self.steps && now < pace * (steps - self.steps) as f64
    }

    /// A stray Ritz value spoils single looks.
    fn least_shortfall_by(&self, steps: usize) -> f64 {
        let mut least = f64::INFINITY;
        for &(taken, shortfall) in &self.shortfalls {
            if taken <= steps {
                least = least.min(shortfall);
            }
        }
        least
    }

    /// A guess at what a look would find now.
    fn shortfall(&self, krylov: &Krylov) -> f64 {
        krylov.log_leftover() - self.goal - (krylov.steps() - self.steps) as f64 * self.drift
    }

    /// `work_per_step` is products times states.
    pub fn is_due(&self, krylov: &Krylov, work_per_step: usize) -> bool {
        let since = krylov.steps() - self.steps;
        let is_cheap = since * work_per_step > 300 * krylov.steps().pow(3);
        let is_promising = since >= 2 && self.shortfall(krylov) < -2.0;
        // A Ritz value beyond the circle leaves nothing to guess from.
        let is_overdue = self.goal == f64::NEG_INFINITY && 2 * since >= self.steps;
        krylov.steps() >= 8 && (self.steps == 0 || is_promising || is_cheap || is_overdue)
    }
}
