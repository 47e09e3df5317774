//! A weighted ‖x‖₁ within bounds: the lasso, non-negative least squares and boxes.

use crate::costs::{Penalty, Term};
use crate::vectors::vectorised;
use crate::{Error, limits};

/// The terms are repeated to at least this many, so that a loop over them fills the vector units.
const TILE: usize = 64;

/// g(x) = Σ weight_k·|x_k| while every x_k is within its bounds, and infinity otherwise.
///
/// Its prox is exactly within the bounds, and its zeros are exact.
#[derive(Debug, Clone, PartialEq)]
pub struct BoundedL1 {
    terms: Vec<Term>,
    /// The weights, the lower and the upper bounds, each repeated a whole number of times.
    tiles: [Vec<f64>; 3],
}

#[inline(always)]
fn clamped(value: f64, lower: f64, upper: f64) -> f64 {
    // A NaN stays one, so that a run which has overflowed is seen to.
    let above = if value < lower { lower } else { value };
    if above > upper { upper } else { above }
}

impl Term {
    /// The term of a variable that has no penalty.
    pub const NONE: Self = Self {
        weight: 0.0,
        lower: f64::NEG_INFINITY,
        upper: f64::INFINITY,
    };

    #[inline(always)]
    pub(crate) fn prox(&self, t: f64, v: f64) -> f64 {
        let reach = t * self.weight;
        clamped(v - clamped(v, -reach, reach), self.lower, self.upper)
    }

    fn check(&self) -> Result<(), String> {
        let Self {
            weight,
            lower,
            upper,
        } = *self;
        if !(0.0..=limits::SIZE).contains(&weight) {
            Err(format!("the weight {weight} is not between 0 and 1e100"))
        } else if lower.is_nan() || upper.is_nan() {
            Err("a bound is NaN".into())
        } else if lower > upper {
            Err(format!(
                "the lower bound {lower} is above the upper {upper}"
            ))
        } else if lower > limits::SIZE || upper < -limits::SIZE {
            Err("its bounds leave only values beyond 1e100".into())
        } else {
            Ok(())
        }
    }
}

impl BoundedL1 {
    /// Takes each variable's weight and its bounds. An open end is infinite.
    pub fn new(weights: &[f64], bounds: &[(f64, f64)]) -> Result<Self, Error> {
        if weights.len() != bounds.len() {
            return Err(Error::Costs(format!(
                "sizes differ: the penalty has {} weights and {} pairs of bounds",
                weights.len(),
                bounds.len()
            )));
        }
        limits::check_costs(1, weights.len())?;
        let mut terms = Vec::new();
        for (k, (&weight, &(lower, upper))) in weights.iter().zip(bounds).enumerate() {
            let term = Term {
                weight,
                lower,
                upper,
            };
            term.check()
                .map_err(|cause| Error::Costs(format!("variable {k} of the penalty: {cause}")))?;
            terms.push(term);
        }
        let tiled = |part: fn(&Term) -> f64| {
            let once: Vec<f64> = terms.iter().map(part).collect();
            once.repeat(TILE.div_ceil(terms.len()))
        };
        let tiles = [
            tiled(|term| term.weight),
            tiled(|term| term.lower),
            tiled(|term| term.upper),
        ];
        Ok(Self { terms, tiles })
    }

    #[inline(always)]
    fn prox_of_tiles(&self, t: f64, points: &mut [f64]) {
        for tile in points.chunks_mut(self.tiles[0].len()) {
            let [weights, lowers, uppers] = self.tiles.each_ref().map(|all| &all[..tile.len()]);
            for (k, entry) in tile.iter_mut().enumerate() {
                let term = Term {
                    weight: weights[k],
                    lower: lowers[k],
                    upper: uppers[k],
                };
                *entry = term.prox(t, *entry);
            }
        }
    }
}

impl Penalty for BoundedL1 {
    fn prox(&self, t: &f64, v: &mut [f64]) {
        for (entry, term) in v.iter_mut().zip(&self.terms) {
            *entry = term.prox(*t, *entry);
        }
    }

    fn prox_each(&self, t: &f64, _: usize, points: &mut [f64]) {
        vectorised(
            #[inline(always)]
            || self.prox_of_tiles(*t, points),
        );
    }

    fn terms(&self) -> Option<&[Term]> {
        Some(&self.terms)
    }
}
