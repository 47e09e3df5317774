//! A2DMM-GT, in the compact form of Sebastián, Franceschelli, Gasparri, Montijano and Sagüés.

use super::{ADMM_GT, Algorithm, Method, Parameter, Search};
use crate::Scalar;

pub(super) const GAMMA: Parameter = Parameter::new("gamma", "γ", "0.1", Search::Logarithmic(1e-3, 4.0));
pub(super) const RHO: Parameter = Parameter::new("rho", "ρ", "1", Search::Logarithmic(1e-2, 1e3));
pub(super) const DELTA: Parameter = Parameter::new("delta", "δ", "1", Search::PerCurvature(1e-2, 1e2));

pub(super) const fn alpha(default: &'static str) -> Parameter {
    Parameter::new("alpha", "α", default, Search::Linear(0.0, 1.0))
}

/// Accelerated ADMM gradient tracking. Node i, of degree d, keeps x, y, s and one z_ij a neighbour:
///
/// ```text
/// (y, s)⁺ = (1 − λ)(y, s) + λ((x, ∇f_i(x)) + Σ_j z_ij) / (1 + ρd)
/// x⁺      = x + γ(y⁺ − δs⁺ − x)
/// send      m_ij = 2ρ(y, s)⁺ − z_ij   to neighbour j
/// z_ij⁺   = μ(z_ij + εα(m_ji − z_ij)) + (1 − μ)z_ij⁻
/// ```
///
/// The paper has δ = 1. Its guarantee of convergence for every small γ is false, but holds on a
/// smaller region of (λ, μ, εα), in which the defaults lie. When a message is lost, z_ij keeps its
/// value and loses its momentum.
///
/// ```
/// # use a2dmm_solver::{Setting, algorithms::A2DMM_GT};
/// let setting = Setting::new(&A2DMM_GT).with("lambda", 0.75)?;
/// assert_eq!(setting.get("delta"), Some(&1.0));
/// # Ok::<(), a2dmm_solver::Error>(())
/// ```
pub static A2DMM_GT: Algorithm = Algorithm::new(
    "a2dmm-gt",
    "A2DMM-GT",
    &[
        GAMMA,
        RHO,
        alpha("0.5"),
        Parameter::new("lambda", "λ", "1.1", Search::Linear(0.0, 2.0)),
        Parameter::new("mu", "μ", "1.1", Search::Linear(1.0, 2.0)),
        Parameter::new("epsilon", "ε", "0.6", Search::Linear(0.0, 1.0)),
        DELTA,
    ],
    build,
    build,
)
.containing(&ADMM_GT, &[("lambda", 1.0), ("mu", 1.0), ("epsilon", 1.0)]);

pub(super) fn build<S: Scalar>(values: &[S]) -> Method<S> {
    let [gamma, rho, alpha, lambda, mu, epsilon, delta] = std::array::from_fn(|k| values[k].clone());
    Method::Admm(Admm { gamma, rho, kappa: epsilon * &alpha, lambda, mu, delta })
}

/// The rule of one node of [`A2DMM_GT`] or [`ADMM_GT`], for one coordinate.
///
/// Its functions take only the node's own state, its own gradient and a neighbour's message, so
/// they can be embedded as they are.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Admm<S> {
    /// The step γ of x.
    pub gamma: S,
    /// The penalty ρ.
    pub rho: S,
    /// κ = εα: the two act only through their product.
    pub kappa: S,
    /// The relaxation λ of y and s.
    pub lambda: S,
    /// The momentum μ of z.
    pub mu: S,
    /// The scale δ of the gradient.
    pub delta: S,
}

impl<S: Scalar> Admm<S> {
    /// 1 / (1 + ρd) for a node of this degree.
    #[inline(always)]
    pub fn weight(&self, degree: usize) -> S {
        S::int(1) / &(S::int(degree as i32) * &self.rho + &S::int(1))
    }

    /// The next y (with x as the signal) or s (with the gradient), given Σ_j z_ij.
    #[inline(always)]
    pub fn track(&self, estimate: &S, signal: S, link_sum: &S, weight: &S) -> S {
        estimate.towards((signal + link_sum) * weight, &self.lambda)
    }

    /// The next x, given the next y and s.
    #[inline(always)]
    pub fn descend(&self, x: &S, y: &S, s: &S) -> S {
        x.towards(y.clone() - &(self.delta.clone() * s), &self.gamma)
    }

    /// What a node sends to j, given its next y or s and its z_ij.
    #[inline(always)]
    pub fn message(&self, estimate: &S, link: &S) -> S {
        (self.rho.clone() + &self.rho) * estimate - link
    }

    /// The next z_ij, given its last two values and the message from j.
    #[inline(always)]
    pub fn absorb(&self, link: &S, earlier: &S, message: S) -> S {
        earlier.towards(link.towards(message, &self.kappa), &self.mu)
    }
}
