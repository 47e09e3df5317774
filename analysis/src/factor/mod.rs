//! Sparse factorisations.

mod blocks;
mod branches;
mod definite;
mod elimination;
mod ordering;
mod panel;
mod pattern;
mod pivoted;
mod places;
mod substitution;

pub(crate) use definite::Definiteness;
pub(crate) use elimination::Factor;
pub(crate) use ordering::{NodeOrder, minimum_degree};
pub(crate) use pattern::Pattern;
pub(crate) use pivoted::Pivoted;
pub(crate) use places::Places;
