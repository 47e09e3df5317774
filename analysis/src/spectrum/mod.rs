//! Eigenvalues of a [`Model`](crate::model::Model).

pub(crate) mod abreast;
mod accuracy;
mod closing_in;
mod damped;
mod damper;
pub(crate) mod dense;
pub(crate) mod estimate;
mod factors;
mod filter;
mod guard;
mod hessenberg;
mod inverse;
pub(crate) mod krylov;
pub(crate) mod lanczos;
mod orthogonal;
mod pole;
mod powers;
pub(crate) mod route;
mod schedule;
mod sparse;
mod split;
pub(crate) mod symmetric;
mod tip;
