//! The value of the right side of an equation.

use super::functions::{DEGREE, Function};
use super::hints::{self, Hint};
use super::interpreter::Interpreter;
use super::tokens::Token;
use super::value::Value;
use crate::{Error, Rational, parse_rational};

const DEEPEST: usize = 32;
/// Of the degree in a coefficient, and after `^`.
const HIGHEST_POWER: usize = 8;

impl Interpreter<'_> {
    fn check_length(&self, value: &Value, at: usize) -> Result<(), Error> {
        let most_bits = self.names.most_bits;
        for coefficient in value.coefficients() {
            if coefficient.bits() > most_bits {
                return self.refuse(
                    at,
                    format!("a coefficient is past the limit of {most_bits} bits"),
                    "use shorter numbers",
                );
            } else if coefficient.highest_power() > HIGHEST_POWER {
                let cause = format!(
                    "a coefficient has a power of degree past the limit of {HIGHEST_POWER}"
                );
                return self.refuse(at, cause, "use fewer different functions of degree");
            }
        }
        Ok(())
    }

    pub(super) fn sum(&mut self, depth: usize) -> Result<Value, Error> {
        let start = self.peek().0;
        let mut total = self.product(depth)?;
        while let (_, Token::Sign(sign @ ('+' | '-'))) = self.peek() {
            self.next += 1;
            let at = self.peek().0;
            let term = self.product(depth)?;
            total = match (total, if sign == '+' { term } else { term.negated() }) {
                (Value::Coefficient(a), Value::Coefficient(b)) => Value::Coefficient(a.plus(&b)),
                (a, b) => Value::Form(self.form(a, start)?.plus(self.form(b, at)?)),
            };
            self.check_length(&total, at)?;
        }
        Ok(total)
    }

    fn inverse(&self, divisor: Value, at: usize) -> Result<Value, Error> {
        let Value::Coefficient(divisor) = divisor else {
            return self.refuse(
                at,
                "a division by a stored value is not linear",
                "divide by numbers and parameters only",
            );
        };
        match divisor.inverse() {
            Some(inverse) => Ok(Value::Coefficient(inverse)),
            None => self.refuse(
                at,
                "this is a division by zero",
                "change the divisor, or the parameters in it",
            ),
        }
    }

    fn product(&mut self, depth: usize) -> Result<Value, Error> {
        let start = self.peek().0;
        let mut total = self.factor(depth)?;
        while let (at, Token::Sign(sign @ ('*' | '/'))) = self.peek() {
            self.next += 1;
            let (second, next) = self.peek();
            if next == Token::Sign('*') {
                return Err(self.mistake(
                    at,
                    Hint {
                        cause: "** has no meaning here".into(),
                        ..hints::power(self.names.version)
                    },
                ));
            }
            let factor = self.factor(depth)?;
            total = match (
                total,
                if sign == '*' {
                    factor
                } else {
                    self.inverse(factor, at)?
                },
            ) {
                (Value::Coefficient(factor), other) | (other, Value::Coefficient(factor)) => {
                    other.times(&factor)
                }
                _ => {
                    let hint = hints::product(
                        &self.tokens.between(start, at),
                        &self.tokens.between(second, self.peek().0),
                    );
                    return Err(self.mistake(at, hint));
                }
            };
            self.check_length(&total, at)?;
        }
        Ok(total)
    }

    fn factor(&mut self, depth: usize) -> Result<Value, Error> {
        if depth > DEEPEST {
            return self.refuse(
                self.peek().0,
                format!("the nesting is past the limit of {DEEPEST}"),
                "name an intermediate value",
            );
        } else if self.skip('+') {
            return self.factor(depth + 1);
        } else if self.skip('-') {
            return Ok(self.factor(depth + 1)?.negated());
        }
        let base = self.atom(depth)?;
        let at = self.peek().0;
        if self.skip('^') {
            self.power(base, at)
        } else {
            Ok(base)
        }
    }

    fn power(&mut self, base: Value, at: usize) -> Result<Value, Error> {
        let exponent = match self.take().1 {
            Token::Number(text) if self.names.version >= 2 => {
                text.parse().ok().filter(|whole| *whole <= HIGHEST_POWER)
            }
            _ => None,
        };
        let (Value::Coefficient(base), Some(exponent)) = (base, exponent) else {
            return Err(self.mistake(at, hints::power(self.names.version)));
        };
        let mut power = Value::Coefficient(Rational::ONE.into());
        for _ in 0..exponent {
            power = power.times(&base);
            self.check_length(&power, at)?;
        }
        Ok(power)
    }

    fn close(&mut self, open: usize) -> Result<(), Error> {
        if self.skip(')') {
            return Ok(());
        }
        self.refuse(
            open,
            "this bracket is not closed where its sum ends",
            "add a ), or a missing operator",
        )
    }

    fn atom(&mut self, depth: usize) -> Result<Value, Error> {
        match self.take() {
            (at, Token::Number(text)) => match parse_rational(text) {
                Ok(number) => Ok(Value::Coefficient(number.into())),
                Err(error) => self.refuse(at, error.to_string(), "write it as 0.25 or 25e-2"),
            },
            (at, Token::Sign('(')) => {
                let value = self.sum(depth + 1)?;
                self.close(at).map(|()| value)
            }
            (at, Token::Name(name, primed)) => {
                match Function::named(name, self.names.version).filter(|_| !primed) {
                    Some(function) => self.call(function, name, at, depth),
                    None => self
                        .known
                        .get(&(name, primed))
                        .cloned()
                        .ok_or_else(|| self.unknown(at, name, primed)),
                }
            }
            (at, _) => self.refuse(
                at,
                "a value is missing",
                "put a name, a number or a bracket here",
            ),
        }
    }

    fn call(
        &mut self,
        function: Function,
        name: &str,
        at: usize,
        depth: usize,
    ) -> Result<Value, Error> {
        let usage = format!("write {}", function.usage());
        let open = self.peek().0;
        if !self.skip('(') {
            return self.refuse(at, format!("{name} is a function"), usage);
        }
        let argument = self.sum(depth + 1)?;
        let step = if self.skip(',') {
            Some(self.sum(depth + 1)?)
        } else {
            None
        };
        if step.is_some() != function.takes_a_step() {
            let count = if function.takes_a_step() {
                "two arguments"
            } else {
                "one argument"
            };
            return self.refuse(at, format!("{name} takes {count}"), usage);
        }
        let closing = self.peek().0;
        self.close(open)?;
        let argument = self.form(argument, open + 1)?;
        let result = function
            .call(argument, step, &mut self.builder)
            .map_err(|hint| self.mistake(at, hint))?;
        self.name_operations(at, self.tokens.between(at, closing + 1))?;
        let result = Value::Form(result);
        self.check_length(&result, at).map(|()| result)
    }

    fn unknown(&self, at: usize, name: &str, primed: bool) -> Error {
        let version = self.names.version;
        let shown = format!("{name}{}", if primed { "'" } else { "" });
        if self.tokens.left_sides().any(|side| side == (name, primed)) {
            return self.tokens.mistake(
                at,
                format!("{shown} is used before its definition"),
                "lines run in order: move its line up",
            );
        }
        let is_call = self.peek().1 == Token::Sign('(');
        if let Some(function) = Function::named(name, u32::MAX).filter(|_| is_call && !primed) {
            return self.mistake(at, hints::later_version(name, function.usage()));
        } else if name == DEGREE && !primed {
            return self.mistake(
                at,
                hints::later_version(name, "degree for the number of neighbours"),
            );
        }
        let mut names: Vec<&str> = self.known.keys().map(|(name, _)| *name).collect();
        names.extend(Function::names(version));
        names.dedup();
        let distance =
            |other: &&str| strsim::damerau_levenshtein(&name.to_lowercase(), &other.to_lowercase());
        let nearest = names
            .iter()
            .copied()
            .min_by_key(distance)
            .filter(|near| 3 * distance(near) <= name.chars().count());
        let suggestion = match (nearest, hints::subscript(name)) {
            (Some(near), _) if !is_call || Function::named(near, version).is_some() => {
                format!("did you mean {near}?")
            }
            _ if is_call => {
                let functions = Function::names(version);
                return self.mistake(
                    at,
                    hints::call(
                        name,
                        &self.tokens.in_bracket(self.next),
                        &functions.join(", "),
                    ),
                );
            }
            (_, Some(primes)) => primes.into(),
            _ => format!(
                "declare it under [parameters], or store it with a line {name}' = …; known so \
                 far: {}",
                names.join(", ")
            ),
        };
        self.tokens
            .mistake(at, format!("the name {shown} is unknown"), suggestion)
    }
}
