//! All eigenvalues of a dense matrix, through faer.

use crate::Error;
use crate::number::Number;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, EvdParams, evd_real, evd_scratch};
use faer::{Auto, Col, Mat, MatRef};
use num_complex::Complex64;

/// The early deflation in faer 0.24's blocked iteration can swap two equal complex pairs for ever. So up to this
/// size, where it saves little, the plain iteration runs.
const UNBLOCKED_UP_TO: usize = 400;

pub(crate) fn eigenvalues(mut matrix: Mat<f64>) -> Result<Vec<Complex64>, Error> {
    if matrix.nrows() == 0 {
        return Ok(Vec::new());
    }
    if !is_tame(matrix.as_ref()) {
        return Err(Error::NO_ANSWER);
    }
    balance(&mut matrix);
    // The transpose has the same eigenvalues, and leads the QR iteration along another path.
    by_qr(matrix.as_ref()).or_else(|| by_qr(matrix.transpose())).ok_or(Error::NO_ANSWER)
}

fn by_qr(matrix: MatRef<f64>) -> Option<Vec<Complex64>> {
    let (size, par, mut params) = (matrix.nrows(), faer::get_global_parallelism(), <EvdParams as Auto<f64>>::auto());
    params.schur.blocking_threshold = UNBLOCKED_UP_TO;
    let vectors = ComputeEigenvectors::No;
    let mut scratch = MemBuffer::new(evd_scratch::<f64>(size, vectors, vectors, par, params.into()));
    // faer does not report an iteration that ran out of steps, but the plain one leaves those eigenvalues unwritten.
    let [mut re, mut im] = [(); 2].map(|()| Col::full(size, f64::NAN));
    let stack = MemStack::new(&mut scratch);
    evd_real(matrix, re.as_diagonal_mut(), im.as_diagonal_mut(), None, None, par, stack, params.into()).ok()?;
    re.iter().zip(im.iter()).map(|(&re, &im)| Some(Complex64::new(re, im)).filter(|value| value.is_finite())).collect()
}

/// The solver is not promised to return on other input, nor once its squares overflow.
pub(super) fn is_tame<T: Number>(matrix: MatRef<T>) -> bool {
    matrix.is_all_finite() && matrix.norm_max() <= 1e140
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
