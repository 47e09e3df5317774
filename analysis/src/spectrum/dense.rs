//! All eigenvalues of a dense matrix, through faer.

use crate::Error;
use crate::number::Number;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, EvdParams, evd_cplx, evd_real, evd_scratch};
use faer::{Auto, Col, Mat, MatRef};
use num_complex::Complex64;

/// The eigenvalues must add up to the trace within this share of the matrix's norm, for each row.
const TRACE_ERROR: f64 = 1e-12;

pub(crate) fn eigenvalues(mut matrix: Mat<f64>) -> Result<Vec<Complex64>, Error> {
    if matrix.nrows() == 0 {
        return Ok(Vec::new());
    }
    if !is_tame(matrix.as_ref()) {
        return Err(Error::NO_ANSWER);
    }
    balance(&mut matrix);
    // The transpose has the same eigenvalues, and leads the QR iteration along another path.
    by_plain_qr(matrix.as_ref()).or_else(|| by_plain_qr(matrix.transpose())).ok_or(Error::NO_ANSWER)
}

/// Every loop of faer 0.24's plain real iteration is bounded. Its blocked one, which is quicker on large matrices,
/// sorts without a cap and can swap two equal complex pairs for ever, so it is switched off.
fn by_plain_qr(matrix: MatRef<f64>) -> Option<Vec<Complex64>> {
    let (size, par, mut params) = (matrix.nrows(), faer::get_global_parallelism(), <EvdParams as Auto<f64>>::auto());
    params.schur.blocking_threshold = usize::MAX;
    let vectors = ComputeEigenvectors::No;
    let mut scratch = MemBuffer::new(evd_scratch::<f64>(size, vectors, vectors, par, params.into()));
    // faer does not report an iteration that ran out of steps, but the plain one leaves those eigenvalues unwritten.
    let [mut re, mut im] = [(); 2].map(|()| Col::full(size, f64::NAN));
    let stack = MemStack::new(&mut scratch);
    evd_real(matrix, re.as_diagonal_mut(), im.as_diagonal_mut(), None, None, par, stack, params.into()).ok()?;
    re.iter().zip(im.iter()).map(|(&re, &im)| Some(Complex64::new(re, im)).filter(|value| value.is_finite())).collect()
}

/// The complex iteration has no pairs, and its sort shortens with each pass, so it is bounded at every size.
/// `None` if it ran out of steps. It then leaves eigenvalues unwritten, or its last shifts in their place.
pub(super) fn of_complex(matrix: MatRef<Complex64>) -> Option<Vec<Complex64>> {
    if !is_tame(matrix) {
        return None;
    }
    let size = matrix.nrows();
    let par = faer::get_global_parallelism();
    let vectors = ComputeEigenvectors::No;
    let mut scratch = MemBuffer::new(evd_scratch::<Complex64>(size, vectors, vectors, par, Default::default()));
    let mut values = Col::full(size, Complex64::from(f64::NAN));
    evd_cplx(matrix, values.as_diagonal_mut(), None, None, par, MemStack::new(&mut scratch), Default::default())
        .ok()?;
    let excess = values.sum() - matrix.diagonal().column_vector().sum();
    (excess.norm() <= TRACE_ERROR * size as f64 * matrix.norm_l2()).then(|| values.iter().copied().collect())
}

/// The solver is not promised to return on other input, nor once its squares overflow.
fn is_tame<T: Number>(matrix: MatRef<T>) -> bool {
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
