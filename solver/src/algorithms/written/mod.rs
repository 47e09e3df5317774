//! Algorithms that are given by their equations.

mod definition;
mod derive;
mod equations;
mod tokens;

pub use definition::{Declared, Definition};
pub(super) use derive::compile;
