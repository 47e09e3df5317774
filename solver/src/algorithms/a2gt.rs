//! A2GT: gradient tracking with heavy-ball and Nesterov momentum.

use super::agt::{AGT, beta};
use super::description::{Algorithm, Method};
use super::parameter::{Parameter, Search};
use super::tracking;
use crate::Scalar;

/// Gradient tracking with two kinds of momentum, started at u = x = x⁻ and y = ∇f(u):
///
/// ```text
/// x⁺ = W u − step·y + β(x − x⁻)      u⁺ = x⁺ + ν(x⁺ − x)      y⁺ = W y + ∇f(u⁺) − ∇f(u)
/// ```
///
/// The defaults are the paper's. The update has not been compared with the text of the work that
/// the paper cites for it.
pub static A2GT: Algorithm = Algorithm::new(
    "a2gt",
    "A2GT",
    &[
        Parameter::step("0.0008"),
        beta("0.7"),
        Parameter::new("nesterov", "ν", "0.2", Search::Linear(0.0, 1.0))
            .about("The Nesterov momentum ν"),
    ],
    build,
    build,
)
.containing(&AGT, &[("nesterov", 0.0)]);

fn build<S: Scalar>(values: &[S]) -> Method<S> {
    tracking::method(std::array::from_fn(|k| values[k].clone()))
}
