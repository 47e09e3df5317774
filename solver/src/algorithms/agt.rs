//! AGT: gradient tracking with heavy-ball momentum.

use super::description::{Algorithm, Method};
use super::diging::DIGING;
use super::parameter::{Parameter, Search};
use super::tracking;
use crate::Scalar;

pub(super) const fn beta(default: &'static str) -> Parameter {
    Parameter::new("beta", "β", default, Search::Linear(0.0, 1.0))
        .about("The heavy-ball momentum β")
}

/// [`A2GT`](super::A2GT) with ν = 0. The defaults are the paper's.
///
/// ```text
/// x⁺ = W x − step·y + β(x − x⁻)      y⁺ = W y + ∇f(x⁺) − ∇f(x)
/// ```
pub static AGT: Algorithm = Algorithm::new(
    "agt",
    "AGT",
    &[Parameter::step("0.001"), beta("0.9")],
    build,
    build,
)
.containing(&DIGING, &[("beta", 0.0)]);

fn build<S: Scalar>(values: &[S]) -> Method<S> {
    tracking::method([values[0].clone(), values[1].clone(), S::int(0)])
}
