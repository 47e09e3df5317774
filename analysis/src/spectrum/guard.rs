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

use num_complex::Complex64;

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
        let circle = ((log_radius - self.log_scale) * self.power).min(600.0).exp();
        let gaps: Vec<f64> = self.ritz_values.iter().map(|root| circle - root.norm()).collect();
        // A point on or beyond the circle is at least its gap from each root, and at least half
        // the distance between that root and the root nearest to the point.
        let log_least = |nearest: &Complex64| -> f64 {
            let distances =
                self.ritz_values.iter().zip(&gaps).map(|(root, gap)| gap.max((root - nearest).norm_sqr().sqrt() / 2.0));
            distances.map(f64::ln).sum()
        };
        let needed = self.log_leftover - self.log_overlap - self.warm_up * log_radius;
        if !gaps.iter().all(|&gap| gap > 0.0) {
            return f64::INFINITY;
        }
        needed - self.ritz_values.iter().map(log_least).fold(f64::INFINITY, f64::min)
    }

    /// The smallest radius above e^`log_estimate` that can be excluded, to within a factor of two in the excess.
    pub fn bound(&self, log_estimate: f64) -> Option<f64> {
        (0..42)
            .map(|doublings| log_estimate + 1e-12 * f64::from(doublings).exp2())
            .find(|&r| self.excludes(r))
            .map(f64::exp)
    }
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
    fn a_small_residual_does_not_hide_an_outer_eigenvalue() {
        // A = diag(0.9, 1.1) from (1, 1e-5): one step finds 0.9 with the residual 2e-6.
        let found = [Complex64::from(0.9)];
        assert!(!guard(&found, 2e-6).excludes(0.0));
        assert!(guard(&found, 2e-6).bound(0.9f64.ln()).unwrap() > 1.1);
        assert!(guard(&found, 1e-12).excludes(0.91f64.ln()));
        assert!(!guard(&found, 1e-300).excludes(0.89f64.ln()));
    }
}
