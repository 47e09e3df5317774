//! The rational function of the filter, and where its poles go.
//!
//! Take an eigenvalue at the depth y inside the circle. A product damps it by e^(−y). A [`Pole`] at
//! the height d above the circle, and the distance x along it, damps it by about
//! e^(−2dy/(d² + x²)). So a pole is worth 2/d products, but only within d of its place. A cluster
//! needs a ladder of poles that leads down to it. An arc that runs along the circle needs one pole,
//! as high as the arc's outer part is long, and used many times.

use super::closing_in::{LOWEST_POLE, Shifts};
use super::inverse::Near;
use super::krylov::scale;
use super::pole::Pole;
use crate::model::Model;
use crate::model::resolvent::Effort;
use num_complex::Complex64;

/// The largest ratio between the heights of two poles in a ladder.
const LADDER: f64 = 40.0;
/// Above this height, as a share of the radius, a short power does as well.
const TOP_RUNG: f64 = 0.01;
/// A pole solves for a matrix within this share of its height, or if it is used often, of the
/// circle's distance from its eigenvalue.
const SHARE_IN_ERROR: f64 = 0.02;
/// No factorisation is expected to do better.
const ROUNDING: f64 = 1e-13;
const LEAST_POWER: usize = 9;
/// The first power costs as much as orthogonalising against so many vectors. Where products are
/// cheap, the longer basis of a lower one would cost more than it saves.
const FIRST_POWER: f64 = 140.0;
/// It is at most this high on a small model,
const HIGHEST_IF_SMALL: usize = 47;
/// and on a large one, which mostly goes on to poles.
const HIGHEST_IF_LARGE: usize = 15;
/// The most states of a small one.
const SMALL: usize = 10_000;
/// A factor that leaves less than this share of an eigenvector has its zero on the eigenvalue.
const ON_THE_ZERO: f64 = 0.2;
/// What may be left of such a vector in the start. The guard looks for larger shares.
const REMOVED_TO: f64 = 1e-9;
/// A stronger function costs this many times as much.
const GROWTH: f64 = 1.8;
/// A pole damps only what is near it, so the power always gets this share of the added work.
const SHARE_OF_POWER: f64 = 0.1;
/// It keeps this share of the work that it had, since the pole takes over the nearer crowds.
const POWER_KEPT: f64 = 0.3;
/// The other poles keep this share of theirs.
const USES_KEPT: f64 = 0.4;
/// The next crowd mostly lies nearer, so a pole stands lower than is best against this one.
const SHARE_OF_HEIGHT: f64 = 0.5;
/// A pole that is at hand serves if it has this share of the best one's gain.
const GOOD_ENOUGH: f64 = 0.9;
/// Each costs memory.
const MOST_POLES: usize = 8;

struct Factor<'a> {
    pole: Pole<'a>,
    uses: usize,
}

/// f(σ) = (σ/R)ᵏ times the factors of some poles. It has modulus 1 on the circle of radius R.
pub(super) struct Factors<'a> {
    factors: Vec<Factor<'a>>,
    power: usize,
    /// R.
    radius: f64,
    /// How far R lies beyond the outermost eigenvalue that is known.
    margin: f64,
}

/// How far a crowd is taken to reach. Its error is that of its most distinct part, so a pole off
/// the real axis, which is costly and narrow, must allow for more.
fn reach(crowd: &Near, place: Complex64) -> f64 {
    crowd.error * if place.im == 0.0 { 1.0 } else { 3.0 }
}

impl<'a> Factors<'a> {
    pub fn new(shifts: &Shifts) -> Self {
        let power = (FIRST_POWER * shifts.effort.orthogonalising) as usize;
        let highest = if shifts.model.len() > SMALL {
            HIGHEST_IF_LARGE
        } else {
            HIGHEST_IF_SMALL
        };
        Self {
            factors: Vec::new(),
            power: power.clamp(LEAST_POWER, highest),
            radius: 0.0,
            margin: 0.0,
        }
    }

    /// Moves the circle out to `radius`, just beyond the eigenvalue `outer`.
    pub fn enclose(
        &mut self,
        shifts: &mut Shifts<'a, '_>,
        outer: &Near,
        radius: f64,
        start: &mut [f64],
    ) {
        let margin = radius - outer.eigenvalue.norm();
        self.radius = radius;
        self.margin = margin;
        let is_removed = self.remove(shifts, outer, start);
        let is_outside = |pole: &Pole| pole.place().norm() > radius + margin;
        self.factors.retain(|factor| is_outside(&factor.pole));
        shifts.spare.retain(is_outside);
        if outer.is_real() {
            self.add_ladder(shifts, outer, is_removed);
        }
        // Products cost little beside the solves.
        let solves = self.cost(shifts.effort) - self.power as f64;
        self.power = self.power.max((solves / 4.0) as usize) | 1;
    }

    /// Takes `outer` out of `start`, if the zero of a pole at hand falls on it. No later step then
    /// needs that pole, provided that the others tell the two sides of the circle apart.
    fn remove(&self, shifts: &mut Shifts<'a, '_>, outer: &Near, start: &mut [f64]) -> bool {
        let in_use = self.factors.iter().map(|factor| &factor.pole);
        let is_rough = |pole: &Pole| pole.error() > SHARE_IN_ERROR * self.margin;
        if in_use.chain(&shifts.spare).any(is_rough) {
            return false;
        }
        let left_by = |pole: &Pole| pole.modulus_at(self.radius, outer.eigenvalue);
        let falls_on_it =
            |pole: &Pole| pole.place().norm() > self.radius && left_by(pole) < ON_THE_ZERO;
        let Some(index) = shifts.spare.iter().position(falls_on_it) else {
            return false;
        };
        let pole = shifts.spare.remove(index);
        let left = left_by(&pole).max(pole.error() / self.margin);
        let uses = (REMOVED_TO.ln() / left.max(REMOVED_TO).ln()).ceil();
        pole.apply(shifts.model, self.radius, uses as usize, start);
        shifts.spent += uses * pole.cost(shifts.effort);
        true
    }

    /// Poles from where `outer` stands out of its cluster, up to where the power takes over.
    fn add_ladder(&mut self, shifts: &mut Shifts<'a, '_>, outer: &Near, is_removed: bool) {
        let radius = self.radius;
        let side = outer.eigenvalue.re.signum();
        let height = |pole: &Pole| pole.place().re * side - radius;
        let is_rung =
            |pole: &Pole| pole.place().im == 0.0 && pole.error() <= SHARE_IN_ERROR * height(pole);
        let spare = shifts.spare.extract_if(.., |pole| is_rung(pole));
        self.factors
            .extend(spare.map(|pole| Factor { pole, uses: 1 }));

        let spacing = Some(outer.spacing).filter(|spacing| spacing.is_finite());
        let lowest = (LOWEST_POLE * self.margin).max(spacing.unwrap_or(0.0) / 10.0);
        let top = TOP_RUNG * radius;
        let mut last = if is_removed { lowest } else { 0.0 };
        let mut next = (last * LADDER).max(lowest).min(top);
        while last < top / 4.0 {
            let rungs = self.factors.iter().filter(|factor| is_rung(&factor.pole));
            let within_reach = rungs
                .map(|factor| height(&factor.pole))
                .filter(|&height| height > last && height <= 2.0 * next)
                .reduce(f64::max);
            if let Some(height) = within_reach {
                last = height.max(lowest);
            } else {
                // Very close to 1 a factorisation is too rough, and a pole further out must do.
                let mut heights = [0.75, 3.0, 12.0, 48.0].map(|far| far * next).into_iter();
                let tolerance = |d: f64| SHARE_IN_ERROR * if is_removed { self.margin } else { d };
                let at = |d: f64| shifts.pole((side * (radius + d)).into(), tolerance(d));
                let Some(pole) = heights.find_map(at) else {
                    return;
                };
                last = height(&pole);
                self.factors.push(Factor { pole, uses: 1 });
            }
            next = (last * LADDER).min(top);
        }
    }

    /// A radius beyond which |f| is at least `size`, which is 1 or more.
    pub fn radius_at(&self, size: f64) -> f64 {
        self.radius * size.powf(1.0 / self.power as f64)
    }

    /// In products.
    pub fn cost(&self, effort: Effort) -> f64 {
        let solves = |factor: &Factor| factor.uses as f64 * factor.pole.cost(effort);
        self.power as f64 + self.factors.iter().map(solves).sum::<f64>()
    }

    /// How many products a pole at `place` is worth against the eigenvalues around `crowd`.
    fn gain(&self, place: Complex64, crowd: &Near) -> f64 {
        let height = place.norm() - self.radius;
        let depth = self.radius - crowd.eigenvalue.norm();
        let aside = (place.arg() - crowd.eigenvalue.arg()) * self.radius;
        let spread = depth.max(0.0).hypot(reach(crowd, place));
        2.0 * height * self.radius / (height * height + aside * aside + spread * spread)
    }

    /// The best places for a pole against `crowd`: on the real axis, and off it.
    fn places(&self, crowd: &Near) -> Vec<Complex64> {
        let radius = self.radius;
        let above = |foot: Complex64| {
            let best = (foot - crowd.eigenvalue).norm().hypot(reach(crowd, foot));
            let height = (SHARE_OF_HEIGHT * best).max(LOWEST_POLE * self.margin);
            foot * (1.0 + height / radius)
        };
        let mut places = vec![above(radius.copysign(crowd.eigenvalue.re).into())];
        if !crowd.is_real() {
            places.push(above(Complex64::from_polar(radius, crowd.eigenvalue.arg())));
        }
        places
    }

    /// Adds work where it damps `crowd` the most. The function will be applied about `times` times.
    pub fn strengthen(&mut self, shifts: &mut Shifts<'a, '_>, crowd: &Near, times: usize) {
        let effort = shifts.effort;
        let added = (GROWTH - 1.0) * self.cost(effort).max(2.0 * effort.solve);
        let mut products = self.power as f64 + added;
        if let Some(chosen) = self.best_against(shifts, crowd, added, times) {
            for (k, other) in self.factors.iter_mut().enumerate() {
                if k == chosen {
                    continue;
                }
                let uses = (USES_KEPT * other.uses as f64).ceil() as usize;
                products += (other.uses - uses) as f64 * other.pole.cost(effort);
                other.uses = uses;
            }
            let factor = &mut self.factors[chosen];
            let kept = POWER_KEPT * self.power as f64 + SHARE_OF_POWER * added;
            factor.uses += ((products - kept) / factor.pole.cost(effort)).ceil() as usize;
            products = kept;
        }
        // Odd powers keep σ and −σ apart.
        self.power = (products as usize).max(LEAST_POWER) | 1;
        self.factors.retain(|factor| factor.uses > 0);
    }

    /// The factor on which `added` products' work damps `crowd` the most, which may be a new one.
    /// `None` if the power does as well.
    fn best_against(
        &mut self,
        shifts: &mut Shifts<'a, '_>,
        crowd: &Near,
        added: f64,
        times: usize,
    ) -> Option<usize> {
        let tolerance = (SHARE_IN_ERROR * self.margin).max(ROUNDING);
        let spare = shifts.spare.drain(..);
        self.factors
            .extend(spare.map(|pole| Factor { pole, uses: 0 }));

        // A merit is the gain for the work of one product.
        let mut merit = 1.0;
        let mut chosen = None;
        for (k, Factor { pole, .. }) in self.factors.iter().enumerate() {
            let own = self.gain(pole.place(), crowd) / pole.cost(shifts.effort);
            if own > merit && pole.error() <= tolerance {
                merit = own;
                chosen = Some(k);
            }
        }
        let merit_of_new = |place: Complex64| {
            let Effort {
                factorisation,
                solve,
                ..
            } = shifts.effort_at(place);
            let uses = times as f64 * (added / solve).max(1.0);
            GOOD_ENOUGH * self.gain(place, crowd) / (solve + factorisation / uses)
        };
        let mut places: Vec<_> = self.places(crowd);
        places.retain(|&place| merit_of_new(place) > merit);
        places.sort_by(|a, b| merit_of_new(*b).total_cmp(&merit_of_new(*a)));
        if self.factors.iter().filter(|factor| factor.uses > 0).count() < MOST_POLES
            && let Some(pole) = places.into_iter().find_map(|at| shifts.pole(at, tolerance))
        {
            chosen = Some(self.factors.len());
            self.factors.push(Factor { pole, uses: 0 });
        }
        chosen
    }

    /// Replaces `state` by f(A)·state.
    pub fn apply(&self, model: &mut dyn Model, state: &mut [f64]) {
        for Factor { pole, uses } in &self.factors {
            pole.apply(model, self.radius, *uses, state);
        }
        for done in (0..self.power).step_by(16) {
            let times = 16.min(self.power - done);
            model.advance(state, times);
            model.project(state);
            scale(state, self.radius.powi(-(times as i32)));
        }
    }
}
