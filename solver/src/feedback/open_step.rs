//! A faulty step whose gradients are inputs, taken at points that do not depend on its faults.

use crate::faulty::{Faulty, FaultyStep, Term};
use crate::program::row::unit;
use crate::program::{Linear, Program, Row, implicit_steps};
use crate::{Error, Scalar};

/// The terms are over the states, and then over the gradients u = ∇f(v − t·u).
pub(super) struct OpenStep<S> {
    pub step: FaultyStep<S>,
    /// Each v, over the states. A tracker has none.
    pub arguments: Vec<Row<S>>,
    /// Each t.
    pub implicit_steps: Vec<S>,
    /// Each node's x, over the states. After [`Self::delayed`] it is that of the step before.
    pub estimates: Vec<Row<S>>,
    /// After [`Self::delayed`], the rows of B.
    pub held_gradients: Option<Vec<Row<S>>>,
}

/// A sleeping node's gradient is read by nothing, so its argument may be the one that it has awake.
fn as_if_awake<S: Scalar>(mut step: FaultyStep<S>) -> FaultyStep<S> {
    let states = step.states;
    let mut is_read_asleep = vec![false; step.message_noise - states];
    for term in &step.terms {
        for (column, _) in term.entries.iter().filter(|(column, _)| *column >= states) {
            is_read_asleep[column - states] |= !term.events.contains(&(column - states));
        }
    }
    for term in step.terms.iter_mut().filter(|term| term.row >= states) {
        let node = term.row - states;
        term.events
            .retain(|event| *event != node || is_read_asleep[node]);
    }
    step.simplified()
}

impl<S: Scalar> OpenStep<S> {
    /// Of a part that runs without gradients.
    pub fn of_tracker(faulty: &Faulty<S>, program: &Program<S>) -> Result<Self, Error> {
        Ok(Self {
            step: faulty.open_step(program)?,
            arguments: Vec::new(),
            implicit_steps: Vec::new(),
            estimates: Vec::new(),
            held_gradients: None,
        })
    }

    /// Of the part that x sees.
    pub fn of(faulty: &Faulty<S>, program: &Program<S>) -> Result<Self, Error> {
        let nodes = faulty.graph.nodes();
        let implicit_steps = implicit_steps(program, faulty.graph)?;
        let mut step = as_if_awake(faulty.open_step(program)?);
        let first_argument = step.terms.partition_point(|term| term.row < step.states);
        let argument_terms = step.terms.split_off(first_argument);
        let mut open = Self {
            step,
            arguments: vec![Row::new(); nodes],
            implicit_steps,
            estimates: (0..nodes).map(unit).collect(),
            held_gradients: None,
        };
        if argument_terms.iter().any(|term| !term.events.is_empty()) {
            return open.delayed(argument_terms);
        }
        for term in argument_terms {
            open.arguments[term.row - open.step.states] = term.entries;
        }
        Ok(open)
    }

    /// Takes the gradients out of the terms, and returns the rows of B in ξ⁺ = Aξ + B·(the gradients
    /// of the nodes that are awake).
    fn take_gradients(&mut self) -> Result<Vec<Row<S>>, Error> {
        let states = self.step.states;
        let never_sleep = self.step.chance(&[0], &[]) == S::int(1);
        let mut rows = vec![Row::new(); states];
        for term in &mut self.step.terms {
            let first_gradient = term.entries.partition_point(|(column, _)| *column < states);
            for (column, entry) in term.entries.split_off(first_gradient) {
                let node = column - states;
                if term.events != [node] && !(never_sleep && term.events.is_empty()) {
                    return Err(Error::Parameter(
                        "its gradient both waits for a message and is sent on in the same step, \
                         which the proof under faults does not cover"
                            .into(),
                    ));
                }
                rows[term.row].add(&entry, &unit(node));
            }
        }
        Ok(rows)
    }

    /// Where an argument depends on the faults of its step, it is stored, and its gradient is taken
    /// in the next. The new states are η = ξ − Bu, each node's last argument, and the x before.
    fn delayed(mut self, argument_terms: Vec<Term<S>>) -> Result<Self, Error> {
        let old = self.step.states;
        let nodes = self.arguments.len();
        let states = old + 2 * nodes;
        let coupling = self.take_gradients()?;
        let gradients: Vec<Row<S>> = (states..states + nodes).map(unit).collect();
        let mut stored: Vec<Row<S>> = (0..old).map(unit).collect();
        for (value, row) in stored.iter_mut().zip(&coupling) {
            value.add(&S::int(1), &Row::combination(row, &gradients));
        }

        let mut terms = std::mem::take(&mut self.step.terms);
        for mut term in argument_terms {
            let node = term.row - old;
            if let Err(place) = term.events.binary_search(&node) {
                term.events.insert(place, node);
            }
            terms.push(term);
        }
        for term in &mut terms {
            term.entries = Row::combination(&term.entries, &stored);
        }
        let mut add_if_asleep = |row: usize, node: usize, entries: Row<S>| {
            terms.push(Term {
                row,
                events: vec![node],
                entries: entries.times(&S::int(-1)),
            });
            terms.push(Term {
                row,
                events: Vec::new(),
                entries,
            });
        };
        for node in 0..nodes {
            add_if_asleep(old + node, node, unit(old + node));
        }
        for (row, entries) in coupling.iter().enumerate() {
            for (node, entry) in entries {
                add_if_asleep(row, *node, gradients[*node].times(&-entry.clone()));
            }
        }
        for (node, x) in stored.into_iter().take(nodes).enumerate() {
            terms.push(Term {
                row: old + nodes + node,
                events: Vec::new(),
                entries: x,
            });
        }

        self.step.terms = terms;
        self.step.states = states;
        self.step.message_noise = states + nodes;
        Ok(Self {
            step: self.step.simplified(),
            arguments: (old..old + nodes).map(unit).collect(),
            estimates: (old + nodes..states).map(unit).collect(),
            held_gradients: Some(coupling),
            ..self
        })
    }
}
