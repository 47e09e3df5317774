//! Searches for certificates. They may be clever and wrong: the checker has the last word, and
//! they derive their polynomials apart from it.

pub mod any_graph;
pub mod changing;
pub mod class;
pub mod enclosure;
pub mod faulty;
pub mod fractions;
pub mod guarantee;
pub mod identities;
pub mod instability;
pub mod mean_square;
mod premises;
pub mod proof;
pub mod refutation;
mod small_graphs;
pub mod spectral;
pub mod steps;
pub mod subdivision;

#[cfg(test)]
mod soundness;
mod statement;

pub use statement::{
    exact, instance, network, parameters, parameters_without_gamma, round_down, round_up, triangle,
};
