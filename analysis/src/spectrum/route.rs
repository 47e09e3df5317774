//! Which solver finds a model's radius, and how accurately.

use super::sparse::{Accuracy, Rounds};
use super::{dense, filter, sparse};
use crate::model::Model;
use crate::model::resolvent::Structure;
use crate::{Computation, Error, Radius};
use a2dmm_solver::limits;

/// The most states for which a dense matrix is formed.
pub(crate) const DENSE_STATES: usize = 5000;
/// The most states for the sparse solver.
const SPARSE_STATES: usize = 2_000_000;

/// Which eigenvalue solver to use.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// The closed form if there is one, dense up to 300 states, and sparse beyond. Up to 5,000
    /// states the dense solver takes over if the sparse one does not converge.
    Automatic,
    /// Dense, for at most 5,000 states.
    Dense,
    /// Sparse alone.
    Sparse,
}

/// Why a radius is wanted, which decides how it is computed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Answer(Route),
    /// One of many answers: the sparse solver is the quicker from a much smaller size.
    Sweep,
    /// One of many answers that are costly: the guard lies further out, but on the same side of the
    /// unit circle.
    Survey,
    /// A value that only steers a search.
    Search,
    /// Only the side of the unit circle matters, and only to steer a search.
    Screen,
}

/// Unless the eigenvalues are known to be crowded, powers get this many products before anything is
/// factorised.
const PATIENCE: usize = 4000;

pub(crate) fn radius<'s>(
    model: &mut dyn Model,
    purpose: Purpose,
    is_crowded: bool,
    structure: impl FnOnce() -> Option<Box<dyn Structure + 's>>,
) -> Result<Radius, Error> {
    let order = limits::check(
        "states in the reduced model",
        model.order() as u128,
        SPARSE_STATES,
    )?;
    let by_dense = |model: &mut dyn Model| {
        limits::check("states for the dense solver", order as u128, DENSE_STATES)?;
        Ok(Radius::of(
            dense::eigenvalues(model.dense())?,
            Computation::Dense,
        ))
    };
    let (dense_up_to, rescue_up_to) = match purpose {
        Purpose::Answer(Route::Dense) => (usize::MAX, 0),
        Purpose::Answer(Route::Sparse) => (0, 0),
        Purpose::Answer(Route::Automatic) => (300, DENSE_STATES),
        Purpose::Sweep | Purpose::Survey => (40, DENSE_STATES),
        Purpose::Search | Purpose::Screen => (40, 300),
    };
    if order <= dense_up_to {
        return by_dense(model);
    }
    // order² products cost about as much as the dense solver; the other limit is a few minutes.
    let rescue = order <= rescue_up_to;
    let products = if rescue {
        (order * order).max(2000)
    } else {
        (200_000_000_000 / order as u64).clamp(100_000, 100_000_000) as usize
    };
    let accuracy = match purpose {
        Purpose::Answer(_) | Purpose::Sweep => Accuracy {
            slack: 1e-7,
            share_of_gap: 0.5,
            residual: 1e-11,
            products,
        },
        Purpose::Survey => Accuracy {
            slack: 1e-3,
            share_of_gap: 0.5,
            residual: 1e-6,
            products,
        },
        Purpose::Search => Accuracy {
            slack: 1e-3,
            share_of_gap: 0.02,
            residual: 1e-6,
            products: products.min(30_000),
        },
        Purpose::Screen => Accuracy {
            slack: 1.0,
            share_of_gap: 0.5,
            residual: 1e-3,
            products: products.min(30_000),
        },
    };
    match by_sparse(model, accuracy, is_crowded, structure) {
        Err(_) if rescue => by_dense(model),
        outcome => outcome,
    }
}

/// Powers of the model, with tries of the filter between their rounds.
fn by_sparse<'s>(
    model: &mut dyn Model,
    accuracy: Accuracy,
    is_crowded: bool,
    structure: impl FnOnce() -> Option<Box<dyn Structure + 's>>,
) -> Result<Radius, Error> {
    let mut rounds = Rounds::new(model);
    if let Some(found) = rounds.within(model, accuracy, if is_crowded { 0 } else { PATIENCE }) {
        return Ok(found);
    }
    let structure = structure();
    if let Some(structure) = structure.as_deref() {
        // Products go first if they are cheap beside a factorisation, or if an eigenvalue stands
        // far outside the circle.
        let worth = (2 * structure.cost()).max(if sparse::grows(model) { 1000 } else { 0 });
        let quick = rounds.within(model, accuracy, if worth < 1000 { 0 } else { worth });
        let near_one = || {
            (!rounds.shows_growth()).then(|| filter::radius(model, structure, accuracy, None))?
        };
        if let Some(found) = quick.or_else(near_one) {
            return Ok(found);
        }
    }
    loop {
        if let Some(structure) = structure.as_deref()
            && let Some((vector, products)) = rounds.highest_power()
            && let Some(lead) = filter::lead(model, structure, vector, products)
            // A real crowd inside the circle has had its try.
            && (!lead.is_real() || rounds.shows_growth())
            && let Some(found) = filter::radius(model, structure, accuracy, Some((lead, products)))
        {
            return Ok(found);
        }
        if let Some(found) = rounds.next(model, accuracy)? {
            return Ok(found);
        }
    }
}
