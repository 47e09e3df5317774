//! The stable parameters with the best rate: measured, under faults, or proved.

mod proved;
mod target;
mod task;
mod trials;

pub use task::tune;
