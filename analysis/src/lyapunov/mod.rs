//! Quadratic Lyapunov functions that hold for all c-strongly convex, L-smooth costs.
//!
//! Write the gradients' distance from their values at the optimum as h·x + Δ·w, with
//! h = (L + c)/2 and Δ = (L − c)/2. The error then obeys ξ⁺ = Aξ + Bw, where ξ is the reduced
//! model's state for n = 1 followed by ζ, the last x − w. A matrix P ≻ 0 with
//!
//! ```text
//! ξ⁺ᵀPξ⁺ − r²·ξᵀPξ + |x|² − |w|² − β(x + w)ᵀζ < 0      for all (ξ, w) ≠ 0
//! ```
//!
//! shows the rate r if 0 ≤ β ≤ r². β = 0 is the circle criterion, and then ζ is left out. β > 0 is
//! the off-by-one Zames–Falb multiplier of Lessard, Recht and Packard (2016).
//!
//! With a range for each node, h and Δ are the node's own, and its terms are weighted by its Δ. A
//! mixing method takes its gradient at a point y that is linear in ξ, which then stands in the
//! place of x.
//!
//! The prox of a penalty is one more such gradient at each node, with the range [0, 1].
//!
//! All results here are floating-point *candidates*. They are proofs only after an exact check.

mod barrier;
pub(crate) mod candidate;
pub(crate) mod changing;
pub(crate) mod class;
pub(crate) mod faulty;
mod feedback;
mod frequency;
mod lowest;
mod newton;
mod penalty;
mod product;
pub(crate) mod random_step;
mod riccati;
pub(crate) mod scalar;
pub(crate) mod scores;
mod step_sizes;
mod sweep;
pub(crate) mod weight_of_x;
mod worst_case;

pub use candidate::Candidate;
pub use class::{CostClass, Estimate, MOST_NODES};
pub use step_sizes::StepInterval;
pub use worst_case::WorstCase;
