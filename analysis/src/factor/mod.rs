//! Sparse factorisations through faer.

mod complex;
mod general;
mod ordering;
mod substitution;
mod symmetric;

pub(crate) use complex::Symmetric;
pub(crate) use general::General;
pub(crate) use ordering::NodeOrder;
pub(crate) use symmetric::Pattern;
