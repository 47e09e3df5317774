//! The algorithms, a file each. An [`Algorithm`] names its parameters and builds a [`Method`].
//!
//! To add one from outside this crate, implement [`Mixing`] and describe it in a `static`
//! [`Algorithm`]. Simulation, rates, surfaces and tuning then work for it.

mod a2dmm_gt;
mod a2gt;
mod admm_gt;
mod agt;
mod diging;
mod extra;
mod mixing;
mod nids;
mod parameter;

pub use a2dmm_gt::{A2DMM_GT, Admm};
pub use a2gt::A2GT;
pub use admm_gt::ADMM_GT;
pub use agt::AGT;
pub use diging::DIGING;
pub use extra::EXTRA;
pub use mixing::{Mixing, Shape};
pub use nids::NIDS;
pub use parameter::{Parameter, Search};

use crate::{Error, Rational};

/// The built-in algorithms.
pub static ALL: &[&Algorithm] = &[&A2DMM_GT, &ADMM_GT, &DIGING, &AGT, &A2GT, &EXTRA, &NIDS];

/// The built-in algorithm with this command-line name.
pub fn by_name(name: &str) -> Result<&'static Algorithm, Error> {
    ALL.iter().copied().find(|a| a.name == name).ok_or_else(|| {
        let names: Vec<_> = ALL.iter().map(|a| a.name).collect();
        Error::Parameter(format!("there is no algorithm {name:?}; choose one of {}", names.join(", ")))
    })
}

/// An update rule with its parameters filled in.
pub enum Method<S> {
    /// A method that keeps state on the edges: A2DMM-GT or ADMM-GT.
    Admm(Admm<S>),
    /// A method that averages its neighbours' messages with Metropolis weights.
    Mixing(Box<dyn Mixing<S>>),
}

/// The description of an algorithm.
#[derive(Debug)]
pub struct Algorithm {
    name: &'static str,
    title: &'static str,
    pub(crate) parameters: &'static [Parameter],
    pub(crate) float: fn(&[f64]) -> Method<f64>,
    pub(crate) exact: fn(&[Rational]) -> Method<Rational>,
    special_case: Option<(&'static Algorithm, &'static [(&'static str, f64)])>,
}

impl Algorithm {
    /// `float` and `exact` are one generic function, which gets the values in the order of `parameters`.
    pub const fn new(
        name: &'static str,
        title: &'static str,
        parameters: &'static [Parameter],
        float: fn(&[f64]) -> Method<f64>,
        exact: fn(&[Rational]) -> Method<Rational>,
    ) -> Self {
        Self { name, title, parameters, float, exact, special_case: None }
    }

    /// Records that with the `values` given this algorithm is `simpler`, where tuning then starts.
    pub const fn containing(self, simpler: &'static Algorithm, values: &'static [(&'static str, f64)]) -> Self {
        Self { special_case: Some((simpler, values)), ..self }
    }

    /// The name on the command line.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The name in print.
    pub fn title(&self) -> &'static str {
        self.title
    }

    /// The parameters.
    pub fn parameters(&self) -> &'static [Parameter] {
        self.parameters
    }

    /// The simpler algorithm that this one contains, and the values that make it so.
    pub fn special_case(&self) -> Option<(&'static Algorithm, &'static [(&'static str, f64)])> {
        self.special_case
    }

    /// The index of a parameter in [`Self::parameters`].
    pub fn position(&self, name: &str) -> Result<usize, Error> {
        self.parameters.iter().position(|p| p.name == name).ok_or_else(|| {
            let names: Vec<_> = self.parameters.iter().map(|p| p.name).collect();
            Error::Parameter(format!("{} has no parameter {name}; it has {}", self.name, names.join(", ")))
        })
    }
}

impl PartialEq for Algorithm {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}
