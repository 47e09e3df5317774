//! Shift and invert: the eigenvalues next to a real number.

use super::dense;
use super::krylov::{Krylov, RitzPair, norm};
use crate::model::Model;
use crate::model::resolvent::{Resolvent, Structure};
use num_complex::Complex64;

/// The most solves at one shift.
const STEPS: usize = 14;

/// Applies (σ − A)⁻¹. Close to 1 the factorisation loses digits, which corrections by the residual win back.
pub(super) struct Inverse<'a> {
    resolvent: Box<dyn Resolvent + 'a>,
    pub sigma: f64,
    corrections: usize,
    /// It solves for a matrix within this of A.
    pub error: f64,
}

/// An approximate eigenvalue of A, with the real part of its vector.
pub(super) struct Near {
    pub eigenvalue: Complex64,
    pub error: f64,
    pub vector: Vec<f64>,
}

impl<'a> Inverse<'a> {
    /// A factorisation may be unstable, so it is used only if on `trial` it solves for a matrix within `error` of A.
    pub fn new(
        model: &mut dyn Model,
        structure: &'a dyn Structure,
        sigma: f64,
        error: f64,
        trial: &[f64],
    ) -> Option<Self> {
        let mut inverse = Self { resolvent: structure.resolvent(sigma)?, sigma, corrections: 0, error: 0.0 };
        while inverse.corrections <= 3 {
            let solution = inverse.solve(model, trial);
            inverse.error = norm(&inverse.residual(model, &solution, trial)) / norm(&solution);
            if inverse.error <= error {
                return Some(inverse);
            }
            inverse.corrections += 1;
        }
        None
    }

    fn residual(&self, model: &mut dyn Model, solution: &[f64], right: &[f64]) -> Vec<f64> {
        let mut image = solution.to_vec();
        model.advance(&mut image, 1);
        image.iter_mut().zip(solution.iter().zip(right)).for_each(|(image, (x, b))| *image += b - self.sigma * x);
        model.project(&mut image);
        image
    }

    pub fn solve(&self, model: &mut dyn Model, right: &[f64]) -> Vec<f64> {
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

    /// The outermost on σ's side of the eigenvalues that a few solves bring out. It stops once the error is within `goal`.
    pub fn near(&self, model: &mut dyn Model, start: &[f64], goal: impl Fn(Complex64) -> f64) -> Option<Near> {
        let mut krylov = Krylov::new(start, STEPS);
        loop {
            let new_share = krylov.extend(|state| state.copy_from_slice(&self.solve(model, state)));
            let is_last = new_share <= 1e-10 || new_share.is_nan() || krylov.steps() == STEPS;
            let pair = (is_last || krylov.steps() >= 4).then(|| self.outermost(&krylov)).flatten();
            let found = pair.map(|pair| (self.sigma - pair.value.inv(), pair.residual / pair.value.norm_sqr(), pair));
            if is_last || found.as_ref().is_some_and(|(eigenvalue, error, _)| *error <= goal(*eigenvalue)) {
                let (eigenvalue, error, pair) = found?;
                return Some(Near { eigenvalue, error, vector: krylov.combine(&pair.coordinates) });
            }
        }
    }

    fn outermost(&self, krylov: &Krylov) -> Option<RitzPair> {
        let mut values = dense::eigenvalues(krylov.projected().to_owned()).ok()?;
        let nearest = values.iter().map(|value| value.norm()).fold(0.0, f64::max);
        values.retain(|value| value.norm() > 0.05 * nearest);
        values.sort_by(|a, b| (self.sigma * a.inv().re).total_cmp(&(self.sigma * b.inv().re)));
        values.into_iter().map(|value| krylov.ritz_pair(value)).find(|pair| pair.residual < 0.3 * pair.value.norm())
    }
}
