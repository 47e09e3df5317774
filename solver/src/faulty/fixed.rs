//! The states that no pattern of faults moves, found from the step itself.

use super::terms::FaultyStep;
use crate::Scalar;
use crate::elimination::sparse_null_space;
use crate::program::row::unit;
use crate::program::{Linear, Row};

/// A basis of those whose first `zero` entries are zero.
pub(super) fn by_elimination<S: Scalar>(step: &FaultyStep<S>, zero: usize) -> Vec<Row<S>> {
    let mut equations: Vec<Row<S>> = (0..zero).map(unit).collect();
    let mut certain_changes: Vec<Row<S>> = (0..step.states)
        .map(|state| vec![(state, S::int(-1))])
        .collect();
    for term in &step.terms {
        let entries: Row<S> = term
            .entries
            .iter()
            .filter(|(column, _)| *column < step.states)
            .cloned()
            .collect();
        if term.events.is_empty() {
            certain_changes[term.row].add(&S::int(1), &entries);
        } else {
            equations.push(entries);
        }
    }
    equations.extend(certain_changes);
    // Short rows first, which keeps the elimination sparse.
    equations.sort_by_key(Vec::len);
    let sparse = |state: Vec<S>| {
        state
            .into_iter()
            .enumerate()
            .filter(|(_, entry)| *entry != S::int(0))
            .collect()
    };
    sparse_null_space(equations, step.states)
        .into_iter()
        .map(sparse)
        .collect()
}
