//! ADMM-GT, the method of Carnevale and co-authors that the paper sets out to accelerate.

use super::a2dmm_gt::{self, DELTA, GAMMA, RHO, alpha};
use super::{Algorithm, Method};
use crate::Scalar;

/// ADMM gradient tracking: [`A2DMM_GT`](super::A2DMM_GT) with λ = μ = ε = 1.
///
/// ```text
/// (y, s) = ((x, ∇f_i(x)) + Σ_j z_ij) / (1 + ρd)
/// x⁺     = x + γ(y − δs − x)
/// z_ij⁺  = (1 − α)z_ij + α(2ρ(y_j, s_j) − z_ji)
/// ```
///
/// When a message is lost, z_ij keeps its value.
pub static ADMM_GT: Algorithm = Algorithm::new("admm-gt", "ADMM-GT", &[GAMMA, RHO, alpha("0.75"), DELTA], build, build);

fn build<S: Scalar>(values: &[S]) -> Method<S> {
    let [gamma, rho, alpha, delta] = std::array::from_fn(|k| values[k].clone());
    a2dmm_gt::build(&[gamma, rho, alpha, S::int(1), S::int(1), S::int(1), delta])
}
