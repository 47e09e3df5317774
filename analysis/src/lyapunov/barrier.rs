//! Finds x with Σ x_k·F_k ≻ 0, for a few symmetric matrices of about a dozen rows.
//!
//! The semidefinite solvers on crates.io need a system BLAS. At this size a plain barrier method is
//! enough, since the exact checker has the last word.

use a2dmm_solver::internal::checkpoint;

/// Added to the diagonal, as a share, so that Newton's matrix stays definite under rounding.
const RIDGE: f64 = 1e-14;

/// A square matrix, row by row.
pub(super) type Square = Vec<Vec<f64>>;

/// The lower Cholesky factor, if the matrix is positive definite.
fn cholesky(mut matrix: Square) -> Option<Square> {
    for i in 0..matrix.len() {
        for j in 0..=i {
            let rest = matrix[i][j] - (0..j).map(|k| matrix[i][k] * matrix[j][k]).sum::<f64>();
            matrix[i][j] = if i == j {
                Some(rest).filter(|rest| *rest > 0.0)?.sqrt()
            } else {
                rest / matrix[j][j]
            };
        }
    }
    Some(matrix)
}

/// v ← L⁻¹v.
fn forward(factor: &Square, vector: &mut [f64]) {
    for i in 0..vector.len() {
        vector[i] =
            (vector[i] - (0..i).map(|k| factor[i][k] * vector[k]).sum::<f64>()) / factor[i][i];
    }
}

/// L⁻¹·F·L⁻ᵀ, as one list.
fn whitened(factor: &Square, matrix: &Square) -> Vec<f64> {
    let size = matrix.len();
    let mut all = matrix.concat();
    for row in all.chunks_exact_mut(size) {
        forward(factor, row);
    }
    for (i, j) in (0..size).flat_map(|i| (0..i).map(move |j| (i, j))) {
        all.swap(i * size + j, j * size + i);
    }
    for row in all.chunks_exact_mut(size) {
        forward(factor, row);
    }
    all
}

fn combination(x: &[f64], basis: &[Square]) -> Square {
    let size = basis[0].len();
    (0..size)
        .map(|i| {
            (0..size)
                .map(|j| {
                    x.iter()
                        .zip(basis)
                        .map(|(x, matrix)| x * matrix[i][j])
                        .sum()
                })
                .collect()
        })
        .collect()
}

/// Lowers t in Σ x_k·F_k + t·I ≻ 0 with ‖x‖ < 1, along the central path, until t is negative or
/// cannot be.
pub(super) fn feasible(mut basis: Vec<Square>) -> Option<Vec<f64>> {
    let size = basis[0].len();
    let count = basis.len();
    let scales: Vec<f64> = basis
        .iter()
        .map(|matrix| {
            matrix
                .concat()
                .iter()
                .map(|entry| entry * entry)
                .sum::<f64>()
                .sqrt()
                .max(f64::MIN_POSITIVE)
        })
        .collect();
    for (matrix, scale) in basis.iter_mut().zip(&scales) {
        for entry in matrix.iter_mut().flatten() {
            *entry /= scale;
        }
    }
    basis.push(
        (0..size)
            .map(|i| (0..size).map(|j| f64::from(i == j)).collect())
            .collect(),
    );
    let mut x = [vec![0.0; count], vec![1.0]].concat();
    let mut weight = size as f64;
    for _ in 0..400 {
        checkpoint();
        let factor = cholesky(combination(&x, &basis))?;
        let room = 1.0 - x[..count].iter().map(|x| x * x).sum::<f64>();
        let white: Vec<Vec<f64>> = basis
            .iter()
            .map(|matrix| whitened(&factor, matrix))
            .collect();
        let ball = |k: usize| if k < count { 2.0 * x[k] / room } else { 0.0 };
        let slope = |k: usize| {
            ball(k) - white[k].iter().step_by(size + 1).sum::<f64>()
                + if k == count { weight } else { 0.0 }
        };
        let curvature = |i: usize, j: usize| {
            white[i]
                .iter()
                .zip(&white[j])
                .map(|(a, b)| a * b)
                .sum::<f64>()
                * if i == j { 1.0 + RIDGE } else { 1.0 }
                + ball(i) * ball(j)
                + if i == j && i < count { 2.0 / room } else { 0.0 }
        };
        let newton = cholesky(
            (0..=count)
                .map(|i| (0..=i).map(|j| curvature(i, j)).collect())
                .collect(),
        )?;
        let mut step: Vec<f64> = (0..=count).map(slope).collect();
        forward(&newton, &mut step);
        let decrement = step.iter().map(|s| s * s).sum::<f64>().sqrt();
        for i in (0..=count).rev() {
            step[i] = (step[i] - (i + 1..=count).map(|k| newton[k][i] * step[k]).sum::<f64>())
                / newton[i][i];
        }
        // A damped step cannot leave the domain of a self-concordant barrier.
        for (x, step) in x.iter_mut().zip(&step) {
            *x -= step / (1.0 + decrement);
        }
        if x[count] < 0.0 {
            return Some(x.iter().zip(&scales).map(|(x, scale)| x / scale).collect());
        } else if decrement < 0.7 {
            // x = 0 is always feasible with t = 0, so only a vanishing gap shows that nothing
            // better is.
            weight = Some(8.0 * weight).filter(|weight| *weight < 1e13)?;
        }
    }
    None
}
