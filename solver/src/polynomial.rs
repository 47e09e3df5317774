//! Polynomials in one variable, with exact coefficients.

use crate::Rational;
use dashu_int::ops::BitTest;

/// The coefficients rise in degree, and the last is not zero.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Default)]
pub(crate) struct Polynomial(Vec<Rational>);

impl From<Rational> for Polynomial {
    fn from(value: Rational) -> Self {
        Self::new(vec![value])
    }
}

impl Polynomial {
    fn new(mut coefficients: Vec<Rational>) -> Self {
        while coefficients.last().is_some_and(Rational::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    pub fn variable() -> Self {
        Self(vec![Rational::ZERO, Rational::ONE])
    }

    /// The variable to this power.
    pub fn power(exponent: usize) -> Self {
        let mut coefficients = vec![Rational::ZERO; exponent];
        coefficients.push(Rational::ONE);
        Self(coefficients)
    }

    pub fn coefficients(&self) -> &[Rational] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_one(&self) -> bool {
        self.0 == [Rational::ONE]
    }

    /// The highest coefficient of a polynomial that is not zero.
    pub fn lead(&self) -> &Rational {
        &self.0[self.0.len() - 1]
    }

    pub fn at(&self, value: &Rational) -> Rational {
        self.0
            .iter()
            .rfold(Rational::ZERO, |sum, coefficient| sum * value + coefficient)
    }

    /// The length of all its numbers together.
    pub fn bits(&self) -> usize {
        self.0
            .iter()
            .map(|c| c.numerator().bit_len() + c.denominator().bit_len())
            .sum()
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        Self::new(self.0.iter().map(|c| c * factor).collect())
    }

    pub fn negated(&self) -> Self {
        self.scaled(&Rational::NEG_ONE)
    }

    pub fn add_product(&mut self, a: &Self, b: &Self) {
        let mut sum = std::mem::take(&mut self.0);
        sum.resize(sum.len().max(a.0.len() + b.0.len()), Rational::ZERO);
        for (i, left) in a.0.iter().enumerate() {
            for (j, right) in b.0.iter().enumerate() {
                sum[i + j] += left * right;
            }
        }
        *self = Self::new(sum);
    }

    pub fn times(&self, other: &Self) -> Self {
        if other.is_one() {
            return self.clone();
        }
        let mut product = Self::default();
        product.add_product(self, other);
        product
    }

    /// By long division, without the remainder. The divisor is not zero.
    pub fn quotient(&self, divisor: &Self) -> Self {
        let degree = divisor.0.len() - 1;
        let mut rest = self.0.clone();
        let mut quotient = vec![Rational::ZERO; rest.len().saturating_sub(degree)];
        for power in (0..quotient.len()).rev() {
            quotient[power] = &rest[power + degree] / &divisor.0[degree];
            for (k, coefficient) in divisor.0.iter().enumerate() {
                rest[power + k] -= coefficient * &quotient[power];
            }
        }
        Self::new(quotient)
    }

    pub fn remainder(&self, divisor: &Self) -> Self {
        let mut rest = self.clone();
        rest.add_product(&self.quotient(divisor).negated(), divisor);
        rest
    }

    /// The monic one, by Euclid's algorithm. `other` is not zero.
    pub fn greatest_common_divisor(&self, other: &Self) -> Self {
        let monic = other.scaled(&(Rational::ONE / other.lead()));
        let rest = self.remainder(&monic);
        if rest.is_zero() {
            monic
        } else {
            monic.greatest_common_divisor(&rest)
        }
    }
}

pub(crate) type Vector = Vec<Polynomial>;
/// Row by row.
pub(crate) type Matrix = Vec<Vector>;

pub(crate) fn unit(length: usize, index: usize) -> Vector {
    (0..length)
        .map(|k| Rational::from(u8::from(k == index)).into())
        .collect()
}

/// target += factor·source.
pub(crate) fn add_multiple(target: &mut [Polynomial], factor: &Polynomial, source: &[Polynomial]) {
    for (entry, term) in target.iter_mut().zip(source) {
        entry.add_product(factor, term);
    }
}

/// The combination of these rows, each of which has `width` entries.
pub(crate) fn combination(weights: &[Polynomial], rows: &[Vector], width: usize) -> Vector {
    let mut sum = vec![Polynomial::default(); width];
    for (weight, row) in weights.iter().zip(rows) {
        add_multiple(&mut sum, weight, row);
    }
    sum
}
