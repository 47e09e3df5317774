//! Finds the parameters with the lowest rate among the stable ones.
//!
//! The rate is not smooth and has local minima. Seeded samples cover the whole range, and CMA-ES
//! polishes the best of them, and a range is widened while the optimum presses on its end. For
//! costs that are not quadratic or have a penalty, the result has converged in real runs. An
//! algorithm that contains a simpler one starts from that one's optimum, so it never comes out
//! worse. Every setting tried has six significant digits, so the result is the setting as printed.

mod confirm;
mod evolution;
mod margin;
mod options;
mod outline;
pub(crate) mod polish;
pub(crate) mod proved;
pub(crate) mod run;
mod search;
mod space;
mod strategy;
pub(crate) mod trial;

pub use margin::Neighbourhood;

pub use options::Options;
pub use run::{Tuned, tune, tune_guarantee};
pub use space::Widened;
