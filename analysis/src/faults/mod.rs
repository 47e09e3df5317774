//! Convergence when messages are lost and nodes sleep, independently in each step.
//!
//! The second moment X of the error obeys X⁺ = E[A·X·Aᵀ]. The *mean-square rate* is the square root
//! of that map's radius, once the states that no step moves are factored out. A single long run
//! grows at the *typical rate*, which is never above it.

mod at_rest;
mod floor;
mod loss;
mod lossy;
mod moments;
mod perron;
mod typical;

pub use floor::Floor;
pub use loss::Loss;
pub use lossy::{Lossy, MOST_STATES, MeanSquare, lossy_states};
pub use typical::Typical;
