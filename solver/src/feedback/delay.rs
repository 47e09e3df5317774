//! "A gradient that waits for a message" of `docs/proofs.md`.
//!
//! Where a gradient's argument depends on the faults of its step, the argument p is stored, and the
//! gradient u is an input of the next step. The method's own state is then ξ = η + B·(the inputs).

use super::open_step::{Input, OpenStep};
use crate::faulty::{FaultyStep, Term};
use crate::program::row::unit;
use crate::program::{Linear, Row};
use crate::{Error, Scalar};
use std::collections::BTreeSet;

/// The change of a node's gradient in a step, if these events all happen, and else zero.
#[derive(PartialEq)]
struct Change {
    node: usize,
    events: Vec<usize>,
}

/// How the new gradients enter the next state.
struct Coupling<S> {
    /// The rows of B, over the nodes' gradients and then the changes.
    rows: Vec<Row<S>>,
    changes: Vec<Change>,
}

impl<S: Scalar> Coupling<S> {
    /// Takes out of the terms each gradient that needs only its own node to be awake. Any other
    /// stays as the old gradient, and its change goes into B.
    fn take_from(step: &mut FaultyStep<S>, nodes: usize) -> Result<Self, Error> {
        let states = step.states;
        let never_sleep = step.chance(&[0], &[]) == S::int(1);
        let mut rows = vec![Row::new(); states];
        let mut changes = Vec::new();
        for term in &mut step.terms {
            let first_gradient = term.entries.partition_point(|(column, _)| *column < states);
            for (column, entry) in term.entries.split_off(first_gradient) {
                let node = column - states;
                if !never_sleep && !term.events.contains(&node) {
                    return Err(Error::Parameter(
                        "a sleeping node's gradient is read".into(),
                    ));
                } else if term.events.iter().all(|event| *event == node) {
                    rows[term.row].add(&entry, &unit(node));
                    continue;
                }
                let change = Change {
                    node,
                    events: term.events.clone(),
                };
                let known = changes.iter().position(|other| *other == change);
                let number = known.unwrap_or(changes.len());
                changes.extend(known.is_none().then_some(change));
                rows[term.row].add(&entry, &unit(nodes + number));
                term.entries.push((column, entry));
            }
        }
        Ok(Self { rows, changes })
    }
}

/// The terms of the new step, as they are written.
struct Terms<S>(Vec<Term<S>>);

impl<S: Scalar> Terms<S> {
    fn add(&mut self, row: usize, events: &[&[usize]], entries: Row<S>) {
        let events: BTreeSet<usize> = events.concat().into_iter().collect();
        self.0.push(Term {
            row,
            events: events.into_iter().collect(),
            entries,
        });
    }

    fn add_if_asleep(&mut self, row: usize, node: usize, entries: Row<S>) {
        self.add(row, &[&[node]], entries.times(&S::int(-1)));
        self.add(row, &[], entries);
    }
}

/// The new states are η, each node's p, its x of the step before, and the argument of each change.
/// The rows of the `arguments` follow the old states.
pub(super) fn delayed<S: Scalar>(
    mut open: OpenStep<S>,
    arguments: &[Term<S>],
) -> Result<OpenStep<S>, Error> {
    let nodes = open.inputs.len();
    let Coupling { rows, changes } = Coupling::take_from(&mut open.step, nodes)?;
    let first_p = open.step.states;
    let first_x = first_p + nodes;
    let first_change = first_x + nodes;
    let states = first_change + changes.len();
    let inputs: Vec<Row<S>> = (states..states + nodes + changes.len()).map(unit).collect();
    // The old columns: ξ, and then the gradients that stayed in the terms.
    let mut old: Vec<Row<S>> = (0..first_p).map(unit).collect();
    for (value, row) in old.iter_mut().zip(&rows) {
        value.add(&S::int(1), &Row::combination(row, &inputs));
    }
    old.extend_from_slice(&inputs[..nodes]);
    let in_new_states = |term: &Term<S>| Row::combination(&term.entries, &old);

    let mut terms = Terms(Vec::new());
    for term in &open.step.terms {
        terms.add(term.row, &[&term.events], in_new_states(term));
    }
    // B gives a sleeping node's old gradient too, which the step does not read.
    for (row, entries) in rows.iter().enumerate() {
        for (node, entry) in entries.iter().filter(|(input, _)| *input < nodes) {
            terms.add_if_asleep(row, *node, inputs[*node].times(&-entry.clone()));
        }
    }
    for term in arguments {
        terms.add(
            term.row,
            &[&term.events, &[term.row - first_p]],
            in_new_states(term),
        );
    }
    for (node, input) in open.inputs.iter_mut().enumerate() {
        terms.add_if_asleep(first_p + node, node, unit(first_p + node));
        terms.add(first_x + node, &[], old[node].clone());
        input.argument = unit(first_p + node);
    }
    for (row, Change { node, events }) in (first_change..).zip(&changes) {
        for term in arguments.iter().filter(|term| term.row == first_p + node) {
            terms.add(row, &[&term.events, events], in_new_states(term));
        }
        terms.add(row, &[events], vec![(first_p + node, S::int(-1))]);
        open.inputs.push(Input {
            argument: unit(row),
            ..open.inputs[*node].clone()
        });
    }

    open.step.terms = terms.0;
    open.step.states = states;
    open.step.message_noise = states + inputs.len();
    Ok(OpenStep {
        step: open.step.simplified(),
        inputs: open.inputs,
        estimates: (first_x..first_change).map(unit).collect(),
        held_gradients: Some(rows),
    })
}
