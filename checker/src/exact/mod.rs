//! Exact arithmetic. It knows nothing of any algorithm, and uses no floating point.

pub mod bernstein;
pub mod characteristic;
pub mod definite;
pub mod hurwitz;
mod number;
mod polynomial;
pub mod schur;

pub use a2dmm_solver::Rational;
pub use number::{Exact, Interval, ratio};
pub use polynomial::{Polynomial, VARIABLES};

/// A dense matrix, row by row.
pub type Matrix = Vec<Vec<Rational>>;
