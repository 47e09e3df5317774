//! LU factorisations with partial pivoting, for matrices on which a fixed order is unstable.

use crate::number::Number;
use a2dmm_solver::internal::checkpoint;
use faer::MatMut;
use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::Lu;
use faer::sparse::{SparseColMat, Triplet};

pub(crate) struct Pivoted<T>(Lu<usize, T>);

impl<T: Number> Pivoted<T> {
    /// Entries at one place add up.
    pub fn new(size: usize, entries: &[Triplet<usize, usize, T>]) -> Option<Self> {
        checkpoint();
        let matrix = SparseColMat::try_new_from_triplets(size, size, entries).ok()?;
        matrix
            .val()
            .iter()
            .all(faer::traits::math_utils::is_finite)
            .then(|| matrix.sp_lu().ok().map(Self))?
    }

    pub fn solve(&self, right: &mut [T]) {
        checkpoint();
        let size = right.len();
        self.0
            .solve_in_place(MatMut::from_column_major_slice_mut(right, size, 1));
    }
}
