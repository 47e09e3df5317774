//! Adds a number of steps to a Lyapunov function.

use super::class::Class;
use super::premises::{root_above, three_digits};
use crate::certificate::{Lyapunov, Steps};
use crate::exact::{Exact, Rational};
use a2dmm_analysis::internal::weight_of_x;
use a2dmm_analysis::lyapunov::Candidate;
use a2dmm_checker::internal::{first_value, is_within_accuracy, lyapunov_matrix};
use a2dmm_solver::Scalar;
use a2dmm_solver::internal::{FirstError, Row};

/// The share of x's weight in P that is claimed. The rest is for rounding.
const CLAIMED_WEIGHT: f64 = 0.9;
/// Floating point misses the least number of steps by at most this many, and this share.
const MISSED_STEPS: u64 = 2;
const MISSED_SHARE: f64 = 1e-9;

/// How near every node must come to the optimum, and under faults with which probability.
#[derive(Debug, Clone)]
pub struct Goal {
    pub accuracy: Rational,
    pub confidence: Option<Rational>,
    /// Whether the user asked for it, so that it is worth minutes.
    pub is_asked_for: bool,
}

/// A solution of the matrix inequality, from which to count steps.
pub struct Counting<'a> {
    pub class: &'a Class,
    pub candidate: &'a Candidate,
    /// The same, rounded.
    pub lyapunov: &'a Lyapunov,
    pub rate: &'a Rational,
    /// Each node's x, over the states.
    pub estimates: &'a [Row<f64>],
    pub first: &'a FirstError,
}

impl Counting<'_> {
    /// With the least number of steps that its constant allows.
    pub fn steps(&self, goal: &Goal) -> Option<Steps> {
        let mut premises = self.class.premises.clone()?;
        premises.dimension = premises
            .dimension
            .filter(|_| self.first.needs_the_dimension());
        let weight = weight_of_x(&self.candidate.matrix, self.estimates)?;
        let weight = three_digits(CLAIMED_WEIGHT * weight)?;
        let p = lyapunov_matrix(self.lyapunov, 0, &Rational::ONE).ok()?;
        let mut square = first_value(&p, self.first, &self.class.ranges, &premises).ok()? / &weight;
        if self.first.takes_a_step {
            square /= self.rate.sqr();
        }
        // A start at the optimum has the constant 0, which the format does not allow.
        let constant = root_above(&square).filter(|root| !root.0.is_zero());
        let constant = constant.or(square.is_zero().then(|| Exact(goal.accuracy.clone())))?;

        let risk = Rational::ONE - goal.confidence.clone().unwrap_or_default();
        let to_gain =
            constant.0.float().ln() - goal.accuracy.float().ln() - risk.float().ln() / 2.0;
        let estimate = to_gain / -(self.rate - Rational::ONE).float().ln_1p();
        let least = (estimate as u64).max(1);
        let safe = ((estimate * (1.0 + MISSED_SHARE)) as u64).saturating_add(MISSED_STEPS);
        let mut steps = Steps {
            steps_bound: 0,
            accuracy: Exact(goal.accuracy.clone()),
            confidence: goal.confidence.clone().map(Exact),
            constant,
            weight_of_x: Exact(weight),
            premises,
        };
        for count in [least, least.saturating_add(1), safe] {
            steps.steps_bound = count;
            if is_within_accuracy(&steps, self.rate) {
                return Some(steps);
            }
        }
        None
    }
}
