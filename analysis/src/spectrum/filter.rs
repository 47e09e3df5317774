//! The spectral radius when eigenvalues crowd together on the real axis, as on long graphs and real data.
//!
//! Shift and invert finds the end of such a crowd at once, but says nothing of the other eigenvalues. So the
//! [`Guard`] then runs on a rational function f of the operator: a power (σ/R)ᵏ, times factors
//! R(σ − a)/(R² − aσ) with a real and |a| just below R. Each has modulus 1 on the circle of radius R, and more
//! outside it. So if f(A) has no eigenvalue of modulus 1 or more, A has none beyond R. Inside the circle the
//! factors vanish where the eigenvalues crowd, which a power would take millions of products to do.

use super::dense;
use super::guard::Guard;
use super::inverse::{Inverse, Near};
use super::krylov::{Krylov, normalise, scale};
use super::sparse::{Accuracy, log_overlap, random_start, unpowered};
use crate::model::Model;
use crate::model::resolvent::Structure;
use crate::{Computation, Radius};

/// The largest ratio between one zero's distance from the circle and the next one's.
const LADDER: f64 = 40.0;
const STEPS: usize = 36;

struct Filter<'a, 'm> {
    model: &'m mut dyn Model,
    structure: &'a dyn Structure,
    accuracy: Accuracy,
    start: Vec<f64>,
    /// How far the eigenvalues reach along the positive and the negative axis, where that has been sought.
    ends: [Option<f64>; 2],
    /// Factorisations are the main cost, so those that found an end serve as poles too.
    kept: Vec<Inverse<'a>>,
}

enum Verdict {
    NothingBeyond,
    /// An eigenvalue beyond the circle, or the end of another crowd, of which the next try must know.
    Met(Near),
}

impl<'a> Filter<'a, '_> {
    /// The outermost eigenvalue on the side of `shift`, by shifts that close in on it from outside.
    fn end(&mut self, mut shift: f64, mut vector: Vec<f64>) -> Option<Near> {
        let (side, residual) = (shift.signum(), self.accuracy.residual);
        let goal = |eigenvalue: num_complex::Complex64| residual.min(1e-3 * (1.0 - eigenvalue.norm()).abs());
        for _ in 0..6 {
            normalise(&mut vector);
            let inverse = Inverse::new(self.model, self.structure, shift, 1e-7, &self.start)?;
            let near = inverse.near(self.model, &vector, goal)?;
            self.kept.push(inverse);
            if near.error <= goal(near.eigenvalue) {
                self.ends[usize::from(side < 0.0)] = Some(side * near.eigenvalue.re);
                return Some(near);
            }
            let clearance = (3.0 * near.error).max(1e-5 * (shift - near.eigenvalue.re).abs());
            (shift, vector) = (near.eigenvalue.re + side * clearance, near.vector);
        }
        None
    }

    /// The eigenvalue that a vector is richest in.
    fn identify(&mut self, vector: Vec<f64>) -> Option<Near> {
        let (eigenvalue, error) = unpowered(self.model, vector.clone(), None).ok()?;
        Some(Near { eigenvalue, error, vector })
    }

    /// The end of the crowd that `rough` lies in, if that is on the real axis.
    fn follow(&mut self, rough: Near) -> Option<Near> {
        let Near { eigenvalue, error, vector } = rough;
        (eigenvalue.im.abs() <= error).then(|| self.end(eigenvalue.re + 3.0 * error.copysign(eigenvalue.re), vector))?
    }

    /// At each end, zeros from near it to where a short power takes over, each with the inverse at its pole.
    fn factors(&mut self, bound: f64) -> Option<Vec<(f64, Inverse<'a>)>> {
        let mut factors = Vec::new();
        for (side, end) in [1.0, -1.0].into_iter().zip(self.ends) {
            let distance_of = |inverse: &Inverse| bound - side * bound * bound / inverse.sigma;
            let mut last = (bound - end.unwrap_or(0.0)) / 5.0;
            while last < 0.1 * bound / LADDER {
                let next = (last * LADDER).min(0.01 * bound);
                let fits = |inverse: &Inverse| {
                    let distance = distance_of(inverse);
                    (next / 8.0..=1.5 * next).contains(&distance) && inverse.error <= 0.02 * distance
                };
                let pole = side * bound * bound / (bound - 0.75 * next);
                let inverse = match self.kept.iter().position(fits) {
                    Some(k) => self.kept.swap_remove(k),
                    None => Inverse::new(self.model, self.structure, pole, 0.015 * next, &self.start)?,
                };
                last = distance_of(&inverse);
                factors.push((side * (bound - last), inverse));
            }
        }
        self.kept.clear();
        Some(factors)
    }

    /// Whether an eigenvalue lies beyond `bound`. `None` if this way does not settle it.
    fn exclude(&mut self, bound: f64) -> Option<Verdict> {
        let factors = self.factors(bound)?;
        let (mut start, mut log_start, mut power) = (self.start.clone(), 0.0, 15);
        while STEPS * power <= self.accuracy.products.min(40_000) {
            let mut krylov = Krylov::new(&start, STEPS);
            while krylov.steps() < STEPS {
                let new_share = krylov.extend(|state| self.apply(state, bound, power, &factors));
                if new_share > 1e-8 && krylov.steps() < 8 {
                    continue;
                }
                let ritz_values = dense::eigenvalues(krylov.projected().to_owned()).ok()?;
                // Earlier rounds have only enlarged the share of an eigenvalue beyond the circle, so they count as a warm-up of 0.
                let guard = Guard {
                    ritz_values: &ritz_values,
                    log_scale: 0.0,
                    power: 1.0,
                    warm_up: 0.0,
                    log_leftover: log_start + krylov.log_leftover(),
                    log_overlap: log_overlap(self.model.order()),
                };
                if guard.excludes(0.0) {
                    return Some(Verdict::NothingBeyond);
                }
                let top = krylov.ritz_pair(Radius::of(ritz_values, Computation::Dense).eigenvalue);
                if top.value.norm() > 1.0 && top.residual < 1e-10 * top.value.norm() {
                    let outer = self.identify(krylov.combine(&top.coordinates))?;
                    return (outer.error <= 1e3 * self.accuracy.residual).then_some(Verdict::Met(outer));
                }
            }
            let (vector, log_length) = krylov.power();
            // Growth like this is no transient, and powers alone will show its cause sooner.
            let grows = log_length > STEPS as f64 / 2.0;
            let rough = self.identify(vector.clone())?;
            let is_known = self.ends[usize::from(rough.eigenvalue.re < 0.0)].is_some();
            if rough.eigenvalue.norm() > if is_known { bound + rough.error / 2.0 } else { 0.99 * bound }
                && let Some(end) = self.follow(rough)
            {
                return Some(Verdict::Met(end));
            }
            if grows {
                return None;
            }
            (start, log_start, power) = (vector, log_start + log_length, 4 * power + 3);
        }
        None
    }

    fn apply(&mut self, state: &mut [f64], bound: f64, power: usize, factors: &[(f64, Inverse)]) {
        for (zero, inverse) in factors {
            // With the pole p = R²/a, the factor is (R/a)·((p − a)/(p − σ) − 1).
            let solved = inverse.solve(self.model, state);
            let width = bound * bound / zero - zero;
            state.iter_mut().zip(solved).for_each(|(entry, solved)| *entry = bound / zero * (width * solved - *entry));
        }
        for done in (0..power).step_by(16) {
            self.model.advance(state, 16.min(power - done));
            self.model.project(state);
            scale(state, bound.powi(-(16.min(power - done) as i32)));
        }
    }
}

/// Roughly the modulus of the slowest mode, given a `guess` of the radius. Such modes are small beside the others in
/// a random state, so powers alone are late to show them.
pub(crate) fn slowest(model: &mut dyn Model, structure: &dyn Structure, guess: f64) -> Option<f64> {
    let (start, shift) = (random_start(model), guess + 0.3 * (1.0 - guess));
    let inverse = Inverse::new(model, structure, shift, 1e-7, &start)?;
    Some(inverse.near(model, &start, |_| 0.0)?.eigenvalue.norm())
}

/// `None` if this way does not settle it. It never gives a radius that the guard has not passed.
/// The search begins just right of 1, unless a `growing` vector shows a better place.
pub(super) fn radius(
    model: &mut dyn Model,
    structure: &dyn Structure,
    accuracy: Accuracy,
    growing: Option<&[f64]>,
) -> Option<Radius> {
    let start = random_start(model);
    let mut filter = Filter { start: start.clone(), model, structure, accuracy, ends: [None; 2], kept: Vec::new() };
    let mut best = match growing {
        Some(vector) => filter.identify(vector.to_vec()).and_then(|rough| filter.follow(rough))?,
        None => filter.end(1.0 + 1e-6, start)?,
    };
    for _ in 0..4 {
        let value = best.eigenvalue.norm();
        let upper_bound = value * accuracy.log_margin(value.ln()).exp();
        match filter.exclude(upper_bound)? {
            Verdict::NothingBeyond => {
                return Some(Radius::of([best.eigenvalue], Computation::Sparse { residual: best.error, upper_bound }));
            }
            Verdict::Met(other) if other.eigenvalue.norm() > value => best = other,
            Verdict::Met(_) => {}
        }
    }
    None
}
