//! Sparse factorisations.

mod branches;
mod definite;
mod general;
mod ordering;
mod panel;
mod pattern;
mod places;
mod substitution;
mod symmetric;

pub(crate) use definite::Definiteness;
pub(crate) use general::General;
pub(crate) use ordering::{NodeOrder, minimum_degree};
pub(crate) use pattern::Pattern;
pub(crate) use places::Places;
pub(crate) use symmetric::Factor;
