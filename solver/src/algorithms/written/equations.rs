//! Runs equations on combinations of registers in place of numbers, which gives their program.

use super::builder::Builder;
use super::functions::{DEGREE, is_reserved};
use super::hints::{self};
use super::interpreter::{Interpreter, Names};
use super::tokens::{Token, Tokens};
use super::value::{Form, Needs, Value};
use crate::Error;
use crate::program::row::unit;
use crate::program::{ByDegree, Place, Row, Sequence};
use std::collections::BTreeMap;

/// The operations of `tokens`, and each stored value after them.
pub(super) fn run(tokens: &Tokens, names: &Names) -> Result<Builder, Error> {
    let is_start = tokens.part == "start";
    let mut known = BTreeMap::new();
    for (name, value) in &names.parameters {
        known.insert((*name, false), Value::Coefficient((*value).clone().into()));
    }
    if names.version >= 2 {
        known.insert((DEGREE, false), Value::Coefficient(ByDegree::degree()));
    }
    for (slot, (name, place)) in names.stored.iter().enumerate() {
        let first = if is_start { Row::new() } else { unit(slot) };
        known.insert(
            (*name, false),
            Value::Form(Form::of(first, *place == Place::Link, Needs::default())),
        );
    }
    let inputs = if is_start {
        vec![Place::Node]
    } else {
        names.stored.iter().map(|(_, place)| *place).collect()
    };
    let mut sequence = Sequence::on(inputs);
    sequence.outputs = vec![Row::new(); names.stored.len()];
    let builder = Builder {
        sequence,
        texts: Vec::new(),
        is_start,
        has_penalty: names.has_penalty,
    };
    let mut interpreter = Interpreter {
        tokens,
        next: 0,
        names,
        known,
        builder,
    };
    while interpreter.next < tokens.list.len() {
        interpreter.equation()?;
    }
    Ok(interpreter.builder)
}

impl Interpreter<'_> {
    fn check_left_side(
        &self,
        at: usize,
        name: &str,
        primed: bool,
        is_stored: bool,
    ) -> Result<(), Error> {
        let is_start = self.builder.is_start;
        let is_parameter = self
            .names
            .parameters
            .iter()
            .any(|(other, _)| *other == name);
        let is_read = || {
            self.tokens.list[self.next..]
                .iter()
                .any(|(_, token)| *token == Token::Name(name, false))
        };
        if is_parameter || is_reserved(name, self.names.version) {
            self.refuse(
                at,
                format!("{name} is a parameter or a function"),
                "give this value another name",
            )
        } else if primed && is_start {
            self.refuse(
                at,
                "the start has no next values",
                format!("write {name} = …"),
            )
        } else if primed && self.known.contains_key(&(name, true)) {
            self.refuse(
                at,
                format!("{name}' is defined twice"),
                "give the first an intermediate name",
            )
        } else if is_stored && !primed && !is_start {
            let cause = format!("{name} is stored, so a step cannot overwrite it");
            self.refuse(at, cause, format!("write {name}' = …, or use another name"))
        } else if !is_stored && is_start && !is_read() {
            let stored: Vec<&str> = self.names.stored.iter().map(|(name, _)| *name).collect();
            let cause = format!("{name} is not stored, and nothing reads it");
            self.refuse(
                at,
                cause,
                format!("the stored values are {}", stored.join(", ")),
            )
        } else {
            Ok(())
        }
    }

    /// Sets a stored value, and returns what later lines read for it.
    fn store(&mut self, slot: usize, form: Form, at: usize) -> Result<Form, Error> {
        let (name, place) = self.names.stored[slot];
        if place == Place::Link {
            let next = self
                .builder
                .stored_on_links(slot, &form)
                .map_err(|_| self.mistake(at, hints::uneven_link()))?;
            self.builder.sequence.outputs[slot] = next.clone();
            return Ok(Form::of(next, true, Needs::default()));
        } else if form.on_links {
            let on_links = if slot == 0 {
                String::new()
            } else {
                format!(", or keep it on the links with links = [\"{name}\"]")
            };
            let cause = format!("{name} has one value for a node, but this has one for each link");
            return self.refuse(
                at,
                cause,
                format!("put sum(…) round the part that lives on the links{on_links}"),
            );
        }
        let next = self.builder.at_nodes(&form);
        self.builder.sequence.outputs[slot] = next;
        Ok(Form {
            needs: Needs::work(),
            ..form
        })
    }

    fn equation(&mut self) -> Result<(), Error> {
        let (at, first) = self.take();
        let (Token::Name(name, primed), true) = (first, self.skip('=')) else {
            return self.refuse(
                at,
                "an equation starts with a name and =",
                "write it as x' = W(x) - step*grad(x)",
            );
        };
        let slot = self
            .names
            .stored
            .iter()
            .position(|(other, _)| *other == name);
        self.check_left_side(at, name, primed, slot.is_some())?;
        let start = self.peek().0;
        let mut value = self.sum(0)?;
        match self.peek() {
            (_, Token::End) => self.next += 1,
            (at, Token::Sign(')')) => {
                return self.refuse(
                    at,
                    "this bracket closes nothing",
                    "remove it, or open one before",
                );
            }
            _ => return Err(self.missing_operator()),
        }
        if let Some(slot) = slot {
            value = Value::Form(self.store(slot, self.form(value, start)?, start)?);
        }
        self.known.insert((name, primed), value);
        self.name_operations(at, String::new())
    }

    fn missing_operator(&self) -> Error {
        let (at, next) = self.peek();
        let sign = if let Token::Sign(sign) = next {
            Some(sign)
        } else {
            None
        };
        let before = self.tokens.between(self.tokens.list[self.next - 1].0, at);
        self.mistake(at, hints::missing_operator(sign, &before))
    }
}
