//! Exact numbers as they are stored and typed.

use a2dmm_solver::{Rational, parse_rational};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// A dense matrix, row by row.
pub type Matrix = Vec<Vec<Rational>>;

pub fn ratio(top: i64, bottom: u64) -> Rational {
    Rational::from_parts(top.into(), bottom.into())
}

/// An exact number, written as a string such as "7/4".
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(try_from = "String", into = "String")]
pub struct Exact(pub Rational);

impl FromStr for Exact {
    type Err = a2dmm_solver::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        parse_rational(text).map(Self)
    }
}

impl TryFrom<String> for Exact {
    type Error = a2dmm_solver::Error;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

impl From<Exact> for String {
    fn from(number: Exact) -> Self {
        number.to_string()
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", self.0)
    }
}

/// The numbers between two ends. Its use says whether the ends belong to it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Interval {
    pub low: Exact,
    pub high: Exact,
}

impl Interval {
    pub fn new(low: impl Into<Rational>, high: impl Into<Rational>) -> Self {
        Self {
            low: Exact(low.into()),
            high: Exact(high.into()),
        }
    }

    pub fn width(&self) -> Rational {
        &self.high.0 - &self.low.0
    }

    /// The point this share of the way from the low end.
    pub fn at(&self, share: &Rational) -> Rational {
        &self.low.0 + self.width() * share
    }

    pub fn surrounds(&self, value: &Rational) -> bool {
        self.low.0 < *value && *value < self.high.0
    }

    pub fn covers(&self, other: &Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub fn split(&self, at: &Rational) -> [Self; 2] {
        [
            Self::new(self.low.0.clone(), at.clone()),
            Self::new(at.clone(), self.high.0.clone()),
        ]
    }
}

impl FromStr for Interval {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (low, high) = text.split_once(':').ok_or("write a range as A:B")?;
        let [low, high] =
            [low, high].map(|end| parse_rational(end).map_err(|error| error.to_string()));
        let interval = Self::new(low?, high?);
        if interval.low > interval.high {
            return Err("the range is empty: its first end is above its second".into());
        }
        Ok(interval)
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}, {}", self.low, self.high)
    }
}
