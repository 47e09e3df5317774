//! The spectral radius when eigenvalues crowd together and no factorisation pays, as on a large
//! random graph.
//!
//! The [`Guard`] runs on a power of a [`Damper`], whose circle must lie just beyond the outermost
//! eigenvalue. That is not known at first, so each round aims the circle of the next.

use super::accuracy::Accuracy;
use super::damper::{Damper, Outline};
use super::guard::Guard;
use super::inverse::Near;
use super::krylov::{BASIS_NUMBERS, Krylov, NEARLY_EXHAUSTED, RitzPair};
use super::schedule::Schedule;
use super::sparse::Rounds;
use crate::model::Model;
use crate::{Computation, Radius};
use num_complex::Complex64;
use std::ops::RangeInclusive;

/// The circle is aimed this share of the guard's margin beyond the estimate,
const AIM: f64 = 0.7;
/// and stays while the share is within these.
const WELL_AIMED: RangeInclusive<f64> = 0.3..=1.0;
/// A smaller margin could be lost in a damper's rounding.
const LEAST_MARGIN: f64 = 1e-9;
/// An eigenvalue's residual must be below this share of the margin.
const SHARE_IN_ERROR: f64 = 0.01;
/// The uses of the damper in a step of the first round, and what a spent round multiplies them by.
const FIRST_USES: usize = 2;
const GROWTH: usize = 3;
/// A round takes so many steps for each use, up to the longest basis.
const STEPS_PER_USE: usize = 24;
const LONGEST_BASIS: usize = 160;
/// Rounds that only move the circle count too.
const MOST_ROUNDS: usize = 10;
/// Of the products that are allowed, it takes one part in so many. The powers follow a failure.
const PARTS: usize = 4;
/// Looks also aim the circle, so they come this much more often than the guard alone would need.
const WORTH_OF_A_LOOK: usize = 8;
/// If the guard passes with this logarithm to spare, further steps will not settle the eigenvalue.
const AMPLE: f64 = 20.0;

struct Search<'a> {
    model: &'a mut dyn Model,
    accuracy: Accuracy,
    /// What the rounds so far have made of the random start, and the logarithm of its length.
    start: Vec<f64>,
    log_start: f64,
    /// That took so many plain products,
    products: usize,
    /// and these dampers.
    used: Vec<Powered>,
    /// The estimate of the outermost eigenvalue.
    outer: Complex64,
    /// The largest modulus that has been found with a small error. That eigenvalue may be faint in
    /// the start, so that the next round first shows an inner one.
    at_least: f64,
}

struct Powered {
    damper: Damper,
    uses: usize,
}

impl Powered {
    fn products(&self) -> usize {
        self.uses * self.damper.degree()
    }
}

struct Round {
    step: Powered,
    /// The most that it takes.
    steps: usize,
    krylov: Krylov,
    schedule: Schedule,
    /// The logarithm of the circle's radius.
    log_bound: f64,
    /// That of the start's length, less the credit for earlier rounds.
    log_start: f64,
    /// How much the logarithm of a step's modulus rises across the guard's margin.
    across_margin: f64,
    /// Whether the last estimate suited the circle.
    is_well_aimed: bool,
}

enum Outcome {
    Settled(Radius),
    /// The circle has to move.
    Aimed,
    /// The round has taken all its steps.
    Spent,
    /// More rounds would not help.
    Failed,
}

impl Search<'_> {
    fn log_margin(&self) -> f64 {
        self.accuracy.log_margin(self.outer.norm().ln())
    }

    fn log_bound(&self) -> f64 {
        self.outer.norm().ln() + AIM * self.log_margin()
    }

    /// The least that the rounds so far have multiplied an eigenvector beyond the circle by, as a
    /// logarithm.
    fn log_credit(&self) -> f64 {
        let mut credit = self.products as f64 * self.log_bound();
        for Powered { damper, uses } in &self.used {
            let uses = *uses as f64;
            credit += uses * damper.log_least(self.log_bound(), 0.1 / uses);
        }
        credit
    }

    fn small_error(&self) -> f64 {
        SHARE_IN_ERROR * self.log_margin()
    }

    /// The eigenvalue of the model that a Ritz pair stands for.
    fn behind(&mut self, krylov: &Krylov, pair: &RitzPair, step: &Powered) -> Option<Near> {
        let mut near = Near::identify(self.model, krylov.combine(&pair.coordinates))?;
        // The Ritz value gives the modulus far better than its vector does: a step of Newton's.
        let log_image = pair.value.norm().ln() / step.uses as f64;
        let misfit = log_image - step.damper.log_at(near.eigenvalue);
        near.eigenvalue *= (misfit / step.damper.steepness(near.eigenvalue.arg())).exp();
        Some(near)
    }

    /// Makes this the estimate, unless an eigenvalue further out is known.
    fn adopt(&mut self, near: &Near) -> bool {
        let modulus = near.eigenvalue.norm();
        if modulus < self.at_least - self.small_error() {
            return false;
        }
        self.outer = near.eigenvalue;
        if near.error < self.small_error() {
            self.at_least = modulus;
        }
        true
    }

    /// Arnoldi's method on the round's step.
    fn run(&mut self, round: &mut Round) -> Outcome {
        let work_per_step = round.step.products() * self.model.len();
        loop {
            let Powered { damper, uses } = &round.step;
            let new_share = round
                .krylov
                .extend(|state| damper.apply(self.model, *uses, state));
            if new_share.is_nan() {
                return Outcome::Failed;
            }
            let is_last = round.krylov.steps() == round.steps || new_share <= NEARLY_EXHAUSTED;
            let is_due = round
                .schedule
                .is_due(&round.krylov, WORTH_OF_A_LOOK * work_per_step);
            if (is_last || is_due)
                && let Some(outcome) = self.look(round, is_last)
            {
                return outcome;
            } else if is_last {
                return Outcome::Spent;
            }
        }
    }

    /// `None` if the Ritz values give no reason to end the round.
    fn look(&mut self, round: &mut Round, is_last: bool) -> Option<Outcome> {
        let Ok(ritz_values) = round.krylov.ritz_values() else {
            return Some(Outcome::Failed);
        };
        let guard = Guard {
            ritz_values: &ritz_values,
            log_scale: 0.0,
            power: 1.0,
            warm_up: 0.0,
            log_leftover: round.log_start + round.krylov.log_leftover(),
            log_overlap: self.accuracy.log_overlap(self.model.order()),
        };
        let shortfall = guard.shortfall(0.0);
        round.schedule.note(&round.krylov, shortfall, 0.0);
        let largest = Radius::of(ritz_values.iter().copied(), Computation::Dense);
        let top = round.krylov.ritz_pair(largest.eigenvalue);
        let is_sharp = top.residual < round.across_margin * largest.value;
        let has_converged = top.residual <= self.accuracy.residual * largest.value;
        // A rough estimate is better than none.
        let is_wanted = is_sharp || is_last && !round.is_well_aimed;
        if is_wanted
            && let Some(near) = self.behind(&round.krylov, &top, &round.step)
            && self.adopt(&near)
        {
            let share = (round.log_bound - self.outer.norm().ln()) / self.log_margin();
            round.is_well_aimed = WELL_AIMED.contains(&share);
            if !round.is_well_aimed {
                return is_sharp.then_some(Outcome::Aimed);
            }
            if shortfall < 0.0 && has_converged && near.error < self.small_error() {
                let computation = Computation::Sparse {
                    residual: near.error,
                    upper_bound: round.log_bound.exp(),
                };
                return Some(Outcome::Settled(Radius::of([self.outer], computation)));
            }
        }
        // The damper's ripple may lift an eigenvalue that lies inside the circle.
        let is_blocked = has_converged && largest.value >= 1.0;
        (is_blocked || shortfall < -AMPLE).then_some(Outcome::Failed)
    }

    /// `None` if a damper gains too little here, or the round would take too many products.
    fn next_round(&self, outline: &Outline, uses: usize) -> Option<Round> {
        let log_bound = self.log_bound();
        let margin = self.log_margin();
        if margin < LEAST_MARGIN {
            return None;
        }
        let damper = outline.damper(self.outer, log_bound, margin)?;
        let steepness = damper.steepness(self.outer.arg());
        let step = Powered { damper, uses };
        let steps = (STEPS_PER_USE * uses)
            .min(LONGEST_BASIS)
            .min(BASIS_NUMBERS / self.start.len());
        let spent: usize = self.used.iter().map(Powered::products).sum();
        let is_allowed = spent + steps * step.products() <= self.accuracy.products / PARTS;
        let log_start = self.log_start - self.log_credit();
        (is_allowed && log_start.is_finite()).then(|| Round {
            step,
            steps,
            krylov: Krylov::new(&self.start, steps),
            schedule: Schedule::default(),
            log_bound,
            log_start,
            across_margin: margin * uses as f64 * steepness,
            is_well_aimed: false,
        })
    }

    fn settle(mut self, outline: &Outline) -> Option<Radius> {
        let mut uses = FIRST_USES;
        for _ in 0..MOST_ROUNDS {
            let mut round = self.next_round(outline, uses)?;
            match self.run(&mut round) {
                Outcome::Settled(radius) => return Some(radius),
                Outcome::Failed => return None,
                Outcome::Aimed => {}
                Outcome::Spent => uses *= GROWTH,
            }
            let (start, log_length) = round.krylov.power();
            self.start = start;
            self.log_start += log_length;
            round.step.uses *= round.krylov.steps();
            self.used.push(round.step);
        }
        None
    }
}

/// Goes on from `rounds`, which began at `random_start`. `None` if a damper would gain too little, or
/// does not settle it.
pub(super) fn radius(
    model: &mut dyn Model,
    random_start: &[f64],
    rounds: &Rounds,
    accuracy: Accuracy,
) -> Option<Radius> {
    let (start, log_start) = rounds.warm_start();
    let angle = Near::identify(model, start.to_vec())?.eigenvalue.arg();
    let outline = Outline::of(model, random_start)?;
    let search = Search {
        model,
        accuracy,
        start: start.to_vec(),
        log_start,
        products: rounds.products(),
        used: Vec::new(),
        outer: Complex64::from_polar(rounds.estimate(), angle),
        at_least: 0.0,
    };
    search.settle(&outline)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::linear::Constraint;
    use crate::spectrum::dense;
    use crate::spectrum::krylov::normalise;
    use crate::spectrum::powers::random_start;
    use crate::spectrum::route::{Purpose, Route, accuracy};
    use crate::{Analyser, system};
    use a2dmm_solver::{Graph, Quadratic, Setting, algorithms::A2DMM_GT};
    use pulp::bytemuck::cast_slice_mut;

    /// Has these eigenvalues and their conjugates.
    struct Turning(Vec<Complex64>);

    impl Model for Turning {
        fn len(&self) -> usize {
            2 * self.0.len()
        }

        fn advance(&mut self, state: &mut [f64], times: usize) {
            let planes: &mut [Complex64] = cast_slice_mut(state);
            for _ in 0..times {
                for (plane, eigenvalue) in planes.iter_mut().zip(&self.0) {
                    *plane *= eigenvalue;
                }
            }
        }

        fn constraints(&self) -> &[Constraint<'_>] {
            &[]
        }
    }

    /// 400 pairs whose modulus falls from 0.98 by 1 % towards both ends, and as many far inside.
    fn arc(middle: f64, reach: f64) -> Vec<Complex64> {
        let mut eigenvalues = Vec::new();
        for k in -200..200 {
            let along = f64::from(k) / 200.0;
            let modulus = 0.98 - 0.01 * along * along;
            eigenvalues.push(Complex64::from_polar(modulus, middle + reach * along));
            eigenvalues.push(Complex64::new(0.3 * along, 0.01));
        }
        eigenvalues
    }

    /// After one round of powers, which must not have settled it.
    fn damped(model: &mut dyn Model, start: &[f64]) -> Option<Radius> {
        let accuracy = accuracy(Purpose::Answer(Route::Sparse), model.order());
        let mut rounds = Rounds::new(model, start.to_vec(), accuracy);
        assert!(rounds.next(model, accuracy).unwrap().is_none());
        let random = random_start(model);
        radius(model, &random, &rounds, accuracy)
    }

    #[test]
    fn an_eigenvalue_just_beyond_an_arc_is_found_though_the_start_hardly_has_it() {
        let outermost = 0.98 + 3e-7;
        for angle in [0.0803, 0.075, 0.09] {
            let mut eigenvalues = arc(0.08, 0.03);
            eigenvalues[0] = Complex64::from_polar(outermost, angle);
            let model = &mut Turning(eigenvalues);
            let mut start = random_start(model);
            start[..2].fill(1e-6);
            normalise(&mut start);
            let found = damped(model, &start).unwrap();
            assert!(
                (found.value - outermost).abs() < 1e-11,
                "{angle}: {found:?}"
            );
            let Computation::Sparse { upper_bound, .. } = found.computation else {
                panic!("{found:?}");
            };
            assert!((outermost..outermost + 1e-7).contains(&upper_bound));
        }
    }

    #[test]
    fn an_arc_along_most_of_the_circle_is_left_to_the_powers() {
        let model = &mut Turning(arc(1.6, 1.5));
        let start = random_start(model);
        assert!(damped(model, &start).is_none());
    }

    /// The settings give a short arc, and a cluster on the real axis.
    #[test]
    fn the_radius_on_a_random_graph_is_that_of_the_dense_matrix() {
        let graph = Graph::erdos_renyi(60, 0.2, 1).unwrap();
        let analyser = Analyser::of_quadratic(&graph, Quadratic::paper(60, 1).unwrap()).unwrap();
        let names = ["gamma", "rho", "alpha", "epsilon", "mu", "delta", "lambda"];
        for values in [
            [0.399, 0.0652, 0.71, 0.913, 1.02, 0.0767, 0.0417],
            [0.722, 0.0265, 0.334, 0.0509, 1.37, 0.303, 0.00446],
        ] {
            let setting = Setting::new(&A2DMM_GT).with_all(names.into_iter().zip(values));
            let system = system::closed_loop(&setting.unwrap());
            let model = &mut *system.model(analyser.plant()).unwrap();
            let all = dense::eigenvalues(model.dense()).unwrap();
            let expected = Radius::of(all, Computation::Dense).value;
            let start = random_start(model);
            let found = damped(model, &start).unwrap().value;
            assert!(
                (found - expected).abs() < 1e-10,
                "{found} against {expected}"
            );
        }
    }
}
