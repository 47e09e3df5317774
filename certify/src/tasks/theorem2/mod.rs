//! Theorem 2 in its three readings.

mod network;
mod pictures;
mod task;

pub use task::theorem2;
