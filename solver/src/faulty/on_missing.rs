//! Other rules for a missing message, which the claim on robustness must also be tried with.

use super::terms::{FaultyStep, Term};
use crate::Scalar;
use crate::program::{Linear, Row};
use serde::{Deserialize, Serialize};

/// What A2DMM-GT does with z on a link whose message is missing. The paper gives no rule.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum OnMissing {
    /// z stays and loses its momentum. This is what the solver does.
    Hold,
    /// Both z and the previous z stay.
    Freeze,
    /// z moves on by its momentum alone.
    Coast,
}

impl OnMissing {
    /// Turns the step that holds z into this one. The last states are z and then the previous z,
    /// `links` of each.
    pub(super) fn change<S: Scalar>(self, step: &mut FaultyStep<S>, mu: &S, links: usize) {
        if self == Self::Hold || *mu == S::int(1) {
            return;
        }
        for z in step.states - 2 * links..step.states - links {
            let previous = z + links;
            let momentum: Row<S> = vec![(z, S::int(1)), (previous, S::int(-1))];
            let (row, without_message) = match self {
                Self::Freeze => (previous, momentum.times(&S::int(-1))),
                _ => (z, momentum.times(&(mu.clone() - &S::int(1)))),
            };
            let arrival = step
                .terms
                .iter()
                .find(|term| term.row == z && !term.events.is_empty());
            let events = arrival.map(|term| term.events.clone()).unwrap_or_default();
            step.terms.push(Term {
                row,
                events,
                entries: without_message.times(&S::int(-1)),
            });
            step.terms.push(Term {
                row,
                events: Vec::new(),
                entries: without_message,
            });
        }
    }
}
