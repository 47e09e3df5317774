//! Solves (σ − A)ξ = b for a model A and a real or complex σ, by a sparse factorisation.

pub(crate) mod admm;
pub(crate) mod program;

use num_complex::Complex64;

/// The most numbers in one factorisation (240 MB), of which a search for a radius mostly keeps
/// about six.
const MOST_FILL: f64 = 3e7;

/// A model, as far as its resolvent needs it.
pub(crate) trait Structure {
    /// About how many products with the model one factorisation is worth.
    fn cost(&self) -> usize;

    /// `None` if the factorisation breaks down.
    fn resolvent(&self, sigma: f64) -> Option<Box<dyn Resolvent<f64> + '_>>;

    /// It takes several times the work and the memory, and is `None` if that is too much.
    fn complex_resolvent(&self, sigma: Complex64) -> Option<Box<dyn Resolvent<Complex64> + '_>>;
}

pub(crate) trait Resolvent<T> {
    /// Replaces b by (σ − A)⁻¹b.
    fn apply(&self, state: &mut [T]);
}
