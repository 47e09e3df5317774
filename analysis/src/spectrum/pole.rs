//! One factor of the filter: a pole p outside the circle of radius R, and the zero a = R²/p̄ that
//! mirrors it.
//!
//! The factor R(σ − a)/(R² − āσ) has modulus 1 on the circle, and more outside it. A complex pole
//! comes with its conjugate, so that the product is real.

use super::inverse::{Inverse, Near, lifted};
use super::powers::DIGIT;
use crate::model::Model;
use crate::model::resolvent::{Blend, Effort, Structure};
use num_complex::Complex64;

pub(super) enum Pole<'a> {
    Real(Inverse<'a, f64>),
    Pair(Inverse<'a, Complex64>),
}

impl<'a> Pole<'a> {
    /// See [`Inverse::new`].
    pub fn new(
        model: &mut dyn Model,
        structure: &'a dyn Structure,
        place: Complex64,
        error: f64,
        trial: &[f64],
    ) -> Option<Self> {
        if place.im == 0.0 {
            Inverse::new(model, structure, place.re, error, trial).map(Self::Real)
        } else {
            Inverse::new(model, structure, place, error, trial).map(Self::Pair)
        }
    }

    pub fn place(&self) -> Complex64 {
        match self {
            Self::Real(inverse) => inverse.sigma.into(),
            Self::Pair(inverse) => inverse.sigma,
        }
    }

    /// About how many products one use is worth.
    pub fn cost(&self, real: Effort) -> f64 {
        match self {
            Self::Real(inverse) => real.solve * (1 + inverse.corrections) as f64,
            Self::Pair(inverse) => real.complex().solve * (1 + inverse.corrections) as f64,
        }
    }

    pub fn zero(&self, radius: f64) -> Complex64 {
        radius * radius / self.place().conj()
    }

    /// That of the factor at a number.
    pub fn modulus_at(&self, radius: f64, sigma: Complex64) -> f64 {
        let zero = self.zero(radius);
        let factor = |a: Complex64| radius * (sigma - a) / (radius * radius - a.conj() * sigma);
        match self {
            Self::Real(_) => factor(zero).norm(),
            Self::Pair(_) => (factor(zero) * factor(zero.conj())).norm(),
        }
    }

    pub fn error(&self) -> f64 {
        match self {
            Self::Real(inverse) => inverse.error,
            Self::Pair(inverse) => inverse.error,
        }
    }

    /// See [`Inverse::near`].
    pub fn near(
        &self,
        model: &mut dyn Model,
        start: &[f64],
        needs_a_spacing: bool,
        goal: impl Fn(Complex64) -> f64,
    ) -> Option<Near> {
        match self {
            Self::Real(inverse) => inverse.near(model, start, needs_a_spacing, goal),
            Self::Pair(inverse) => inverse.near(model, start, needs_a_spacing, goal),
        }
    }

    /// Applies the factor so many times.
    pub fn apply(&self, model: &mut dyn Model, radius: f64, times: usize, state: &mut [f64]) {
        // Rounding feeds the modes at 1 that were removed. Clear them before they gain a digit.
        let growth = self.modulus_at(radius, Complex64::ONE).ln().abs();
        let stride = ((DIGIT / growth) as usize).clamp(1, 16);
        for done in 1..=times {
            self.apply_once(model, radius, state);
            if done % stride == 0 || done == times {
                model.project(state);
            }
        }
    }

    /// By its partial fractions.
    fn apply_once(&self, model: &mut dyn Model, radius: f64, state: &mut [f64]) {
        let zero = self.zero(radius);
        match self {
            Self::Real(inverse) => {
                let gain = radius / zero.re;
                let blend = Blend {
                    own: -gain,
                    solved: gain * (inverse.sigma - zero.re),
                };
                inverse.apply_unprojected(model, blend, state);
            }
            Self::Pair(inverse) => {
                let mut solved = lifted(state);
                inverse.apply_unprojected(model, Blend::SOLUTION, &mut solved);
                let pole = inverse.sigma;
                let residue = (pole - zero) * (pole - zero.conj()) / (pole.conj() - pole);
                let gain = radius * radius / zero.norm_sqr();
                for (entry, solved) in state.iter_mut().zip(solved) {
                    *entry = gain * (*entry + 2.0 * (residue * solved).re);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spectrum::dense;
    use crate::spectrum::powers::random_start;
    use crate::{Analyser, system};
    use a2dmm_solver::algorithms::{ALL, Algorithm, Definition};
    use a2dmm_solver::{Graph, Quadratic, Setting};

    /// A wrong resolvent would only slow a rate down, so no comparison of rates would show it.
    #[test]
    fn a_factor_has_the_eigenvalues_that_its_formula_gives() {
        let graph = Graph::grid(2, 3).unwrap();
        let radius = 0.99;
        let analyser = Analyser::of_quadratic(&graph, Quadratic::paper(6, 1).unwrap()).unwrap();
        let places = [
            Complex64::from(1.01),
            Complex64::from(-1.3),
            Complex64::new(0.9, 0.6),
        ];
        let mut written = Definition::new(
            "admm",
            "x' = argmin(sum(z)/degree, 1/degree); z' = z/3 + 2/3*swap(2*x' - z)",
        );
        written.version = 2;
        written.links = vec!["z".into()];
        let algorithms = [ALL, &[Algorithm::define(&written).unwrap()]].concat();
        for (algorithm, place) in algorithms
            .iter()
            .flat_map(|algorithm| places.map(|place| (algorithm, place)))
        {
            let system = system::closed_loop(&Setting::new(algorithm));
            let model = &mut *system.model(analyser.plant()).unwrap();
            let structure = analyser.structure(&*system, true).unwrap();
            let trial = random_start(model);
            let pole = Pole::new(model, &*structure, place, 1e-10, &trial).unwrap();
            let diagonal = |k: usize| {
                let mut state: Vec<f64> = (0..trial.len()).map(|i| f64::from(i == k)).collect();
                model.project(&mut state);
                pole.apply(model, radius, 1, &mut state);
                state[k]
            };
            let trace = (0..trial.len()).map(diagonal).sum::<f64>();
            let zero = pole.zero(radius);
            let factor = |a: Complex64, sigma: Complex64| {
                radius * (sigma - a) / (radius * radius - a.conj() * sigma)
            };
            let image = |sigma| {
                factor(zero, sigma)
                    * if place.im == 0.0 {
                        Complex64::ONE
                    } else {
                        factor(zero.conj(), sigma)
                    }
            };
            let expected: Complex64 = dense::eigenvalues(model.dense())
                .unwrap()
                .into_iter()
                .map(image)
                .sum();
            let anywhere = Complex64::new(0.3, -0.8);
            assert!((pole.modulus_at(radius, anywhere) - image(anywhere).norm()).abs() < 1e-14);
            assert!(
                (expected - trace).norm() < 1e-7,
                "{} at {place}: {trace} against {expected}",
                algorithm.name()
            );
        }
    }
}
