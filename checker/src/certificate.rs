//! The format of certificates. A certificate holds a statement's parameters and a witness, and
//! never the polynomial or matrix that the statement is about.

use crate::exact::{Exact, Interval, VARIABLES};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

pub const VERSION: u32 = 1;

/// A certificate as it is stored.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct CertificateFile {
    /// The version of this format.
    pub version: u32,
    #[serde(flatten)]
    pub certificate: Certificate,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Certificate {
    /// A claim holds on an open box.
    BoxProof { claim: BoxClaim, ranges: BTreeMap<String, Interval>, subdivision: Vec<Cut> },
    /// A claim holds on its whole region: one proof for each obligation that the checker sets.
    IdentityProof { claim: IdentityClaim, proofs: Vec<Proof> },
    /// The share of an open box on which Theorem 2 holds lies within `share`.
    Theorem2Fraction { ranges: BTreeMap<String, Interval>, share: Interval },
    /// The boundary layer does not contract.
    Lemma1Counterexample { lambda: Exact },
    /// The paper's matrix L has an eigenvalue that is not inside the unit circle.
    Lemma2Counterexample {
        graph: Network,
        mu: Exact,
        epsilon: Exact,
        alpha: Exact,
        eigenvalue: Exact,
        eigenvector: Vec<Exact>,
    },
    /// β₂ ≥ β₁. `table` is the Schur–Cohn table on the circle of radius β₁, empty if β₁ = 0.
    Theorem2Counterexample { mu: Exact, epsilon: Exact, alpha: Exact, table: Vec<Exact> },
    /// The tracker has an eigenvalue of size `radius` or more. `table` is the Schur–Cohn table on that circle.
    Proposition1Counterexample { problem: Instance, parameters: Parameters, radius: Exact, table: Vec<Exact> },
    /// Two algorithms that are said to be one give `values` for the estimate of `node` after `steps` steps.
    DifferentRuns {
        claim: RunClaim,
        problem: Instance,
        parameters: Parameters,
        steps: usize,
        node: usize,
        values: [Exact; 2],
    },
    /// rate_lower ≤ rate < rate_upper.
    Rate { problem: Instance, algorithm: String, parameters: Parameters, rate_lower: Exact, rate_upper: Exact },
    /// A problem in a class has a part whose radius is `radius` or more.
    Instability {
        problem: Instance,
        algorithm: String,
        parameters: Parameters,
        curvature: Interval,
        degrees: Interval,
        part: Part,
        radius: Exact,
    },
    /// A linear rate on one graph for all costs with curvature in a range.
    Guarantee {
        graph: Network,
        algorithm: String,
        parameters: Parameters,
        curvature: Interval,
        rate_bound: Exact,
        lyapunov: Lyapunov,
    },
    /// Convergence on one graph for all such costs and every γ up to the end of the last interval.
    MaxGamma {
        graph: Network,
        algorithm: String,
        parameters: Parameters,
        curvature: Interval,
        intervals: Vec<StepInterval>,
    },
    /// Stability for quadratic costs on every connected graph with degrees in a range.
    AnyGraph {
        algorithm: String,
        parameters: Parameters,
        degrees: Interval,
        curvature: Interval,
        subdivision: Vec<Cut>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum BoxClaim {
    Lemma1,
    Lemma2Repaired,
    Theorem2,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum IdentityClaim {
    Theorem2Repaired,
    Proposition1Repaired,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum RunClaim {
    SpecialCase,
    Listing,
}

/// A part of the dynamics.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Part {
    ClosedLoop,
    Tracker,
    EdgeModes,
}

impl Part {
    pub fn name(self) -> &'static str {
        match self {
            Self::ClosedLoop => "the closed loop",
            Self::Tracker => "the tracker",
            Self::EdgeModes => "the edge modes",
        }
    }
}

/// Parameters by the names of their flags.
pub type Parameters = BTreeMap<String, Exact>;

/// A graph on the nodes 0 to `nodes` − 1.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Network {
    pub nodes: usize,
    pub edges: Vec<(usize, usize)>,
}

/// A graph with quadratic costs: the Hessians row by row and the linear terms, node after node.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Instance {
    pub graph: Network,
    pub dimension: usize,
    pub hessians: Vec<Exact>,
    pub linear: Vec<Exact>,
}

/// One node of a subdivision. They are listed depth first, the lower part before the upper.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Cut {
    Leaf,
    Split { axis: usize, at: Exact },
}

/// A polynomial as its terms: a coefficient, and the exponent of each variable.
pub type Terms = Vec<(Exact, [u8; VARIABLES])>;

/// Each step adds a fact to the hypotheses. The last fact must be the goal, unless there are cases.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Proof {
    pub steps: Vec<Step>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cases: Option<Box<Cases>>,
}

/// Two proofs: one with the added fact `on` > 0, and one with −`on` ≥ 0.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Cases {
    pub on: Terms,
    pub positive: Proof,
    pub otherwise: Proof,
}

/// The identity `fact` · Π `times` = Σ `sum` + Σ `multipliers`·equations, where `times` are positive facts.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Step {
    pub fact: Terms,
    pub times: Vec<usize>,
    pub sum: Vec<Summand>,
    pub multipliers: Vec<Terms>,
}

/// A positive weight, times earlier facts by their numbers, times a square.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Summand {
    pub weight: Exact,
    pub facts: Vec<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub square: Option<Terms>,
}

/// The matrix P, which is `scale` times the symmetric matrix with this lower triangle, and the multiplier β.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Lyapunov {
    pub multiplier: Exact,
    pub scale: Exact,
    pub matrix: Vec<Vec<Exact>>,
}

/// The steps γ from the previous interval's end, or from 0, up to `end`. P's x–x block is divided by γ.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct StepInterval {
    pub end: Exact,
    pub lyapunov: Lyapunov,
}
