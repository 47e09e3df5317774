//! Stability of the ADMM family on every graph with degrees in a range, by a proof over the
//! polytope.

use super::parameters;
use super::subdivision::{Outcome, subdivide};
use crate::certificate::Certificate;
use crate::exact::{Interval, Polynomial, Rational, hurwitz};
use a2dmm_solver::Setting;

pub enum Decision {
    Proved(Box<Certificate>),
    /// With the point (d, θ/d, h) of the polytope that is not stable, if one was met. It need not
    /// belong to a graph.
    Open(Option<Vec<Rational>>),
}

/// q₊, q₋ and the tracker's polynomial t in σ, as they are derived from the Rayleigh quotient.
pub fn tracker_polynomials(
    [lambda, mu, kappa]: [&Polynomial; 3],
    rho_d: &Polynomial,
    u: &Polynomial,
    sigma: &Polynomial,
) -> [Polynomial; 3] {
    let plus = sigma * sigma - mu * (1 - 2 * kappa) * sigma + mu - 1;
    let minus = sigma * sigma - mu * sigma + mu - 1;
    let feedback =
        lambda * mu * kappa * rho_d * sigma * sigma * ((1 + u) * &minus - (1 - u) * &plus);
    let tracker = (sigma - 1 + lambda) * (1 + rho_d) * &plus * &minus - feedback;
    [plus, minus, tracker]
}

pub fn decide(setting: &Setting<Rational>, degrees: &Interval, curvature: &Interval) -> Decision {
    let Some(rule) = setting.admm() else {
        return Decision::Open(None);
    };
    let [d, u, h, sigma] = &Polynomial::variables();
    let [lambda, mu, kappa] = &[&rule.lambda, &rule.mu, &rule.kappa].map(Polynomial::from);
    let [plus, minus, tracker] =
        tracker_polynomials([lambda, mu, kappa], &(d * &rule.rho), u, sigma);
    let closed_loop = (sigma - 1 + &rule.gamma) * &tracker
        - lambda * &rule.gamma * (1 - h * &rule.delta) * sigma * &plus * minus;
    let signs = vec![lambda.clone(), mu.clone(), kappa.clone(), 2 - mu, 1 - kappa];
    let conditions = [
        signs,
        hurwitz::conditions(&tracker, 3),
        hurwitz::conditions(&closed_loop, 3),
    ]
    .concat();
    match subdivide(
        &conditions,
        &[degrees.clone(), Interval::new(-1, 1), curvature.clone()],
        true,
    ) {
        Outcome::Proved(subdivision) => Decision::Proved(Box::new(Certificate::AnyGraph {
            algorithm: setting.algorithm().into(),
            parameters: parameters(setting),
            degrees: degrees.clone(),
            curvature: curvature.clone(),
            subdivision,
        })),
        Outcome::Violated(point) => Decision::Open(Some(point)),
        Outcome::GaveUp => Decision::Open(None),
    }
}
