//! Which solver finds a model's radius, and how accurately.

use super::accuracy::{Accuracy, Shortcut};
use super::closing_in::Shifts;
use super::sparse::Rounds;
use super::{damped, dense, filter, powers, tip};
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
    /// An answer, for which an eigenvalue outside the unit circle is enough once the largest proves
    /// costly.
    Verdict(Route),
    /// The same for a part of a setting that is known to be unstable: any eigenvalue is enough.
    Aside(Route),
    /// One of many answers: the sparse solver is the quicker from a much smaller size.
    Sweep,
    /// One of many answers that are costly: the guard lies further out, but on the same side of the
    /// unit circle.
    Survey,
    /// A value that only steers a search.
    Search,
    /// A rough one, for the early part of a search.
    Scout,
    /// Only the side of the unit circle matters, and only to steer a search.
    Screen,
}

impl Purpose {
    pub fn route(self) -> Route {
        match self {
            Self::Answer(route) | Self::Verdict(route) | Self::Aside(route) => route,
            _ => Route::Automatic,
        }
    }
}

/// The chance, over the random start, that the guard of an answer is wrong.
const RISK: f64 = 1e-6;
/// Unless the eigenvalues are known to be crowded, powers get this many products before anything is
/// factorised.
const PATIENCE: usize = 4000;
/// After so many, the powers have an estimate that is good enough to aim a damper.
const BEFORE_A_DAMPER: usize = 3000;
/// Up to this many states a verdict has the largest eigenvalue, whatever that takes.
const ALWAYS_OUTERMOST: usize = 2500;
/// Beyond, it may take this many products times states, which is about a fifth of a second,
const CHEAP_WORK: usize = 200_000_000;
/// but always so many products.
const CHEAP_PRODUCTS: usize = 3000;
/// The relative residual of an eigenvalue that serves as a lower bound.
const CONFIRMED: f64 = 1e-9;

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
    if is_dense(purpose, order) {
        return by_dense(model);
    }
    match by_sparse(model, accuracy(purpose, order), is_crowded, structure) {
        Err(_) if is_rescued(purpose, order) => by_dense(model),
        outcome => outcome,
    }
}

/// Whether a model of this order goes to the dense solver at once.
pub(super) fn is_dense(purpose: Purpose, order: usize) -> bool {
    match (purpose, purpose.route()) {
        (_, Route::Dense) => true,
        (_, Route::Sparse) => order == 0,
        (Purpose::Answer(_) | Purpose::Verdict(_) | Purpose::Aside(_), _) => order <= 300,
        _ => order <= 40,
    }
}

/// Whether it goes there if the sparse solver gives no answer.
fn is_rescued(purpose: Purpose, order: usize) -> bool {
    match (purpose, purpose.route()) {
        (_, Route::Dense | Route::Sparse) => false,
        (Purpose::Search | Purpose::Scout | Purpose::Screen, _) => order <= 300,
        _ => order <= DENSE_STATES,
    }
}

/// Of the sparse solver, for a model of this order.
pub(super) fn accuracy(purpose: Purpose, order: usize) -> Accuracy {
    // order² products cost about as much as the dense solver; the other limit is a few minutes.
    let products = if is_rescued(purpose, order) {
        (order * order).max(2000)
    } else {
        (200_000_000_000 / order as u64).clamp(100_000, 100_000_000) as usize
    };
    let full = Accuracy {
        slack: 1e-7,
        share_of_gap: 0.5,
        residual: 1e-11,
        risk: RISK,
        products,
        shortcut: None,
    };
    let or_any_beyond = |beyond: f64| Accuracy {
        shortcut: (order > ALWAYS_OUTERMOST).then_some(Shortcut {
            after_products: (CHEAP_WORK / order).max(CHEAP_PRODUCTS),
            beyond,
            residual: CONFIRMED,
        }),
        ..full
    };
    match purpose {
        Purpose::Answer(_) | Purpose::Sweep => full,
        Purpose::Verdict(_) => or_any_beyond(1.0),
        Purpose::Aside(_) => or_any_beyond(0.0),
        Purpose::Survey => Accuracy {
            slack: 1e-3,
            residual: 1e-6,
            ..full
        },
        Purpose::Search => Accuracy {
            slack: 1e-3,
            share_of_gap: 0.02,
            residual: 1e-6,
            products: products.min(30_000),
            ..full
        },
        // A setting that cannot be shown stable with so little work scores worse, which keeps a
        // search from pressing whole clusters against the circle.
        Purpose::Scout => Accuracy {
            slack: 1.0,
            share_of_gap: 0.1,
            residual: 1e-2,
            risk: 0.5,
            products: 4000,
            ..full
        },
        Purpose::Screen => Accuracy {
            slack: 1.0,
            residual: 1e-3,
            products: products.min(30_000),
            ..full
        },
    }
}

/// Powers of the model, with tries of the filter and of a damper between their rounds.
fn by_sparse<'s>(
    model: &mut dyn Model,
    accuracy: Accuracy,
    is_crowded: bool,
    structure: impl FnOnce() -> Option<Box<dyn Structure + 's>>,
) -> Result<Radius, Error> {
    let start = powers::random_start(model);
    let mut rounds = Rounds::new(model, start.clone(), accuracy);
    if let Some(found) = rounds.within(model, accuracy, if is_crowded { 0 } else { PATIENCE }) {
        return Ok(found);
    }
    // An eigenvalue far outside the circle mostly stands alone.
    if is_crowded
        && powers::grows(model, &start)
        && let Some(found) = rounds.next(model, accuracy)?
    {
        return Ok(found);
    }
    let structure = structure();
    let mut has_looked_near_one = false;
    let mut has_damped = false;
    let mut shortcut = accuracy.shortcut;
    loop {
        let affordable = rounds.products() as f64 / 2.0;
        if let Some(structure) = structure.as_deref()
            && structure.effort().is_affordable(affordable)
        {
            let may_be_near_one = !rounds.shows_growth() && !rounds.shows_decay();
            let shifts = Shifts::new(model, structure, &start, accuracy);
            let found = if may_be_near_one && !has_looked_near_one {
                has_looked_near_one = true;
                filter::radius_near_one(shifts)?
            } else if let Some(vector) = rounds.highest_power() {
                filter::radius_from(shifts, vector, affordable)?
            } else {
                None
            };
            if let Some(found) = found {
                return Ok(found);
            }
        }
        if let Some(cut) = shortcut.take_if(|cut| {
            rounds.products_ahead() > cut.after_products
                && (cut.beyond < 1.0 || rounds.shows_growth())
        }) && let Some(found) = by_a_tip(model, cut, rounds.estimate())
        {
            return Ok(found);
        }
        let is_costly = rounds.products_ahead() > CHEAP_WORK / model.order();
        if !has_damped && is_costly && rounds.products() > BEFORE_A_DAMPER {
            has_damped = true;
            if let Some(found) = damped::radius(model, &start, &rounds, accuracy) {
                return Ok(found);
            }
        }
        if let Some(found) = rounds.next(model, accuracy)? {
            return Ok(found);
        }
    }
}

/// A lower bound of a radius that is about `estimate`.
fn by_a_tip(model: &mut dyn Model, cut: Shortcut, estimate: f64) -> Option<Radius> {
    // It must be on the same side of the unit circle, and should say something of the radius.
    let found = if estimate > 1.0 {
        tip::beyond(model, estimate.sqrt(), cut.residual)
            .or_else(|| tip::beyond(model, 1.0, cut.residual))?
    } else {
        tip::beyond(model, estimate.powi(4).min(0.99), cut.residual)?
    };
    cut.taken_at(found.eigenvalue, found.error)
}
