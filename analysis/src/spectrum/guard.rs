//! Shows that no eigenvalue lies beyond a circle, which a converged Ritz value alone does not.
//!
//! Let u be the random unit start, B = (A/s)^k, and χ the polynomial whose roots are the Ritz
//! values after Arnoldi's method on B from A^K·u. If σ is an eigenvalue of A with unit left
//! eigenvector w, then
//!
//! ```text
//! |σ|^K · |χ((σ/s)^k)| · |wᴴu|  =  |wᴴ χ(B) A^K u|  ≤  ‖χ(B) A^K u‖,
//! ```
//!
//! and the right side is known. In M dimensions |wᴴu| ≥ risk/√(2M) but with probability `risk`.
//! So σ cannot lie where the left side would be larger. Nothing here needs A to be normal.

use a2dmm_solver::internal::checkpoint;
use num_complex::Complex64;
use std::collections::VecDeque;
use std::f64::consts::FRAC_PI_2;

/// The first logarithm of a margin that is tried.
const LEAST_EXCESS: f64 = 1e-12;
/// A shorter stretch cannot be halved in doubles.
const SHORTEST_REACH: f64 = 1e-15;
/// A smaller tolerance needs a bound of the second order.
const FINE: f64 = 0.5;

pub(super) struct Guard<'a> {
    pub ritz_values: &'a [Complex64],
    /// ln s.
    pub log_scale: f64,
    /// k.
    pub power: f64,
    /// K.
    pub warm_up: f64,
    /// ln ‖χ(B) A^K u‖.
    pub log_leftover: f64,
    /// ln(risk/√(2M)).
    pub log_overlap: f64,
}

impl Guard<'_> {
    /// Whether there is no eigenvalue with ln|σ| ≥ `log_radius`.
    pub fn excludes(&self, log_radius: f64) -> bool {
        self.shortfall(log_radius) < 0.0
    }

    /// How far `log_leftover` must still fall for that.
    pub fn shortfall(&self, log_radius: f64) -> f64 {
        let circle = ((log_radius - self.log_scale) * self.power)
            .min(600.0)
            .exp();
        let roots: Vec<Complex64> = self.ritz_values.iter().map(|root| root / circle).collect();
        if !roots.iter().all(|root| root.norm() < 1.0) {
            return f64::INFINITY;
        }
        // With all its roots inside, |χ| is least on the circle itself.
        let log_least = roots.len() as f64 * circle.ln() + log_least_on_circle(&roots, 1.0);
        self.log_leftover - self.log_overlap - self.warm_up * log_radius - log_least
    }

    /// The smallest radius above e^`log_estimate` that can be excluded, to within a factor of two
    /// in the excess.
    pub fn bound(&self, log_estimate: f64) -> Option<f64> {
        (0..42)
            .map(|doublings| log_estimate + LEAST_EXCESS * f64::from(doublings).exp2())
            .find(|&r| self.excludes(r))
            .map(f64::exp)
    }
}

/// A lower bound of ln ∏|z − root| from the unit circle on, for roots that come in conjugate pairs.
/// Arcs are halved until the bound on each is within `tolerance` of the least value seen.
pub(super) fn log_least_on_circle(roots: &[Complex64], tolerance: f64) -> f64 {
    let gaps: Vec<f64> = roots.iter().map(|root| 1.0 - root.norm()).collect();
    if !gaps.iter().all(|&gap| gap > 0.0) {
        return f64::NEG_INFINITY;
    }
    let mut seen = f64::INFINITY;
    let mut least = f64::INFINITY;
    let mut arcs = VecDeque::from([(FRAC_PI_2, FRAC_PI_2)]);
    while let Some((angle, reach)) = arcs.pop_front() {
        checkpoint();
        let centre = Complex64::cis(angle);
        let mut value = 0.0;
        let mut bound = 0.0;
        // Sixteen factors between 1e-16 and 2 cannot underflow, so they share a logarithm.
        for (roots, gaps) in roots.chunks(16).zip(gaps.chunks(16)) {
            let distances = roots
                .iter()
                .map(|root| (centre - root).norm_sqr().sqrt())
                .zip(gaps);
            let products = distances.fold((1.0, 1.0), |(a, b), (far, gap)| {
                (a * far, b * gap.max(far - reach))
            });
            value += f64::ln(products.0);
            bound += f64::ln(products.1);
        }
        seen = seen.min(value);
        if tolerance < FINE && bound < seen - tolerance {
            bound = bound.max(value - greatest_fall(roots, &gaps, centre, reach));
        }
        if bound >= seen - tolerance || reach < SHORTEST_REACH {
            least = least.min(bound);
        } else {
            arcs.extend(
                [angle - reach / 2.0, angle + reach / 2.0].map(|angle| (angle, reach / 2.0)),
            );
        }
    }
    least
}

/// The most that ln ∏|z − root| can fall within the angle `reach` of `centre`, by Taylor's theorem.
/// The second derivative of a term along the circle is at most 1/|z − root|².
fn greatest_fall(roots: &[Complex64], gaps: &[f64], centre: Complex64, reach: f64) -> f64 {
    let mut slope = 0.0;
    let mut bend = 0.0;
    for (root, gap) in roots.iter().zip(gaps) {
        let way = centre - root;
        slope += (centre * way.conj()).im / way.norm_sqr();
        bend += gap.max(way.norm_sqr().sqrt() - reach).powi(-2);
    }
    reach * (f64::abs(slope) + bend * reach / 2.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn guard(ritz_values: &[Complex64], leftover: f64) -> Guard<'_> {
        Guard {
            ritz_values,
            log_scale: 0.0,
            power: 1.0,
            warm_up: 0.0,
            log_leftover: leftover.ln(),
            log_overlap: 1e-6f64.ln(),
        }
    }

    #[test]
    fn the_least_value_on_the_circle_is_bounded_closely_from_below() {
        // The roots of zᵐ ∓ rᵐ, whose least modulus on the circle is 1 − rᵐ.
        for (count, radius, turn) in [
            (1, 0.5, 0.5),
            (2, 1.0 - 1e-9, 0.5),
            (36, 0.9, 0.0),
            (160, 0.999_f64, 0.5),
        ] {
            let root = |k| {
                Complex64::from_polar(
                    radius,
                    4.0 * FRAC_PI_2 * (f64::from(k) + turn) / f64::from(count),
                )
            };
            let roots: Vec<_> = (0..count).map(root).collect();
            let bound = log_least_on_circle(&roots, 1.0);
            let least = (1.0 - radius.powi(count)).ln();
            assert!(
                (least - 1.5..least + 1e-6).contains(&bound),
                "{count} roots: {bound} against {least}"
            );
            let fine = log_least_on_circle(&roots, 1e-4);
            assert!(
                (least - 2e-4..least + 1e-6).contains(&fine),
                "{count} roots: {fine} against {least}"
            );
        }
    }

    #[test]
    fn a_small_residual_does_not_hide_an_outer_eigenvalue() {
        // A = diag(0.9, 1.1) from (1, 1e-5): one step finds 0.9 with the residual 2e-6.
        let found = [Complex64::from(0.9)];
        assert!(!guard(&found, 2e-6).excludes(0.0));
        assert!(guard(&found, 2e-6).bound(0.9f64.ln()).unwrap() > 1.1);
        assert!(guard(&found, 1e-12).excludes(0.91f64.ln()));
        assert!(!guard(&found, 1e-300).excludes(0.89f64.ln()));
    }
}
