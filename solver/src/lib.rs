//! Runs distributed optimization algorithms: A2DMM-GT, ADMM-GT, DIGing, AGT, A2GT, EXTRA and NIDS.
//!
//! Each step is written once, generic over a [`Scalar`], so the code that runs in `f64` is the
//! code that is analysed in exact rationals. The crate neither prints nor touches files.
//!
//! ```
//! use a2dmm_solver::{Graph, Problem, Quadratic, RunOptions, Setting, algorithms, run};
//!
//! let costs = Quadratic::new(1, vec![2.0, 4.0, 6.0], vec![1.0, 0.0, -3.0])?;
//! let problem = Problem::new(Graph::path(3)?, costs)?;
//! let setting = Setting::new(&algorithms::A2DMM_GT).with("gamma", 0.2)?;
//! let outcome = run(&problem, &setting, &RunOptions::default());
//! let solution = outcome.solution().expect("this setting converges");
//! assert!((solution[0] - 1.0 / 6.0).abs() < 1e-6);
//! # Ok::<(), a2dmm_solver::Error>(())
//! ```

mod abandon;
pub mod algorithms;
mod costs;
mod definite;
mod elimination;
mod engine;
mod error;
mod faulty;
mod feedback;
mod graph;
pub mod limits;
mod needs;
mod network;
#[cfg(feature = "optimum")]
mod optimum;
mod penalty;
mod polynomial;
#[cfg(feature = "optimum")]
mod problem;
mod program;
#[cfg(feature = "optimum")]
mod run;
mod scalar;
mod setting;
mod signature;
mod sparse_system;
mod stored;
mod streamed;
mod structure;
mod vectors;

pub use costs::{Costs, Dataset, Logistic, Penalty, Quadratic, SmoothCosts};
pub use engine::{
    Message, Neighbour, Neighbourhood, Node, Refusal, SavedNode, Simulation, Traffic,
};
pub use error::Error;
pub use graph::{Graph, WeightRule, components};
pub use network::{Faults, Network, Reliable};
pub use penalty::{BoundedL1, Penalised};
#[cfg(feature = "optimum")]
pub use problem::Problem;
#[cfg(feature = "optimum")]
pub use run::{Outcome, Reached, RunOptions, Start, Status, run};
pub use scalar::{Rational, Scalar, parse_rational, shortest_decimal};
pub use setting::Setting;

/// What the project's other crates need. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::abandon::{abandon_when, checkpoint};
    pub use crate::algorithms::written::{Expression, Figure, Function, Lines, Sign};
    pub use crate::costs::{Term as PenaltyTerm, check_regularization};
    pub use crate::elimination::{echelon, null_space};
    pub use crate::engine::{Mailbox, Site, Wiring};
    pub use crate::faulty::{
        Chances, Faulty, FaultyStep, Flows, Observed, OnMissing, RandomTerm, Term,
    };
    pub use crate::feedback::{Call, FirstError, RandomLoop};
    pub use crate::graph::{Balance, Branch, Listed, ListedWeights, Matrix};
    pub use crate::needs::Lack;
    #[cfg(feature = "optimum")]
    pub use crate::optimum::{Descent, extreme_eigenvalues, restricted};
    pub use crate::penalty::{ActiveSet, Slope, Standing};
    pub use crate::program::{
        ByDegree, Field, Input, Linear, OnGraph, OpenLoop, Operation, Operator, Perfect, Place,
        Program, Row, Sequence, closed_loop, gradient_slopes, open_loop, transposed,
    };
    #[cfg(feature = "optimum")]
    pub use crate::run::{Record, random_state, run_watched};
    pub use crate::signature::{Difference, Signature, fingerprint};
    pub use crate::stored::Double;
    pub use crate::streamed::Streamed;
    pub use crate::structure::{EdgeStep, Held, Hidden, Links, Seen, Structure};
    pub use crate::vectors::{Fusing, fused, vectorised};
}
