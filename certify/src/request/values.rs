//! Numbers and ranges as they are typed.

use crate::exact::{Exact, Interval, Rational};
use crate::failure::Failure;
use a2dmm_solver::{Scalar, shortest_decimal};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::str::FromStr;

/// An option that was not given is left out where a request is written down.
pub(super) fn is_unset(option: &impl Serialize) -> bool {
    match serde_json::json!(option) {
        Value::Array(items) => items.is_empty(),
        Value::Object(entries) => entries.is_empty(),
        value => value.is_null() || value == false,
    }
}

/// A JSON number, read as the shortest decimal that rounds to it, or an exact number as a string.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, try_from = "Value")]
#[schemars(!try_from)]
pub enum Number {
    /// A double. One that is not finite counts as 0.
    Decimal(f64),
    /// Any fraction.
    Exact(Exact),
}

impl Number {
    /// As a JSON number if that loses nothing.
    pub fn new(value: &Rational) -> Self {
        if shortest_decimal(value.float()).as_ref() == Some(value) {
            Self::Decimal(value.float())
        } else {
            Self::Exact(Exact(value.clone()))
        }
    }

    /// The value.
    pub fn exact(&self) -> Rational {
        match self {
            Self::Decimal(value) => value.exact(),
            Self::Exact(value) => value.0.clone(),
        }
    }
}

impl FromStr for Number {
    type Err = Failure;

    fn from_str(text: &str) -> Result<Self, Failure> {
        Ok(Self::new(&text.parse::<Exact>()?.0))
    }
}

impl TryFrom<Value> for Number {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        match (value.as_f64(), value.as_str()) {
            (Some(decimal), _) => Ok(Self::Decimal(decimal)),
            (_, Some(text)) => text
                .parse()
                .map(Self::Exact)
                .map_err(|error| error.to_string()),
            _ => Err("expected a finite number, or a string such as \"1/3\"".into()),
        }
    }
}

/// Two exact ends, written as A:B.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
pub struct Range(pub Interval);

/// A parameter and its evenly spaced values, written as NAME=A:B:COUNT.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub struct Sweep {
    /// The parameter.
    pub name: String,
    /// The first and the last value.
    pub range: Range,
    /// The number of values.
    pub count: usize,
}

impl TryFrom<String> for Range {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse().map(Self)
    }
}

impl TryFrom<String> for Sweep {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let parts = text
            .split_once('=')
            .and_then(|(name, rest)| Some((name, rest.rsplit_once(':')?)));
        let (name, (range, count)) = parts
            .filter(|(_, (range, _))| range.contains(':'))
            .ok_or("write a sweep as NAME=A:B:COUNT")?;
        let count: u128 = count
            .parse()
            .map_err(|_| "the count must be a whole number")?;
        Ok(Self {
            name: name.into(),
            range: Range(range.parse()?),
            count: count.try_into().unwrap_or(usize::MAX),
        })
    }
}

impl From<Range> for String {
    fn from(Range(range): Range) -> Self {
        format!("{}:{}", range.low, range.high)
    }
}

impl From<Sweep> for String {
    fn from(sweep: Sweep) -> Self {
        format!(
            "{}={}:{}",
            sweep.name,
            String::from(sweep.range),
            sweep.count
        )
    }
}

impl FromStr for Range {
    type Err = Failure;

    fn from_str(text: &str) -> Result<Self, Failure> {
        text.to_owned().try_into().map_err(Failure::input)
    }
}

impl FromStr for Sweep {
    type Err = Failure;

    fn from_str(text: &str) -> Result<Self, Failure> {
        text.to_owned().try_into().map_err(Failure::input)
    }
}
