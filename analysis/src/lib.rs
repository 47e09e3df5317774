//! How fast a distributed optimization algorithm converges on a given problem.
//!
//! For quadratic costs a step is affine, so the rate is a spectral radius. Everything here is
//! *measured* in floating point, but for [`iteration_matrix`] in rationals and the tests of
//! [`region`]. The crate neither prints nor touches files.
//!
//! ```
//! use a2dmm_analysis::Analyser;
//! use a2dmm_solver::{Graph, Problem, Quadratic, Setting, algorithms};
//!
//! let problem = Problem::new(Graph::ring(9)?, Quadratic::random(9, 2, (1.0, 5.0), 7)?)?;
//! let rates = Analyser::new(&problem)?.rates(&Setting::new(&algorithms::ADMM_GT))?;
//! assert!(rates.stable() && rates.rate() > 0.9);
//! # Ok::<(), a2dmm_analysis::Error>(())
//! ```

mod abilities;
mod all_eigenvalues;
mod analyser;
mod error;
mod factor;
mod faults;
mod growth;
mod kinks;
mod local_model;
pub mod lyapunov;
mod model;
mod monitor;
mod number;
mod radii;
mod rates;
pub mod region;
mod spectrum;
mod steering;
mod surface;
mod system;
pub mod tune;

pub use all_eigenvalues::Spectrum;
pub use analyser::Analyser;
pub use error::Error;
pub use model::full::{IterationMatrix, iteration_matrix};
pub use monitor::Monitor;
pub use rates::{Computation, Part, Radius, Rates};
pub use spectrum::route::Route;
pub use surface::{Axis, Cell, Surface};

/// What the project's other crates need. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::abilities::{Abilities, misses_optimum};
    pub use crate::error::active_set;
    pub use crate::faults::{
        Floor, Loss, Lossy, MOST_STATES as MOST_LOSSY_STATES, MeanSquare, Typical, lossy_states,
    };
    pub use crate::growth::hidden_growth;
    pub use crate::local_model::LocalModel;
    pub use crate::lyapunov::candidate::Weighted;
    pub use crate::lyapunov::changing::{Changing, ChangingCandidate};
    pub use crate::lyapunov::class::{BISECTED_STATES, MATRIX_STATES};
    pub use crate::lyapunov::faulty::{FaultyClass, Slowest};
    pub use crate::lyapunov::random_step::tracker_candidate;
    pub use crate::lyapunov::scalar::{Graphs, ScalarClass};
    pub use crate::lyapunov::scores::STEERED_NODES;
    pub use crate::lyapunov::weight_of_x::weight_of_x;
    pub use crate::model::full::local_iteration_matrix;
    pub use crate::rates::is_too_near_one;
    pub use crate::spectrum::lanczos::{laplacian_range, sigma};
    pub use crate::tune::polish::{is_cut_short, tune_by_polishing};
    pub use crate::tune::proved::{Proved, tune_proved};
    pub use crate::tune::run::{Goal, tune_for};
    pub use crate::tune::trial::{Trial, starts};
}
