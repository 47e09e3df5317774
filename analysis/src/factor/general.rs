//! LU factorisations with partial pivoting, for matrices that are not symmetric.

use faer::MatMut;
use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::Lu;
use faer::sparse::{SparseColMat, Triplet};

pub(crate) struct General(Lu<usize, f64>);

impl General {
    /// Entries at one place add up.
    pub fn new(size: usize, entries: &[Triplet<usize, usize, f64>]) -> Option<Self> {
        let matrix = SparseColMat::try_new_from_triplets(size, size, entries).ok()?;
        matrix.val().iter().all(|value| value.is_finite()).then(|| matrix.sp_lu().ok().map(Self))?
    }

    pub fn solve(&self, right: &mut [f64]) {
        let size = right.len();
        self.0.solve_in_place(MatMut::from_column_major_slice_mut(right, size, 1));
    }
}
