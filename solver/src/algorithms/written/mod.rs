//! Algorithms that are given by their equations.

mod definition;
mod derive;
mod equations;
mod remember;
mod tokens;

pub use definition::{Declared, Definition};
pub(crate) use derive::{Compiled, Reading, compile};
