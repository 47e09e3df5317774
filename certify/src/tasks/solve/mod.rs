//! Runs a method until the nodes agree on a solution, with no central solve.

mod allowance;
mod bound;
mod gauge;
mod look;
mod task;

pub use task::solve;
