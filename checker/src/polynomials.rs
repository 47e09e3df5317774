//! The polynomials that the statements are about.

use crate::exact::{Polynomial, Rational, ratio};
use a2dmm_solver::algorithms::Admm;

/// The number of the variable σ.
pub const SIGMA: usize = 7;

pub fn sigma() -> Polynomial {
    let [.., sigma] = Polynomial::variables::<{ SIGMA + 1 }>();
    sigma
}

/// q₊ = σ² − μ(1 − 2κ)σ + μ − 1. The eigenvalues of the paper's L are its roots, μ − 1 and 1.
pub fn q_plus(mu: &Polynomial, kappa: &Polynomial) -> Polynomial {
    let sigma = &sigma();
    sigma * sigma - mu * (1 - 2 * kappa) * sigma + mu - 1
}

/// For a radius ≥ 0, these are all positive exactly when both roots of a quadratic with a
/// positive leading coefficient lie inside that radius (Jury's test).
pub fn jury(quadratic: &Polynomial, radius: &Polynomial) -> Vec<Polynomial> {
    let coefficients = quadratic.coefficients(SIGMA);
    let constant = &coefficients[0];
    let middle = &(&coefficients[1] * radius);
    let leading = &(&coefficients[2] * radius * radius);
    vec![
        leading - constant,
        leading + constant,
        leading + middle + constant,
        leading - middle + constant,
    ]
}

/// All positive exactly when μ − 1 and the roots of q₊ lie inside the radius.
pub fn edge_modes_within(
    mu: &Polynomial,
    kappa: &Polynomial,
    radius: &Polynomial,
) -> Vec<Polynomial> {
    [
        jury(&q_plus(mu, kappa), radius),
        vec![radius - (mu - 1), radius + (mu - 1)],
    ]
    .concat()
}

/// The ADMM family in the coordinates ℓ = (1 − λ)/λ, r = (2 − μ)/(μκ) and ν = 1/κ.
pub struct Family {
    pub l: Polynomial,
    pub r: Polynomial,
    pub nu: Polynomial,
}

impl Family {
    /// `None` unless λ, μ and κ are positive.
    pub fn of(rule: &Admm<Rational>) -> Option<Self> {
        [&rule.lambda, &rule.mu, &rule.kappa]
            .iter()
            .all(|value| **value > Rational::ZERO)
            .then(|| Self {
                l: (Rational::ONE / &rule.lambda - Rational::ONE).into(),
                r: ((Rational::from(2) - &rule.mu) / (&rule.mu * &rule.kappa)).into(),
                nu: (Rational::ONE / &rule.kappa).into(),
            })
    }

    /// (σ − 1 + λ)/λ.
    pub fn relaxation(&self) -> Polynomial {
        (1 + &self.l) * sigma() - &self.l
    }

    /// q₋/(σ − 1) = σ − μ + 1, over 2μκ.
    pub fn momentum(&self) -> Polynomial {
        ((&self.nu + &self.r) * sigma() - (&self.nu - &self.r)) * ratio(1, 4)
    }

    /// q₊ and q₋, over 2μκ.
    pub fn q(&self) -> [Polynomial; 2] {
        let minus = (sigma() - 1) * self.momentum();
        [&minus + sigma(), minus]
    }

    /// The tracker's polynomial over λ(2μκ)², where `weight` = 1 + ρd, a = ρ(d + θ)/2 and b = ρ(d −
    /// θ)/2.
    pub fn tracker(&self, weight: &Polynomial, a: &Polynomial, b: &Polynomial) -> Polynomial {
        let [plus, minus] = &self.q();
        weight * self.relaxation() * plus * minus - sigma() * sigma() * (a * minus - b * plus)
    }

    /// The closed loop's polynomial, for the scaled curvature δh.
    pub fn closed_loop(
        &self,
        tracker: &Polynomial,
        gamma: &Rational,
        curvature: &Polynomial,
    ) -> Polynomial {
        let [plus, minus] = self.q();
        (sigma() - 1 + gamma) * tracker - (1 - curvature) * gamma * sigma() * plus * minus
    }
}

/// The safe region's three conditions, which are all positive on it.
pub fn safe_region(Family { l, r, nu }: &Family) -> [Polynomial; 3] {
    [
        nu * (1 + 2 * l) - 1,
        r + 2 * l,
        r * r * r + l * r * (1 + r) - (l + r) * nu,
    ]
}

/// Whether a rule has 1 ≤ μ < 2 and 0 < κ < 1, and meets those conditions.
pub fn is_in_safe_region(rule: &Admm<Rational>) -> bool {
    let is_in_domain =
        Rational::ONE <= rule.mu && rule.mu < ratio(2, 1) && rule.kappa < Rational::ONE;
    let meets = |family: Family| {
        safe_region(&family)
            .iter()
            .all(|condition| condition.at(&[]) > Rational::ZERO)
    };
    is_in_domain && Family::of(rule).is_some_and(meets)
}
