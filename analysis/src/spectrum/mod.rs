//! Eigenvalues of a [`Model`](crate::model::Model).

pub(crate) mod dense;
pub(crate) mod filter;
mod guard;
mod inverse;
pub(crate) mod krylov;
pub(crate) mod lanczos;
mod pole;
pub(crate) mod route;
pub(crate) mod sparse;
mod split;
pub(crate) mod symmetric;
