//! Polynomials in several variables with rational coefficients.

use super::Rational;
use a2dmm_solver::internal::checkpoint;
use std::collections::BTreeMap;
use std::ops::{Add, Mul, Sub};

/// The most variables.
pub const VARIABLES: usize = 8;

/// The nonzero coefficients, by the exponents of their monomials.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Polynomial(BTreeMap<[u32; VARIABLES], Rational>);

impl Polynomial {
    /// The first `K` variables.
    pub fn variables<const K: usize>() -> [Self; K] {
        std::array::from_fn(|k| {
            Self::from_terms([(std::array::from_fn(|i| u32::from(i == k)), Rational::ONE)])
        })
    }

    pub fn from_terms(terms: impl IntoIterator<Item = ([u32; VARIABLES], Rational)>) -> Self {
        let mut sum = BTreeMap::<_, Rational>::new();
        for (powers, coefficient) in terms {
            *sum.entry(powers).or_default() += coefficient;
        }
        sum.retain(|_, coefficient| !coefficient.is_zero());
        Self(sum)
    }

    pub fn terms(&self) -> impl ExactSizeIterator<Item = ([u32; VARIABLES], Rational)> {
        self.0
            .iter()
            .map(|(powers, coefficient)| (*powers, coefficient.clone()))
    }

    pub fn degree(&self, variable: usize) -> usize {
        self.0
            .keys()
            .map(|powers| powers[variable] as usize)
            .max()
            .unwrap_or(0)
    }

    /// The coefficients of 1, v, v², … for one variable v.
    pub fn coefficients(&self, variable: usize) -> Vec<Self> {
        let mut coefficients = vec![Self::default(); self.degree(variable) + 1];
        for (mut powers, coefficient) in self.terms() {
            let power = std::mem::take(&mut powers[variable]);
            coefficients[power as usize].0.insert(powers, coefficient);
        }
        coefficients
    }

    pub fn substitute(&self, variable: usize, value: impl Into<Self>) -> Self {
        let value = value.into();
        self.coefficients(variable)
            .into_iter()
            .rev()
            .fold(Self::default(), |sum, coefficient| {
                sum * &value + coefficient
            })
    }

    /// The value where the first variables are `point`, and the rest are zero.
    pub fn at(&self, point: &[Rational]) -> Rational {
        let mut sum = Rational::ZERO;
        for (powers, mut term) in self.terms() {
            for (variable, power) in powers.into_iter().enumerate() {
                for _ in 0..power {
                    term *= point.get(variable).unwrap_or(&Rational::ZERO);
                }
            }
            sum += term;
        }
        sum
    }

    /// The remainder [r₀, r₁] after division by v² − sum·v + product: at a root v, the value is
    /// r₀ + r₁·v.
    pub fn modulo_quadratic(&self, variable: usize, sum: &Self, product: &Self) -> [Self; 2] {
        let times_v_plus = |[r0, r1]: [Self; 2], c: Self| [c - &r1 * product, r0 + r1 * sum];
        self.coefficients(variable)
            .into_iter()
            .rev()
            .fold(Default::default(), times_v_plus)
    }
}

impl From<Rational> for Polynomial {
    fn from(value: Rational) -> Self {
        Self::from_terms([([0; VARIABLES], value)])
    }
}

impl From<&Rational> for Polynomial {
    fn from(value: &Rational) -> Self {
        value.clone().into()
    }
}

impl From<i32> for Polynomial {
    fn from(value: i32) -> Self {
        Rational::from(value).into()
    }
}

impl From<&Polynomial> for Polynomial {
    fn from(value: &Polynomial) -> Self {
        value.clone()
    }
}

fn add(a: &Polynomial, b: Polynomial) -> Polynomial {
    Polynomial::from_terms(a.terms().chain(b.0))
}

fn sub(a: &Polynomial, b: Polynomial) -> Polynomial {
    Polynomial::from_terms(
        a.terms()
            .chain(b.0.into_iter().map(|(powers, c)| (powers, -c))),
    )
}

fn mul(a: &Polynomial, b: Polynomial) -> Polynomial {
    checkpoint();
    let pairs =
        a.0.iter()
            .flat_map(|left| b.0.iter().map(move |right| (left, right)));
    Polynomial::from_terms(
        pairs.map(|((p, c), (q, d))| (std::array::from_fn(|k| p[k] + q[k]), c * d)),
    )
}

/// Lets formulas be written as they are printed: with values, references and integers on either
/// side.
macro_rules! operators {
    ($($Trait:ident $method:ident),*) => {$(
        operators!(@one $Trait $method, Polynomial);
        operators!(@one $Trait $method, &Polynomial);
    )*};
    (@one $Trait:ident $method:ident, $Operand:ty) => {
        impl<T: Into<Polynomial>> $Trait<T> for $Operand {
            type Output = Polynomial;
            fn $method(self, other: T) -> Polynomial {
                $method(std::borrow::Borrow::borrow(&self), other.into())
            }
        }
        impl $Trait<$Operand> for i32 {
            type Output = Polynomial;
            fn $method(self, other: $Operand) -> Polynomial {
                $method(&self.into(), other.into())
            }
        }
    };
}
operators!(Add add, Sub sub, Mul mul);
