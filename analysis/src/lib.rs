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

mod analyser;
mod error;
pub mod lyapunov;
mod model;
mod monitor;
mod rates;
pub mod region;
mod spectrum;
mod surface;
pub mod tune;

pub use analyser::{Analyser, Route, Spectrum};
pub use error::Error;
pub use model::full::{IterationMatrix, iteration_matrix};
pub use monitor::Monitor;
pub use rates::{Computation, Part, Radius, Rates};
pub use surface::{Axis, Cell, Surface};
