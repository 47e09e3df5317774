//! How much of x a Lyapunov function bounds.

use a2dmm_solver::internal::Row;
use faer::linalg::solvers::Solve;
use faer::{Mat, Side};

/// The largest k with ξᵀPξ ≥ k·Σ(estimate·ξ)², given the rows of P's lower triangle.
pub fn weight_of_x(triangle: &[Vec<f64>], estimates: &[Row<f64>]) -> Option<f64> {
    let size = triangle.len();
    let p = Mat::from_fn(size, size, |i, j| triangle[i.max(j)][i.min(j)]);
    let mut columns = Mat::<f64>::zeros(size, estimates.len());
    for (node, estimate) in estimates.iter().enumerate() {
        for &(state, entry) in estimate {
            columns[(state, node)] = entry;
        }
    }
    let reach = columns.transpose() * p.llt(Side::Lower).ok()?.solve(&columns);
    let largest = *reach.self_adjoint_eigenvalues(Side::Lower).ok()?.last()?;
    Some(largest.recip()).filter(|weight| weight.is_normal() && *weight > 0.0)
}
