//! Coefficients that depend on a node's degree.

use crate::polynomial::Polynomial;
use crate::{Error, Rational, Scalar};

/// A quotient of two polynomials in the degree. It is in lowest terms, and its denominator is
/// monic.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct ByDegree {
    numerator: Polynomial,
    denominator: Polynomial,
}

impl From<Rational> for ByDegree {
    fn from(value: Rational) -> Self {
        Self::polynomial(value.into())
    }
}

impl ByDegree {
    fn polynomial(numerator: Polynomial) -> Self {
        Self {
            numerator,
            denominator: Rational::ONE.into(),
        }
    }

    fn in_lowest_terms(numerator: Polynomial, denominator: Polynomial) -> Self {
        if denominator.is_one() {
            return Self {
                numerator,
                denominator,
            };
        }
        let is_number = numerator.coefficients().len() == 1;
        let common: Polynomial = if is_number {
            Rational::ONE.into()
        } else {
            numerator.greatest_common_divisor(&denominator)
        };
        let common = common.scaled(denominator.lead());
        Self {
            numerator: numerator.quotient(&common),
            denominator: denominator.quotient(&common),
        }
    }

    /// The degree itself.
    pub(crate) fn degree() -> Self {
        Self::polynomial(Polynomial::variable())
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    pub(crate) fn is_one(&self) -> bool {
        self.numerator.is_one() && self.denominator.is_one()
    }

    /// Its value, if that is the same for every degree.
    pub(crate) fn constant(&self) -> Option<Rational> {
        (self.highest_power() == 0).then(|| self.numerator.at(&Rational::ZERO))
    }

    pub(crate) fn highest_power(&self) -> usize {
        self.numerator
            .coefficients()
            .len()
            .max(self.denominator.coefficients().len())
            - 1
    }

    /// The length of all its numbers together, without a denominator of 1.
    pub(crate) fn bits(&self) -> usize {
        self.numerator.bits()
            + if self.denominator.is_one() {
                0
            } else {
                self.denominator.bits()
            }
    }

    pub(crate) fn denominator(&self) -> Self {
        Self::polynomial(self.denominator.clone())
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        let mut numerator = self.numerator.times(&other.denominator);
        numerator.add_product(&other.numerator, &self.denominator);
        Self::in_lowest_terms(numerator, self.denominator.times(&other.denominator))
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        Self::in_lowest_terms(
            self.numerator.times(&other.numerator),
            self.denominator.times(&other.denominator),
        )
    }

    /// `None` for zero.
    pub(crate) fn inverse(&self) -> Option<Self> {
        (!self.is_zero())
            .then(|| Self::in_lowest_terms(self.denominator.clone(), self.numerator.clone()))
    }

    /// As a number times a function with a monic numerator, so that multiples of one function are
    /// seen to be alike. It is not zero.
    pub(crate) fn factored(&self) -> (Rational, Self) {
        let lead = self.numerator.lead().clone();
        let numerator = self.numerator.scaled(&(Rational::ONE / &lead));
        (
            lead,
            Self {
                numerator,
                denominator: self.denominator.clone(),
            },
        )
    }

    /// As a combination of powers of the degree, and of lower powers over its denominator. That
    /// shows d/(1 + d) + 1/(1 + d) to be 1.
    pub(crate) fn simplest_parts(&self) -> Vec<(Rational, Self)> {
        if self.numerator.coefficients().len() == 1 {
            return vec![self.factored()];
        }
        let whole = self.numerator.quotient(&self.denominator);
        let remainder = self.numerator.remainder(&self.denominator);
        let mut parts = Vec::new();
        for (numerator, denominator) in [
            (whole, Rational::ONE.into()),
            (remainder, self.denominator.clone()),
        ] {
            for (power, coefficient) in numerator.coefficients().iter().enumerate() {
                if !coefficient.is_zero() {
                    let part = Self::in_lowest_terms(Polynomial::power(power), denominator.clone());
                    parts.push((coefficient.clone(), part));
                }
            }
        }
        parts
    }

    /// Its value at a node with this many neighbours.
    pub fn at<S: Scalar>(&self, degree: usize) -> Result<S, Error> {
        let divisor = self.denominator.at(&degree.into());
        if divisor.is_zero() {
            return Err(Error::Parameter(format!(
                "the method divides by zero at a node of degree {degree}"
            )));
        }
        Ok(S::from_exact(
            &(self.numerator.at(&degree.into()) / divisor),
        ))
    }

    /// Its value for each of these degrees. Each different one is worked out once.
    pub fn at_each<S: Scalar>(
        &self,
        degrees: impl Iterator<Item = usize>,
    ) -> Result<Vec<S>, Error> {
        let mut known = std::collections::BTreeMap::<usize, S>::new();
        let mut values = Vec::new();
        for degree in degrees {
            let value = match known.entry(degree) {
                std::collections::btree_map::Entry::Occupied(entry) => entry.into_mut(),
                std::collections::btree_map::Entry::Vacant(entry) => entry.insert(self.at(degree)?),
            };
            values.push(value.clone());
        }
        Ok(values)
    }
}
