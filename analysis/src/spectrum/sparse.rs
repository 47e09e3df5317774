//! The spectral radius of a large model, from products with it alone.
//!
//! The top of these spectra is clustered, so plain Arnoldi needs a long basis. A product costs far
//! less than orthogonalising against that basis, so Arnoldi's method runs on a power of the
//! operator, which crushes all but the outermost eigenvalues. The power grows until the outermost
//! Ritz pair has converged and the [`Guard`] shows that nothing lies beyond it.

use super::accuracy::Accuracy;
use super::guard::Guard;
use super::krylov::{BASIS_NUMBERS, Krylov, NEARLY_EXHAUSTED};
use super::powers::{Powers, unpowered};
use super::schedule::Schedule;
use crate::model::Model;
use crate::{Computation, Error, Radius};

/// A product with less than this share outside the basis adds nothing to it.
const EXHAUSTED: f64 = 1e-40;
/// A round with room for more steps mostly ends before it has taken more than these.
const USUAL_STEPS: usize = 54;
const LONGEST_BASIS: usize = 300;
/// Up to this many states, a step's products cost little beside orthogonalising and the Ritz values.
const SMALL: usize = 600;
/// On a larger model, a round that is about to pass may take this many times its steps. The next would
/// first have to win back what the basis has gained.
const STRETCH: usize = 2;
/// A guard with less slack seldom passes in a first round that is short.
const TIGHT: f64 = 1e-6;
/// That of the first round in both those cases.
pub(super) const HIGH_POWER: usize = 143;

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

/// A round under way.
pub(super) struct Round {
    krylov: Krylov,
    /// Those that it takes unless the guard is about to pass,
    steps: usize,
    /// and the most.
    room: usize,
    schedule: Schedule,
    log_estimate: f64,
}

pub(super) enum Progress {
    Going,
    Settled(Radius),
    /// The round has taken all its steps.
    Spent,
}

impl Round {
    /// The vector that the next step raises to the power.
    pub fn last(&self) -> &[f64] {
        self.krylov.last()
    }

    /// See [`Krylov::extend`].
    pub fn extend(&mut self, raise: impl FnOnce(&mut [f64])) -> f64 {
        self.krylov.extend(raise)
    }
}

impl Rounds {
    /// Whether the first round has the [`HIGH_POWER`].
    pub fn starts_high(model: &dyn Model, accuracy: Accuracy) -> bool {
        model.len() <= SMALL && accuracy.slack < TIGHT
    }

    /// `start` is the model's [`random_start`](super::powers::random_start).
    pub fn new(model: &mut dyn Model, mut start: Vec<f64>, accuracy: Accuracy) -> Self {
        let (power, capacity) = if Self::starts_high(model, accuracy) {
            (HIGH_POWER, 36)
        } else {
            (23, 24)
        };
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

    /// The direction of the highest power of the random start, and the logarithm of its length.
    pub fn warm_start(&self) -> (&[f64], f64) {
        (&self.start, self.log_start)
    }

    /// s^−power, by which a step's products are multiplied.
    pub fn scaling(&self) -> f64 {
        (-self.log_scale * self.power as f64).exp()
    }

    /// One more round. `None` if it does not settle the radius.
    pub fn next(
        &mut self,
        model: &mut dyn Model,
        accuracy: Accuracy,
    ) -> Result<Option<Radius>, Error> {
        let mut round = self.begin(accuracy)?;
        let mut powers = Powers {
            model,
            log_scale: self.log_scale,
        };
        loop {
            let new_share = round.extend(|state| powers.apply(state, self.power));
            match self.look(&mut round, new_share, powers.model, accuracy)? {
                Progress::Going => {}
                Progress::Settled(radius) => return Ok(Some(radius)),
                Progress::Spent => break,
            }
        }
        self.go_on_from(&round);
        Ok(None)
    }

    fn not_converged(&self) -> Error {
        Error::NotConverged {
            upper_bound: self.upper_bound,
        }
    }

    /// The next round, before its first step.
    pub fn begin(&self, accuracy: Accuracy) -> Result<Round, Error> {
        let length = self.start.len();
        if !self.log_start.is_finite() || self.products + 8 * self.power > accuracy.products {
            return Err(self.not_converged());
        }
        let stretch = if length > SMALL { STRETCH } else { 1 };
        let room = (stretch * self.capacity)
            .min(length)
            .min((BASIS_NUMBERS / length).max(8))
            .min((accuracy.products - self.products) / self.power);
        Ok(Round {
            krylov: Krylov::new(&self.start, room),
            steps: room.min(self.capacity),
            room,
            schedule: Schedule::default(),
            log_estimate: self.log_scale,
        })
    }

    /// Where a round stands after a step that had this share outside the basis.
    pub fn look(
        &mut self,
        round: &mut Round,
        new_share: f64,
        model: &mut dyn Model,
        accuracy: Accuracy,
    ) -> Result<Progress, Error> {
        let power = self.power;
        let krylov = &round.krylov;
        let mut last = krylov.steps() == round.steps || new_share < EXHAUSTED;
        if new_share.is_nan() {
            return Err(self.not_converged());
        }
        let is_due = round.schedule.is_due(krylov, power * model.len());
        if !last && new_share > NEARLY_EXHAUSTED && !is_due {
            return Ok(Progress::Going);
        }
        let ritz_values = krylov.ritz_values()?;
        let top = Radius::of(ritz_values.iter().copied(), Computation::Dense);
        if top.value > 0.0 {
            round.log_estimate = self.log_scale + top.value.ln() / power as f64;
        }
        let log_estimate = round.log_estimate;
        let guard = Guard {
            ritz_values: &ritz_values,
            log_scale: self.log_scale,
            power: power as f64,
            warm_up: self.products as f64,
            log_leftover: self.log_start + krylov.log_leftover(),
            log_overlap: accuracy.log_overlap(model.order()),
        };
        let log_bound = log_estimate + accuracy.log_margin(log_estimate);
        let shortfall = guard.shortfall(log_bound);
        round.schedule.note(krylov, shortfall, top.value.ln());
        if last && new_share >= EXHAUSTED && round.schedule.passes_within(round.room) {
            round.steps = (round.steps + round.steps.div_ceil(8)).min(round.room);
            last = false;
        }
        if shortfall < 0.0 {
            let pair = krylov.ritz_pair(top.eigenvalue);
            if pair.residual <= accuracy.residual * top.value {
                let vector = krylov.combine(&pair.coordinates);
                let (eigenvalue, residual) = unpowered(model, vector, Some(log_estimate.exp()))?;
                let computation = Computation::Sparse {
                    residual,
                    upper_bound: log_bound.exp(),
                };
                return Ok(Progress::Settled(Radius {
                    value: log_estimate.exp(),
                    ..Radius::of([eigenvalue], computation)
                }));
            }
        }
        if !last {
            return Ok(Progress::Going);
        }
        if self.products + (krylov.steps() + 32) * power + 64 > accuracy.products {
            self.upper_bound = guard.bound(log_estimate);
        }
        Ok(Progress::Spent)
    }

    /// The work so far is kept: the next round starts from the highest power reached.
    fn go_on_from(&mut self, round: &Round) {
        let (vector, log_length) = round.krylov.power();
        let done = round.krylov.steps() * self.power;
        self.log_start += log_length + done as f64 * self.log_scale;
        self.start = vector;
        self.products += done;
        self.log_scale = round.log_estimate;
        self.power = 4 * self.power + 3;
        // On an arc the depth of the m-th eigenvalue grows as m², so a long basis saves many
        // products. It is as long as orthogonalising and the Ritz values stay cheap beside them.
        let cheap = (self.power * 3 / 5).min((self.power * self.start.len() / 200).isqrt());
        self.capacity = (self.capacity * 3 / 2)
            .min(160)
            .max(cheap.min(LONGEST_BASIS));
    }
}
