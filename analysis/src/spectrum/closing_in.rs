//! Turns a rough place into an eigenvalue, by shifts that close in on it from outside.

use super::accuracy::Accuracy;
use super::inverse::{Inverse, Near};
use super::krylov::normalise;
use super::pole::Pole;
use super::powers::random_start;
use crate::model::Model;
use crate::model::resolvent::{Effort, Structure};
use num_complex::Complex64;

/// An eigenvalue's error must be below this share of its distance from the circle,
const SHARE_OF_GAP: f64 = 1e-3;
/// though it cannot be below this.
const ROUNDING: f64 = 1e-15;
/// Within this distance of the circle, the residual that is aimed for falls with the distance.
const FINER_WITHIN: f64 = 1e-5;
/// The tolerance of a solve that only finds the neighbourhood of an eigenvalue.
const ROUGH_SOLVE: f64 = 1e-7;
/// A shift that fails this far from its eigenvalue fails for another reason.
const WIDEST_CLEARANCE: f64 = 1e-4;
/// A shift comes no nearer to its aim than this share of the way from the one before.
const CLOSEST_APPROACH: f64 = 1e-5;
/// The first shift lies this far outside the circle, clear of the structural eigenvalues.
const PAST_ONE: f64 = 1e-6;
const MOST_SHIFTS: usize = 8;
/// The same where some have failed, and the rest must keep their distance.
const MOST_DISTANT_SHIFTS: usize = 32;
/// The lowest pole of a filter stands this many times higher than its circle lies beyond the
/// eigenvalue.
pub(super) const LOWEST_POLE: f64 = 8.0;
/// An eigenvalue stands alone if its neighbours are this many times as far away as that circle.
const ALONE: f64 = 1000.0;
/// A zero is aimed at it once a shift could come within so many of those. Its error is mostly far
/// smaller than the bound.
const ROUGHEST_AIM: f64 = 30.0;
/// About how many solves a shift takes.
const SOLVES: f64 = 12.0;
/// Each costs memory.
const MOST_SPARE: usize = 3;

/// The factorisations of one model.
pub(super) struct Shifts<'a, 'm> {
    pub model: &'m mut dyn Model,
    structure: &'a dyn Structure,
    pub effort: Effort,
    /// The random start of every search.
    pub start: &'m [f64],
    /// The work so far, in products.
    pub spent: f64,
    /// Factorisations are the main cost, so those that found an eigenvalue serve as poles too.
    pub spare: Vec<Pole<'a>>,
    pub accuracy: Accuracy,
}

impl<'a, 'm> Shifts<'a, 'm> {
    pub fn new(
        model: &'m mut dyn Model,
        structure: &'a dyn Structure,
        start: &'m [f64],
        accuracy: Accuracy,
    ) -> Self {
        Self {
            start,
            model,
            structure,
            effort: structure.effort(),
            spent: 0.0,
            spare: Vec::new(),
            accuracy,
        }
    }

    pub fn effort_at(&self, place: Complex64) -> Effort {
        if place.im == 0.0 {
            self.effort
        } else {
            self.effort.complex()
        }
    }

    /// In products, off the real axis.
    pub fn cost_of_a_shift(&self) -> f64 {
        let effort = self.effort.complex();
        effort.factorisation + SOLVES * effort.solve
    }

    /// See [`Inverse::new`].
    pub fn pole(&mut self, place: Complex64, error: f64) -> Option<Pole<'a>> {
        self.spent += self.effort_at(place).factorisation;
        Pole::new(self.model, self.structure, place, error, self.start)
    }

    /// The error that an eigenvalue may have.
    fn goal(&self) -> impl Fn(Complex64) -> f64 + Copy + use<> {
        let residual = self.accuracy.residual;
        move |found| {
            residual
                .min(SHARE_OF_GAP * (1.0 - found.norm()).abs())
                .max(ROUNDING)
        }
    }

    /// What the solves at one shift aim for. Next to the circle the guard's margin is a good part of
    /// the distance from it, and no longer tells two close eigenvalues apart. The residual has to,
    /// even if the outer one has only a small share in the vector.
    fn finer_goal(&self) -> impl Fn(Complex64) -> f64 + Copy + use<> {
        let goal = self.goal();
        let share_of_gap = self.accuracy.residual / FINER_WITHIN;
        move |found| {
            goal(found)
                .min(share_of_gap * (1.0 - found.norm()).abs())
                .max(ROUNDING)
        }
    }

    /// The outermost of the eigenvalues next to 1.
    pub fn near_one(&mut self) -> Option<Near> {
        self.close_in((1.0 + PAST_ONE).into(), self.start.to_vec())
    }

    /// The outermost of the eigenvalues next to `rough`.
    pub fn follow(&mut self, rough: Near) -> Option<Near> {
        if rough.error <= self.goal()(rough.eigenvalue) {
            return Some(rough);
        }
        let clearance = clearance(&rough);
        self.close_in(outside(rough.aim(), clearance), rough.vector)
    }

    /// Unless the neighbours of a real eigenvalue are too close for that, one shift also serves as a
    /// pole. If they are far, it stands where its zero falls on the eigenvalue.
    fn clearance_of_a_pole(&self, near: &Near, least: f64, spacing: f64) -> Option<f64> {
        let modulus = near.aim().norm();
        let margin = self.accuracy.log_margin(modulus.ln()) * modulus;
        let lowest = LOWEST_POLE * margin;
        if !near.is_real() {
            None
        } else if spacing > ALONE * margin && least < ROUGHEST_AIM * margin {
            Some(2.0 * margin)
        } else {
            (least < lowest && lowest < spacing).then_some(lowest)
        }
    }

    fn close_in(&mut self, mut shift: Complex64, mut vector: Vec<f64>) -> Option<Near> {
        let goal = self.goal();
        let finer_goal = self.finer_goal();
        let mut aim = shift;
        let mut tolerance = ROUGH_SOLVE;
        let mut least_clearance = 0.0;
        let mut spacing = f64::INFINITY;
        let mut has_placed_a_pole = false;
        self.spare.clear();
        for round in 0..MOST_DISTANT_SHIFTS {
            normalise(&mut vector);
            let Some(pole) = self.pole(shift, tolerance) else {
                // Corrections fail on a shift nearer to an eigenvalue than the factorisation's
                // error.
                least_clearance = Some(20.0 * (shift - aim).norm())
                    .filter(|&clearance| round > 0 && clearance < WIDEST_CLEARANCE)?;
                shift = outside(aim, least_clearance);
                continue;
            };
            let mut near = pole.near(self.model, &vector, spacing.is_infinite(), finer_goal)?;
            self.spent += SOLVES * pole.cost(self.effort);
            // What has been found belongs to the matrix that the factorisation solves for.
            near.error = near.error.max(pole.error());
            // Ritz values lie further apart than eigenvalues do.
            spacing = spacing.min(near.spacing);
            if self.spare.len() < MOST_SPARE {
                self.spare.push(pole);
            }
            if near.error <= goal(near.eigenvalue) {
                near.eigenvalue.im = near.eigenvalue.im.abs();
                return Some(Near { spacing, ..near });
            } else if least_clearance == 0.0 && round + 1 >= MOST_SHIFTS {
                break;
            }
            aim = near.aim();
            let mut clearance = clearance(&near)
                .max(CLOSEST_APPROACH * (shift - aim).norm())
                .max(least_clearance);
            if !has_placed_a_pole
                && let Some(own) = self.clearance_of_a_pole(&near, clearance, spacing)
            {
                has_placed_a_pole = true;
                clearance = own;
            }
            shift = outside(aim, clearance);
            tolerance = goal(near.eigenvalue);
            vector = near.vector;
        }
        None
    }
}

/// How far outside of `rough` the next shift goes. On the real axis it must be past the end of the
/// cluster. Off it the error is mostly a spread along the circle.
fn clearance(rough: &Near) -> f64 {
    rough.error * if rough.is_real() { 3.0 } else { 0.3 }
}

fn outside(place: Complex64, distance: f64) -> Complex64 {
    place * (1.0 + distance / place.norm())
}

/// Roughly the modulus of the outermost eigenvalue next to 1, from one shift.
pub(super) fn slowest(model: &mut dyn Model, structure: &dyn Structure) -> Option<f64> {
    let start = random_start(model);
    let inverse = Inverse::new(model, structure, 1.0 + PAST_ONE, ROUGH_SOLVE, &start)?;
    let goal = |found: Complex64| SHARE_OF_GAP * (1.0 - found.norm()).abs();
    let near = inverse.near(model, &start, true, goal)?;
    Some(near.eigenvalue.norm() - near.error)
}
