//! When a search for a radius may stop.

use crate::Radius;
use crate::rates::ON_THE_CIRCLE;
use num_complex::Complex64;

/// The guard cannot come closer to a radius than this share.
const LEAST_MARGIN: f64 = 1e-12;

#[derive(Clone, Copy)]
pub(crate) struct Accuracy {
    /// The guard may lie this far above the radius, relatively,
    pub slack: f64,
    /// but no further than this share of the way to the unit circle.
    pub share_of_gap: f64,
    /// The relative residual of the Ritz pair.
    pub residual: f64,
    /// The chance, over the random start, that the guard's bound is wrong.
    pub risk: f64,
    /// The most products.
    pub products: usize,
    /// When a lower bound will do.
    pub shortcut: Option<Shortcut>,
}

/// After some work, any eigenvalue beyond a radius will do.
#[derive(Clone, Copy)]
pub(crate) struct Shortcut {
    pub after_products: usize,
    pub beyond: f64,
    /// The relative residual with which an eigenvalue counts as confirmed.
    pub residual: f64,
}

impl Shortcut {
    pub(super) fn taken_at(&self, eigenvalue: Complex64, residual: f64) -> Option<Radius> {
        // An error moves a double eigenvalue by its root.
        let doubt = residual.sqrt().max(2.0 * ON_THE_CIRCLE);
        let modulus = eigenvalue.norm();
        (residual <= self.residual * modulus && modulus > self.beyond + doubt)
            .then(|| Radius::lower_bound(eigenvalue, residual))
    }
}

impl Accuracy {
    /// The logarithm of how far the guard may lie above this radius.
    pub(super) fn log_margin(&self, log_radius: f64) -> f64 {
        self.slack
            .min(self.share_of_gap * log_radius.abs())
            .max(LEAST_MARGIN)
    }

    /// The logarithm of the least share that an eigenvector has in a random start, but for the risk.
    pub(super) fn log_overlap(&self, order: usize) -> f64 {
        (self.risk / (2.0 * order as f64).sqrt()).ln()
    }
}
