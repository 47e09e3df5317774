//! Radii without a guard, which only steer a search.

use super::closing_in::slowest;
use super::krylov::{Krylov, NEARLY_EXHAUSTED};
use super::powers::{Powers, random_start};
use crate::model::Model;
use crate::model::resolvent::Structure;
use num_complex::Complex64;

/// Nearer to the circle than this, an estimate is too rough to steer by.
const LEAST_GAP: f64 = 2e-3;
const LARGEST_POWER: usize = 151;

/// A step of Arnoldi's method takes so many products, over the radius's distance from 1.
pub(crate) const ROUGH: f64 = 2.0;
pub(crate) const MIDDLING: f64 = 5.0;
pub(crate) const FINE: f64 = 8.0;

/// `None` if the radius is too near 1 for an estimate. The slowest modes are small beside the
/// others in a random state, so powers are late to show them, and a `structure` finds them first.
pub(crate) fn radius(
    model: &mut dyn Model,
    structure: Option<&dyn Structure>,
    depth: f64,
) -> Option<f64> {
    let slowest = structure
        .and_then(|structure| slowest(model, structure))
        .unwrap_or(0.0);
    if (1.0 - slowest).abs() <= LEAST_GAP {
        return None;
    }
    by_powers(model, depth).map(|value| value.max(slowest))
}

/// The radius to a few hundredths of its distance from 1, for a fixed amount of work. `None`
/// if the radius is too near 1 for that.
fn by_powers(model: &mut dyn Model, depth: f64) -> Option<f64> {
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
        let values = krylov.ritz_values().ok()?;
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
            return (gap > LEAST_GAP).then(|| powers.log_scale.exp());
        }
        start = krylov.power().0;
        power = wanted;
    }
    None
}
