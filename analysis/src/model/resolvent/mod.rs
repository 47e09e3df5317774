//! Solves (σ − A)ξ = b for a model A and a real or complex σ, by a sparse factorisation.

pub(crate) mod admm;
pub(crate) mod program;

use crate::model::Plant;
use num_complex::Complex64;

/// The most numbers in one factorisation (240 MB), of which a search for a radius mostly keeps
/// about six.
const MOST_FILL: f64 = 3e7;

/// About how many products with the model each is worth. These only choose between ways to the same
/// answer. They are counted and not timed, so that the answer is the same on every run.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub factorisation: f64,
    pub solve: f64,
}

impl Effort {
    /// For a factor of `fill` numbers. The constants are nanoseconds, fitted to rings, grids, random
    /// graphs and wide data.
    fn of(fill: f64, slower_by: f64, plant: &Plant) -> Self {
        let entries = plant.block() as f64;
        let degrees = plant.degrees().sum::<usize>() as f64;
        let curvatures = plant.packed.map_or(plant.block() * plant.n, |p| p.len()) as f64;
        let product = 0.7 * entries + 0.3 * degrees + 0.35 * curvatures;
        let dense_core = 0.01 * fill * fill / entries;
        Self {
            factorisation: slower_by * (15.0 * fill + dense_core) / product,
            solve: (20.0 * entries + fill) / product,
        }
    }

    /// The same off the real axis.
    pub fn complex(self) -> Self {
        Self {
            factorisation: 5.0 * self.factorisation,
            solve: 3.5 * self.solve,
        }
    }
}

/// A model, as far as its resolvent needs it.
pub(crate) trait Structure {
    /// With a real σ.
    fn effort(&self) -> Effort;

    /// `None` if the factorisation breaks down.
    fn resolvent(&self, sigma: f64) -> Option<Box<dyn Resolvent<f64> + '_>>;

    /// It takes several times the work and the memory, and is `None` if that is too much.
    fn complex_resolvent(&self, sigma: Complex64) -> Option<Box<dyn Resolvent<Complex64> + '_>>;
}

pub(crate) trait Resolvent<T> {
    /// Replaces b by (σ − A)⁻¹b.
    fn apply(&self, state: &mut [T]);
}
