//! Powers of a model on a random start, and the eigenvalue that they bring out.

use super::krylov::{Krylov, RitzPair, normalise, scale};
use crate::Error;
use crate::model::Model;
use a2dmm_solver::internal::checkpoint;
use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// With less than this share of a product outside the basis, a vector has been taken apart into its eigenvectors.
const IDENTIFIED: f64 = 1e-9;
/// About ln 10.
pub(super) const DIGIT: f64 = 2.3;

/// Powers of a model, with their growth kept as a logarithm.
pub(super) struct Powers<'a> {
    pub model: &'a mut dyn Model,
    /// The logarithm of the current estimate of the radius.
    pub log_scale: f64,
}

impl Powers<'_> {
    /// Replaces `state` by the direction of A^times·state, and returns the logarithm of its length.
    pub fn grow(&mut self, state: &mut [f64], times: usize) -> f64 {
        // Rounding feeds the modes that were removed. Clear them before they gain a digit on the
        // rest.
        let stride = (DIGIT / self.log_scale.abs()).clamp(1.0, 64.0) as usize;
        let mut log_length = 0.0;
        for done in (0..times).step_by(stride) {
            checkpoint();
            self.model.advance(state, stride.min(times - done));
            self.model.project(state);
            log_length += normalise(state).ln();
        }
        log_length
    }

    /// Applies (A/s)^times.
    pub fn apply(&mut self, state: &mut [f64], times: usize) {
        let log_length = self.grow(state, times);
        scale(state, (log_length - times as f64 * self.log_scale).exp());
    }
}

/// Orders a real polynomial's zeros on and above the real axis. Each is as far as can be from those
/// before it (Leja's order), so that no part of the spectrum grows until its rounding drowns another.
pub(super) fn spread_out(mut zeros: Vec<Complex64>) -> Vec<Complex64> {
    for next in 1..zeros.len() {
        let (placed, rest) = zeros.split_at_mut(next);
        let distance = |z: &Complex64| -> f64 {
            let to = |other: &Complex64| ((z - other) * (z - other.conj())).norm().ln();
            placed.iter().map(to).sum()
        };
        let furthest =
            (0..rest.len()).max_by(|&a, &b| distance(&rest[a]).total_cmp(&distance(&rest[b])));
        rest.swap(0, furthest.unwrap_or(0));
    }
    zeros
}

/// Whether a few products show a radius well above 1.
pub(super) fn grows(model: &mut dyn Model, start: &[f64]) -> bool {
    let mut state = start.to_vec();
    let mut powers = Powers {
        model,
        log_scale: -0.5,
    };
    powers.grow(&mut state, 16);
    powers.grow(&mut state, 8) > 0.4
}

/// A direction drawn uniformly from the constrained states, always the same for the same size.
pub(super) fn random_start(model: &dyn Model) -> Vec<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(model.len() as u64);
    let mut start = Vec::with_capacity(model.len() + 1);
    // Marsaglia's polar method gives two Gaussian numbers at a time.
    while start.len() < model.len() {
        let [a, b] = [(); 2].map(|()| rng.random_range(-1.0..1.0));
        let square: f64 = a * a + b * b;
        if square < 1.0 && square > 0.0 {
            let stretch = (-2.0 * square.ln() / square).sqrt();
            start.extend([a * stretch, b * stretch]);
        }
    }
    start.truncate(model.len());
    model.project(&mut start);
    normalise(&mut start);
    start
}

/// The power gives the modulus of the eigenvalue but not its angle. A few steps on A itself, from
/// the vector found, give the eigenvalue and a residual that does not involve the power.
pub(super) fn unpowered(
    model: &mut dyn Model,
    mut vector: Vec<f64>,
    modulus: Option<f64>,
) -> Result<(Complex64, f64), Error> {
    normalise(&mut vector);
    let steps = model.order().min(6);
    let mut krylov = Krylov::new(&vector, steps);
    let mut apply = |state: &mut [f64]| {
        model.advance(state, 1);
        model.project(state);
    };
    while krylov.extend(&mut apply) > IDENTIFIED && krylov.steps() < steps {}
    let pairs = krylov
        .ritz_values()?
        .into_iter()
        .map(|value| krylov.ritz_pair(value));
    let misfit = |pair: &RitzPair| {
        pair.residual + modulus.map_or(0.0, |modulus| (pair.value.norm() - modulus).abs())
    };
    let best = pairs
        .filter(|pair| misfit(pair).is_finite())
        .min_by(|a, b| misfit(a).total_cmp(&misfit(b)));
    best.map(|pair| (pair.value, misfit(&pair)))
        .ok_or(Error::NO_ANSWER)
}
