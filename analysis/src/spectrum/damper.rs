//! A polynomial that damps the eigenvalues just inside a circle several times as fast as a power.
//!
//! A power is as small as it can be on a whole disc. A spectrum that touches the circle only along a
//! short arc, or at the end of a segment, leaves room for more. Arnoldi's polynomial g of a random
//! start is small on the spectrum, but dips on the circle next to each root. So the damper is the q
//! with all its roots inside the unit circle and |q|² = 1 + |g|² on it, as in the design of a Chebyshev
//! filter. Its modulus is at least 1 from the circle on, and falls steeply towards the spectrum.

use super::guard::log_least_on_circle;
use super::krylov::{BASIS_NUMBERS, Krylov};
use super::powers::{Powers, spread_out};
use crate::model::Model;
use crate::number::add_multiple;
use a2dmm_solver::internal::{checkpoint, vectorised};
use num_complex::Complex64;

/// A higher one gains little more, and its outline takes longer.
const DEGREE: usize = 56;
/// A damper's products cost up to twice as much as plain ones, so it must gain more than that.
const LEAST_GAIN: f64 = 2.2;
/// At the edge of a spectrum ln|χ| is about so much higher than in the mean.
const ABOVE_THE_MEAN: f64 = 2.0;
/// On the circle |q| may exceed 1 by this share of what a power gains across the guard's margin.
const SHARE_IN_RIPPLE: f64 = 0.1;
/// The bound of its least value there may be short by this share.
const SHARE_IN_BOUND: f64 = 0.25;
/// A root has settled once it moves by less.
const SETTLED: f64 = 1e-10;
const MOST_SWEEPS: usize = 100;
/// A root with a smaller imaginary part is real.
const REAL_BELOW: f64 = 1e-8;
/// The factors between two projections. The modes that were removed grow quickly meanwhile.
const BETWEEN_PROJECTIONS: usize = 4;

/// The shape of a spectrum, as Arnoldi's polynomial χ of a random start.
pub(super) struct Outline {
    ritz_values: Vec<Complex64>,
    /// The logarithm of the root mean square of χ on the spectrum.
    log_size: f64,
}

/// q(σ/R) for the circle of radius R.
pub(super) struct Damper {
    log_radius: f64,
    /// In the order in which they are applied. A complex one is followed by its conjugate.
    roots: Vec<Complex64>,
    /// The logarithm of the leading coefficient.
    log_lead: f64,
}

impl Outline {
    pub fn of(model: &mut dyn Model, start: &[f64]) -> Option<Self> {
        let degree = DEGREE.min(BASIS_NUMBERS / start.len());
        let mut powers = Powers {
            model,
            log_scale: 0.0,
        };
        let mut krylov = Krylov::new(start, degree);
        for _ in 0..degree {
            krylov.extend(|state| powers.apply(state, 1));
        }
        Some(Self {
            ritz_values: krylov.ritz_values().ok()?,
            log_size: krylov.log_leftover(),
        })
    }

    /// For a circle that lies `log_margin` beyond `outer`, roughly the outermost eigenvalue. `None`
    /// if it would gain too little on a power there.
    pub fn damper(&self, outer: Complex64, log_radius: f64, log_margin: f64) -> Option<Damper> {
        let at_outer: f64 = self
            .ritz_values
            .iter()
            .map(|root| (outer - root).norm().ln())
            .sum();
        let log_size = at_outer.max(self.log_size + ABOVE_THE_MEAN);
        let degree = self.ritz_values.len() as f64;
        let across_margin = degree * log_margin;
        let height = (2.0 * SHARE_IN_RIPPLE * across_margin).sqrt();
        let radius = log_radius.exp();
        let small = Small {
            roots: self.ritz_values.iter().map(|root| root / radius).collect(),
            log_lead: height.ln() + degree * log_radius - log_size,
        };
        let roots = paired(small.filled()?);
        let mut damper = Damper {
            log_radius,
            roots,
            log_lead: 0.0,
        };
        if damper.steepness(outer.arg()) <= LEAST_GAIN * damper.degree() as f64 {
            return None;
        }
        // Whatever the roots have come out as, this makes |q| at least 1 on the circle.
        damper.log_lead = -log_least_on_circle(&damper.roots, SHARE_IN_BOUND * across_margin);
        damper.log_lead.is_finite().then_some(damper)
    }
}

/// The real polynomial g.
struct Small {
    roots: Vec<Complex64>,
    log_lead: f64,
}

impl Small {
    /// The roots of zⁿ(1 + g(z)·g(1/z)) inside the unit circle, by Aberth's iteration. The others
    /// mirror them.
    fn filled(&self) -> Option<Vec<Complex64>> {
        let inside = |z: Complex64| if z.norm() > 1.0 { z.conj().inv() } else { z };
        let mut roots = Vec::new();
        for (k, &root) in self.roots.iter().enumerate() {
            // From a symmetric start two real roots could not become a pair.
            let nudge = Complex64::from_polar(0.99, 1e-3 * (1.0 + (k as f64).sin()));
            roots.push(inside(root) * nudge);
        }
        for _ in 0..MOST_SWEEPS {
            checkpoint();
            let mut largest = 0.0_f64;
            for k in 0..roots.len() {
                let z = roots[k];
                let mut slope = self.log_slope(z);
                for (j, other) in roots.iter().enumerate() {
                    slope += other.conj() / (1.0 - other.conj() * z);
                    if j != k {
                        slope -= (z - other).inv();
                    }
                }
                // Deep inside, a root comes to lie on one of g to the last digit.
                if slope.inv().is_finite() {
                    roots[k] = inside(z - slope.inv());
                    largest = largest.max(slope.inv().norm());
                }
            }
            if largest < SETTLED {
                return Some(roots);
            }
        }
        None
    }

    /// The derivative of ln zⁿ(1 + g(z)·g(1/z)).
    fn log_slope(&self, z: Complex64) -> Complex64 {
        let mut log_product = Complex64::from(2.0 * self.log_lead);
        let mut slope = Complex64::ZERO;
        for root in &self.roots {
            log_product += ((z - root) * (z.inv() - root)).ln();
            slope += (z - root).inv() - root / (1.0 - root * z);
        }
        let product = Complex64::new(log_product.re.min(300.0), log_product.im).exp();
        (self.roots.len() as f64 / z + product * slope) / (1.0 + product)
    }
}

/// Makes the roots exactly real or conjugate, in the order in which to apply them.
fn paired(mut rough: Vec<Complex64>) -> Vec<Complex64> {
    rough.retain(|root| root.im > -REAL_BELOW);
    let mut roots = Vec::new();
    for root in spread_out(rough) {
        if root.im < REAL_BELOW {
            roots.push(root.re.into());
        } else {
            roots.extend([root, root.conj()]);
        }
    }
    roots
}

impl Damper {
    /// The products of one use.
    pub fn degree(&self) -> usize {
        self.roots.len()
    }

    /// ln|q| at an eigenvalue.
    pub fn log_at(&self, sigma: Complex64) -> f64 {
        let z = sigma / self.log_radius.exp();
        let logs = self.roots.iter().map(|root| (z - root).norm().ln());
        self.log_lead + logs.sum::<f64>()
    }

    /// The power that rises as steeply as |q| does, across the circle at this angle.
    pub fn steepness(&self, angle: f64) -> f64 {
        let z = Complex64::cis(angle);
        self.roots.iter().map(|root| (z / (z - root)).re).sum()
    }

    /// A lower bound of ln|q| from a circle on. It may be short by `tolerance`.
    pub fn log_least(&self, log_radius: f64, tolerance: f64) -> f64 {
        let log_circle = log_radius - self.log_radius;
        let of_the_power = self.degree() as f64 * log_circle;
        if log_circle >= 0.0 {
            // q(z)/zⁿ has no root out there, so its modulus is least on the damper's own circle.
            return of_the_power;
        }
        let roots: Vec<_> = self
            .roots
            .iter()
            .map(|root| root / log_circle.exp())
            .collect();
        self.log_lead + of_the_power + log_least_on_circle(&roots, tolerance)
    }

    /// Applies q(A/R) so many times.
    pub fn apply(&self, model: &mut dyn Model, times: usize, state: &mut [f64]) {
        let radius = self.log_radius.exp();
        // Each factor gets its share of the leading coefficient, which keeps the numbers in range.
        let lead = (self.log_lead / self.degree() as f64).exp() / radius;
        let factors: Vec<_> = self.roots.iter().filter(|root| root.im >= 0.0).collect();
        let mut image = state.to_vec();
        for _ in 0..times {
            for (k, &root) in factors.iter().enumerate() {
                let root = root * radius;
                model.advance(&mut image, 1);
                if root.im == 0.0 {
                    finish_factor(state, &mut image, -root.re, lead);
                } else {
                    vectorised(
                        #[inline(always)]
                        || add_multiple(&mut image, -2.0 * root.re, state),
                    );
                    model.advance(&mut image, 1);
                    finish_factor(state, &mut image, root.norm_sqr(), lead * lead);
                }
                if (factors.len() - 1 - k).is_multiple_of(BETWEEN_PROJECTIONS) {
                    model.project(state);
                    image.copy_from_slice(state);
                }
            }
        }
    }
}

/// Both become lead·(image + constant·state).
fn finish_factor(state: &mut [f64], image: &mut [f64], constant: f64, lead: f64) {
    vectorised(
        #[inline(always)]
        || {
            for (entry, image) in state.iter_mut().zip(image) {
                *entry = lead * (*image + constant * *entry);
                *image = *entry;
            }
        },
    );
}
