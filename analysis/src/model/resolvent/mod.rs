//! Solves (σ − A)ξ = b for a model A and a real or complex σ, by a sparse factorisation.

pub(crate) mod admm;
pub(crate) mod layout;
pub(crate) mod program;
mod results;

use crate::model::Plant;
use crate::number::Number;
use num_complex::Complex64;

/// The most numbers in one factorisation (240 MB), of which a search for a radius mostly keeps
/// about six.
const MOST_FILL: f64 = 3e7;
/// In products.
const CHEAP_FACTORISATION: f64 = 2500.0;

/// Whether a factorisation may hold so many entries.
fn fits<T: Number>(entries: f64) -> bool {
    entries * T::PARTS as f64 <= MOST_FILL
}

/// About how many products with the model each is worth. These only choose between ways to the same
/// answer. They are counted and not timed, so that the answer is the same on every run.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub factorisation: f64,
    pub solve: f64,
    /// Orthogonalising against one vector, at a nanosecond for each entry of a block.
    pub orthogonalising: f64,
}

impl Effort {
    /// From nanoseconds. The constants in those are fitted to rings, grids, random graphs and wide
    /// data.
    fn of(factorisation: f64, solve: f64, plant: &Plant) -> Self {
        let entries = plant.block() as f64;
        let degrees = plant.degrees().sum::<usize>() as f64;
        let curvatures = plant.packed.map_or(plant.block() * plant.n, |p| p.len()) as f64;
        let product = 0.7 * entries + 0.3 * degrees + 0.35 * curvatures;
        Self {
            factorisation: factorisation / product,
            solve: solve / product,
            orthogonalising: entries / product,
        }
    }

    /// Whether it is worth factorising before the powers have had their try.
    pub fn is_cheap(self) -> bool {
        self.factorisation <= CHEAP_FACTORISATION
    }

    /// Whether it is cheap, or worth no more than so many products.
    pub fn is_affordable(self, products: f64) -> bool {
        self.is_cheap() || self.factorisation <= products
    }

    /// The effort off the real axis.
    pub fn complex(self) -> Self {
        Self {
            factorisation: 2.5 * self.factorisation,
            solve: 2.7 * self.solve,
            ..self
        }
    }
}

/// How a factorisation chooses its pivots.
#[derive(Clone, Copy)]
pub(crate) enum Pivots {
    InOrder,
    /// More stable, but on a plane graph many times the work. Not every structure has this way.
    BySize,
}

/// A model, as far as its resolvent needs it.
pub(crate) trait Structure {
    /// With a real σ.
    fn effort(&self) -> Effort;

    /// `None` if the factorisation breaks down.
    fn resolvent(&self, sigma: f64, pivots: Pivots) -> Option<Box<dyn Resolvent<f64> + '_>>;

    /// It takes several times the work and the memory, and is `None` if that is too much.
    fn complex_resolvent(
        &self,
        sigma: Complex64,
        pivots: Pivots,
    ) -> Option<Box<dyn Resolvent<Complex64> + '_>>;
}

/// The map own·I + solved·(σ − A)⁻¹.
#[derive(Clone, Copy)]
pub(crate) struct Blend {
    pub own: f64,
    pub solved: f64,
}

impl Blend {
    pub const SOLUTION: Self = Self {
        own: 0.0,
        solved: 1.0,
    };

    #[inline(always)]
    pub fn update<T: Number>(self, entry: &mut T, solution: T) {
        *entry = entry.times(self.own) + solution.times(self.solved);
    }
}

pub(crate) trait Resolvent<T> {
    /// In place, since on a large graph the time goes into moving states through the caches.
    fn apply(&self, blend: Blend, state: &mut [T]);
}
