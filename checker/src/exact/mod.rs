//! Exact arithmetic. It knows nothing of any algorithm, and uses no floating point.

pub mod bernstein;
pub mod bounds;
pub mod characteristic;
pub mod congruence;
pub mod definite;
pub mod disc;
pub mod hurwitz;
pub mod inertia;
mod number;
mod polynomial;
pub mod schur;
pub mod semidefinite;
pub mod variance;

pub use a2dmm_solver::Rational;
pub use number::{Exact, Interval, Matrix, ratio};
pub use polynomial::{Polynomial, VARIABLES};
