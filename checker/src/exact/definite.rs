//! A sufficient test that a symmetric rational matrix is positive definite.

use super::{Matrix, Rational};
use a2dmm_solver::internal::checkpoint;
use dashu_base::{Abs, SquareRoot, UnsignedAbs};
use dashu_int::IBig;

/// The bits of L's entries. Machine words are some fifty times quicker, and reach a condition
/// number of about 1e14.
const WORD_BITS: usize = 61;
const LONG_BITS: usize = 120;
/// The largest matrix for which long entries are tried.
const LONG_UP_TO: usize = 700;

/// Scales the matrix, and writes it as LLᵀ + R + E with L and R whole and E's entries below 1.
///
/// L is a Cholesky factor with rounded entries, and how it was found does not matter: R is what it
/// leaves, exactly. If R + E is strictly diagonally dominant, the sum is positive definite. Only
/// the lower triangle is read. The test succeeds up to a condition number of about 1e30, if the
/// size is at most 700.
pub fn is_positive_definite(matrix: &Matrix) -> bool {
    with_factor::<i64>(matrix, WORD_BITS)
        || matrix.len() <= LONG_UP_TO && with_factor::<IBig>(matrix, LONG_BITS)
}

/// An entry of L.
trait Entry: TryFrom<IBig> + Into<IBig> + Clone {
    fn dot(a: &[Self], b: &[Self]) -> Option<IBig>;
}

impl Entry for i64 {
    fn dot(a: &[Self], b: &[Self]) -> Option<IBig> {
        a.iter()
            .zip(b)
            .try_fold(0i128, |sum, (&a, &b)| {
                sum.checked_add(i128::from(a) * i128::from(b))
            })
            .map(IBig::from)
    }
}

impl Entry for IBig {
    fn dot(a: &[Self], b: &[Self]) -> Option<IBig> {
        Some(a.iter().zip(b).map(|(a, b)| a * b).sum())
    }
}

/// L and R, as far as they are known.
struct Factor<E> {
    rows: Vec<Vec<E>>,
    /// For each row, R's diagonal entry less the sizes of its others.
    dominance: Vec<IBig>,
    /// What each pivot leaves on R's diagonal, to outweigh the remainders.
    reserve: IBig,
}

impl<E: Entry> Factor<E> {
    /// Takes the next row of the lower triangle, in whole numbers. `None` if no pivot is left, or
    /// an entry is too long.
    fn add_row(&mut self, row: &[IBig]) -> Option<()> {
        let i = self.rows.len();
        let mut own: Vec<E> = Vec::new();
        for (j, other) in self.rows.iter().enumerate() {
            let rest = &row[j] - E::dot(&own, other)?;
            let pivot: IBig = other[j].clone().into();
            let entry = &rest / &pivot;
            let remainder = (rest - &entry * pivot).abs();
            self.dominance[i] -= &remainder;
            self.dominance[j] -= remainder;
            own.push(entry.try_into().ok()?);
        }
        let rest = &row[i] - E::dot(&own, &own)?;
        if rest <= self.reserve {
            return None;
        }
        let root = IBig::from((&rest - &self.reserve).unsigned_abs().sqrt());
        self.dominance[i] += rest - &root * &root;
        own.push(root.try_into().ok()?);
        self.rows.push(own);
        Some(())
    }
}

fn with_factor<E: Entry>(matrix: &Matrix, bits: usize) -> bool {
    let size = matrix.len();
    let largest = (0..size)
        .map(|i| matrix[i][i].clone())
        .max()
        .unwrap_or(Rational::ONE);
    if largest <= Rational::ZERO {
        return false;
    }
    let scale = Rational::from(IBig::ONE << (2 * bits)) / largest;
    let mut factor = Factor::<E> {
        rows: Vec::new(),
        dominance: vec![IBig::ZERO; size],
        reserve: IBig::from(size) << (bits + 2),
    };
    for (i, row) in matrix.iter().enumerate() {
        checkpoint();
        // What this rounds off is E.
        let whole: Vec<IBig> = row[..=i]
            .iter()
            .map(|entry| (entry * &scale).floor())
            .collect();
        if factor.add_row(&whole).is_none() {
            return false;
        }
    }
    factor
        .dominance
        .iter()
        .all(|spare| *spare > IBig::from(size))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::ratio;

    #[test]
    fn the_hilbert_matrix_passes_and_a_singular_one_does_not() {
        let hilbert = |corner: Rational| -> Matrix {
            let mut matrix: Matrix = (0..12)
                .map(|i| (0..12).map(|j| ratio(1, i + j + 1)).collect())
                .collect();
            matrix[0][0] -= corner;
            matrix
        };
        // The first entry of the inverse is 12², so lowering the corner by 1/144 makes it singular.
        assert!(is_positive_definite(&hilbert(ratio(1, 145))));
        assert!(!is_positive_definite(&hilbert(ratio(1, 144))));
    }
}
