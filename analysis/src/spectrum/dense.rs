//! All eigenvalues of a dense matrix, through faer.

use super::{hessenberg, split};
use crate::Error;
use crate::number::Number;
use a2dmm_solver::internal::checkpoint;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, EvdParams, evd_cplx, evd_real, evd_scratch};
use faer::{Auto, Col, Mat, MatRef};
use num_complex::Complex64;

/// The eigenvalues must add up to the trace within this share of the matrix's norm, for each row.
const TRACE_ERROR: f64 = 1e-12;
/// The most rows that faer gets in one call, which then takes under a second.
const AT_ONCE: usize = 400;

pub(crate) fn eigenvalues(mut matrix: Mat<f64>) -> Result<Vec<Complex64>, Error> {
    let size = matrix.nrows();
    if size == 0 {
        return Ok(Vec::new());
    }
    if !is_tame(matrix.as_ref()) {
        return Err(Error::NO_ANSWER);
    }
    balance(&mut matrix);
    // The transpose has the same eigenvalues, and leads the QR iteration along another path.
    let solve = |matrix| {
        if size <= AT_ONCE {
            by_plain_qr(matrix)
        } else {
            by_blocks(matrix, AT_ONCE)
        }
    };
    solve(matrix.as_ref())
        .or_else(|| solve(matrix.transpose()))
        .ok_or(Error::NO_ANSWER)
}

/// The same, for a matrix that is zero below its first subdiagonal.
pub(super) fn of_hessenberg(matrix: MatRef<f64>) -> Result<Vec<Complex64>, Error> {
    match hessenberg::eigenvalues(matrix) {
        Some(values) => Ok(values),
        None => eigenvalues(matrix.to_owned()),
    }
}

fn by_blocks(matrix: MatRef<f64>, most: usize) -> Option<Vec<Complex64>> {
    let blocks = split::blocks(matrix.to_owned(), most)?;
    let spectra: Option<Vec<_>> = blocks
        .iter()
        .map(|block| by_plain_qr(block.as_ref()))
        .collect();
    spectra.map(|spectra| spectra.concat())
}

/// Every loop of faer 0.24's plain real iteration is bounded. Its blocked one, which is quicker on
/// large matrices, sorts without a cap and can swap two equal complex pairs for ever, so it is
/// switched off.
fn by_plain_qr(matrix: MatRef<f64>) -> Option<Vec<Complex64>> {
    checkpoint();
    let size = matrix.nrows();
    let par = faer::get_global_parallelism();
    let mut params = <EvdParams as Auto<f64>>::auto();
    params.schur.blocking_threshold = usize::MAX;
    let vectors = ComputeEigenvectors::No;
    let mut scratch = MemBuffer::new(evd_scratch::<f64>(
        size,
        vectors,
        vectors,
        par,
        params.into(),
    ));
    // faer does not report an iteration that ran out of steps, but the plain one leaves those
    // eigenvalues unwritten.
    let [mut re, mut im] = [(); 2].map(|()| Col::full(size, f64::NAN));
    let stack = MemStack::new(&mut scratch);
    evd_real(
        matrix,
        re.as_diagonal_mut(),
        im.as_diagonal_mut(),
        None,
        None,
        par,
        stack,
        params.into(),
    )
    .ok()?;
    re.iter()
        .zip(im.iter())
        .map(|(&re, &im)| Some(Complex64::new(re, im)).filter(|value| value.is_finite()))
        .collect()
}

/// The complex iteration has no pairs, and its sort shortens with each pass, so it is bounded at
/// every size. `None` if it ran out of steps. It then leaves eigenvalues unwritten, or its last
/// shifts in their place.
pub(super) fn of_complex(matrix: MatRef<Complex64>) -> Option<Vec<Complex64>> {
    checkpoint();
    if !is_tame(matrix) {
        return None;
    }
    let size = matrix.nrows();
    let par = faer::get_global_parallelism();
    let vectors = ComputeEigenvectors::No;
    let mut scratch = MemBuffer::new(evd_scratch::<Complex64>(
        size,
        vectors,
        vectors,
        par,
        Default::default(),
    ));
    let mut values = Col::full(size, Complex64::from(f64::NAN));
    evd_cplx(
        matrix,
        values.as_diagonal_mut(),
        None,
        None,
        par,
        MemStack::new(&mut scratch),
        Default::default(),
    )
    .ok()?;
    let excess = values.sum() - matrix.diagonal().column_vector().sum();
    (excess.norm() <= TRACE_ERROR * size as f64 * matrix.norm_l2())
        .then(|| values.iter().copied().collect())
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

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};

    /// The largest distance between partners, if each of `found` takes the nearest of `wanted` that
    /// is left.
    fn mismatch(found: Vec<Complex64>, mut wanted: Vec<Complex64>) -> f64 {
        assert_eq!(found.len(), wanted.len());
        let mut largest = 0.0;
        for value in found {
            let distance = |k: &usize| (wanted[*k] - value).norm();
            let nearest = (0..wanted.len())
                .min_by(|a, b| distance(a).total_cmp(&distance(b)))
                .unwrap();
            largest = (wanted.swap_remove(nearest) - value).norm().max(largest);
        }
        largest
    }

    #[test]
    fn blocks_have_the_eigenvalues_that_faer_finds_at_once() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for size in [1, 2, 3, 4, 5, 17, 64, 65, 66, 67, 68, 131, 200] {
            let matrix = Mat::from_fn(size, size, |_, _| random.random_range(-1.0..1.0));
            for most in [2, 10] {
                let error = mismatch(
                    by_blocks(matrix.as_ref(), most).unwrap(),
                    by_plain_qr(matrix.as_ref()).unwrap(),
                );
                assert!(error < 1e-11, "{size} rows: {error}");
            }
        }
    }

    #[test]
    fn the_small_iteration_finds_what_faer_finds() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(2);
        for (size, unit) in (1..40).zip([1.0, 1e-120, 1e120].into_iter().cycle()) {
            let entry = |i: usize, j: usize| match i.saturating_sub(j) {
                0 => random.random_range(-1.0..1.0),
                1 => f64::from(!i.is_multiple_of(11)),
                _ => 0.0,
            };
            let matrix = Mat::from_fn(size, size, entry);
            let found = hessenberg::eigenvalues((&matrix * faer::Scale(unit)).as_ref()).unwrap();
            let found = found.into_iter().map(|value| value / unit).collect();
            let error = mismatch(found, by_plain_qr(matrix.as_ref()).unwrap());
            assert!(error < 1e-9, "{size} rows: {error}");
        }
        let cycle = Mat::from_fn(12, 12, |i, j| f64::from(i == (j + 1) % 12));
        let root = |k| Complex64::cis(std::f64::consts::TAU * f64::from(k) / 12.0);
        let found = hessenberg::eigenvalues(cycle.as_ref()).unwrap();
        assert!(mismatch(found, (0..12).map(root).collect()) < 1e-12);
        assert!(of_hessenberg(Mat::full(2, 2, f64::NAN).as_ref()).is_err());
    }

    #[test]
    fn blocks_come_loose_from_cycles_whose_eigenvalues_repeat() {
        // The usual shifts do nothing to a cyclic permutation.
        for (length, copies) in [(150, 1), (7, 20), (1, 30)] {
            let size = length * copies;
            let matrix = Mat::from_fn(size, size, |i, j| f64::from(i == (j + copies) % size));
            let root = |k: usize| Complex64::cis(std::f64::consts::TAU * k as f64 / length as f64);
            assert!(
                mismatch(
                    by_blocks(matrix.as_ref(), 2).unwrap(),
                    (0..size).map(root).collect()
                ) < 1e-12
            );
        }
    }
}
