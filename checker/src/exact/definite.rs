//! A sufficient test that a symmetric rational matrix is positive definite.

use super::{Matrix, Rational};
use a2dmm_solver::internal::checkpoint;
use dashu_base::{Abs, SquareRoot, UnsignedAbs};
use dashu_int::IBig;

/// Scales the matrix, and writes it as LLᵀ + R + E with L and R whole and E's entries below 1.
///
/// L is a Cholesky factor with rounded entries, and how it was found does not matter: R is what
/// it leaves, exactly. If R + E is strictly diagonally dominant, the sum is positive definite.
/// Only the lower triangle is read. The test succeeds up to a condition number of about 1e30, if the size is at most 700.
pub fn is_positive_definite(matrix: &Matrix) -> bool {
    // Machine words are some fifty times quicker, and reach a condition number of about 1e14.
    with_factor::<i64>(matrix, 61) || matrix.len() <= 700 && with_factor::<IBig>(matrix, 120)
}

/// An entry of L.
trait Entry: TryFrom<IBig> + Into<IBig> + Clone {
    fn dot(a: &[Self], b: &[Self]) -> Option<IBig>;
}

impl Entry for i64 {
    fn dot(a: &[Self], b: &[Self]) -> Option<IBig> {
        a.iter().zip(b).try_fold(0i128, |sum, (&a, &b)| sum.checked_add(i128::from(a) * i128::from(b))).map(IBig::from)
    }
}

impl Entry for IBig {
    fn dot(a: &[Self], b: &[Self]) -> Option<IBig> {
        Some(a.iter().zip(b).map(|(a, b)| a * b).sum())
    }
}

fn with_factor<E: Entry>(matrix: &Matrix, bits: usize) -> bool {
    let size = matrix.len();
    let largest = (0..size).map(|i| matrix[i][i].clone()).max().unwrap_or(Rational::ONE);
    if largest <= Rational::ZERO {
        return false;
    }
    let scale = Rational::from(IBig::ONE << (2 * bits)) / largest;
    let reserve = IBig::from(size) << (bits + 2);
    let mut factor: Vec<Vec<E>> = Vec::new();
    // For each row, R's diagonal entry less the sizes of its others.
    let mut dominance = vec![IBig::ZERO; size];
    let mut add_row = |(i, row): (usize, &Vec<Rational>)| {
        checkpoint();
        let mut line: Vec<E> = Vec::new();
        let left = |j: usize, a: &[E], b: &[E]| Some((&row[j] * &scale).floor() - E::dot(a, b)?);
        for (j, other) in factor.iter().enumerate() {
            let (rest, pivot): (IBig, IBig) = (left(j, &line, other)?, other[j].clone().into());
            let entry = &rest / &pivot;
            let remainder = (rest - &entry * pivot).abs();
            dominance[i] -= &remainder;
            dominance[j] -= remainder;
            line.push(entry.try_into().ok()?);
        }
        let rest = left(i, &line, &line).filter(|rest| *rest > reserve)?;
        let root = IBig::from((&rest - &reserve).unsigned_abs().sqrt());
        dominance[i] += rest - &root * &root;
        line.push(root.try_into().ok()?);
        factor.push(line);
        Some(())
    };
    matrix.iter().enumerate().all(|row| add_row(row).is_some())
        && dominance.iter().all(|spare| *spare > IBig::from(size))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::ratio;

    #[test]
    fn the_hilbert_matrix_passes_and_a_singular_one_does_not() {
        let hilbert = |corner: Rational| -> Matrix {
            let mut matrix: Matrix = (0..12).map(|i| (0..12).map(|j| ratio(1, i + j + 1)).collect()).collect();
            matrix[0][0] -= corner;
            matrix
        };
        // The first entry of the inverse is 12², so lowering the corner by 1/144 makes it singular.
        assert!(is_positive_definite(&hilbert(ratio(1, 145))));
        assert!(!is_positive_definite(&hilbert(ratio(1, 144))));
    }
}
