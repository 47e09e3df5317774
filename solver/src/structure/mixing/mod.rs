//! Reduces a mixing method, whose step along an eigenvector of W is a matrix of polynomials in the
//! eigenvalue.

mod any_links;
mod fixed_links;
mod fixed_states;
mod hidden;
mod lattice;
mod modal;
mod reductions;
mod rest;

pub use hidden::Hidden;
pub(super) use reductions::MixingReductions;
