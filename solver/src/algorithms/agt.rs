//! AGT: gradient tracking with heavy-ball momentum.

use super::{Algorithm, DIGING, Method, Parameter, a2gt};
use crate::Scalar;

/// [`A2GT`](super::A2GT) with ν = 0. The defaults are the paper's.
///
/// ```text
/// x⁺ = W x − step·y + β(x − x⁻)      y⁺ = W y + ∇f(x⁺) − ∇f(x)
/// ```
pub static AGT: Algorithm = Algorithm::new("agt", "AGT", &[Parameter::step("0.001"), a2gt::beta("0.9")], build, build)
    .containing(&DIGING, &[("beta", 0.0)]);

pub(super) fn build<S: Scalar>(values: &[S]) -> Method<S> {
    a2gt::build(&[values[0].clone(), values[1].clone(), S::int(0)])
}
