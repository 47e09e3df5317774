//! Whether a symmetric rational matrix is positive semidefinite, decided also where it is singular.

use super::Matrix;
use super::characteristic::whole;
use a2dmm_solver::internal::checkpoint;
use dashu_int::IBig;

/// Elimination without fractions (Bareiss). Each pivot has the sign of the one in ordinary
/// elimination. The numbers grow with the size, so this is for small matrices.
pub fn is_positive_semidefinite(matrix: &Matrix) -> bool {
    let size = matrix.len();
    let mut rows: Vec<Vec<IBig>> = whole(&matrix.concat())
        .0
        .chunks(size.max(1))
        .map(Into::into)
        .collect();
    let mut previous = IBig::ONE;
    for k in 0..size {
        let (done, later) = rows.split_at_mut(k + 1);
        let pivot_row = &done[k];
        let pivot = &pivot_row[k];
        if *pivot <= IBig::ZERO {
            // Beside a zero on the diagonal, a semidefinite matrix has only zeros.
            if pivot_row[k..].iter().all(IBig::is_zero) {
                continue;
            }
            return false;
        }
        for (i, row) in (k + 1..).zip(later) {
            checkpoint();
            for j in i..size {
                row[j] = (pivot * &row[j] - &pivot_row[i] * &pivot_row[j]) / &previous;
            }
        }
        previous = pivot.clone();
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::ratio;

    #[test]
    fn a_singular_gram_matrix_passes_and_fails_once_any_diagonal_entry_falls() {
        let vectors = [[1, 2], [2, 4], [0, 0], [3, -1], [1, 1]];
        let gram: Matrix = vectors
            .iter()
            .map(|a| {
                vectors
                    .iter()
                    .map(|b| ratio(a[0] * b[0] + a[1] * b[1], 7))
                    .collect()
            })
            .collect();
        assert!(is_positive_semidefinite(&gram));
        for k in 0..gram.len() {
            let mut lowered = gram.clone();
            lowered[k][k] -= ratio(1, 1 << 60);
            assert!(!is_positive_semidefinite(&lowered), "{k}");
        }
    }
}
