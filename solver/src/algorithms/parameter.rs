//! What an algorithm says about each of its parameters.

/// One parameter of an algorithm.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// The name of its flag.
    pub name: &'static str,
    /// Its symbol in print.
    pub symbol: &'static str,
    /// Its default, as an exact decimal or fraction. That of a [`Definition`](super::Definition)
    /// may be a formula.
    pub default: &'static str,
    /// Where tuning looks for it.
    pub search: Search,
    /// Whether only positive values are valid.
    pub positive: bool,
    /// What it is, in a few words, for the help of its flag.
    pub about: &'static str,
    /// Whether the method ends where `search` does, so that tuning may not widen the range.
    pub bounded: bool,
}

/// The range in which tuning looks for a parameter.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Search {
    /// Evenly between two values.
    Linear(f64, f64),
    /// Evenly in the logarithm. The parameter must be positive.
    Logarithmic(f64, f64),
    /// As `Logarithmic`, with both ends divided by the largest curvature: a step size.
    PerCurvature(f64, f64),
}

impl Parameter {
    /// A parameter. It must be positive unless its search is linear.
    pub const fn new(
        name: &'static str,
        symbol: &'static str,
        default: &'static str,
        search: Search,
    ) -> Self {
        let linear = matches!(search, Search::Linear(..));
        Self {
            name,
            symbol,
            default,
            search,
            positive: !linear,
            about: name,
            bounded: linear,
        }
    }

    /// Adds the words that describe it.
    pub const fn about(self, about: &'static str) -> Self {
        Self { about, ..self }
    }

    pub(super) const fn step(default: &'static str) -> Self {
        Self::new("step", "step", default, Search::PerCurvature(1e-5, 8.0)).about("The step size")
    }
}
