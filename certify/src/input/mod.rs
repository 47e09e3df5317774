//! Reads what users give. A problem is validated once, here.

pub mod baseline;
mod built_in;
mod data;
mod graph;
pub mod json;
mod libsvm;
mod number;
mod problem;
pub mod problem_file;
mod table;
#[cfg(test)]
mod tests;
mod text;

pub use problem::{GraphArgs, Loaded, ProblemArgs, ProblemSummary};
