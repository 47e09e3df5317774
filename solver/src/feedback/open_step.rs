//! A faulty step whose gradients are inputs, taken at points that do not depend on its faults.

use crate::faulty::{Faulty, FaultyStep, Term};
use crate::program::row::unit;
use crate::program::{Program, Row, implicit_steps};
use crate::{Error, Scalar};

/// An input u = ∇f(v − t·u) of one node's cost, or the difference of two of them.
#[derive(Clone)]
pub(super) struct Input<S> {
    pub node: usize,
    /// v, or the difference of the two, over the states.
    pub argument: Row<S>,
    pub t: S,
}

/// The terms are over the states, and then over the inputs.
pub(super) struct OpenStep<S> {
    pub step: FaultyStep<S>,
    /// Each node's gradient, and then any differences. A tracker has none.
    pub inputs: Vec<Input<S>>,
    /// Each node's x, over the states. Where the gradients are delayed it is that of the step
    /// before. A tracker has none.
    pub estimates: Vec<Row<S>>,
    /// Where the gradients are delayed, the rows of B.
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
            inputs: Vec::new(),
            estimates: Vec::new(),
            held_gradients: None,
        })
    }

    /// Of the part that x sees. If the gradients' arguments depend on the step's faults they are
    /// not set, and their terms are returned beside it.
    pub fn of(faulty: &Faulty<S>, program: &Program<S>) -> Result<(Self, Vec<Term<S>>), Error> {
        let nodes = faulty.graph.nodes();
        let steps = implicit_steps(program, faulty.graph)?;
        let input = |(node, t)| Input {
            node,
            argument: Row::new(),
            t,
        };
        let mut step = as_if_awake(faulty.open_step(program)?);
        let first_argument = step.terms.partition_point(|term| term.row < step.states);
        let argument_terms = step.terms.split_off(first_argument);
        let mut open = Self {
            step,
            inputs: steps.into_iter().enumerate().map(input).collect(),
            estimates: (0..nodes).map(unit).collect(),
            held_gradients: None,
        };
        if argument_terms.iter().any(|term| !term.events.is_empty()) {
            return Ok((open, argument_terms));
        }
        for term in argument_terms {
            open.inputs[term.row - open.step.states].argument = term.entries;
        }
        Ok((open, Vec::new()))
    }
}
