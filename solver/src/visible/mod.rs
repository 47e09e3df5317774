//! The part of a mixing method that x sees, from the method's own start.
//!
//! A method may store what x never sees, such as a mean that drifts, or what nothing ever moves, such as a
//! difference that the start sets to zero. Their eigenvalues say nothing about x. They are removed here by
//! structure, in exact arithmetic. `docs/proofs.md` has the argument, under "What x sees".

mod any_links;
mod fixed_links;
mod hidden;
mod lattice;
mod modal;
mod polynomial;
mod structure;

pub use hidden::Hidden;
pub use structure::{Links, Structure};
