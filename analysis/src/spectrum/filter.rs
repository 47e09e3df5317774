//! The spectral radius when eigenvalues crowd together on the real axis, as on long graphs and real data.
//!
//! Shift and invert finds the rightmost eigenvalue at once, but says nothing of the others. So the
//! [`Guard`] then runs on a rational function f of the operator: a power (σ/R)ᵏ, times factors
//! R(σ − a)/(R² − aσ) with a real and just below R. Each has modulus 1 on the circle of radius R, and more
//! outside it. So if f(A) has no eigenvalue of modulus 1 or more, A has none beyond R. Inside the circle the
//! factors vanish where the eigenvalues crowd, which a power would take millions of products to do.

use super::dense;
use super::guard::Guard;
use super::krylov::{Krylov, RitzPair, norm, normalise, scale};
use super::sparse::{Accuracy, RISK, random_start, unpowered};
use crate::model::Model;
use crate::model::resolvent::{Resolvent, Structure};
use crate::{Computation, Radius};
use num_complex::Complex64;

/// The largest ratio between one zero's distance from the circle and the next one's.
const LADDER: f64 = 40.0;
const STEPS: usize = 36;

struct Filter<'a, 'm> {
    model: &'m mut dyn Model,
    structure: Structure<'a>,
    start: Vec<f64>,
    /// Factorisations are the main cost, so those that found the rightmost eigenvalue serve as poles too.
    kept: Vec<Inverse<'a>>,
}

/// Applies (σ − A)⁻¹. Close to 1 the factorisation loses digits, which corrections by the residual win back.
struct Inverse<'a> {
    resolvent: Resolvent<'a>,
    sigma: f64,
    corrections: usize,
    /// It solves for a matrix within this of A.
    error: f64,
}

impl Inverse<'_> {
    fn residual(&self, model: &mut dyn Model, solution: &[f64], right: &[f64]) -> Vec<f64> {
        let mut image = solution.to_vec();
        model.advance(&mut image, 1);
        image.iter_mut().zip(solution.iter().zip(right)).for_each(|(image, (x, b))| *image += b - self.sigma * x);
        model.project(&mut image);
        image
    }

    fn solve(&self, model: &mut dyn Model, right: &[f64]) -> Vec<f64> {
        let roughly = |model: &dyn Model, mut state: Vec<f64>| {
            self.resolvent.apply(&mut state);
            model.project(&mut state);
            state
        };
        let mut solution = roughly(model, right.to_vec());
        for _ in 0..self.corrections {
            let residual = self.residual(model, &solution, right);
            solution.iter_mut().zip(roughly(model, residual)).for_each(|(x, correction)| *x += correction);
        }
        solution
    }
}

impl<'a> Filter<'a, '_> {
    /// The factorisation does not pivot, so it is used only if it solves for a matrix within `error` of A.
    fn inverse(&mut self, sigma: f64, error: f64) -> Option<Inverse<'a>> {
        let mut inverse = Inverse { resolvent: self.structure.resolvent(sigma)?, sigma, corrections: 0, error: 0.0 };
        while inverse.corrections <= 3 {
            let solution = inverse.solve(self.model, &self.start);
            inverse.error = norm(&inverse.residual(self.model, &solution, &self.start)) / norm(&solution);
            if inverse.error <= error {
                return Some(inverse);
            }
            inverse.corrections += 1;
        }
        None
    }

    /// The rightmost of the eigenvalues that a few solves at `shift` bring out, as a Ritz pair of the inverse.
    fn near(&mut self, shift: f64, start: &[f64]) -> Option<(Krylov, RitzPair)> {
        let (inverse, mut krylov) = (self.inverse(shift, 1e-7)?, Krylov::new(start, 14));
        let mut apply = |state: &mut [f64]| state.copy_from_slice(&inverse.solve(self.model, state));
        while krylov.extend(&mut apply) > 1e-10 && krylov.steps() < 14 {}
        self.kept.push(inverse);
        let values = dense::eigenvalues(krylov.projected().to_owned()).ok()?;
        let nearest = Radius::of(values.iter().copied(), Computation::Dense).value;
        let near =
            values.into_iter().filter(|value| value.norm() > 0.05 * nearest).map(|value| krylov.ritz_pair(value));
        let pair = near
            .filter(|pair| pair.residual < 0.3 * pair.value.norm())
            .max_by(|a, b| (-a.value.inv().re).total_cmp(&-b.value.inv().re))?;
        Some((krylov, pair))
    }

    /// The rightmost eigenvalue near 1 and its error, by shifts that close in on it from the right.
    fn rightmost(&mut self, accuracy: Accuracy) -> Option<(Complex64, f64)> {
        let (mut shift, mut vector) = (1.0 + 1e-6, self.start.clone());
        for _ in 0..6 {
            let (krylov, pair) = self.near(shift, &vector)?;
            let (eigenvalue, error) = (shift - pair.value.inv(), pair.residual / pair.value.norm_sqr());
            if error <= accuracy.residual.min(1e-3 * (1.0 - eigenvalue.norm()).abs()) {
                return Some((eigenvalue, error));
            }
            (shift, vector) = (
                eigenvalue.re + (3.0 * error).max(1e-5 * (shift - eigenvalue.re).abs()),
                krylov.combine(&pair.coordinates),
            );
            normalise(&mut vector);
        }
        None
    }

    /// Zeros from near `gap` inside the circle to where a short power takes over, each with the inverse at its pole.
    fn factors(&mut self, bound: f64, gap: f64) -> Option<Vec<(f64, Inverse<'a>)>> {
        let distance_of = |inverse: &Inverse| bound - bound * bound / inverse.sigma;
        let (mut factors, mut last) = (Vec::new(), gap / 5.0);
        while last < 0.1 * bound / LADDER {
            let next = (last * LADDER).min(0.01 * bound);
            let fits = |inverse: &Inverse| {
                let distance = distance_of(inverse);
                (next / 8.0..=1.5 * next).contains(&distance) && inverse.error <= 0.02 * distance
            };
            let inverse = match self.kept.iter().position(fits) {
                Some(k) => self.kept.swap_remove(k),
                None => self.inverse(bound * bound / (bound - 0.75 * next), 0.015 * next)?,
            };
            last = distance_of(&inverse);
            factors.push((bound - last, inverse));
        }
        self.kept.clear();
        Some(factors)
    }

    /// `Ok` if no eigenvalue lies beyond `bound`, and else a vector rich in one that does, if any was met.
    /// `gap` is how far inside the bound the real eigenvalues begin.
    fn exclude(&mut self, bound: f64, gap: f64, products: usize) -> Result<(), Option<Vec<f64>>> {
        let factors = self.factors(bound, gap).ok_or(None)?;
        let (mut start, mut log_start, mut power) = (self.start.clone(), 0.0, 15);
        while STEPS * power <= products {
            let mut krylov = Krylov::new(&start, STEPS);
            while krylov.steps() < STEPS {
                let new_share = krylov.extend(|state| self.apply(state, bound, power, &factors));
                if new_share > 1e-8 && (krylov.steps() < 8 || krylov.steps() % 2 == 1) {
                    continue;
                }
                let ritz_values = dense::eigenvalues(krylov.projected().to_owned()).map_err(|_| None)?;
                let (log_leftover, log_overlap) =
                    (log_start + krylov.log_leftover(), (RISK / (2.0 * self.model.order() as f64).sqrt()).ln());
                // Earlier rounds have only enlarged the share of an eigenvalue beyond the circle, so they count as a warm-up of 0.
                if (Guard {
                    ritz_values: &ritz_values,
                    log_scale: 0.0,
                    power: 1.0,
                    warm_up: 0.0,
                    log_leftover,
                    log_overlap,
                })
                .excludes(0.0)
                {
                    return Ok(());
                }
                let top = krylov.ritz_pair(Radius::of(ritz_values, Computation::Dense).eigenvalue);
                if top.value.norm() > 1.0 && top.residual < 1e-10 * top.value.norm() {
                    return Err(Some(krylov.combine(&top.coordinates)));
                }
            }
            let (vector, log_length) = krylov.power();
            (start, log_start, power) = (vector, log_start + log_length, 4 * power + 3);
        }
        Err(None)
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
pub(crate) fn slowest(model: &mut dyn Model, structure: Structure, guess: f64) -> Option<f64> {
    let (start, shift) = (random_start(model), guess + 0.3 * (1.0 - guess));
    let (_, pair) = Filter { start: start.clone(), model, structure, kept: Vec::new() }.near(shift, &start)?;
    Some((shift - pair.value.inv()).norm())
}

/// `None` if this way does not settle it. It never gives a radius that the guard has not passed.
pub(crate) fn radius(model: &mut dyn Model, structure: Structure, accuracy: Accuracy) -> Option<Radius> {
    let mut filter = Filter { start: random_start(model), model, structure, kept: Vec::new() };
    let (mut eigenvalue, mut residual) = filter.rightmost(accuracy)?;
    let real_end = eigenvalue.re;
    for _ in 0..4 {
        let value = eigenvalue.norm();
        let upper_bound = value * accuracy.slack.min(accuracy.share_of_gap * value.ln().abs()).max(1e-12).exp();
        match filter.exclude(upper_bound, upper_bound - real_end, accuracy.products.min(40_000)) {
            Ok(()) => return Some(Radius::of([eigenvalue], Computation::Sparse { residual, upper_bound })),
            Err(outer) => {
                (eigenvalue, residual) = unpowered(filter.model, outer?, None)
                    .ok()
                    .filter(|(_, residual)| *residual <= 1e3 * accuracy.residual)?
            }
        }
    }
    None
}
