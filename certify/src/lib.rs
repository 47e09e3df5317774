//! The tasks of `certify`: rates, tuning, guarantees and runs for distributed optimization methods.
//!
//! Each of the [`tasks`] takes a typed [`request`] and returns a typed [`report`]. None prints,
//! exits or writes. Warnings, progress and cancellation go through an [`Observer`], and the files
//! that a task makes stay in its [`Session`]. The one exception is the checkpoint that a `solve`
//! is asked to keep.
//!
//! ```
//! use a2dmm_certify::{Session, request, tasks};
//!
//! let mut request = request::Rate::default();
//! request.problem = request::Problem::generated("ring:9", "equal:2");
//! request.setting.algorithm = vec!["admm-gt".into()];
//! request.setting.set.insert("gamma".into(), "1/5".parse()?);
//! let report = tasks::rate(&request, &mut Session::default())?;
//! assert!(report.stable && report.rate < 0.95);
//! # Ok::<(), a2dmm_certify::Failure>(())
//! ```

mod claims;
#[cfg(feature = "cli")]
mod cli;
mod coq;
mod defaults;
mod facts;
mod failure;
mod input;
mod json;
mod observer;
mod parsed;
mod printable;
mod prove;
mod ranks;
mod render;
pub mod report;
pub mod request;
mod session;
pub mod tasks;
mod team;

use a2dmm_checker::internal::{certificate, exact};

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::command;
pub use failure::{Cause, Failure};
pub use observer::Observer;
pub use session::{File, Session};

/// What the Python package needs. It may change in any release.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "cli")]
    pub use crate::cli::write_all;
    pub use crate::input::algorithm::for_a_penalty;
    pub use crate::input::flags_file::expanded;
    pub use crate::input::penalty::on_numbered_variables;
    pub use crate::input::{Entries, Frame, Frames, ReadOnce, Series, SparseRows, read_once};
    pub use crate::observer::progress_line;
    pub use crate::parsed::Parsed;
}
