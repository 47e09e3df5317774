//! A sufficient test that a symmetric rational matrix is positive definite.

use super::{Matrix, Rational};
use dashu_base::{Abs, SquareRoot, UnsignedAbs};
use dashu_int::IBig;

/// Scales the matrix, and writes it as LLᵀ + R + E with L and R whole and E's entries below 1.
///
/// L is a Cholesky factor with rounded entries, and how it was found does not matter: R is what
/// it leaves, exactly. If R + E is strictly diagonally dominant, the sum is positive definite.
/// Only the lower triangle is read. The test succeeds up to a condition number of about 1e30.
pub fn is_positive_definite(matrix: &Matrix) -> bool {
    let size = matrix.len();
    let largest = (0..size).map(|i| matrix[i][i].clone()).max().unwrap_or(Rational::ONE);
    if largest <= Rational::ZERO {
        return false;
    }
    let scale = Rational::from(IBig::ONE << 240) / largest;
    let reserve = IBig::from(size) << 122;
    let mut factor: Vec<Vec<IBig>> = Vec::new();
    // For each row, R's diagonal entry less the sizes of its others.
    let mut dominance = vec![IBig::ZERO; size];
    for (i, row) in matrix.iter().enumerate() {
        let mut line: Vec<IBig> = Vec::new();
        let left = |j: usize, a: &[IBig], b: &[IBig]| {
            (&row[j] * &scale).floor() - a.iter().zip(b).map(|(a, b)| a * b).sum::<IBig>()
        };
        for (j, other) in factor.iter().enumerate() {
            let rest = left(j, &line, other);
            line.push(&rest / &other[j]);
            let remainder = (rest - &line[j] * &other[j]).abs();
            dominance[i] -= &remainder;
            dominance[j] -= remainder;
        }
        let rest = left(i, &line, &line);
        if rest <= reserve {
            return false;
        }
        let root = IBig::from((&rest - &reserve).unsigned_abs().sqrt());
        dominance[i] += rest - &root * &root;
        line.push(root);
        factor.push(line);
    }
    dominance.iter().all(|spare| *spare > IBig::from(size))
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
