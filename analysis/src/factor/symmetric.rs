//! Factorisations of symmetric matrices, without pivoting.

use super::substitution;
use a2dmm_solver::internal::checkpoint;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::linalg::cholesky::{
    LdltRef, SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::linalg::cholesky::{SymbolicCholeskyRaw, supernodal::SupernodalLdltRef};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par, Side};
use num_complex::Complex64;
use std::sync::OnceLock;

/// The upper triangle's nonzero places, with an ordering that keeps the factor sparse.
pub(crate) struct Pattern {
    places: SymbolicSparseColMat<usize>,
    symbolic: SymbolicCholesky<usize>,
    doubled: OnceLock<Option<Box<Pattern>>>,
}

impl Pattern {
    /// Each column lists its rows in increasing order, up to the diagonal.
    pub fn new(columns: impl Iterator<Item = Vec<usize>>) -> Option<Self> {
        Self::ordered(columns, SymmetricOrdering::Amd)
    }

    /// The same, with the unknowns eliminated in this order.
    pub fn in_order(columns: impl Iterator<Item = Vec<usize>>, order: &[usize]) -> Option<Self> {
        let mut inverse = vec![0; order.len()];
        for (place, &unknown) in order.iter().enumerate() {
            inverse[unknown] = place;
        }
        Self::ordered(
            columns,
            SymmetricOrdering::Custom(PermRef::new_checked(order, &inverse, order.len())),
        )
    }

    fn ordered(
        columns: impl Iterator<Item = Vec<usize>>,
        ordering: SymmetricOrdering<usize>,
    ) -> Option<Self> {
        checkpoint();
        let mut starts = vec![0];
        let mut rows = Vec::new();
        for column in columns {
            rows.extend(column);
            starts.push(rows.len());
        }
        let size = starts.len() - 1;
        let places = SymbolicSparseColMat::new_checked(size, size, starts, None, rows);
        let symbolic =
            factorize_symbolic_cholesky(places.as_ref(), Side::Upper, ordering, Default::default())
                .ok()?;
        Some(Self {
            places,
            symbolic,
            doubled: OnceLock::new(),
        })
    }

    /// With a 2 × 2 block at each place, and the same order.
    pub(super) fn doubled(&self) -> Option<&Self> {
        let pair = |&k: &usize| [2 * k, 2 * k + 1];
        let column = |k: usize| {
            self.places
                .row_idx_of_col_raw(k / 2)
                .iter()
                .flat_map(pair)
                .filter(|&row| row <= k)
                .collect()
        };
        let build = || {
            let order: Vec<usize> = self
                .symbolic
                .perm()?
                .arrays()
                .0
                .iter()
                .flat_map(pair)
                .collect();
            Self::in_order((0..order.len()).map(column), &order).map(Box::new)
        };
        self.doubled.get_or_init(build).as_deref()
    }

    pub(super) fn size(&self) -> usize {
        self.places.ncols()
    }

    /// In increasing order, up to the diagonal.
    pub fn rows(&self, column: usize) -> &[usize] {
        self.places.row_idx_of_col_raw(column)
    }

    /// Where a place of the pattern is among the values.
    pub fn position(&self, row: usize, column: usize) -> usize {
        self.places.col_ptr()[column]
            + self
                .places
                .row_idx_of_col_raw(column)
                .partition_point(|&other| other < row)
    }

    pub fn len(&self) -> usize {
        self.places.row_idx().len()
    }

    /// The numbers in a factor.
    pub fn fill(&self) -> usize {
        self.symbolic.len_val()
    }

    /// Whether the Hermitian matrix with these values is positive definite.
    pub fn is_definite(&self, values: &[Complex64]) -> bool {
        checkpoint();
        let mut scratch = MemBuffer::new(
            self.symbolic
                .factorize_numeric_llt_scratch::<Complex64>(Par::Seq, Default::default()),
        );
        let mut factor = vec![Complex64::ZERO; self.fill()];
        let matrix = SparseColMatRef::new(self.places.as_ref(), values);
        let stack = MemStack::new(&mut scratch);
        values.iter().all(|value| value.is_finite())
            && self
                .symbolic
                .factorize_numeric_llt(
                    &mut factor,
                    matrix,
                    Side::Upper,
                    Default::default(),
                    Par::Seq,
                    stack,
                    Default::default(),
                )
                .is_ok()
    }

    /// LDLᵀ without pivoting, so the caller must check a solution's residual.
    pub fn factorise(&self, values: &[f64]) -> Option<Vec<f64>> {
        checkpoint();
        let mut scratch = MemBuffer::new(
            self.symbolic
                .factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default()),
        );
        let mut factor = vec![0.0; self.fill()];
        let matrix = SparseColMatRef::new(self.places.as_ref(), values);
        let stack = MemStack::new(&mut scratch);
        self.symbolic
            .factorize_numeric_ldlt(
                &mut factor,
                matrix,
                Side::Upper,
                Default::default(),
                Par::Seq,
                stack,
                Default::default(),
            )
            .ok()?;
        Some(factor)
    }

    pub fn solve(&self, factor: &[f64], right: &mut [f64]) {
        checkpoint();
        if let (SymbolicCholeskyRaw::Supernodal(symbolic), Some(order)) =
            (self.symbolic.raw(), self.symbolic.perm())
        {
            let (order, inverse) = order.arrays();
            let mut ordered: Vec<f64> = order.iter().map(|&unknown| right[unknown]).collect();
            substitution::solve(SupernodalLdltRef::new(symbolic, factor), &mut ordered);
            for (entry, &place) in right.iter_mut().zip(inverse) {
                *entry = ordered[place];
            }
            return;
        }
        let mut scratch = MemBuffer::new(self.symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let size = right.len();
        let stack = MemStack::new(&mut scratch);
        LdltRef::new(&self.symbolic, factor).solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(right, size, 1),
            Par::Seq,
            stack,
        );
    }
}
