//! DIGing: plain gradient tracking.

use super::description::{Algorithm, Method};
use super::parameter::Parameter;
use super::tracking;
use crate::Scalar;

/// [`AGT`](super::AGT) with β = 0. The default step is the paper's.
///
/// ```text
/// x⁺ = W x − step·y      y⁺ = W y + ∇f(x⁺) − ∇f(x)
/// ```
pub static DIGING: Algorithm = Algorithm::new(
    "diging",
    "DIGing",
    &[Parameter::step("0.0127")],
    build,
    build,
);

fn build<S: Scalar>(values: &[S]) -> Method<S> {
    tracking::method([values[0].clone(), S::int(0), S::int(0)])
}
