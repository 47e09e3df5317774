//! Measured spectral radii, and what they say about stability.

use num_complex::Complex64;

/// A radius this close to 1 cannot be told from 1 in floating point, so it is not called stable.
pub(crate) const STABLE_BELOW: f64 = 1.0 - 1e-13;

/// Rounding moves a double eigenvalue on the unit circle by less than this, and so slow a growth
/// does not overflow within the limit on steps.
pub(crate) const ON_THE_CIRCLE: f64 = 1e-6;

/// Whether floating point cannot tell on which side of 1 a radius lies.
pub fn is_too_near_one(radius: f64) -> bool {
    (STABLE_BELOW..=2.0 - STABLE_BELOW).contains(&radius)
}

/// How a radius was computed.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Computation {
    /// One small problem for each eigenvalue of the graph.
    ClosedForm,
    /// All eigenvalues of the dense matrix.
    Dense,
    /// Arnoldi's method on a power of the sparse operator.
    Sparse {
        /// ‖Au − σu‖ for the unit vector u found.
        residual: f64,
        /// No eigenvalue lies beyond this, but with probability 1e-6 over the random start.
        upper_bound: f64,
    },
    /// A rough value that only steers a search. It has neither a residual nor a bound.
    Estimate,
    /// An eigenvalue at which the search stopped, since the setting is unstable. Others may lie
    /// further out. Only `certify rate` stops like that.
    LowerBound {
        /// ‖Au − σu‖ for the unit vector u found.
        residual: f64,
    },
}

/// A measured spectral radius.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Radius {
    /// The largest modulus of an eigenvalue.
    pub value: f64,
    /// An eigenvalue of that modulus, in the upper half-plane.
    pub eigenvalue: Complex64,
    /// How it was found.
    pub computation: Computation,
}

impl Radius {
    pub(crate) fn of(
        eigenvalues: impl IntoIterator<Item = Complex64>,
        computation: Computation,
    ) -> Self {
        let top = eigenvalues
            .into_iter()
            .max_by(|a, b| a.norm().total_cmp(&b.norm()))
            .unwrap_or_default();
        Self {
            value: top.norm(),
            eigenvalue: Complex64::new(top.re, top.im.abs()),
            computation,
        }
    }

    pub(crate) fn lower_bound(eigenvalue: Complex64, residual: f64) -> Self {
        Self::of([eigenvalue], Computation::LowerBound { residual })
    }

    #[doc(hidden)]
    pub fn is_lower_bound(&self) -> bool {
        matches!(self.computation, Computation::LowerBound { .. })
    }

    /// The radius of two parts together. It is only a lower bound if either is.
    pub(crate) fn joined(self, other: Self) -> Self {
        let (outer, inner) = if other.value > self.value {
            (other, self)
        } else {
            (self, other)
        };
        if !inner.is_lower_bound() {
            return outer;
        }
        match outer.computation {
            Computation::Sparse { residual, .. } | Computation::LowerBound { residual } => {
                Self::lower_bound(outer.eigenvalue, residual)
            }
            _ => Self::lower_bound(outer.eigenvalue, 0.0),
        }
    }
}

/// A part of the dynamics that can be unstable on its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// What the estimates x see.
    ClosedLoop,
    /// The averaging of y and s, with x held still.
    Tracker,
    /// Edge states along the graph's cycles, which no node's sum sees.
    EdgeModes,
}

/// The radii of one setting on one problem, with the structural eigenvalues at 1 removed.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Rates {
    /// The radius that governs the error in x.
    pub closed_loop: Radius,
    /// The tracker's radius: that of the part which x does not see. A mixing method has none.
    pub tracker: Option<Radius>,
    /// The radius of the edge modes, where the graph has any.
    pub edge_modes: Option<f64>,
    /// Whether the point on which the method settles is the optimum. If not, it is not stable.
    pub reaches_optimum: bool,
}

impl Rates {
    /// The factor by which the error shrinks in a step, in the long run.
    pub fn rate(&self) -> f64 {
        self.closed_loop.value
    }

    fn parts(&self) -> impl Iterator<Item = (Part, f64)> {
        let hidden = [
            self.tracker.map(|r| (Part::Tracker, r.value)),
            self.edge_modes.map(|r| (Part::EdgeModes, r)),
        ];
        std::iter::once((Part::ClosedLoop, self.rate())).chain(hidden.into_iter().flatten())
    }

    /// The parts whose radius is not below 1. The hidden ones never reach x in exact arithmetic,
    /// yet they overflow a real run.
    pub fn unstable_parts(&self) -> Vec<Part> {
        self.parts()
            .filter(|&(_, radius)| radius >= STABLE_BELOW)
            .map(|(part, _)| part)
            .collect()
    }

    /// Whether every part is stable, and the method settles on the optimum.
    pub fn stable(&self) -> bool {
        self.largest() < STABLE_BELOW && self.reaches_optimum
    }

    /// Whether the search for some radius stopped early, since the setting is unstable.
    #[doc(hidden)]
    pub fn has_lower_bound(&self) -> bool {
        self.closed_loop.is_lower_bound() || self.tracker.is_some_and(|r| r.is_lower_bound())
    }

    /// The largest radius of any part.
    pub fn largest(&self) -> f64 {
        self.parts().map(|(_, radius)| radius).fold(0.0, f64::max)
    }

    /// The steps in which a stable setting gains this many decimal digits, in the long run.
    pub fn steps_for_digits(&self, digits: f64) -> Option<f64> {
        self.stable().then(|| digits / -self.rate().log10())
    }
}
