//! Algorithms that are given by their equations.

mod builder;
mod definition;
mod derive;
mod equations;
mod expressions;
mod formula;
mod functions;
mod hints;
mod interpreter;
mod remember;
mod syntax;
mod tokens;
mod value;

pub use definition::{Declared, Definition};
pub(crate) use derive::{Compiled, Messages, Reading, compile};
pub use formula::{Figure, Figures};
pub use functions::Function;
pub use syntax::{Expression, Lines, Sign};
