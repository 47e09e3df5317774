//! An algorithm together with values for its parameters.

use crate::algorithms::written::{Reading, compile};
use crate::algorithms::{ALL, Algorithm, Method, Parameter, table_of};
use crate::visible::{Links, Structure};
use crate::{Error, Rational, Scalar, parse_rational};
use std::sync::{Arc, OnceLock};

/// What is derived from a setting's exact values. The ADMM family has no such structure.
type Derived = Result<Option<Arc<Structure>>, Error>;

/// An algorithm with a finite value for each of its parameters.
#[derive(Clone)]
pub struct Setting<S = f64> {
    algorithm: &'static Algorithm,
    values: Vec<S>,
    derived: OnceLock<Derived>,
}

impl<S: PartialEq> PartialEq for Setting<S> {
    fn eq(&self, other: &Self) -> bool {
        self.algorithm == other.algorithm && self.values == other.values
    }
}

impl<S: std::fmt::Debug> std::fmt::Debug for Setting<S> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Setting").field("algorithm", &self.algorithm).field("values", &self.values).finish()
    }
}

fn derive(algorithm: &Algorithm, values: &[Rational]) -> Derived {
    let structure = match (algorithm.definition(), algorithm.build(values)) {
        (Some(definition), _) => Structure::new(compile(definition, values, Reading::Present)?, false),
        (_, Some(Method::Mixing(rule))) => Structure::of_rule(table_of(&*rule), ALL.contains(&algorithm)),
        _ => return Ok(None),
    };
    Ok(Some(Arc::new(structure)))
}

impl<S: Scalar> Setting<S> {
    /// The algorithm with its default parameters.
    ///
    /// # Panics
    /// If a default of an algorithm defined outside this crate is not a number.
    pub fn new(algorithm: &'static Algorithm) -> Self {
        let default = |p: &Parameter| S::from_exact(&parse_rational(p.default).expect("a default is a number"));
        Self { algorithm, values: algorithm.parameters.iter().map(default).collect(), derived: OnceLock::new() }
    }

    fn assign(&mut self, name: &str, value: S) -> Result<(), Error> {
        let index = self.algorithm.position(name)?;
        let nearest = value.float();
        let cause = if nearest.is_nan() || nearest.abs() > 1e100 {
            "must be finite and at most 1e100 in size"
        } else if self.algorithm.parameters[index].positive && nearest <= 0.0 {
            "must be positive"
        } else {
            self.values[index] = value;
            self.derived = OnceLock::new();
            return Ok(());
        };
        Err(Error::Parameter(format!("{name} {cause}, but it is {nearest:?}")))
    }

    /// Sets one parameter. Values outside the paper's claimed box are accepted.
    ///
    /// It fails if the algorithm's equations have no meaning with this value, as when they divide by zero. Only where
    /// a later call can still mend that, by changing another parameter, is the error left to [`Self::check`].
    pub fn with(mut self, name: &str, value: S) -> Result<Self, Error> {
        self.assign(name, value)?;
        if let Err(error) = self.check() {
            let mut others_moved = self.clone();
            for (k, (parameter, value)) in self.iter().enumerate().filter(|(_, (other, _))| other.name != name) {
                others_moved.assign(parameter.name, S::int(1) / &S::int(101 + k as i32) + value)?;
            }
            others_moved.check().map_err(|_| error)?;
        }
        Ok(self)
    }

    /// Sets several parameters at once. It fails unless the algorithm's equations have a meaning with the result.
    pub fn with_all<'a>(mut self, values: impl IntoIterator<Item = (&'a str, S)>) -> Result<Self, Error> {
        for (name, value) in values {
            self.assign(name, value)?;
        }
        self.check().map(|()| self)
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

    /// The update rule with these values.
    ///
    /// # Panics
    /// If [`Self::check`] fails, which it never does after [`Self::with_all`].
    pub fn method(&self) -> Method<S> {
        self.algorithm.build(&self.values).unwrap_or_else(|| {
            Method::Mixing(Box::new(self.structure().expect("equations give a mixing method").whole().rounded()))
        })
    }

    /// Fails if the algorithm's equations have no meaning with these values, as when they divide by zero.
    pub fn check(&self) -> Result<(), Error> {
        match self.algorithm.definition().map(|_| self.derived()) {
            Some(Err(error)) => Err(error.clone()),
            _ => Ok(()),
        }
    }

    fn exact_values(&self) -> Vec<Rational> {
        self.values.iter().map(S::exact).collect()
    }

    fn derived(&self) -> &Derived {
        self.derived.get_or_init(|| derive(self.algorithm, &self.exact_values()))
    }

    /// The exact structure of a mixing method. It panics as [`Self::method`] does.
    #[doc(hidden)]
    pub fn structure(&self) -> Option<&Structure> {
        match self.derived() {
            Ok(structure) => structure.as_deref(),
            Err(error) => panic!("{} has no meaning with these parameters: {error}", self.algorithm.name()),
        }
    }

    /// The same, but for a built-in method, which hides nothing and rests at the optimum. A search then derives nothing.
    #[doc(hidden)]
    pub fn own_structure(&self) -> Option<&Structure> {
        if ALL.contains(&self.algorithm) { None } else { self.structure() }
    }

    /// The part of the method that x sees on such links. It is what rates and proofs are about.
    #[doc(hidden)]
    pub fn seen(&self, links: Links) -> Method<S> {
        match self.own_structure() {
            Some(structure) => Method::Mixing(Box::new(structure.seen(links).rounded())),
            None => self.method(),
        }
    }

    /// A written method with all that it stores and with every average sent, as the first release read it.
    #[doc(hidden)]
    pub fn as_first_read(&self) -> Option<Self> {
        let compiled = compile(self.algorithm.definition()?, &self.exact_values(), Reading::First).ok()?;
        Some(Self { derived: OnceLock::from(Ok(Some(Arc::new(Structure::new(compiled, true))))), ..self.clone() })
    }

    /// The setting with each value rounded to the nearest double.
    pub fn to_f64(&self) -> Setting<f64> {
        Setting {
            algorithm: self.algorithm,
            values: self.values.iter().map(S::float).collect(),
            derived: OnceLock::new(),
        }
    }
}

impl Setting<f64> {
    /// The setting with each value read as the shortest decimal that rounds to it.
    pub fn to_exact(&self) -> Setting<Rational> {
        Setting { algorithm: self.algorithm, values: self.exact_values(), derived: self.derived.clone() }
    }
}
