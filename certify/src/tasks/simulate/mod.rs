//! Runs algorithms on one problem.

mod prediction;
mod task;

pub use task::simulate;
