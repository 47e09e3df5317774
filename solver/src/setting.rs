//! An algorithm together with values for its parameters.

use crate::algorithms::table::Table;
use crate::algorithms::{Algorithm, Method, Parameter};
use crate::{Error, Rational, Scalar, parse_rational};

/// An algorithm with a finite value for each of its parameters.
#[derive(Debug, Clone, PartialEq)]
pub struct Setting<S = f64> {
    algorithm: &'static Algorithm,
    values: Vec<S>,
}

impl<S: Scalar> Setting<S> {
    /// The algorithm with its default parameters.
    ///
    /// # Panics
    /// If a default of an algorithm defined outside this crate is not a number.
    pub fn new(algorithm: &'static Algorithm) -> Self {
        let default = |p: &Parameter| S::from_exact(&parse_rational(p.default).expect("a default is a number"));
        Self { algorithm, values: algorithm.parameters.iter().map(default).collect() }
    }

    /// Sets one parameter. Values outside the paper's claimed box are accepted.
    pub fn with(mut self, name: &str, value: S) -> Result<Self, Error> {
        let index = self.algorithm.position(name)?;
        let nearest = value.float();
        let cause = if nearest.is_nan() || nearest.abs() > 1e100 {
            "must be finite and at most 1e100 in size"
        } else if self.algorithm.parameters[index].positive && nearest <= 0.0 {
            "must be positive"
        } else {
            self.values[index] = value;
            return Ok(self);
        };
        Err(Error::Parameter(format!("{name} {cause}, but it is {nearest:?}")))
    }

    /// Sets several parameters in turn, as [`Self::with`] does.
    pub fn with_all<'a>(self, values: impl IntoIterator<Item = (&'a str, S)>) -> Result<Self, Error> {
        values.into_iter().try_fold(self, |setting, (name, value)| setting.with(name, value))
    }

    /// The algorithm.
    pub fn algorithm(&self) -> &'static Algorithm {
        self.algorithm
    }

    /// The value of a parameter, if the algorithm has it.
    pub fn get(&self, name: &str) -> Option<&S> {
        self.iter().find(|(p, _)| p.name == name).map(|(_, value)| value)
    }

    /// Each parameter with its value.
    pub fn iter(&self) -> impl Iterator<Item = (&'static Parameter, &S)> {
        self.algorithm.parameters.iter().zip(&self.values)
    }

    /// The update rule with these values. If [`Self::check`] fails, it is the rule that changes nothing.
    pub fn method(&self) -> Method<S> {
        self.algorithm.build(&self.values).unwrap_or_else(|_| Method::Mixing(Box::new(Table::idle())))
    }

    /// Fails if the algorithm's equations have no meaning with these values, as when they divide by zero.
    pub fn check(&self) -> Result<(), Error> {
        self.algorithm.build(&self.values).map(drop)
    }

    /// The setting with each value rounded to the nearest double.
    pub fn to_f64(&self) -> Setting<f64> {
        self.convert(S::float)
    }

    pub(crate) fn convert<T>(&self, value: impl Fn(&S) -> T) -> Setting<T> {
        Setting { algorithm: self.algorithm, values: self.values.iter().map(value).collect() }
    }
}

impl Setting<f64> {
    /// The setting with each value read as the shortest decimal that rounds to it.
    pub fn to_exact(&self) -> Setting<Rational> {
        self.convert(f64::exact)
    }
}
