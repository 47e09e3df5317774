//! Whether a sparse Hermitian matrix is positive definite, by faer's Cholesky factorisation.

use super::Places;
use a2dmm_solver::internal::checkpoint;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::cholesky::{
    SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::{Par, Side};
use num_complex::Complex64;

/// The test, prepared for all matrices with the same places.
pub(crate) struct Definiteness {
    pub places: Places,
    symbolic: SymbolicCholesky<usize>,
}

impl Definiteness {
    pub fn new(places: Places) -> Option<Self> {
        checkpoint();
        let symbolic = factorize_symbolic_cholesky(
            places.as_faer(),
            Side::Upper,
            SymmetricOrdering::Amd,
            Default::default(),
        )
        .ok()?;
        Some(Self { places, symbolic })
    }

    pub fn holds_for(&self, values: &[Complex64]) -> bool {
        checkpoint();
        let mut scratch = MemBuffer::new(
            self.symbolic
                .factorize_numeric_llt_scratch::<Complex64>(Par::Seq, Default::default()),
        );
        let mut factor = vec![Complex64::ZERO; self.symbolic.len_val()];
        values.iter().all(|value| value.is_finite())
            && self
                .symbolic
                .factorize_numeric_llt(
                    &mut factor,
                    SparseColMatRef::new(self.places.as_faer(), values),
                    Side::Upper,
                    Default::default(),
                    Par::Seq,
                    MemStack::new(&mut scratch),
                    Default::default(),
                )
                .is_ok()
    }
}
