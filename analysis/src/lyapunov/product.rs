//! Products of large matrices on several threads.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};

/// A product is halved until it has at most this many columns. The parts do not depend on the
/// number of threads, and so neither does the rounding.
const WIDEST_PART: usize = 192;

fn into(result: MatMut<f64>, left: MatRef<f64>, right: MatRef<f64>) {
    if right.ncols() <= WIDEST_PART {
        a2dmm_solver::internal::checkpoint();
        return matmul(result, Accum::Replace, left, right, 1.0, Par::Seq);
    }
    let half = right.ncols() / 2;
    let (first_result, second_result) = result.split_at_col_mut(half);
    let (first, second) = right.split_at_col(half);
    rayon::join(
        || into(first_result, left, first),
        || into(second_result, left, second),
    );
}

pub(super) fn product(left: MatRef<f64>, right: MatRef<f64>) -> Mat<f64> {
    let mut result = Mat::zeros(left.nrows(), right.ncols());
    into(result.as_mut(), left, right);
    result
}

/// MᵀPM.
pub(super) fn congruence(p: MatRef<f64>, m: MatRef<f64>) -> Mat<f64> {
    product(m.transpose(), product(p, m).as_ref())
}
