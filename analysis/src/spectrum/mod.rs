//! Eigenvalues of a [`Model`](crate::model::Model).

pub(crate) mod dense;
mod guard;
mod krylov;
pub(crate) mod sparse;
