//! The discrete algebraic Riccati equation, by the structure-preserving doubling algorithm.

use super::product::product;
use a2dmm_solver::internal::checkpoint;
use faer::linalg::solvers::Solve;
use faer::{Mat, Scale};

/// Once the horizon has decayed to this, a further doubling changes X only by its square.
const SETTLED: f64 = 1e-9;
/// Beyond this there is no stabilising solution.
const DIVERGED: f64 = 1e30;
/// Each doubling squares the horizon's decay, so this reaches radii within 1e-10 of the circle.
const DOUBLINGS: usize = 38;
/// From this size on, an equation that has no solution is given up early. A smaller one costs
/// little to follow to the end.
const WATCHED_SIZE: usize = 200;
/// A trace that rises by more than this share of itself has not risen by rounding.
const CLEAR_RISE: f64 = 1e-3;

fn times(left: &Mat<f64>, right: &Mat<f64>) -> Mat<f64> {
    product(left.as_ref(), right.as_ref())
}

pub(super) fn symmetric(matrix: Mat<f64>) -> Mat<f64> {
    (&matrix + matrix.transpose()) * Scale(0.5)
}

/// The stabilising X with X = AᵀXA + Q − (AᵀXB + S)(R + BᵀXB)⁻¹(AᵀXB + S)ᵀ, where `weights` is
/// [Q S; Sᵀ R], or `None` if the iteration does not settle.
pub(super) fn solve(a: &Mat<f64>, b: &Mat<f64>, weights: &Mat<f64>) -> Option<Mat<f64>> {
    let size = a.nrows();
    let (q, s, s_transposed, r) = weights.as_ref().split_at(size, size);
    let r = r.partial_piv_lu();
    let gain = r.solve(s_transposed);
    let mut a = a - b * &gain;
    let mut g = b * r.solve(b.transpose());
    let mut h = q - s * gain;
    for _ in 0..DOUBLINGS {
        checkpoint();
        let factor = (Mat::<f64>::identity(size, size) + times(&g, &h)).partial_piv_lu();
        let (damped_a, damped_g) = rayon::join(|| factor.solve(&a), || factor.solve(&g));
        let trace_before = g.diagonal().column_vector().sum();
        g = symmetric(&g + product(times(&a, &damped_g).as_ref(), a.transpose()));
        // A solution X ≻ 0 bounds the value of every finite horizon. Each horizon's problem is then
        // concave in w, and G can only fall.
        let rise = g.diagonal().column_vector().sum() - trace_before;
        if size >= WATCHED_SIZE && rise > CLEAR_RISE * trace_before.abs() {
            return None;
        }
        h = symmetric(&h + times(&product(a.transpose(), h.as_ref()), &damped_a));
        a = times(&a, &damped_a);
        if !a.is_all_finite() || !h.is_all_finite() || a.norm_max() > DIVERGED {
            return None;
        }
        if a.norm_max() < SETTLED {
            return Some(h);
        }
    }
    None
}
