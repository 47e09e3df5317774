//! What an expression stands for: a coefficient, or a combination of registers.

use crate::Rational;
use crate::program::{ByDegree, Rounds, Row};
use std::collections::BTreeMap;

/// What must happen in a step for a value to be there.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Needs {
    /// The neighbour's messages of these rounds arrive.
    pub messages: Rounds,
    /// The node computes something.
    pub work: bool,
}

impl Needs {
    pub fn work() -> Self {
        Self {
            work: true,
            ..Self::default()
        }
    }

    fn and(self, other: Self) -> Self {
        Self {
            messages: self.messages.and(other.messages),
            work: self.work || other.work,
        }
    }
}

/// A combination of registers. Where it lives and what it needs follow from how it is written, and
/// not from which coefficients happen to be zero.
#[derive(Clone, Default)]
pub(super) struct Form {
    pub terms: BTreeMap<usize, ByDegree>,
    /// Whether it has a value for each link. A node's register then stands for its value on all its
    /// links.
    pub on_links: bool,
    pub needs: Needs,
}

impl Form {
    pub fn of(row: Row<Rational>, on_links: bool, needs: Needs) -> Self {
        Self {
            terms: row
                .into_iter()
                .map(|(register, coefficient)| (register, coefficient.into()))
                .collect(),
            on_links,
            needs,
        }
    }

    pub fn times(mut self, factor: &ByDegree) -> Self {
        for coefficient in self.terms.values_mut() {
            *coefficient = coefficient.times(factor);
        }
        self.terms.retain(|_, coefficient| !coefficient.is_zero());
        self
    }

    pub fn plus(mut self, other: Self) -> Self {
        for (register, coefficient) in other.terms {
            let sum = match self.terms.remove(&register) {
                Some(own) => own.plus(&coefficient),
                None => coefficient,
            };
            if !sum.is_zero() {
                self.terms.insert(register, sum);
            }
        }
        Self {
            on_links: self.on_links || other.on_links,
            needs: self.needs.and(other.needs),
            ..self
        }
    }
}

#[derive(Clone)]
pub(super) enum Value {
    Coefficient(ByDegree),
    Form(Form),
}

impl Value {
    pub fn times(self, factor: &ByDegree) -> Self {
        match self {
            Self::Coefficient(own) => Self::Coefficient(own.times(factor)),
            Self::Form(form) => Self::Form(form.times(factor)),
        }
    }

    pub fn negated(self) -> Self {
        self.times(&Rational::NEG_ONE.into())
    }

    pub fn coefficients(&self) -> Vec<&ByDegree> {
        match self {
            Self::Coefficient(own) => vec![own],
            Self::Form(form) => form.terms.values().collect(),
        }
    }
}
