//! The spectral radius when eigenvalues crowd together, as on long graphs and real data.
//!
//! Shift and invert finds an eigenvalue of such a crowd at once, but says nothing of the others. So
//! the [`Guard`] then runs on a rational function f of the operator, which has modulus 1 on a circle
//! just beyond that eigenvalue, and more outside it. If f(A) has no eigenvalue of modulus 1 or more,
//! A has none beyond the circle. Inside the circle f is small where the eigenvalues crowd, which a
//! power would take millions of products to be.
//!
//! A round that does not settle it shows either an eigenvalue further out, which moves the circle,
//! or the crowd that is in the way, against which the [`Factors`] of f are strengthened.

use super::closing_in::Shifts;
use super::factors::Factors;
use super::guard::Guard;
use super::inverse::Near;
use super::krylov::{BASIS_NUMBERS, Krylov, NEARLY_EXHAUSTED, RitzPair, normalise};
use super::schedule::Schedule;
use crate::{Computation, Error, Radius};
use num_complex::Complex64;

/// A Ritz value with this relative residual is an eigenvalue.
const CONVERGED: f64 = 1e-10;
/// The steps of a round are between these. They grow with the cost of one, beside which
/// orthogonalising must stay cheap.
const STEPS: (usize, usize) = (36, 240);
/// A round that has begun takes so many, even if the work is used up.
const FEWEST_STEPS: usize = 8;
/// The products that it takes to orthogonalise against one vector.
const ORTHOGONALISING: f64 = 0.6;
/// From a quarter of its steps on, a round ends if the guard is still this far from passing.
const HOPELESS: f64 = 19.0;
/// Eigenvalues beyond the circle are followed up once they have grown by this logarithm.
const GROWN: f64 = 2.0;
/// Little of a round survives a move of the circle. So any Ritz value beyond it is followed up,
/// once the round has done the work of this many shifts. Each false alarm doubles that.
const WORK_PER_FOLLOW: f64 = 6.0;
/// A costly factorisation pays only if a solve with it damps this many times as much as products
/// of the same cost. That is measured on the outermost few, and the guard has a wider crowd to pass.
const LEAST_MERIT: f64 = 50.0;
/// Off the real axis that crowd is mostly a long arc, of which a pole damps little. So there a
/// factorisation may cost only this share of what it may on the axis.
const SHARE_FOR_AN_ARC: f64 = 0.125;

/// `None` if this way breaks down, and an error if it has used up the work that is allowed.
type Settled = Result<Option<Radius>, Error>;

struct Filter<'a, 'm> {
    shifts: Shifts<'a, 'm>,
    factors: Factors<'a>,
    /// What the rounds so far have made of the random start, and the logarithm of its length.
    start: Vec<f64>,
    log_start: f64,
    /// See [`WORK_PER_FOLLOW`].
    patience: f64,
}

enum Outcome {
    NothingBeyond,
    Beyond(Near),
    /// With the crowd that keeps the guard from passing.
    Hindered(Near),
    /// With the radius that the guard does exclude.
    OutOfWork(Option<f64>),
}

impl Filter<'_, '_> {
    fn cost_of_a_step(&self) -> f64 {
        self.factors.cost(self.shifts.effort)
    }

    fn steps(&self) -> usize {
        let length = self.start.len();
        ((self.cost_of_a_step() / 3.0) as usize)
            .clamp(STEPS.0, STEPS.1)
            .min((BASIS_NUMBERS / length).max(12))
            .min(length)
    }

    /// Roughly the eigenvalue behind a Ritz value of more than 1, if it may lie beyond `bound`.
    fn behind(&mut self, krylov: &Krylov, top: &RitzPair, bound: f64) -> Option<Near> {
        let rough = Near::identify(self.shifts.model, krylov.combine(&top.coordinates))?;
        (rough.eigenvalue.norm() + rough.error > bound).then_some(rough)
    }

    fn log_overlap(&self) -> f64 {
        self.shifts.accuracy.log_overlap(self.shifts.model.order())
    }

    /// Earlier rounds were on circles no larger than this one. They have only enlarged the share of
    /// an eigenvalue beyond it, so they count as a warm-up of 0.
    fn guard<'r>(&self, krylov: &Krylov, ritz_values: &'r [Complex64]) -> Guard<'r> {
        Guard {
            ritz_values,
            log_scale: 0.0,
            power: 1.0,
            warm_up: 0.0,
            log_leftover: self.log_start + krylov.log_leftover(),
            log_overlap: self.log_overlap(),
        }
    }

    /// Makes a round's work the start of the next, which is the shorter of two vectors. One is the
    /// highest power of f. The other is the image under the guard's own polynomial, divided by the
    /// least modulus of that beyond the circle. Neither has shrunk an eigenvector beyond it.
    fn keep(&mut self, krylov: &Krylov, shortfall: f64) {
        let (power, log_length) = krylov.power();
        let by_polynomial = shortfall + self.log_overlap();
        (self.start, self.log_start) = if by_polynomial < self.log_start + log_length {
            (krylov.last().to_vec(), by_polynomial)
        } else {
            (power, self.log_start + log_length)
        };
    }

    /// The same, unless eigenvalues beyond the old circle have swamped the rest.
    fn keep_unless_swamped(&mut self, krylov: &Krylov, shortfall: f64) {
        self.keep(krylov, shortfall);
        if self.log_start > 2.0 * GROWN || self.log_start.is_nan() {
            self.start = self.shifts.start.to_vec();
            self.log_start = 0.0;
        }
    }

    /// The last vector holds what the Ritz values have not captured, and f drops its inner part.
    fn crowd(&mut self, krylov: &Krylov) -> Option<Near> {
        let mut left = krylov.last().to_vec();
        self.factors.apply(self.shifts.model, &mut left);
        Near::identify(self.shifts.model, left)
    }

    /// Arnoldi's method on f(A), for at most about so many products. `None` if it breaks down.
    fn round(&mut self, bound: f64, most: f64) -> Option<Outcome> {
        let steps = self.steps();
        let cost = self.cost_of_a_step();
        let mut krylov = Krylov::new(&self.start, steps);
        let mut schedule = Schedule::default();
        let mut has_followed = false;
        let mut spent_at_follow = self.shifts.spent;
        loop {
            let new_share = krylov.extend(|state| self.factors.apply(self.shifts.model, state));
            self.shifts.spent += cost + ORTHOGONALISING * krylov.steps() as f64;
            let done = krylov.steps();
            let is_last = done == steps || done >= FEWEST_STEPS && self.shifts.spent > most;
            let is_due = schedule.is_due(&krylov, cost as usize * self.start.len());
            if !is_last && !is_due && new_share > NEARLY_EXHAUSTED {
                continue;
            }
            let ritz_values = krylov.ritz_values().ok()?;
            let guard = self.guard(&krylov, &ritz_values);
            let shortfall = guard.shortfall(0.0);
            if shortfall < 0.0 {
                return Some(Outcome::NothingBeyond);
            }
            schedule.note(&krylov, shortfall, 0.0);
            let top = krylov
                .ritz_pair(Radius::of(ritz_values.iter().copied(), Computation::Dense).eigenvalue);
            let size = top.value.norm();
            let has_converged = size > 1.0 && top.residual < CONVERGED * size;
            let has_grown = (size - top.residual).ln() * done as f64 > GROWN;
            let ends = is_last || 4 * done >= steps && shortfall > HOPELESS;
            let sticks_out = has_grown || ends && size - top.residual > 1.0;
            let waited = self.shifts.spent - spent_at_follow;
            let is_suspect = size > 1.0 && waited > self.patience * self.shifts.cost_of_a_shift();
            if is_suspect {
                spent_at_follow = self.shifts.spent;
                self.patience *= 2.0;
            }
            if (has_converged || is_suspect || sticks_out && !has_followed)
                && let Some(rough) = self.behind(&krylov, &top, bound)
            {
                has_followed = true;
                let found = self.shifts.follow(rough);
                if let Some(outer) = found.filter(|found| found.eigenvalue.norm() > bound) {
                    self.patience = WORK_PER_FOLLOW;
                    self.keep_unless_swamped(&krylov, shortfall);
                    return Some(Outcome::Beyond(outer));
                }
            }
            if has_converged {
                // It is not an eigenvalue beyond the circle, yet no round could get past it.
                return None;
            } else if is_last && self.shifts.spent > most {
                let excluded = guard.bound(size.ln().max(0.0));
                let radius = excluded.map(|size| self.factors.radius_at(size));
                return Some(Outcome::OutOfWork(radius));
            } else if ends {
                self.keep(&krylov, shortfall);
                return self.crowd(&krylov).map(Outcome::Hindered);
            }
        }
    }

    /// It gives a radius only if the guard has passed, and a lower bound only if the accuracy allows
    /// one.
    fn settle(mut self, mut outer: Near) -> Settled {
        let accuracy = self.shifts.accuracy;
        let mut most = accuracy.products as f64;
        loop {
            let value = outer.eigenvalue.norm();
            let bound = value * accuracy.log_margin(value.ln()).exp();
            let mut lower_bound = None;
            if let Some(cut) = accuracy.shortcut
                && let Some(radius) = cut.taken_at(outer.eigenvalue, outer.error)
            {
                lower_bound = Some(radius);
                most = most.min(self.shifts.spent + cut.after_products as f64);
            }
            if self.shifts.spent > most && lower_bound.is_some() {
                return Ok(lower_bound);
            }
            self.factors
                .enclose(&mut self.shifts, &outer, bound, &mut self.start);
            self.log_start += normalise(&mut self.start).ln();
            outer = loop {
                match self.round(bound, most) {
                    None => return Ok(lower_bound),
                    Some(Outcome::Beyond(found)) => break found,
                    Some(Outcome::Hindered(crowd)) => {
                        let times = self.steps();
                        self.factors.strengthen(&mut self.shifts, &crowd, times);
                    }
                    Some(Outcome::OutOfWork(upper_bound)) => {
                        return lower_bound
                            .map(Some)
                            .ok_or(Error::NotConverged { upper_bound });
                    }
                    Some(Outcome::NothingBeyond) => {
                        let computation = Computation::Sparse {
                            residual: outer.error,
                            upper_bound: bound,
                        };
                        return Ok(Some(Radius::of([outer.eigenvalue], computation)));
                    }
                }
            };
        }
    }
}

fn settle(shifts: Shifts, outer: Option<Near>) -> Settled {
    let Some(outer) = outer else {
        return Ok(None);
    };
    let filter = Filter {
        start: shifts.start.to_vec(),
        log_start: 0.0,
        patience: WORK_PER_FOLLOW,
        factors: Factors::new(&shifts),
        shifts,
    };
    filter.settle(outer)
}

/// The radius, by a search that begins just right of 1.
pub(super) fn radius_near_one(mut shifts: Shifts) -> Settled {
    let outer = shifts.near_one();
    settle(shifts, outer)
}

/// The radius, by a search that begins at the eigenvalues that `vector` is richest in. `None` also
/// if a factorisation there is worth more than `affordable` products, or would not pay.
pub(super) fn radius_from(mut shifts: Shifts, vector: &[f64], affordable: f64) -> Settled {
    let rough = Near::identify(shifts.model, vector.to_vec());
    let pays = |rough: &Near| {
        let effort = shifts.effort_at(rough.aim());
        let merit = 2.0 / rough.error / effort.solve;
        let share = if rough.is_real() {
            1.0
        } else {
            SHARE_FOR_AN_ARC
        };
        effort.is_affordable(share * affordable) && (effort.is_cheap() || merit > LEAST_MERIT)
    };
    let outer = rough.filter(pays).and_then(|rough| shifts.follow(rough));
    settle(shifts, outer)
}
