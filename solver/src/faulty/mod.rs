//! One step on quadratic costs as a random matrix, when messages are lost and nodes sleep.

mod admm;
mod mixing;
mod step;
mod terms;

pub use admm::{AdmmLayout, remove_cycles};
pub use step::faulty_step;
pub use terms::{Chances, FaultyStep, OnMissing, Term};
