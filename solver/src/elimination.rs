//! Gaussian elimination in exact arithmetic.

use crate::Rational;
use crate::abandon::checkpoint;

/// Brings the rows to reduced echelon form, drops those that vanish, and returns the pivot columns.
pub fn echelon(rows: &mut Vec<Vec<Rational>>) -> Vec<usize> {
    let mut pivots = Vec::new();
    for column in 0..rows.first().map_or(0, Vec::len) {
        let done = pivots.len();
        let Some(found) = (done..rows.len()).find(|&row| !rows[row][column].is_zero()) else { continue };
        rows.swap(done, found);
        let lead = rows[done][column].clone();
        rows[done].iter_mut().for_each(|entry| *entry /= &lead);
        let pivot: Vec<(usize, Rational)> =
            rows[done].iter().cloned().enumerate().filter(|(_, c)| !c.is_zero()).collect();
        for (_, row) in rows.iter_mut().enumerate().filter(|(k, row)| *k != done && !row[column].is_zero()) {
            checkpoint();
            let factor = row[column].clone();
            pivot.iter().for_each(|(k, entry)| row[*k] -= &factor * entry);
        }
        pivots.push(column);
    }
    rows.truncate(pivots.len());
    pivots
}

/// A basis of the vectors of this length that every row annuls. Each comes with a place at which it
/// is 1, all the others are 0, and after which it is 0.
pub fn null_space(mut rows: Vec<Vec<Rational>>, length: usize) -> Vec<(usize, Vec<Rational>)> {
    let pivots = echelon(&mut rows);
    let vector = |free: usize| {
        let mut vector = vec![Rational::ZERO; length];
        vector[free] = Rational::ONE;
        pivots.iter().zip(&rows).for_each(|(&pivot, row)| vector[pivot] = -&row[free]);
        (free, vector)
    };
    (0..length).filter(|column| !pivots.contains(column)).map(vector).collect()
}

/// A subspace, by a basis in reduced echelon form.
pub(crate) struct Span {
    pub basis: Vec<Vec<Rational>>,
    /// Where each basis vector is 1 and all the others are 0. A member's entries there are its coordinates.
    pub pivots: Vec<usize>,
}

impl Span {
    /// The smallest subspace that holds the generators, and the `images` of each of its vectors.
    pub fn invariant(
        generators: Vec<Vec<Rational>>,
        mut images: impl FnMut(&[Rational]) -> Vec<Vec<Rational>>,
    ) -> Self {
        let mut basis = generators;
        echelon(&mut basis);
        loop {
            let dimension = basis.len();
            let more: Vec<_> = basis.iter().flat_map(|vector| images(vector)).collect();
            basis.extend(more);
            let pivots = echelon(&mut basis);
            if basis.len() == dimension {
                return Self { basis, pivots };
            }
        }
    }
}

/// The sum of the products, as far as the shorter goes.
pub(crate) fn dot(a: &[Rational], b: &[Rational]) -> Rational {
    a.iter().zip(b).fold(Rational::ZERO, |sum, (a, b)| sum + a * b)
}

/// Column `index` of a matrix that is given by rows.
pub(crate) fn column<T: Clone>(rows: &[Vec<T>], index: usize) -> Vec<T> {
    rows.iter().map(|row| row[index].clone()).collect()
}
