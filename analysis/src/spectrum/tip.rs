//! Finds some eigenvalue near the outside of the spectrum, from products alone.
//!
//! The outermost eigenvalue of an arc may have thousands of neighbours with almost its modulus. The
//! arc's tips stick out along it, though, so a polynomial with zeros on the rest brings one out. That
//! serves where a factorisation costs too much, as on a random graph.

use super::inverse::Near;
use super::krylov::{BASIS_NUMBERS, Krylov, RitzPair, normalise, scale};
use super::powers::{Powers, random_start, spread_out};
use crate::model::Model;
use num_complex::Complex64;

/// The polynomial has about so many zeros,
const ZEROS: usize = 40;
/// and half as many again at 0, which keep the inner eigenvalues down.
const WARM_UP: usize = ZEROS / 2;
/// It is a polynomial in a power, which may turn the outer eigenvalues this far against each other.
/// With much more it would wind the arc round its own tips.
const TURN: f64 = 0.1;
const LARGEST_POWER: usize = 25;
/// The steps of Arnoldi's method on the polynomial,
const STEPS: usize = 20;
/// and the Ritz pairs that a restart keeps, each with its conjugate.
const KEPT: usize = 5;
const MOST_RESTARTS: usize = 16;

/// ∏ B(B − z)(B − z̄) over its zeros z, with B a power of the operator. A real zero has B − z alone.
struct Polynomial<'a> {
    powers: Powers<'a>,
    power: usize,
    zeros: Vec<Complex64>,
    /// The logarithm of the size by which it is divided.
    log_size: f64,
}

impl Polynomial<'_> {
    /// Replaces `state` by the direction of its image, and returns the logarithm of its length.
    fn grow(&mut self, state: &mut [f64]) -> f64 {
        let Self { powers, power, .. } = self;
        let mut log_length = 0.0;
        let mut before = vec![0.0; state.len()];
        let step = (-powers.log_scale * *power as f64).exp();
        for zero in &self.zeros {
            before.copy_from_slice(state);
            powers.model.advance(state, *power);
            if zero.im == 0.0 {
                combine(state, step, -zero.re, &before);
            } else {
                combine(state, step, -2.0 * zero.re, &before);
                powers.model.advance(state, *power);
                combine(state, step, zero.norm_sqr(), &before);
                powers.model.advance(state, *power);
            }
            powers.model.project(state);
            log_length += normalise(state).ln() + if zero.im == 0.0 { 0.0 } else { step.ln() };
        }
        log_length
    }

    /// The eigenvalue behind a vector. A power first clears what rounding has left in it.
    fn identify(&mut self, mut vector: Vec<f64>) -> Option<Near> {
        self.powers.grow(&mut vector, self.power);
        Near::identify(self.powers.model, vector)
    }

    fn apply(&mut self, state: &mut [f64]) {
        let log_length = self.grow(state);
        scale(state, (log_length - self.log_size).exp());
    }
}

/// state ← a·state + b·other.
fn combine(state: &mut [f64], a: f64, b: f64, other: &[f64]) {
    for (entry, other) in state.iter_mut().zip(other) {
        *entry = a * *entry + b * other;
    }
}

/// Those on and above the real axis, the largest first.
fn ritz_pairs(krylov: &Krylov) -> Option<Vec<RitzPair>> {
    let mut values = krylov.ritz_values().ok()?;
    values.retain(|value| value.im >= 0.0);
    values.sort_by(|a, b| b.norm().total_cmp(&a.norm()));
    Some(
        values
            .iter()
            .map(|&value| krylov.ritz_pair(value))
            .collect(),
    )
}

/// The polynomial that brings out the most distinct Ritz vector beyond the radius `least`, and that
/// vector.
fn aimed(model: &mut dyn Model, least: f64) -> Option<(Polynomial<'_>, Vec<f64>)> {
    let mut start = random_start(model);
    let mut powers = Powers {
        model,
        log_scale: 0.5,
    };
    powers.grow(&mut start, WARM_UP);
    let rough = Near::identify(powers.model, start.clone())?;
    let power = ((TURN * rough.eigenvalue.norm() / rough.error) as usize).min(LARGEST_POWER) | 1;
    powers.log_scale = rough.eigenvalue.norm().ln();
    powers.grow(&mut start, (power - 1) * WARM_UP);
    let least = ((least.ln() - powers.log_scale) * power as f64).exp();

    let mut krylov = Krylov::new(&start, ZEROS);
    for _ in 0..ZEROS {
        krylov.extend(|state| powers.apply(state, power));
    }
    let mut pairs = ritz_pairs(&krylov)?;
    let beyond = (0..pairs.len()).filter(|&k| pairs[k].value.norm() > least);
    let aim =
        pairs.remove(beyond.min_by(|&a, &b| pairs[a].residual.total_cmp(&pairs[b].residual))?);
    let polynomial = Polynomial {
        powers,
        power,
        zeros: spread_out(pairs.iter().map(|pair| pair.value).collect()),
        log_size: 0.0,
    };
    let mut vector = krylov.combine(&aim.coordinates);
    normalise(&mut vector);
    Some((polynomial, vector))
}

/// An eigenvalue of modulus above `least`, with at most this relative residual.
pub(super) fn beyond(model: &mut dyn Model, least: f64, residual: f64) -> Option<Near> {
    if ZEROS * model.len() > BASIS_NUMBERS {
        return None;
    }
    let is_confirmed = |found: &Near| {
        found.eigenvalue.norm() > least && found.error <= residual * found.eigenvalue.norm()
    };
    let (mut polynomial, mut start) = aimed(model, least)?;
    if let Some(found) = polynomial.identify(start.clone()).filter(is_confirmed) {
        return Some(found);
    }
    polynomial.log_size = polynomial.grow(&mut start);
    let mut krylov = Krylov::new(&start, STEPS);
    for _ in 0..MOST_RESTARTS {
        while krylov.steps() < STEPS {
            krylov.extend(|state| polynomial.apply(state));
        }
        let mut pairs = ritz_pairs(&krylov)?;
        pairs.truncate(KEPT);
        let mut is_in_sight = false;
        for pair in &pairs {
            let found = polynomial.identify(krylov.combine(&pair.coordinates))?;
            let modulus = found.eigenvalue.norm();
            if is_confirmed(&found) {
                return Some(found);
            }
            is_in_sight |= modulus + found.error > least;
        }
        if !is_in_sight {
            break;
        }
        krylov.keep(&pairs);
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spectrum::dense;
    use crate::{Analyser, system};
    use a2dmm_solver::{Graph, Quadratic, Setting, algorithms::A2DMM_GT};

    /// The settings give an arc, a flat one, and a tight cluster on the negative axis.
    #[test]
    fn a_tip_is_an_eigenvalue_and_there_is_none_beyond_the_radius() {
        let graph = Graph::erdos_renyi(50, 0.2, 1).unwrap();
        let analyser = Analyser::of_quadratic(&graph, Quadratic::paper(50, 1).unwrap()).unwrap();
        let names = ["gamma", "rho", "alpha", "epsilon", "mu", "delta", "lambda"];
        for values in [
            [0.0365, 6.63, 0.888, 0.703, 1.4, 0.0416, 0.654],
            [0.152, 0.559, 0.265, 0.708, 1.87, 0.251, 0.304],
            [3.61, 0.336, 0.17, 0.62, 1.53, 0.0457, 0.00704],
        ] {
            let setting = Setting::new(&A2DMM_GT).with_all(names.into_iter().zip(values));
            let system = system::closed_loop(&setting.unwrap());
            let model = &mut *system.model(analyser.plant()).unwrap();
            let all = dense::eigenvalues(model.dense()).unwrap();
            let found = beyond(model, 1.0, 1e-9).unwrap().eigenvalue;
            assert!(found.norm() > 1.0);
            assert!(
                all.iter().any(|other| (other - found).norm() < 1e-7),
                "{found}"
            );
            let radius = all.iter().map(|value| value.norm()).fold(0.0, f64::max);
            assert!(beyond(model, 1.0001 * radius, 1e-9).is_none());
        }
    }
}
