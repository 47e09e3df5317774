//! Runs equations on linear combinations in place of numbers, which gives their coefficients.

use super::tokens::{Token, Tokens};
use crate::algorithms::rewrite::{sum, unit};
use crate::algorithms::table::{Row, Sequence};
use crate::{Error, Rational, parse_rational};
use dashu_int::ops::BitTest;
use std::collections::BTreeMap;

const DEEPEST: usize = 32;
const MOST_OPERATIONS: usize = 16;
/// Repeated squaring could otherwise make numbers of any length.
const MOST_BITS: usize = 20_000;

/// A combination of registers.
type Form = Row<Rational>;

/// One part of a definition, as coefficients.
pub(super) struct Program {
    pub sequence: Sequence<Rational>,
    /// Each operation as it is first written.
    pub texts: Vec<String>,
}

/// Whether a value of the start is a multiple of the number 1, and so its own average.
pub(super) fn is_alike_at_all_nodes(value: &Form) -> bool {
    value.iter().all(|(register, _)| *register == 0)
}

#[derive(Clone)]
enum Value {
    Number(Rational),
    Form(Form),
}

struct Interpreter<'a> {
    tokens: &'a Tokens<'a>,
    next: usize,
    stored: &'a [&'a str],
    /// In the start, register 0 is the number 1 and there are no primes.
    starting: bool,
    known: BTreeMap<(&'a str, bool), Value>,
    program: Program,
}

/// The operations of `tokens`, and each stored value after them.
pub(super) fn run(tokens: &Tokens, stored: &[&str], parameters: &[(&str, &Rational)]) -> Result<Program, Error> {
    let starting = tokens.part == "start";
    let numbers = parameters.iter().map(|(name, value)| ((*name, false), Value::Number((*value).clone())));
    let first = |(k, name): (usize, &_)| ((*name, false), Value::Form(if starting { Form::new() } else { unit(k) }));
    let known = numbers.chain(stored.iter().enumerate().map(first)).collect();
    let program = Program { sequence: Sequence::on(if starting { 1 } else { stored.len() }), texts: Vec::new() };
    let mut interpreter = Interpreter { tokens, next: 0, stored, starting, known, program };
    while interpreter.next < tokens.list.len() {
        interpreter.equation(parameters)?;
    }
    let output = |name: &&str| interpreter.form(interpreter.known[&(*name, !starting)].clone(), 0);
    interpreter.program.sequence.outputs = stored.iter().map(output).collect::<Result<_, _>>()?;
    Ok(interpreter.program)
}

impl<'a> Interpreter<'a> {
    fn peek(&self) -> (usize, Token<'a>) {
        self.tokens.list[self.next.min(self.tokens.list.len() - 1)]
    }

    fn take(&mut self) -> (usize, Token<'a>) {
        let token = self.peek();
        self.next += 1;
        token
    }

    fn refuse<T>(&self, at: usize, cause: impl Into<String>, suggestion: impl Into<String>) -> Result<T, Error> {
        Err(self.tokens.mistake(at, cause, suggestion))
    }

    fn form(&self, value: Value, at: usize) -> Result<Form, Error> {
        match value {
            Value::Form(form) => Ok(form),
            Value::Number(number) if self.starting || number.is_zero() => Ok(sum([(&number, &unit(0))])),
            Value::Number(_) => self.refuse(
                at,
                "this term is a constant, but a step must be linear in the stored values",
                "multiply it by a stored value, or leave it out",
            ),
        }
    }

    fn equation(&mut self, parameters: &[(&str, &Rational)]) -> Result<(), Error> {
        let ((at, Token::Name(name, primed)), (_, Token::Sign('='))) = (self.take(), self.take()) else {
            let at = self.tokens.list[self.next - 2].0;
            return self.refuse(at, "an equation starts with a name and =", "write it as x' = W(x) - step*grad(x)");
        };
        let is_stored = self.stored.contains(&name);
        let is_read = || self.tokens.list[self.next..].iter().any(|(_, token)| *token == Token::Name(name, false));
        if ["W", "grad"].contains(&name) || parameters.iter().any(|(other, _)| *other == name) {
            return self.refuse(at, format!("{name} is a parameter or a function"), "give this value another name");
        } else if primed && self.starting {
            return self.refuse(at, "the start has no next values", format!("write {name} = …"));
        } else if primed && self.known.contains_key(&(name, true)) {
            return self.refuse(at, format!("{name}' is defined twice"), "give the first an intermediate name");
        } else if is_stored && !primed && !self.starting {
            return self.refuse(
                at,
                format!("{name} is stored, so a step cannot overwrite it"),
                format!("write {name}' = …, or use another name"),
            );
        } else if !is_stored && self.starting && !is_read() {
            return self.refuse(
                at,
                format!("{name} is not stored, and nothing reads it"),
                format!("the stored values are {}", self.stored.join(", ")),
            );
        }
        let (start, value) = (self.peek().0, self.sum(0)?);
        let value = if is_stored { Value::Form(self.form(value, start)?) } else { value };
        self.known.insert((name, primed), value);
        match self.take() {
            (_, Token::End) => Ok(()),
            (at, Token::Sign(')')) => self.refuse(at, "this bracket closes nothing", "remove it, or open one before"),
            (at, _) => self.refuse(at, "an operator is missing", "write a product with *, and one equation a line"),
        }
    }

    fn sum(&mut self, depth: usize) -> Result<Value, Error> {
        let (start, mut total) = (self.peek().0, self.product(depth)?);
        while let (_, Token::Sign(sign @ ('+' | '-'))) = self.peek() {
            self.next += 1;
            let (at, sign) = (self.peek().0, if sign == '+' { Rational::ONE } else { Rational::NEG_ONE });
            total = match (total, self.product(depth)?) {
                (Value::Number(a), Value::Number(b)) => Value::Number(a + sign * b),
                (a, b) => Value::Form(sum([(&Rational::ONE, &self.form(a, start)?), (&sign, &self.form(b, at)?)])),
            };
            self.check_length(&total, at)?;
        }
        Ok(total)
    }

    fn check_length(&self, value: &Value, at: usize) -> Result<(), Error> {
        let short = |c: &Rational| c.numerator().bit_len() + c.denominator().bit_len() <= MOST_BITS;
        match value {
            Value::Number(number) if short(number) => Ok(()),
            Value::Form(form) if form.iter().all(|(_, c)| short(c)) => Ok(()),
            _ => self.refuse(at, format!("a coefficient is past the limit of {MOST_BITS} bits"), "use shorter numbers"),
        }
    }

    fn product(&mut self, depth: usize) -> Result<Value, Error> {
        let mut total = self.factor(depth)?;
        while let (at, Token::Sign(sign @ ('*' | '/'))) = self.peek() {
            self.next += 1;
            let factor = match (sign, self.factor(depth)?) {
                ('*', factor) => factor,
                (_, Value::Number(divisor)) if !divisor.is_zero() => Value::Number(Rational::ONE / divisor),
                (_, Value::Number(_)) => {
                    return self.refuse(
                        at,
                        "this is a division by zero",
                        "change the divisor, or the parameters in it",
                    );
                }
                _ => {
                    return self.refuse(
                        at,
                        "a division by a stored value is not linear",
                        "divide by numbers and parameters only",
                    );
                }
            };
            total = match (total, factor) {
                (Value::Number(a), Value::Number(b)) => Value::Number(a * b),
                (Value::Number(c), Value::Form(form)) | (Value::Form(form), Value::Number(c)) => {
                    Value::Form(sum([(&c, &form)]))
                }
                _ => {
                    return self.refuse(
                        at,
                        "a product of two stored values is not linear",
                        "one factor must be made of numbers and parameters",
                    );
                }
            };
            self.check_length(&total, at)?;
        }
        Ok(total)
    }

    fn bracketed(&mut self, at: usize, depth: usize) -> Result<Value, Error> {
        let value = self.sum(depth + 1)?;
        match self.take().1 {
            Token::Sign(')') => Ok(value),
            _ => self.refuse(at, "this bracket is not closed where its sum ends", "add a ), or a missing operator"),
        }
    }

    fn factor(&mut self, depth: usize) -> Result<Value, Error> {
        let (at, token) = self.take();
        match token {
            _ if depth > DEEPEST => {
                self.refuse(at, format!("the nesting is past the limit of {DEEPEST}"), "name an intermediate value")
            }
            Token::Number(text) => parse_rational(text)
                .map(Value::Number)
                .or_else(|error| self.refuse(at, error.to_string(), "write it as 0.25 or 25e-2")),
            Token::Sign('(') => self.bracketed(at, depth),
            Token::Sign('+') => self.factor(depth + 1),
            Token::Sign('-') => Ok(match self.factor(depth + 1)? {
                Value::Number(number) => Value::Number(-number),
                Value::Form(form) => Value::Form(sum([(&Rational::NEG_ONE, &form)])),
            }),
            Token::Name(name @ ("W" | "grad"), false) => {
                let (open, Token::Sign('(')) = self.take() else {
                    return self.refuse(at, format!("{name} is a function"), format!("write {name}(x)"));
                };
                let argument = self.bracketed(open, depth).and_then(|value| self.form(value, open + 1))?;
                if name == "W" && self.starting && is_alike_at_all_nodes(&argument) {
                    return Ok(Value::Form(argument));
                }
                let Program { sequence, texts } = &mut self.program;
                let result = unit(sequence.result(name == "W", argument));
                texts.resize(sequence.operations.len(), self.tokens.written(at, self.next));
                if sequence.operations.len() > MOST_OPERATIONS {
                    return self.refuse(
                        at,
                        format!("this is past the limit of {MOST_OPERATIONS} averages and gradients"),
                        "average a sum once, not each of its terms",
                    );
                }
                Ok(Value::Form(result))
            }
            Token::Name(name, primed) => {
                self.known.get(&(name, primed)).cloned().ok_or_else(|| self.unknown(at, name, primed))
            }
            _ => self.refuse(at, "a value is missing", "put a name, a number or a bracket here"),
        }
    }

    fn unknown(&self, at: usize, name: &str, primed: bool) -> Error {
        let shown = format!("{name}{}", if primed { "'" } else { "" });
        if self.tokens.left_sides().any(|side| side == (name, primed)) {
            return self.tokens.mistake(
                at,
                format!("{shown} is used before its definition"),
                "lines run in order: move its line up",
            );
        }
        let mut names: Vec<&str> = self.known.keys().map(|(name, _)| *name).chain(["W", "grad"]).collect();
        names.dedup();
        let distance = |other: &&str| strsim::damerau_levenshtein(&name.to_lowercase(), &other.to_lowercase());
        let suggestion = match names.iter().copied().min_by_key(distance) {
            Some(near) if 3 * distance(&near) <= name.chars().count() => format!("did you mean {near}?"),
            _ => format!(
                "declare it under [parameters], or store it with a line {name}' = …; known so far: {}",
                names.join(", ")
            ),
        };
        self.tokens.mistake(at, format!("the name {shown} is unknown"), suggestion)
    }
}
