//! All eigenvalues of a dense matrix, through faer.

use crate::Error;
use faer::Mat;
use num_complex::Complex64;

pub(crate) fn eigenvalues(mut matrix: Mat<f64>) -> Result<Vec<Complex64>, Error> {
    if matrix.nrows() == 0 {
        return Ok(Vec::new());
    }
    // The solver is not promised to return on such input, nor once its squares overflow.
    if !matrix.is_all_finite() || matrix.norm_max() > 1e140 {
        return Err(Error::NO_ANSWER);
    }
    balance(&mut matrix);
    let finite = |values: &Vec<Complex64>| values.iter().all(|v| v.is_finite());
    // The transpose has the same eigenvalues, and leads the QR iteration along another path.
    let first = matrix.eigenvalues().ok().filter(finite);
    first.or_else(|| matrix.transpose().eigenvalues().ok().filter(finite)).ok_or(Error::NO_ANSWER)
}

/// Scales rows against columns by powers of two. That moves no eigenvalue, and keeps a large ρ
/// from drowning the other entries in rounding.
fn balance(matrix: &mut Mat<f64>) {
    let size = matrix.nrows();
    for _ in 0..8 {
        let mut changed = false;
        for i in 0..size {
            let column: f64 = (0..size).map(|k| matrix[(k, i)].abs()).sum();
            let row: f64 = (0..size).map(|k| matrix[(i, k)].abs()).sum();
            let exponent = ((row / column).log2() / 2.0).trunc();
            if exponent.is_finite() && exponent != 0.0 {
                let factor = exponent.exp2();
                for k in 0..size {
                    matrix[(k, i)] *= factor;
                    matrix[(i, k)] /= factor;
                }
                changed = true;
            }
        }
        if !changed {
            break;
        }
    }
}
