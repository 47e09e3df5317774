//! The eigenvalues and eigenvectors of a symmetric matrix, through faer.

use a2dmm_solver::internal::checkpoint;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{
    ComputeEigenvectors, SelfAdjointEvdParams, self_adjoint_evd, self_adjoint_evd_scratch,
};
use faer::{Auto, Col, Mat, MatRef};

pub(crate) struct Symmetric {
    /// In rising order.
    pub values: Col<f64>,
    /// By columns.
    pub vectors: Mat<f64>,
}

impl Symmetric {
    /// Reads the lower triangle. faer 0.24's QR iteration is bounded. Its method for large
    /// matrices, divide and conquer, seeks roots in loops without a cap, so it is switched off.
    pub fn of(matrix: MatRef<f64>) -> Option<Self> {
        checkpoint();
        if !matrix.is_all_finite() {
            return None;
        }
        let size = matrix.nrows();
        let par = faer::get_global_parallelism();
        let mut params = <SelfAdjointEvdParams as Auto<f64>>::auto();
        params.recursion_threshold = usize::MAX;
        let mut scratch = MemBuffer::new(self_adjoint_evd_scratch::<f64>(
            size,
            ComputeEigenvectors::Yes,
            par,
            params.into(),
        ));
        let mut values = Col::zeros(size);
        let mut vectors = Mat::zeros(size, size);
        let stack = MemStack::new(&mut scratch);
        self_adjoint_evd(
            matrix,
            values.as_diagonal_mut(),
            Some(vectors.as_mut()),
            par,
            stack,
            params.into(),
        )
        .ok()?;
        Some(Self { values, vectors })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_path_has_the_eigenvalues_of_the_closed_form() {
        let size = 200;
        let path = Mat::from_fn(size, size, |i, j| f64::from(i.abs_diff(j) == 1));
        let Symmetric { values, vectors } = Symmetric::of(path.as_ref()).unwrap();
        for (k, value) in values.iter().enumerate() {
            let angle = std::f64::consts::PI * (k + 1) as f64 / (size + 1) as f64;
            assert!((value + 2.0 * angle.cos()).abs() < 1e-12);
        }
        assert!((&path * &vectors - &vectors * values.as_diagonal()).norm_max() < 1e-12);
    }
}
