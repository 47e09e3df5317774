//! Gaussian elimination.

use crate::Rational;
use crate::abandon::checkpoint;

/// Brings the rows to reduced echelon form, drops those that vanish, and returns the pivot columns.
pub fn echelon(rows: &mut Vec<Vec<Rational>>) -> Vec<usize> {
    let mut pivots = Vec::new();
    for column in 0..rows.first().map_or(0, Vec::len) {
        let done = pivots.len();
        let Some(found) = (done..rows.len()).find(|&row| !rows[row][column].is_zero()) else {
            continue;
        };
        rows.swap(done, found);
        let lead = rows[done][column].clone();
        let mut pivot_row = Vec::new();
        for (place, entry) in rows[done]
            .iter_mut()
            .enumerate()
            .filter(|(_, entry)| !entry.is_zero())
        {
            *entry /= &lead;
            pivot_row.push((place, entry.clone()));
        }
        for (index, row) in rows.iter_mut().enumerate() {
            if index == done || row[column].is_zero() {
                continue;
            }
            checkpoint();
            let factor = row[column].clone();
            for (place, entry) in &pivot_row {
                row[*place] -= &factor * entry;
            }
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
    let mut basis = Vec::new();
    for free in (0..length).filter(|column| !pivots.contains(column)) {
        let mut vector = vec![Rational::ZERO; length];
        vector[free] = Rational::ONE;
        for (&pivot, row) in pivots.iter().zip(&rows) {
            vector[pivot] = -&row[free];
        }
        basis.push((free, vector));
    }
    basis
}

/// A subspace, by a basis in reduced echelon form.
pub(crate) struct Span {
    pub basis: Vec<Vec<Rational>>,
    /// Where each basis vector is 1 and all the others are 0. A member's entries there are its
    /// coordinates.
    pub pivots: Vec<usize>,
}

impl Span {
    pub fn of(mut basis: Vec<Vec<Rational>>) -> Self {
        let pivots = echelon(&mut basis);
        Self { basis, pivots }
    }

    /// The smallest subspace that holds the generators, and the `images` of each of its vectors.
    pub fn invariant(
        generators: Vec<Vec<Rational>>,
        mut images: impl FnMut(&[Rational]) -> Vec<Vec<Rational>>,
    ) -> Self {
        let mut span = Self::of(generators);
        let mut followed: Vec<usize> = Vec::new();
        // The vectors with new pivots span all that has been added, so only their images can be
        // new.
        while span
            .basis
            .first()
            .is_some_and(|vector| span.basis.len() < vector.len())
            && followed.len() < span.basis.len()
        {
            let new = span
                .basis
                .iter()
                .zip(&span.pivots)
                .filter(|(_, pivot)| !followed.contains(pivot));
            let more: Vec<_> = new.flat_map(|(vector, _)| images(vector)).collect();
            followed = span.pivots;
            span = Self::of([span.basis, more].concat());
        }
        span
    }

    /// The vectors of this length whose product with every member is zero.
    pub fn annihilator(&self, length: usize) -> Self {
        Self::of(
            null_space(self.basis.clone(), length)
                .into_iter()
                .map(|(_, vector)| vector)
                .collect(),
        )
    }
}

/// The sum of the products, as far as the shorter goes.
pub(crate) fn dot(a: &[Rational], b: &[Rational]) -> Rational {
    a.iter()
        .zip(b)
        .filter(|(a, b)| !a.is_zero() && !b.is_zero())
        .fold(Rational::ZERO, |sum, (a, b)| sum + a * b)
}

/// Column `index` of a matrix that is given by rows.
pub(crate) fn column<T: Clone>(rows: &[Vec<T>], index: usize) -> Vec<T> {
    rows.iter().map(|row| row[index].clone()).collect()
}
