//! The states that no pattern of faults moves, found from the step itself.

use super::terms::{FaultyStep, Term};
use crate::Scalar;
use crate::program::row::unit;
use crate::program::{Linear, Row};
use crate::sparse_system::sparse_null_space;

/// The forms that vanish where no pattern of faults moves the states: each term that needs an
/// event, and what the others change.
pub(crate) fn equations_of_rest<S: Scalar>(terms: &[Term<S>], states: usize) -> Vec<Row<S>> {
    let mut equations = Vec::new();
    let mut certain_changes: Vec<Row<S>> =
        (0..states).map(|state| vec![(state, S::int(-1))]).collect();
    for term in terms {
        if term.events.is_empty() {
            certain_changes[term.row].add(&S::int(1), &term.entries);
        } else {
            equations.push(term.entries.clone());
        }
    }
    equations.extend(certain_changes);
    equations
}

/// A basis of those whose first `zero` entries are zero.
pub(super) fn by_elimination<S: Scalar>(step: &FaultyStep<S>, zero: usize) -> Vec<Row<S>> {
    let mut equations: Vec<Row<S>> = (0..zero).map(unit).collect();
    equations.extend(equations_of_rest(&step.terms, step.states));
    for equation in &mut equations {
        equation.retain(|(column, _)| *column < step.states);
    }
    sparse_null_space(equations, step.states)
        .into_iter()
        .map(|state| state.entries)
        .collect()
}
