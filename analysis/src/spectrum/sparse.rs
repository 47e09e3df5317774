//! The spectral radius of a large model, from products with it alone.
//!
//! The top of these spectra is clustered, so plain Arnoldi needs a long basis. A product costs far
//! less than orthogonalising against that basis, so Arnoldi's method runs on a power of the
//! operator, which crushes all but the outermost eigenvalues. The power grows until the outermost
//! Ritz pair has converged and the [`Guard`] shows that nothing lies beyond it.

use super::dense;
use super::guard::Guard;
use super::krylov::{Krylov, RitzPair, normalise, scale};
use crate::model::Model;
use crate::{Computation, Error, Radius};
use a2dmm_solver::internal::checkpoint;
use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The guard cannot come closer to a radius than this share.
const LEAST_MARGIN: f64 = 1e-12;
/// A product with less than this share outside the basis adds nothing to it.
const EXHAUSTED: f64 = 1e-40;
/// With less than this, the Ritz values are worth a look.
const NEARLY_EXHAUSTED: f64 = 1e-8;
/// With less than this, a vector has been taken apart into its eigenvectors.
const IDENTIFIED: f64 = 1e-9;
/// Nearer to the circle than this, an estimate is too rough to steer by.
const LEAST_ESTIMATED_GAP: f64 = 2e-3;
/// The chance, over the random start, that the guard's bound is wrong.
const RISK: f64 = 1e-6;
/// The basis holds at most this many numbers (560 MB).
const BASIS_NUMBERS: usize = 70_000_000;

/// When to stop.
#[derive(Clone, Copy)]
pub(crate) struct Accuracy {
    /// The guard may lie this far above the radius, relatively,
    pub slack: f64,
    /// but no further than this share of the way to the unit circle.
    pub share_of_gap: f64,
    /// The relative residual of the Ritz pair.
    pub residual: f64,
    /// The most products.
    pub products: usize,
}

impl Accuracy {
    /// The logarithm of how far the guard may lie above this radius.
    pub(super) fn log_margin(&self, log_radius: f64) -> f64 {
        self.slack
            .min(self.share_of_gap * log_radius.abs())
            .max(LEAST_MARGIN)
    }
}

/// Powers of a model, with their growth kept as a logarithm.
struct Powers<'a> {
    model: &'a mut dyn Model,
    /// The logarithm of the current estimate of the radius.
    log_scale: f64,
}

impl Powers<'_> {
    /// Replaces `state` by the direction of A^times·state, and returns the logarithm of its length.
    fn grow(&mut self, state: &mut [f64], times: usize) -> f64 {
        // Rounding feeds the modes that were removed. Clear them before they gain a digit on the
        // rest.
        let stride = (2.3 / self.log_scale.abs()).clamp(1.0, 64.0) as usize;
        let mut log_length = 0.0;
        for done in (0..times).step_by(stride) {
            checkpoint();
            self.model.advance(state, stride.min(times - done));
            self.model.project(state);
            log_length += normalise(state).ln();
        }
        log_length
    }

    /// Applies (A/s)^times.
    fn apply(&mut self, state: &mut [f64], times: usize) {
        let log_length = self.grow(state, times);
        scale(state, (log_length - times as f64 * self.log_scale).exp());
    }
}

/// When to look at the Ritz values again. On a small model that costs more than the products do.
#[derive(Default)]
struct Schedule {
    /// The steps at the last look.
    steps: usize,
    /// The leftover at which the guard would then have passed,
    goal: f64,
    /// and how much each further step adds to that.
    drift: f64,
}

impl Schedule {
    fn is_due(&self, krylov: &Krylov, work_per_step: usize) -> bool {
        let since = krylov.steps() - self.steps;
        let promising = krylov.log_leftover() < self.goal + since as f64 * self.drift - 2.0;
        krylov.steps() >= 8
            && since >= 2
            && (self.steps == 0 || promising || since * work_per_step > 100 * krylov.steps().pow(3))
    }
}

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
    pub fn new(model: &mut dyn Model) -> Self {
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
            power: 23,
            capacity: 24,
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
        while self.products + self.capacity * self.power / 2 <= products {
            if let Some(found) = self.next(model, accuracy).ok()? {
                return Some(found);
            }
        }
        None
    }

    /// Whether a round has put the outermost eigenvalues well outside the unit circle.
    pub fn shows_growth(&self) -> bool {
        self.highest_power().is_some() && self.log_scale > 0.01
    }

    /// A vector rich in the outermost eigenvalues, and the products that made it. `None` before the
    /// first round.
    pub fn highest_power(&self) -> Option<(&[f64], usize)> {
        (self.products > 100).then_some((&self.start, self.products))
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
            let ritz_values = dense::eigenvalues(krylov.projected().to_owned())?;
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
                log_overlap: log_overlap(order),
            };
            let log_bound = log_estimate + accuracy.log_margin(log_estimate);
            let shortfall = guard.shortfall(log_bound);
            schedule = Schedule {
                steps: krylov.steps(),
                goal: krylov.log_leftover() - shortfall,
                drift: top.value.ln(),
            };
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
        self.capacity = (self.capacity * 3 / 2).min(160);
        Ok(None)
    }
}

/// The logarithm of the least share that an eigenvector has in a random start, but with the chance
/// [`RISK`].
pub(super) fn log_overlap(order: usize) -> f64 {
    (RISK / (2.0 * order as f64).sqrt()).ln()
}

/// Whether a few products show a radius well above 1.
pub(super) fn grows(model: &mut dyn Model) -> bool {
    let mut state = random_start(model);
    let mut powers = Powers {
        model,
        log_scale: -0.5,
    };
    powers.grow(&mut state, 16);
    powers.grow(&mut state, 8) > 0.4
}

/// The radius to a few hundredths of its distance from 1, for a fixed amount of work and without a
/// guard. It only steers a search. `None` if the radius is too near 1 for that.
pub(crate) fn estimate(model: &mut dyn Model) -> Option<f64> {
    // A small model can afford to be followed for longer.
    let depth = if model.len() < 1200 { 5.0 } else { 2.0 };
    const LARGEST_POWER: usize = 151;
    let mut start = random_start(model);
    let mut power = 5;
    let mut powers = Powers {
        model,
        log_scale: -0.5,
    };
    powers.grow(&mut start, 8);
    powers.log_scale = powers.grow(&mut start, 4) / 4.0;
    for steps in [8, 18, 18] {
        let mut krylov = Krylov::new(&start, steps);
        while krylov.extend(|state| powers.apply(state, power)) > NEARLY_EXHAUSTED
            && krylov.steps() < steps
        {}
        let values = dense::eigenvalues(krylov.projected().to_owned()).ok()?;
        let outer = values.iter().map(|value| value.norm()).fold(0.0, f64::max);
        // Ritz values fall short of a ring of eigenvalues, but the growth of their vectors does
        // not.
        let growth = |value: &Complex64| value.norm().hypot(krylov.ritz_pair(*value).residual);
        let top = values
            .iter()
            .filter(|value| value.im >= 0.0 && value.norm() > 0.6 * outer)
            .map(growth)
            .fold(0.0, f64::max);
        powers.log_scale += Some(top.ln() / power as f64).filter(|change| change.is_finite())?;
        let gap = powers.log_scale.abs();
        let wanted = ((depth / gap) as usize).clamp(5, LARGEST_POWER) | 1;
        if steps > 8 && 3 * power > 2 * wanted || powers.log_scale > 0.2 {
            return (gap > LEAST_ESTIMATED_GAP).then(|| powers.log_scale.exp());
        }
        start = krylov.power().0;
        power = wanted;
    }
    None
}

/// A direction drawn uniformly from the constrained states, always the same for the same size.
pub(super) fn random_start(model: &dyn Model) -> Vec<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(model.len() as u64);
    let mut start = Vec::with_capacity(model.len() + 1);
    // Marsaglia's polar method gives two Gaussian numbers at a time.
    while start.len() < model.len() {
        let [a, b] = [(); 2].map(|()| rng.random_range(-1.0..1.0));
        let square: f64 = a * a + b * b;
        if square < 1.0 && square > 0.0 {
            let stretch = (-2.0 * square.ln() / square).sqrt();
            start.extend([a * stretch, b * stretch]);
        }
    }
    start.truncate(model.len());
    model.project(&mut start);
    normalise(&mut start);
    start
}

/// The power gives the modulus of the eigenvalue but not its angle. A few steps on A itself, from
/// the vector found, give the eigenvalue and a residual that does not involve the power.
pub(super) fn unpowered(
    model: &mut dyn Model,
    mut vector: Vec<f64>,
    modulus: Option<f64>,
) -> Result<(Complex64, f64), Error> {
    normalise(&mut vector);
    let steps = model.order().min(6);
    let mut krylov = Krylov::new(&vector, steps);
    let mut apply = |state: &mut [f64]| {
        model.advance(state, 1);
        model.project(state);
    };
    while krylov.extend(&mut apply) > IDENTIFIED && krylov.steps() < steps {}
    let pairs = dense::eigenvalues(krylov.projected().to_owned())?
        .into_iter()
        .map(|value| krylov.ritz_pair(value));
    let misfit = |pair: &RitzPair| {
        pair.residual + modulus.map_or(0.0, |modulus| (pair.value.norm() - modulus).abs())
    };
    let best = pairs
        .filter(|pair| misfit(pair).is_finite())
        .min_by(|a, b| misfit(a).total_cmp(&misfit(b)));
    best.map(|pair| (pair.value, misfit(&pair)))
        .ok_or(Error::NO_ANSWER)
}
