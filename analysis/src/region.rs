//! Regions of the ADMM family's parameters, tested in exact arithmetic.

use a2dmm_solver::{Rational, Setting};

/// The open box on which the paper makes its claims: each parameter with its two ends.
pub const CLAIMED_BOX: [(&str, i32, i32); 4] = [
    ("lambda", 1, 2),
    ("mu", 1, 2),
    ("epsilon", 0, 1),
    ("alpha", 0, 1),
];

/// The parameters of `setting` that lie outside [`CLAIMED_BOX`]. `None` outside the ADMM family.
pub fn outside_claimed_box(setting: &Setting<Rational>) -> Option<Vec<&'static str>> {
    setting.admm()?;
    let outside = |&(name, low, high): &(&'static str, i32, i32)| {
        setting
            .get(name)
            .is_some_and(|v| *v <= low.into() || *v >= high.into())
            .then_some(name)
    };
    Some(CLAIMED_BOX.iter().filter_map(outside).collect())
}

/// Whether the tracker is proved stable on every connected graph for every ρ > 0. `None` outside
/// the ADMM family.
///
/// With κ = εα, ℓ = (1 − λ)/λ and r = (2 − μ)/(μκ), the region is 0 < λ, 1 ≤ μ < 2, 0 < κ < 1 and
///
/// ```text
/// λ(1 + κ) < 2,      r + 2ℓ > 0,      (ℓ + r)/κ < r³ + ℓr(1 + r).
/// ```
pub fn is_safe(setting: &Setting<Rational>) -> Option<bool> {
    let rule = setting.admm()?;
    let lambda = &rule.lambda;
    let mu = &rule.mu;
    let kappa = &rule.kappa;
    let zero = &Rational::ZERO;
    let one = &Rational::ONE;
    let two = &Rational::from(2);
    if lambda <= zero || mu < one || mu >= two || kappa <= zero || kappa >= one {
        return Some(false);
    }
    let l = &((one - lambda) / lambda);
    let r = &((two - mu) / (mu * kappa));
    Some(
        lambda * (one + kappa) < *two
            && r + two * l > *zero
            && (l + r) / kappa < r * r * r + l * r * (one + r),
    )
}
