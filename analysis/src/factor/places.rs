//! Where the upper triangle of a symmetric matrix may be nonzero.

use faer::sparse::{SymbolicSparseColMat, SymbolicSparseColMatRef};

/// A matrix with these places lists its values column by column.
pub(crate) struct Places(SymbolicSparseColMat<usize>);

impl Places {
    /// Each column lists its rows in increasing order, up to the diagonal.
    pub fn new(columns: impl Iterator<Item = impl IntoIterator<Item = usize>>) -> Self {
        let mut starts = vec![0];
        let mut rows = Vec::new();
        for column in columns {
            rows.extend(column);
            starts.push(rows.len());
        }
        let size = starts.len() - 1;
        Self(SymbolicSparseColMat::new_checked(
            size, size, starts, None, rows,
        ))
    }

    pub(super) fn as_faer(&self) -> SymbolicSparseColMatRef<'_, usize> {
        self.0.as_ref()
    }

    pub(super) fn size(&self) -> usize {
        self.0.ncols()
    }

    /// In increasing order, up to the diagonal.
    pub fn rows(&self, column: usize) -> &[usize] {
        self.0.row_idx_of_col_raw(column)
    }

    /// Where a place is among the values.
    pub fn position(&self, row: usize, column: usize) -> usize {
        self.0.col_ptr()[column] + self.rows(column).partition_point(|&other| other < row)
    }

    pub fn len(&self) -> usize {
        self.0.row_idx().len()
    }
}
