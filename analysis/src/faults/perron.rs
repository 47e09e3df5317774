//! The radius of a map that keeps matrices positive semidefinite, and equations in it.
//!
//! Such a map's radius is an eigenvalue whose left eigenvector is semidefinite too. The identity
//! therefore has a fixed share of it, and Arnoldi's method from there needs no random start to find
//! it.

use super::moments::Moments;
use crate::spectrum::krylov::{Krylov, normalise, scale};
use crate::{Computation, Error, Monitor, Radius};
use faer::Mat;
use faer::linalg::solvers::Solve;

/// A moment that one step shrinks to this has the rate 0.
const VANISHED: f64 = 1e-150;
/// Keeps a divisor away from zero.
const LEAST_ESTIMATE: f64 = 1e-100;
/// A product with less than this share outside the basis calls for a look at the Ritz values.
const NEARLY_EXHAUSTED: f64 = 1e-9;
/// With less than this, they are eigenvalues.
const EXHAUSTED: f64 = 1e-13;
/// A linear solve's basis is complete once a product has no more than this share outside it.
const SOLVED: f64 = 1e-12;
/// The most vectors in a basis, and the most numbers (400 MB).
const BASIS: usize = 48;
const BASIS_NUMBERS: usize = 50_000_000;

pub(super) struct Powers<'a> {
    pub moments: Moments,
    /// Whether the map is P ↦ E[AᵀPA].
    pub backward: bool,
    pub monitor: &'a dyn Monitor,
}

impl Powers<'_> {
    fn basis(&self) -> usize {
        BASIS
            .min(BASIS_NUMBERS / self.moments.size.pow(2))
            .min(self.moments.size * (self.moments.size + 1) / 2)
    }

    /// Applies the map over `divisor`, `times` times.
    fn apply(&mut self, x: &mut [f64], divisor: f64, times: usize) {
        // What is factored out does not decay. It is cleared before it has gained two digits on the
        // rest.
        let stride = (4.6 / -divisor.min(1.0).ln()).abs().clamp(1.0, 32.0) as usize;
        for done in (1..=times).take_while(|_| !self.monitor.interrupted()) {
            if self.backward {
                self.moments.backward(x)
            } else {
                self.moments.forward(x)
            }
            scale(x, divisor.recip());
            if done % stride == 0 || done == times {
                self.moments.project(x);
            }
        }
    }

    /// The square root of the radius. `residual` is relative, and `most` caps the products.
    pub fn rate(&mut self, residual: f64, most: usize) -> Result<f64, Error> {
        let mut start = self.moments.identity();
        let mut estimate = 1.0;
        let mut power = 3;
        let mut products = 0;
        for _ in 0..4 {
            if normalise(&mut start) < VANISHED {
                return Ok(0.0);
            }
            self.apply(&mut start, 1.0, 1);
            estimate = crate::spectrum::krylov::norm(&start).max(LEAST_ESTIMATE);
        }
        while products < most && normalise(&mut start).is_finite() {
            let mut krylov = Krylov::new(&start, self.basis());
            let divisor = estimate;
            while krylov.steps() < self.basis() {
                let new_share = krylov.extend(|x| self.apply(x, divisor, power));
                if self.monitor.interrupted() {
                    return Err(Error::Interrupted);
                } else if new_share > NEARLY_EXHAUSTED
                    && !krylov.steps().is_multiple_of(6)
                    && krylov.steps() < self.basis()
                {
                    continue;
                }
                let top = Radius::of(krylov.ritz_values()?, Computation::Dense);
                estimate = divisor * top.value.powf(1.0 / power as f64);
                if new_share < EXHAUSTED
                    || krylov.ritz_pair(top.eigenvalue).residual
                        <= residual * top.value * power as f64
                {
                    return Ok(estimate.sqrt());
                }
            }
            start = krylov.power().0;
            products += power * self.basis();
            power = 3 * power + 2;
        }
        Err(Error::NO_ANSWER)
    }

    /// The X with X − map(X)/`divisor` = `right`, to within `tolerance` in the Frobenius norm.
    pub fn solve(
        &mut self,
        divisor: f64,
        right: &[f64],
        tolerance: f64,
    ) -> Result<Vec<f64>, Error> {
        let mut x = vec![0.0; right.len()];
        let mut power = 3;
        for _ in 0..9 {
            let mut term = x.clone();
            self.apply(&mut term, divisor, 1);
            for (image, (right, x)) in term.iter_mut().zip(right.iter().zip(&x)) {
                *image += right - x;
            }
            if self.monitor.interrupted() {
                return Err(Error::Interrupted);
            } else if crate::spectrum::krylov::norm(&term) <= tolerance {
                return Ok(x);
            }
            // With M the map over the divisor, the correction solves (I − M^power)·Y = (I + M +
            // …)·(what is left).
            let mut sum = term.clone();
            for _ in 1..power {
                self.apply(&mut term, divisor, 1);
                for (sum, term) in sum.iter_mut().zip(&term) {
                    *sum += term;
                }
            }
            let length = normalise(&mut sum);
            let mut krylov = Krylov::new(&sum, self.basis());
            while krylov.extend(|y| self.apply(y, divisor, power)) > SOLVED
                && krylov.steps() < self.basis()
            {}
            let steps = krylov.steps();
            let y = (Mat::<f64>::identity(steps, steps) - krylov.projected())
                .partial_piv_lu()
                .solve(Mat::from_fn(steps, 1, |i, _| length * f64::from(i == 0)));
            for (x, correction) in x.iter_mut().zip(krylov.combine(y.col_as_slice(0))) {
                *x += correction;
            }
            power = (2 * power + 1).min(255);
        }
        Err(Error::NO_ANSWER)
    }
}
