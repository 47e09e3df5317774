//! Shift and invert: the eigenvalues next to a number.

use super::dense;
use super::krylov::{Krylov, RitzPair, norm};
use super::powers::unpowered;
use crate::model::Model;
use crate::model::resolvent::{Blend, Pivots, Resolvent, Structure};
use crate::number::Number;
use faer::MatRef;
use num_complex::Complex64;

/// A solve with no more than this share outside the basis adds nothing to it.
const EXHAUSTED: f64 = 1e-10;
/// The most solves at one shift.
const STEPS: usize = 14;
/// So many solves show how far apart the eigenvalues lie.
const FOR_A_SPACING: usize = 4;
/// With fewer, the error must be within this share of its goal. An ill-conditioned eigenvalue
/// magnifies it, and a solve so close by wins several digits.
const TO_SPARE: f64 = 0.01;
/// With fewer states a look at the Ritz values costs more than a solve.
const LARGE: usize = 3000;

/// What differs between a real and a complex shift.
pub(super) trait Shift: Number {
    fn resolvent(
        self,
        structure: &dyn Structure,
        pivots: Pivots,
    ) -> Option<Box<dyn Resolvent<Self> + '_>>;

    fn eigenvalues(matrix: MatRef<Self>) -> Option<Vec<Complex64>>;
}

impl Shift for f64 {
    fn resolvent(
        self,
        structure: &dyn Structure,
        pivots: Pivots,
    ) -> Option<Box<dyn Resolvent<Self> + '_>> {
        structure.resolvent(self, pivots)
    }

    fn eigenvalues(matrix: MatRef<Self>) -> Option<Vec<Complex64>> {
        dense::of_hessenberg(matrix).ok()
    }
}

impl Shift for Complex64 {
    fn resolvent(
        self,
        structure: &dyn Structure,
        pivots: Pivots,
    ) -> Option<Box<dyn Resolvent<Self> + '_>> {
        structure.complex_resolvent(self, pivots)
    }

    fn eigenvalues(matrix: MatRef<Self>) -> Option<Vec<Complex64>> {
        dense::of_complex(matrix)
    }
}

/// Applies (σ − A)⁻¹. Close to 1 the factorisation loses digits, which corrections by the residual
/// win back.
pub(super) struct Inverse<'a, T> {
    resolvent: Box<dyn Resolvent<T> + 'a>,
    pub sigma: T,
    pub corrections: usize,
    /// It solves for a matrix within this of A.
    pub error: f64,
}

/// An approximate eigenvalue of A, with the real part of its vector.
pub(super) struct Near {
    pub eigenvalue: Complex64,
    pub error: f64,
    /// The distance within which three more eigenvalues were seen.
    pub spacing: f64,
    pub vector: Vec<f64>,
}

impl Near {
    /// The eigenvalue that a vector is richest in, in the upper half-plane.
    pub fn identify(model: &mut dyn Model, vector: Vec<f64>) -> Option<Self> {
        let (eigenvalue, error) = unpowered(model, vector.clone(), None).ok()?;
        Some(Self {
            eigenvalue: Complex64::new(eigenvalue.re, eigenvalue.im.abs()),
            error,
            spacing: f64::INFINITY,
            vector,
        })
    }

    pub fn is_real(&self) -> bool {
        self.eigenvalue.im.abs() <= self.error
    }

    /// Where to look for it: on the real axis if it may be there, and else above.
    pub fn aim(&self) -> Complex64 {
        let height = if self.is_real() {
            0.0
        } else {
            self.eigenvalue.im.abs()
        };
        Complex64::new(self.eigenvalue.re, height)
    }
}

fn project<T: Number>(model: &dyn Model, state: &mut [T]) {
    for constraint in model.constraints() {
        constraint.project(state);
    }
}

pub(super) fn lifted<T: Number>(vector: &[f64]) -> Vec<T> {
    vector.iter().map(|&entry| T::from(entry)).collect()
}

impl<'a, T: Shift> Inverse<'a, T> {
    /// A factorisation may be unstable, so it is used only if on `trial` it solves for a matrix
    /// within `error` of A.
    pub fn new(
        model: &mut dyn Model,
        structure: &'a dyn Structure,
        sigma: T,
        error: f64,
        trial: &[f64],
    ) -> Option<Self> {
        let trial = lifted(trial);
        [Pivots::InOrder, Pivots::BySize]
            .into_iter()
            .find_map(|pivots| {
                let inverse = Self {
                    resolvent: sigma.resolvent(structure, pivots)?,
                    sigma,
                    corrections: 0,
                    error: 0.0,
                };
                inverse.corrected_to(model, error, &trial)
            })
    }

    fn corrected_to(mut self, model: &mut dyn Model, error: f64, trial: &[T]) -> Option<Self> {
        while self.corrections <= 3 {
            let mut solution = trial.to_vec();
            self.apply(model, Blend::SOLUTION, &mut solution);
            self.error = norm(&self.residual(model, &solution, trial)) / norm(&solution);
            if self.error <= error {
                return Some(self);
            }
            self.corrections += 1;
        }
        None
    }

    fn residual(&self, model: &mut dyn Model, solution: &[T], right: &[T]) -> Vec<T> {
        let mut image = solution.to_vec();
        T::change(&mut image, |part| model.advance(part, 1));
        for (image, (&x, &b)) in image.iter_mut().zip(solution.iter().zip(right)) {
            *image += b - self.sigma * x;
        }
        project(model, &mut image);
        image
    }

    pub fn apply(&self, model: &mut dyn Model, blend: Blend, state: &mut [T]) {
        let roughly = |model: &dyn Model, blend: Blend, state: &mut [T]| {
            self.resolvent.apply(blend, state);
            project(model, state);
        };
        if self.corrections == 0 {
            return roughly(model, blend, state);
        }
        let mut solution = state.to_vec();
        roughly(model, Blend::SOLUTION, &mut solution);
        for _ in 0..self.corrections {
            let mut correction = self.residual(model, &solution, state);
            roughly(model, Blend::SOLUTION, &mut correction);
            for (x, correction) in solution.iter_mut().zip(correction) {
                *x += correction;
            }
        }
        for (entry, solution) in state.iter_mut().zip(solution) {
            blend.update(entry, solution);
        }
    }

    /// The same, but it may leave rounding off the constraints.
    pub fn apply_unprojected(&self, model: &mut dyn Model, blend: Blend, state: &mut [T]) {
        if self.corrections == 0 {
            self.resolvent.apply(blend, state);
        } else {
            self.apply(model, blend, state);
        }
    }

    /// The outermost of the eigenvalues that a few solves bring out. It stops once the error is
    /// within `goal`. Unless it `needs_a_spacing`, it may do so before it has seen one.
    pub fn near(
        &self,
        model: &mut dyn Model,
        start: &[f64],
        needs_a_spacing: bool,
        goal: impl Fn(Complex64) -> f64,
    ) -> Option<Near> {
        let mut krylov = Krylov::new(&lifted(start), STEPS);
        let is_large = start.len() >= LARGE;
        loop {
            let new_share = krylov.extend(|state| self.apply(model, Blend::SOLUTION, state));
            let is_last = new_share <= EXHAUSTED || new_share.is_nan() || krylov.steps() == STEPS;
            let is_early = krylov.steps() < FOR_A_SPACING;
            let is_due = if is_early {
                !needs_a_spacing
            } else {
                is_large || krylov.steps() % 4 == 0
            };
            let share = if is_early { TO_SPARE } else { 1.0 };
            let pair = (is_last || is_due)
                .then(|| self.outermost(&krylov))
                .flatten();
            let found = pair.map(|pair| {
                (
                    self.unshifted(pair.value),
                    pair.residual / pair.value.norm_sqr(),
                    pair,
                )
            });
            if is_last
                || found
                    .as_ref()
                    .is_some_and(|(eigenvalue, error, _)| *error <= share * goal(*eigenvalue))
            {
                let (eigenvalue, error, pair) = found?;
                let vector = krylov
                    .combine(&pair.coordinates)
                    .into_iter()
                    .map(|entry| f64::nearest(entry.into()))
                    .collect();
                let distance = |value| (self.unshifted(value) - eigenvalue).norm();
                let mut distances: Vec<f64> = T::eigenvalues(krylov.projected())?
                    .into_iter()
                    .map(distance)
                    .collect();
                distances.sort_by(f64::total_cmp);
                let spacing = distances.get(3).copied().unwrap_or(f64::INFINITY);
                return Some(Near {
                    eigenvalue,
                    error,
                    spacing,
                    vector,
                });
            }
        }
    }

    fn unshifted(&self, value: Complex64) -> Complex64 {
        Into::<Complex64>::into(self.sigma) - value.inv()
    }

    fn outermost(&self, krylov: &Krylov<T>) -> Option<RitzPair<T>> {
        let mut values = T::eigenvalues(krylov.projected())?;
        let nearest = values.iter().map(|value| value.norm()).fold(0.0, f64::max);
        values.retain(|value| value.norm() > 0.05 * nearest);
        // The nearest Ritz values are the best, and a poor one may lie anywhere.
        let mut best: Option<(f64, RitzPair<T>)> = None;
        let modulus = |value: &Complex64| self.unshifted(*value).norm();
        values.sort_by(|a, b| modulus(b).total_cmp(&modulus(a)));
        for value in values {
            let lead = best.as_ref().map_or(f64::MIN, |(lead, _)| *lead);
            if modulus(&value) <= lead {
                break;
            }
            let pair = krylov.ritz_pair(value);
            let at_least = modulus(&value) - 3.0 * pair.residual / value.norm_sqr();
            if pair.residual < 0.3 * value.norm() && at_least > lead {
                best = Some((at_least, pair));
            }
        }
        best.map(|(_, pair)| pair)
    }
}
