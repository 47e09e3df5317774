//! From equations to a [`Table`]: what a node stores, what it sends, and which sums are conserved.

use super::definition::Definition;
use super::equations::{self, Program};
use super::remember::{remember_a_gradient, remember_an_average};
use super::tokens::Tokens;
use crate::algorithms::table::Table;
use crate::{Error, Rational, limits};

const MOST_STORED: usize = 16;

/// How equations are read.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Reading {
    /// Whatever a node already has is kept.
    Present,
    /// Only the gradients of the step before are. Certificates stored by the first release of algorithm files need it.
    First,
}

/// A method's equations with values for its parameters.
pub(crate) struct Compiled {
    pub table: Table<Rational>,
    /// The uses of W as they are written, for each round of messages.
    pub rounds: Vec<Vec<String>>,
    /// The uses of W for which nothing is sent.
    pub kept: Vec<String>,
}

fn uses_by_round(step: &Program) -> Vec<Vec<String>> {
    let mut rounds = vec![Vec::new(); step.sequence.rounds()];
    for (operation, text) in step.sequence.operations.iter().zip(&step.texts) {
        if operation.averages {
            rounds[operation.round].push(text.clone());
        }
    }
    rounds
}

pub(crate) fn compile(definition: &Definition, values: &[Rational], reading: Reading) -> Result<Compiled, Error> {
    let update = Tokens::read("update", &definition.update)?;
    let first = Tokens::read("start", &definition.start)?;
    let mut stored = vec!["x"];
    for (name, _) in update.left_sides().filter(|(_, primed)| *primed) {
        stored.extend((!stored.contains(&name)).then_some(name));
    }
    limits::check("stored values", stored.len() as u128, MOST_STORED)?;
    if !update.left_sides().any(|side| side == ("x", true)) {
        return Err(update.mistake(
            0,
            "there is no equation for x'",
            "call the estimate x, and write its next value as x' = …",
        ));
    }
    let parameters: Vec<_> = definition.parameters.iter().map(|declared| declared.name.as_str()).zip(values).collect();
    let mut step = equations::run(&update, &stored, &parameters)?;
    let mut start = equations::run(&first, &stored, &parameters)?.sequence;
    let reach = if reading == Reading::Present { usize::MAX } else { 1 };
    let mut kept = Vec::new();
    loop {
        while remember_a_gradient(&mut step, &mut start, reach) {}
        match (reading == Reading::Present).then(|| remember_an_average(&mut step, &mut start)).flatten() {
            Some(text) => kept.push(text),
            None => break,
        }
    }
    let rounds = uses_by_round(&step);
    let table = Table { step: step.sequence, first: None, start: Some(start), conserved: Vec::new() };
    Ok(Compiled { table: table.with_conserved_sums_last(), rounds, kept })
}
