//! One request for each task.

use super::choices::{Init, Method, Verdict};
use super::problem::Problem;
use super::setting::Setting;
use super::values::{Number, Range, Sweep, is_unset};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// What the searches for counterexamples share.
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct ClaimSearch {
    /// The open range of μ (default 1:2)
    #[schemars(title = "A:B")]
    #[serde(skip_serializing_if = "is_unset")]
    pub mu: Option<Range>,
    /// The open range of ε (default 0:1)
    #[schemars(title = "A:B")]
    #[serde(skip_serializing_if = "is_unset")]
    pub epsilon: Option<Range>,
    /// The open range of α (default 0:1)
    #[schemars(title = "A:B")]
    #[serde(skip_serializing_if = "is_unset")]
    pub alpha: Option<Range>,
    /// The most cases that a search draws (default 2000)
    #[schemars(title = "K")]
    #[serde(skip_serializing_if = "is_unset")]
    pub cases: Option<u64>,
    /// Exit 1 unless this is the verdict
    #[schemars(title = "VERDICT")]
    #[serde(skip_serializing_if = "is_unset")]
    pub expect: Option<Verdict>,
    /// Also write each polynomial claim as SMT-LIB 2, under smtlib/
    #[serde(skip_serializing_if = "is_unset")]
    pub smtlib: bool,
}

/// Decide Theorem 2: is A2DMM-GT always faster than ADMM-GT?
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Theorem2 {
    /// The box and the search.
    #[serde(flatten)]
    pub search: ClaimSearch,
    /// On a network: γ of both algorithms (default 0.1)
    #[schemars(title = "GAMMA")]
    #[serde(skip_serializing_if = "is_unset")]
    pub gamma: Option<Number>,
    /// On a network: ρ of both algorithms (default 1)
    #[schemars(title = "RHO")]
    #[serde(skip_serializing_if = "is_unset")]
    pub rho: Option<Number>,
    /// On a network: δ of both algorithms (default 1)
    #[schemars(title = "DELTA")]
    #[serde(skip_serializing_if = "is_unset")]
    pub delta: Option<Number>,
    /// On a network: λ of A2DMM-GT (default 1.1)
    #[schemars(title = "LAMBDA")]
    #[serde(skip_serializing_if = "is_unset")]
    pub lambda: Option<Number>,
    /// The problem.
    #[serde(flatten)]
    pub problem: Problem,
}

/// Decide one of the paper's claims, or all of them
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Check {
    /// The claim. `all` leaves out acceleration, which takes minutes
    #[schemars(title = "CLAIM")]
    #[serde(skip_serializing_if = "is_unset")]
    pub claim: Option<String>,
    /// The open range of λ (default 1:2)
    #[schemars(title = "A:B")]
    #[serde(skip_serializing_if = "is_unset")]
    pub lambda: Option<Range>,
    /// The open range from which a search draws ρ (default 0:100)
    #[schemars(title = "A:B")]
    #[serde(skip_serializing_if = "is_unset")]
    pub rho: Option<Range>,
    /// The rest of the box, and the search.
    #[serde(flatten)]
    pub search: ClaimSearch,
}

/// Check certificates in exact arithmetic
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Verify {
    /// Certificates, as the other commands write them under certificates/
    #[schemars(title = "FILE")]
    #[serde(skip_serializing_if = "is_unset")]
    pub files: Vec<PathBuf>,
    /// Check a certificate of any size, however long that takes
    #[serde(skip_serializing_if = "is_unset")]
    pub no_limits: bool,
    /// Also write the guarantee as a theorem that Coq checks
    #[schemars(title = "FILE")]
    #[serde(skip_serializing_if = "is_unset")]
    pub coq: Option<PathBuf>,
    /// Faults that each certificate must be about.
    #[serde(flatten)]
    pub faults: Faults,
    /// A problem that each certificate must be about.
    #[serde(flatten)]
    pub problem: Problem,
    /// A setting that each certificate must be about.
    #[serde(flatten)]
    pub setting: Setting,
}

/// Show what was read from a graph and its data, before any analysis
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Inspect {
    /// The problem.
    #[serde(flatten)]
    pub problem: Problem,
}

/// The rate of convergence of one setting on one problem
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Rate {
    /// Prove an enclosure of the rate, at most 1e-6 wide, or under faults of the mean-square rate, in exact arithmetic
    #[serde(skip_serializing_if = "is_unset")]
    pub certify: bool,
    /// Write the full iteration matrix in Matrix Market format
    #[schemars(title = "FILE")]
    #[serde(skip_serializing_if = "is_unset")]
    pub export_matrix: Option<PathBuf>,
    /// Force an eigenvalue solver (default: chosen from the problem)
    #[schemars(title = "METHOD")]
    #[serde(skip_serializing_if = "is_unset")]
    pub method: Option<Method>,
    /// Find the largest eigenvalue of an unstable setting too, however long that takes
    #[serde(skip_serializing_if = "is_unset")]
    pub outermost: bool,
    /// Loss and sleep.
    #[serde(flatten)]
    pub faults: Faults,
    /// Noise.
    #[serde(flatten)]
    pub noise: Noise,
    /// The problem.
    #[serde(flatten)]
    pub problem: Problem,
    /// The algorithm.
    #[serde(flatten)]
    pub setting: Setting,
}

/// The rate over a grid of one to three parameters
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Surface {
    /// A parameter, drop or activation, and its values, both ends included; up to three (default: μ, ε and α over the claimed box)
    #[schemars(title = "NAME=A:B:COUNT")]
    #[serde(skip_serializing_if = "is_unset")]
    pub sweep: Vec<Sweep>,
    /// Share the work between the ranks of mpirun
    #[serde(skip_serializing_if = "is_unset")]
    pub mpi: bool,
    /// Loss and sleep.
    #[serde(flatten)]
    pub faults: Faults,
    /// The problem.
    #[serde(flatten)]
    pub problem: Problem,
    /// The algorithm.
    #[serde(flatten)]
    pub setting: Setting,
}

/// Messages that are lost, and nodes that sleep.
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Faults {
    /// The probability that a message is lost
    #[schemars(title = "P")]
    #[serde(skip_serializing_if = "is_unset")]
    pub drop: Option<Number>,
    /// The probability that a node is awake in a step
    #[schemars(title = "P")]
    #[serde(skip_serializing_if = "is_unset")]
    pub activation: Option<Number>,
}

/// The goal of a proved number of steps.
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct StepsGoal {
    /// For the proved number of steps: how near every node must stay to the optimum (default 1e-6)
    #[schemars(title = "E")]
    #[serde(skip_serializing_if = "is_unset")]
    pub accuracy: Option<Number>,
    /// Under faults: the probability with which that must hold (default 0.999)
    #[schemars(title = "Q")]
    #[serde(skip_serializing_if = "is_unset")]
    pub confidence: Option<Number>,
}

/// Noise on messages and gradients.
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Noise {
    /// The standard deviation of Gaussian noise on each number sent
    #[schemars(title = "S")]
    #[serde(skip_serializing_if = "is_unset")]
    pub noise: Option<f64>,
    /// The standard deviation of Gaussian noise on each entry of a gradient
    #[schemars(title = "S")]
    #[serde(skip_serializing_if = "is_unset")]
    pub gradient_noise: Option<f64>,
}

/// Run one or more algorithms, on a perfect or a faulty network
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Simulate {
    /// The number of steps (default 500). Only divergence ends a run earlier
    #[schemars(title = "K")]
    #[serde(skip_serializing_if = "is_unset")]
    pub steps: Option<u64>,
    /// The goal for the error, as a share of the first error (default 1e-6)
    #[schemars(title = "T")]
    #[serde(skip_serializing_if = "is_unset")]
    pub tolerance: Option<f64>,
    /// The start of every internal state (default zero)
    #[schemars(title = "START")]
    #[serde(skip_serializing_if = "is_unset")]
    pub init: Option<Init>,
    /// Draw the links again in each step: each is there, both ways, with this probability
    #[schemars(title = "P")]
    #[serde(skip_serializing_if = "is_unset")]
    pub redraw: Option<f64>,
    /// Lose the share --drop of each link's messages in runs of this mean length, in steps
    #[schemars(title = "B")]
    #[serde(skip_serializing_if = "is_unset")]
    pub burst: Option<f64>,
    /// Loss and sleep.
    #[serde(flatten)]
    pub faults: Faults,
    /// Noise.
    #[serde(flatten)]
    pub noise: Noise,
    /// Share the work between the ranks of mpirun
    #[serde(skip_serializing_if = "is_unset")]
    pub mpi: bool,
    /// The problem.
    #[serde(flatten)]
    pub problem: Problem,
    /// The algorithm.
    #[serde(flatten)]
    pub setting: Setting,
}

/// Find the stable parameters with the best rate
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Tune {
    /// A name that `certify algorithms` lists (default a2dmm-gt), or a .toml file; a list, or all, to rank them
    #[schemars(title = "NAME,...")]
    #[serde(skip_serializing_if = "is_unset")]
    pub algorithm: Vec<String>,
    /// Hold a parameter at a value
    #[schemars(title = "NAME=VALUE")]
    #[serde(skip_serializing_if = "is_unset")]
    pub fix: BTreeMap<String, Number>,
    /// Stay inside the paper's box: λ and μ in (1, 2), ε and α in (0, 1)
    #[serde(skip_serializing_if = "is_unset")]
    pub claimed_box: bool,
    /// Stay where the tracker is proved stable on every graph
    #[serde(skip_serializing_if = "is_unset")]
    pub safe: bool,
    /// Tune the worst rate within this share of the parameters, such as 0.02 or 2%
    #[schemars(title = "M")]
    #[serde(skip_serializing_if = "is_unset")]
    pub margin: Option<f64>,
    /// Tune the rate that is guaranteed on the graph for all costs with curvature in this range
    #[schemars(title = "c:L")]
    #[serde(skip_serializing_if = "is_unset")]
    pub curvature: Option<Range>,
    /// The most settings to evaluate for each algorithm (default: until the search settles)
    #[schemars(title = "K")]
    #[serde(skip_serializing_if = "is_unset")]
    pub budget: Option<u64>,
    /// Twice this many of the best samples are polished (default 3, or 1 for a guaranteed rate)
    #[schemars(title = "K")]
    #[serde(skip_serializing_if = "is_unset")]
    pub restarts: Option<u64>,
    /// Tune the rate that is proved from every start, for every cost of the problem's curvature, and certify it
    #[serde(skip_serializing_if = "is_unset")]
    pub guaranteed: bool,
    /// Speak of every sequence of balanced graphs, directed or not, of any size
    #[serde(skip_serializing_if = "is_unset")]
    pub changing: bool,
    /// With --changing: the bound on ‖W − 11ᵀ/N‖ at every step
    #[schemars(title = "S")]
    #[serde(skip_serializing_if = "is_unset")]
    pub sigma: Option<Number>,
    /// The goal of the number of steps.
    #[serde(flatten)]
    pub goal: StepsGoal,
    /// Loss and sleep.
    #[serde(flatten)]
    pub faults: Faults,
    /// The problem.
    #[serde(flatten)]
    pub problem: Problem,
}

/// Prove convergence for every cost in a class, on one graph or on all
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Guarantee {
    /// Every cost is c-strongly convex and L-smooth (default: each node's own range, from the problem)
    #[schemars(title = "c:L")]
    #[serde(skip_serializing_if = "is_unset")]
    pub curvature: Option<Range>,
    /// Find a γ̄ such that every γ in (0, γ̄] is proved to converge
    #[serde(skip_serializing_if = "is_unset")]
    pub max_gamma: bool,
    /// Use the circle criterion alone, without the Zames–Falb multiplier
    #[serde(skip_serializing_if = "is_unset")]
    pub circle_only: bool,
    /// Speak of every connected graph with degrees in --degrees
    #[serde(skip_serializing_if = "is_unset")]
    pub any_graph: bool,
    /// The smallest and the largest degree
    #[schemars(title = "A:B")]
    #[serde(skip_serializing_if = "is_unset")]
    pub degrees: Option<Range>,
    /// With --any-graph: a lower bound on the Laplacian's second eigenvalue, which gives a rate for all costs
    #[schemars(title = "G")]
    #[serde(skip_serializing_if = "is_unset")]
    pub gap: Option<Number>,
    /// Speak of every sequence of balanced graphs, directed or not, of any size
    #[serde(skip_serializing_if = "is_unset")]
    pub changing: bool,
    /// With --changing: the bound on ‖W − 11ᵀ/N‖ at every step
    #[schemars(title = "S")]
    #[serde(skip_serializing_if = "is_unset")]
    pub sigma: Option<Number>,
    /// The goal of the number of steps.
    #[serde(flatten)]
    pub goal: StepsGoal,
    /// Loss and sleep.
    #[serde(flatten)]
    pub faults: Faults,
    /// The problem.
    #[serde(flatten)]
    pub problem: Problem,
    /// The algorithm.
    #[serde(flatten)]
    pub setting: Setting,
}

/// Run a method until the nodes agree on the solution, with no central solve
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Solve {
    /// The goal for the error, as a share of the solution's size (default 1e-8)
    #[schemars(title = "T")]
    #[serde(skip_serializing_if = "is_unset")]
    pub tolerance: Option<f64>,
    /// The most steps (default 1,000,000, or up to 10,000,000 for a run that is on course)
    #[schemars(title = "K")]
    #[serde(skip_serializing_if = "is_unset")]
    pub steps: Option<u64>,
    /// Lose the share --drop of each link's messages in runs of this mean length, in steps
    #[schemars(title = "B")]
    #[serde(skip_serializing_if = "is_unset")]
    pub burst: Option<f64>,
    /// Save the run in this folder now and then, and go on from what is there
    #[schemars(title = "DIR")]
    #[serde(skip_serializing_if = "is_unset")]
    pub checkpoint: Option<PathBuf>,
    /// Share the work between the ranks of mpirun
    #[serde(skip_serializing_if = "is_unset")]
    pub mpi: bool,
    /// Loss and sleep.
    #[serde(flatten)]
    pub faults: Faults,
    /// The problem.
    #[serde(flatten)]
    pub problem: Problem,
    /// The algorithm.
    #[serde(flatten)]
    pub setting: Setting,
}

/// Check that the figures in a baseline have not moved
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Regress {
    /// A baseline file (default: the built-in one)
    #[schemars(title = "BASELINE")]
    #[serde(skip_serializing_if = "is_unset")]
    pub baseline: Option<PathBuf>,
    /// Write today's figures into the baseline. Without a file, into the checkout's, or else into baseline.json
    #[serde(skip_serializing_if = "is_unset")]
    pub bless: bool,
}

/// Write the whole report, with an index.html
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Page {
    /// With a problem: the most settings to evaluate in tuning each method
    #[schemars(title = "K")]
    #[serde(skip_serializing_if = "is_unset")]
    pub budget: Option<u64>,
    /// The methods to tune and rank on the problem: names or .toml files (default all)
    #[schemars(title = "NAME,...")]
    #[serde(skip_serializing_if = "is_unset")]
    pub algorithm: Vec<String>,
    /// The problem.
    #[serde(flatten)]
    pub problem: Problem,
}

/// Any task. In JSON it is an object with one key, the name of its command.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[allow(missing_docs)]
#[non_exhaustive]
pub enum Request {
    CheckTheorem2(Box<Theorem2>),
    Check(Box<Check>),
    Verify(Box<Verify>),
    Inspect(Box<Inspect>),
    Rate(Box<Rate>),
    Surface(Box<Surface>),
    Simulate(Box<Simulate>),
    Solve(Box<Solve>),
    Tune(Box<Tune>),
    Guarantee(Box<Guarantee>),
    Regress(Box<Regress>),
    Report(Box<Page>),
}
