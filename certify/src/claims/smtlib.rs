//! Claims as SMT-LIB 2, for a second opinion. A file asks for a counterexample to the claim itself,
//! and holds nothing of our proof: `sat` refutes the claim and `unsat` proves it.

use super::inquiry::Inquiry;
use crate::exact::{Interval, Polynomial, Rational};
use crate::failure::Result;
use crate::report::claims::Verdict;
use dashu_base::UnsignedAbs;

pub struct Query<'a> {
    variables: &'a [&'a str],
    assertions: Vec<String>,
}

fn number(value: &Rational) -> String {
    let size = value.numerator().unsigned_abs();
    let size = if value.is_int() {
        size.to_string()
    } else {
        format!("(/ {size} {})", value.denominator())
    };
    if *value < Rational::ZERO {
        format!("(- {size})")
    } else {
        size
    }
}

fn applied(operator: &str, mut operands: Vec<String>) -> String {
    if operands.len() == 1 {
        operands.remove(0)
    } else {
        format!("({operator} {})", operands.join(" "))
    }
}

impl<'a> Query<'a> {
    /// The first variables lie in the open box `sides`.
    pub fn new(variables: &'a [&'a str], sides: &[Interval]) -> Self {
        let bounded = |(name, side): (&&str, &Interval)| {
            format!(
                "(< {} {name} {})",
                number(&side.low.0),
                number(&side.high.0)
            )
        };
        Self {
            variables,
            assertions: variables.iter().zip(sides).map(bounded).collect(),
        }
    }

    /// The formula "polynomial `relation` 0".
    pub fn compare(&self, relation: &str, polynomial: &Polynomial) -> String {
        let term = |(powers, coefficient): ([u32; crate::exact::VARIABLES], Rational)| {
            let factors =
                self.variables.iter().zip(powers).flat_map(|(name, power)| {
                    std::iter::repeat_n(name.to_string(), power as usize)
                });
            applied(
                "*",
                std::iter::once(number(&coefficient))
                    .chain(factors)
                    .collect(),
            )
        };
        let zero = (polynomial.terms().len() == 0).then(|| "0".into());
        format!(
            "({relation} {} 0)",
            applied("+", polynomial.terms().map(term).chain(zero).collect())
        )
    }

    pub fn assert(mut self, formula: String) -> Self {
        self.assertions.push(formula);
        self
    }

    pub fn such_that(self, relation: &str, polynomial: &Polynomial) -> Self {
        let formula = self.compare(relation, polynomial);
        self.assert(formula)
    }

    /// The last two variables are the real part and the squared modulus of a root of one of the
    /// `factors`, whose own variable is the one after them.
    pub fn has_root(self, factors: &[Polynomial]) -> Self {
        let all = Polynomial::variables::<{ crate::exact::VARIABLES }>();
        let root = self.variables.len();
        let real = &all[root - 2];
        let square = &all[root - 1];
        let height = square - real * real;
        let ways = |factor: &Polynomial| {
            let [r0, r1] = factor.modulo_quadratic(root, &(2 * real), square);
            let on_axis = format!(
                "(and {} {})",
                self.compare("=", &height),
                self.compare("=", &factor.substitute(root, real))
            );
            [
                on_axis,
                format!(
                    "(and {} {} {})",
                    self.compare(">", &height),
                    self.compare("=", &r0),
                    self.compare("=", &r1)
                ),
            ]
        };
        let formula = format!(
            "(or {})",
            factors
                .iter()
                .flat_map(ways)
                .collect::<Vec<_>>()
                .join("\n            ")
        );
        self.assert(formula)
    }

    pub fn write(
        self,
        inquiry: &mut Inquiry,
        name: &str,
        question: &str,
        verdict: Verdict,
    ) -> Result<()> {
        let expected = match verdict {
            Verdict::Proved => "unsat",
            Verdict::Refuted => "sat",
            _ => "unknown",
        };
        let mut text = format!(
            "; {name}: {question}\n; sat refutes the claim, and unsat proves it.\n; expected: \
             {expected}\n(set-logic QF_NRA)\n"
        );
        text.extend(
            self.variables
                .iter()
                .map(|name| format!("(declare-const {name} Real)\n")),
        );
        text.extend(
            self.assertions
                .iter()
                .map(|formula| format!("(assert {formula})\n")),
        );
        if inquiry.smtlib {
            inquiry.session.add(
                &format!("smtlib/{name}.smt2"),
                || Ok(text + "(check-sat)\n"),
            )?;
        }
        Ok(())
    }
}
