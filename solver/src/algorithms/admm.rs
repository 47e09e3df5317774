//! The step of one node of the ADMM family.

use crate::Scalar;

/// The rule of one node of [`A2DMM_GT`](super::A2DMM_GT) or [`ADMM_GT`](super::ADMM_GT), for one coordinate.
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

    /// With λ = 1 a node need not remember y and s, and with μ = 1 it need not remember z⁻.
    pub(crate) fn memory(&self, degree: usize) -> usize {
        let needs = |parameter: &S| usize::from(*parameter != S::int(1));
        1 + 2 * needs(&self.lambda) + 2 * degree * (1 + needs(&self.mu))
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
