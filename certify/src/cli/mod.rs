//! The command: flags to a request, and a report to the terminal and to files.

mod commands;
mod files;
mod flags;
mod interrupt;
#[cfg(feature = "mpi")]
mod mpi;
mod run;
mod terminal;

pub use files::write_all;
pub use run::command;
