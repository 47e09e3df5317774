//! The rate of one setting on one problem.

mod faults;
mod task;

pub use task::rate;
