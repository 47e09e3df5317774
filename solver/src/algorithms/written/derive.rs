//! From equations to a [`Program`]: what a node stores, what it sends, and which sums are
//! conserved.

use super::builder::Builder;
use super::definition::Definition;
use super::equations;
use super::interpreter::Names;
use super::remember::{remember_a_gradient, remember_an_average};
use super::tokens::Tokens;
use crate::program::{Place, Program};
use crate::{Error, Rational, limits};

const MOST_STORED: usize = 16;
/// The longest coefficient in a user's equations.
const MOST_BITS: usize = 20_000;

/// How equations are read.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Reading {
    /// Whatever a node already has is kept.
    Present,
    /// Only the gradients of the step before are. Certificates stored by the first release of
    /// algorithm files need it.
    First,
    /// As `Present`, for a built-in method's own equations, whose numbers may have any length.
    BuiltIn,
}

/// What a written method sends, in its own words.
#[derive(Default)]
pub(crate) struct Messages {
    /// The uses of W and swap, for each round.
    pub rounds: Vec<Vec<String>>,
    /// The uses of W for which nothing is sent.
    pub kept: Vec<String>,
}

/// A method's equations with values for its parameters.
pub(crate) struct Compiled {
    pub program: Program<Rational>,
    pub messages: Messages,
}

/// x, and then each name that has a line with a prime, with where it lives.
fn stored_values<'a>(
    definition: &Definition,
    update: &Tokens<'a>,
) -> Result<Vec<(&'a str, Place)>, Error> {
    let mut stored = vec![("x", Place::Node)];
    for (name, is_primed) in update.left_sides() {
        if is_primed && stored.iter().all(|(other, _)| *other != name) {
            let is_on_links = definition.links.iter().any(|link| link == name);
            stored.push((
                name,
                if is_on_links {
                    Place::Link
                } else {
                    Place::Node
                },
            ));
        }
    }
    limits::check("stored values", stored.len() as u128, MOST_STORED)?;
    if !update.left_sides().any(|side| side == ("x", true)) {
        let suggestion = "call the estimate x, and write its next value as x' = …";
        return Err(update.mistake(0, "there is no equation for x'", suggestion));
    }
    for link in &definition.links {
        if link == "x" {
            return Err(Error::Parameter(
                "links cannot hold x, which is the node's estimate".into(),
            ));
        } else if !stored.contains(&(link, Place::Link)) {
            return Err(Error::Parameter(format!(
                "links names {link:?}, but no line of the update gives its next value"
            )));
        }
    }
    Ok(stored)
}

fn messages_by_round(step: &Builder) -> Vec<Vec<String>> {
    let mut rounds = vec![Vec::new(); step.sequence.rounds()];
    for (operation, text) in step.sequence.operations.iter().zip(&step.texts) {
        if operation.operator.is_message() {
            rounds[operation.round].push(text.clone());
        }
    }
    rounds
}

pub(crate) fn compile(
    definition: &Definition,
    values: &[Rational],
    reading: Reading,
    has_penalty: bool,
) -> Result<Compiled, Error> {
    let update = Tokens::read("update", &definition.update)?;
    let first = Tokens::read("start", &definition.start)?;
    let names = Names {
        version: definition.version,
        stored: stored_values(definition, &update)?,
        parameters: definition
            .parameters
            .iter()
            .map(|declared| declared.name.as_str())
            .zip(values)
            .collect(),
        most_bits: if reading == Reading::BuiltIn {
            usize::MAX
        } else {
            MOST_BITS
        },
        has_penalty,
    };
    let mut step = equations::run(&update, &names)?;
    let mut start = equations::run(&first, &names)?.sequence;

    let is_mixing = step.sequence.only_mixes() && start.only_mixes();
    let keeps_averages = step.sequence.mixes_but_for_a_prox() && start.mixes_but_for_a_prox();
    let reach = if reading == Reading::First {
        1
    } else {
        usize::MAX
    };
    let mut kept = Vec::new();
    loop {
        while remember_a_gradient(&mut step, &mut start, reach) {}
        if !keeps_averages || reading == Reading::First {
            break;
        }
        let Some(text) = remember_an_average(&mut step, &mut start) else {
            break;
        };
        kept.push(text);
    }

    let messages = Messages {
        rounds: messages_by_round(&step),
        kept,
    };
    let program = Program {
        step: step.sequence,
        first: None,
        start: Some(start),
        conserved: Vec::new(),
    };
    Ok(Compiled {
        program: if is_mixing {
            program.with_conserved_sums_last()
        } else {
            program
        },
        messages,
    })
}
