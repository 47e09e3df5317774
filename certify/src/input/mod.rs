//! Reads what users give. A problem is validated once, here.

pub mod algorithm;
mod algorithm_file;
pub mod baseline;
mod built_in;
pub mod catalogue;
mod cells;
mod data;
mod decimal_mark;
mod delimiter;
mod foreign;
mod graph;
pub mod json;
mod missing;
mod number;
mod problem;
pub mod problem_file;
mod table;
#[cfg(test)]
mod tests;
mod text;

pub use data::Data;
pub use graph::{Account, NamedGraph};
pub use problem::{Loaded, Origin};
