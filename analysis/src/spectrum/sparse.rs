//! The spectral radius of a large model, from products with it alone.
//!
//! The top of these spectra is clustered, so plain Arnoldi needs a long basis. A product costs far
//! less than orthogonalising against that basis, so Arnoldi's method runs on a power of the
//! operator, which crushes all but the outermost eigenvalues. The power grows until the outermost
//! Ritz pair has converged and the [`Guard`] shows that nothing lies beyond it.

use super::accuracy::Accuracy;
use super::guard::{Guard, Schedule};
use super::krylov::{BASIS_NUMBERS, Krylov, NEARLY_EXHAUSTED};
use super::powers::{Powers, random_start, unpowered};
use crate::model::Model;
use crate::{Computation, Error, Radius};

/// A product with less than this share outside the basis adds nothing to it.
const EXHAUSTED: f64 = 1e-40;
/// A round with room for more steps mostly ends before it has taken more than these.
const USUAL_STEPS: usize = 54;
const LONGEST_BASIS: usize = 300;
/// Up to this many states, a step's products cost little beside orthogonalising and the Ritz values.
const SMALL: usize = 600;
/// A guard with less slack seldom passes in a first round that is short.
const TIGHT: f64 = 1e-6;

/// The search for a radius, in rounds of growing power. It can pause between two of them.
pub(super) struct Rounds {
    /// The direction of the highest power of the random start so far,
    start: Vec<f64>,
    /// and the logarithm of its length.
    log_start: f64,
    log_scale: f64,
    products: usize,
    /// Odd powers keep σ and −σ apart.
    power: usize,
    capacity: usize,
    upper_bound: Option<f64>,
}

impl Rounds {
    pub fn new(model: &mut dyn Model, accuracy: Accuracy) -> Self {
        let starts_high = model.len() <= SMALL && accuracy.slack < TIGHT;
        let (power, capacity) = if starts_high { (111, 36) } else { (23, 24) };
        let mut start = random_start(model);
        let mut powers = Powers {
            model,
            log_scale: -2.0,
        };
        let [early, later] = [6, 4].map(|times| powers.grow(&mut start, times));
        let log_scale = later / 4.0;
        Self {
            start,
            log_start: early + later,
            log_scale,
            products: 10,
            power,
            capacity,
            upper_bound: None,
        }
    }

    /// The radius, if rounds of about `products` in all settle it.
    pub fn within(
        &mut self,
        model: &mut dyn Model,
        accuracy: Accuracy,
        products: usize,
    ) -> Option<Radius> {
        while self.products_ahead() <= products {
            if let Some(found) = self.next(model, accuracy).ok()? {
                return Some(found);
            }
        }
        None
    }

    pub fn products(&self) -> usize {
        self.products
    }

    /// Those half way through the next round.
    pub fn products_ahead(&self) -> usize {
        self.products + self.capacity.min(USUAL_STEPS) * self.power / 2
    }

    /// Roughly the radius.
    pub fn estimate(&self) -> f64 {
        self.log_scale.exp()
    }

    /// Whether the rounds have put the outermost eigenvalues outside the unit circle, by more than
    /// a passing growth would.
    pub fn shows_growth(&self) -> bool {
        self.highest_power().is_some() && self.log_scale * self.products as f64 > 5.0
    }

    /// Whether they have put them so far inside that any eigenvalue next to 1 would have shown.
    pub fn shows_decay(&self) -> bool {
        self.log_scale * (self.products as f64) < -100.0
    }

    /// A vector rich in the outermost eigenvalues. `None` before the first round.
    pub fn highest_power(&self) -> Option<&[f64]> {
        (self.products > 100).then_some(&self.start)
    }

    /// One more round. `None` if it does not settle the radius.
    pub fn next(
        &mut self,
        model: &mut dyn Model,
        accuracy: Accuracy,
    ) -> Result<Option<Radius>, Error> {
        let power = self.power;
        let products = self.products;
        let length = model.len();
        let order = model.order();
        if !self.log_start.is_finite() || products + 8 * power > accuracy.products {
            return Err(Error::NotConverged {
                upper_bound: self.upper_bound,
            });
        }
        let steps = self
            .capacity
            .min(length)
            .min((BASIS_NUMBERS / length).max(8))
            .min((accuracy.products - products) / power);
        let mut powers = Powers {
            model,
            log_scale: self.log_scale,
        };
        let mut krylov = Krylov::new(&self.start, steps);
        let mut log_estimate = self.log_scale;
        let mut schedule = Schedule::default();
        loop {
            let new_share = krylov.extend(|state| powers.apply(state, power));
            let last = krylov.steps() == steps || new_share < EXHAUSTED;
            if new_share.is_nan() {
                return Err(Error::NotConverged {
                    upper_bound: self.upper_bound,
                });
            }
            if !last && new_share > NEARLY_EXHAUSTED && !schedule.is_due(&krylov, power * length) {
                continue;
            }
            let ritz_values = krylov.ritz_values()?;
            let top = Radius::of(ritz_values.iter().copied(), Computation::Dense);
            if top.value > 0.0 {
                log_estimate = self.log_scale + top.value.ln() / power as f64;
            }
            let guard = Guard {
                ritz_values: &ritz_values,
                log_scale: self.log_scale,
                power: power as f64,
                warm_up: products as f64,
                log_leftover: self.log_start + krylov.log_leftover(),
                log_overlap: accuracy.log_overlap(order),
            };
            let log_bound = log_estimate + accuracy.log_margin(log_estimate);
            let shortfall = guard.shortfall(log_bound);
            schedule = Schedule::after(&krylov, shortfall, top.value.ln());
            if shortfall < 0.0 {
                let pair = krylov.ritz_pair(top.eigenvalue);
                if pair.residual <= accuracy.residual * top.value {
                    let vector = krylov.combine(&pair.coordinates);
                    let (eigenvalue, residual) =
                        unpowered(powers.model, vector, Some(log_estimate.exp()))?;
                    let computation = Computation::Sparse {
                        residual,
                        upper_bound: log_bound.exp(),
                    };
                    return Ok(Some(Radius {
                        value: log_estimate.exp(),
                        ..Radius::of([eigenvalue], computation)
                    }));
                }
            }
            if last {
                if products + (krylov.steps() + 32) * power + 64 > accuracy.products {
                    self.upper_bound = guard.bound(log_estimate);
                }
                break;
            }
        }
        // The work so far is kept: the next round starts from the highest power reached.
        let (vector, log_length) = krylov.power();
        let done = krylov.steps() * power;
        self.log_start += log_length + done as f64 * self.log_scale;
        self.start = vector;
        self.products = products + done;
        self.log_scale = log_estimate;
        self.power = 4 * power + 3;
        // On an arc the depth of the m-th eigenvalue grows as m², so a long basis saves many
        // products. It is as long as orthogonalising and the Ritz values stay cheap beside them.
        let cheap = (self.power * 3 / 5).min((self.power * length / 200).isqrt());
        self.capacity = (self.capacity * 3 / 2)
            .min(160)
            .max(cheap.min(LONGEST_BASIS));
        Ok(None)
    }
}
