//! A place in the equations, and what the lines before it have defined.

use super::builder::Builder;
use super::hints::Hint;
use super::tokens::{Token, Tokens};
use super::value::{Form, Needs, Value};
use crate::program::Place;
use crate::program::row::unit;
use crate::{Error, Rational};
use std::collections::BTreeMap;

/// Of messages and gradients.
const MOST_CALLS: usize = 16;
/// Of all kinds, with those that sums and degrees bring.
const MOST_OPERATIONS: usize = 200;

/// What both parts of a definition share.
pub(super) struct Names<'a> {
    pub version: u32,
    /// The stored values, x first.
    pub stored: Vec<(&'a str, Place)>,
    pub parameters: Vec<(&'a str, &'a Rational)>,
    /// The longest coefficient. Repeated squaring could otherwise make numbers of any length.
    pub most_bits: usize,
    pub has_penalty: bool,
}

pub(super) struct Interpreter<'a> {
    pub tokens: &'a Tokens<'a>,
    pub next: usize,
    pub names: &'a Names<'a>,
    /// By name, and whether that has a prime.
    pub known: BTreeMap<(&'a str, bool), Value>,
    pub builder: Builder,
}

impl<'a> Interpreter<'a> {
    pub fn peek(&self) -> (usize, Token<'a>) {
        self.tokens.list[self.next.min(self.tokens.list.len() - 1)]
    }

    pub fn take(&mut self) -> (usize, Token<'a>) {
        let token = self.peek();
        self.next += 1;
        token
    }

    /// Takes the next token if it is this sign.
    pub fn skip(&mut self, sign: char) -> bool {
        let is_there = self.peek().1 == Token::Sign(sign);
        self.next += usize::from(is_there);
        is_there
    }

    pub fn mistake(&self, at: usize, hint: Hint) -> Error {
        self.tokens.mistake(at, hint.cause, hint.suggestion)
    }

    pub fn refuse<T>(
        &self,
        at: usize,
        cause: impl Into<String>,
        suggestion: impl Into<String>,
    ) -> Result<T, Error> {
        Err(self.tokens.mistake(at, cause, suggestion))
    }

    pub fn form(&self, value: Value, at: usize) -> Result<Form, Error> {
        match value {
            Value::Form(form) => Ok(form),
            Value::Coefficient(number) if self.builder.is_start || number.is_zero() => {
                Ok(Form::of(unit(0), false, Needs::default()).times(&number))
            }
            Value::Coefficient(_) => self.refuse(
                at,
                "this term is a constant, but a step must be linear in the stored values",
                "multiply it by a stored value, or leave it out",
            ),
        }
    }

    /// Gives the new operations their text, and holds their number to the limits.
    pub fn name_operations(&mut self, at: usize, text: String) -> Result<(), Error> {
        self.builder.name_new_operations(text);
        let operations = &self.builder.sequence.operations;
        let calls = operations
            .iter()
            .filter(|done| done.operator.is_nonlinear() || done.operator.is_message());
        if calls.count() > MOST_CALLS {
            let calls = if self.names.version >= 2 {
                "messages"
            } else {
                "averages"
            };
            let cause = format!("this is past the limit of {MOST_CALLS} {calls} and gradients");
            return self.refuse(at, cause, "average a sum once, not each of its terms");
        } else if operations.len() > MOST_OPERATIONS {
            let cause = format!("this is past the limit of {MOST_OPERATIONS} operations");
            return self.refuse(
                at,
                cause,
                "sum or scale a whole expression once, not each of its terms",
            );
        }
        Ok(())
    }
}
