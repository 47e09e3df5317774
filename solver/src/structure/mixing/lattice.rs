//! The combinations of some vectors of polynomials, with polynomials for weights.
//!
//! Euclid's algorithm gives such a set a basis in echelon form, as it does for vectors of whole
//! numbers.

use crate::Rational;
use crate::polynomial::{Matrix, Polynomial, Vector, add_multiple, combination};

/// The longest entry. The methods of the literature stay below a hundredth of this.
const MOST_BITS: usize = 200_000;

/// The basis is in Hermite's form: each vector's first entry that is not zero is monic, and the
/// earlier vectors have a lower degree there.
pub(super) struct Lattice {
    /// For each place, the basis vector that starts there.
    starting_at: Vec<Option<Vector>>,
}

/// Takes the multiple of `pivot` from `vector` that leaves the lowest degree at `place`, and
/// returns the factor.
fn reduce(vector: &mut Vector, pivot: &Vector, place: usize) -> Polynomial {
    let factor = vector[place].quotient(&pivot[place]);
    add_multiple(vector, &factor.negated(), pivot);
    factor
}

impl Lattice {
    /// The smallest that holds the generators, and with each row v also v·`map`. `None` if its
    /// numbers grow too long.
    pub fn invariant(generators: Vec<Vector>, map: &Matrix) -> Option<Self> {
        let mut lattice = Self {
            starting_at: vec![None; map.len()],
        };
        let mut pending = std::collections::VecDeque::from(generators);
        while let Some(vector) = pending.pop_front() {
            if lattice.coordinates(&vector).is_none() {
                pending.push_back(combination(&vector, map, map.len()));
                lattice.insert(vector)?;
            }
        }
        Some(lattice)
    }

    fn insert(&mut self, mut vector: Vector) -> Option<()> {
        for (place, pivot) in self.starting_at.iter_mut().enumerate() {
            while !vector[place].is_zero() {
                let scale = Rational::ONE / vector[place].coefficients().last()?;
                let monic: Vector = vector.iter().map(|entry| entry.scaled(&scale)).collect();
                if monic.iter().any(|entry| entry.bits() > MOST_BITS) {
                    return None;
                }
                vector = pivot.take().unwrap_or_else(|| monic.clone());
                reduce(&mut vector, &monic, place);
                *pivot = Some(monic);
            }
        }
        for place in 0..self.starting_at.len() {
            let (earlier, later) = self.starting_at.split_at_mut(place);
            if let Some(pivot) = &later[0] {
                for vector in earlier.iter_mut().flatten() {
                    reduce(vector, pivot, place);
                }
            }
        }
        Some(())
    }

    pub fn basis(&self) -> Matrix {
        self.starting_at.iter().flatten().cloned().collect()
    }

    /// The weights of the basis that give a vector, if it belongs to the lattice.
    pub fn coordinates(&self, vector: &Vector) -> Option<Vector> {
        let mut rest = vector.clone();
        let mut weights = Vec::new();
        for (place, pivot) in self.starting_at.iter().enumerate() {
            weights.extend(pivot.as_ref().map(|pivot| reduce(&mut rest, pivot, place)));
        }
        rest.iter().all(Polynomial::is_zero).then_some(weights)
    }
}
