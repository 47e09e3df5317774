//! Reads what users give. A problem is validated once, here.

pub mod algorithm;
pub mod algorithm_file;
pub mod baseline;
mod built_in;
pub mod catalogue;
mod cells;
mod costs;
mod data;
mod decimal_mark;
mod delimiter;
pub mod flags_file;
mod foreign;
mod frame;
mod graph;
pub mod json;
mod loaded;
mod missing;
mod number;
mod parts;
pub mod penalty;
mod place;
mod problem;
pub mod problem_file;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod toml_text;
mod variables;
pub mod weights;

pub use costs::Origin;
pub use data::NODE;
pub use frame::{Entries, Frame, Frames, Series, SparseRows};
pub use loaded::Loaded;
pub use problem::{ReadOnce, read_once};
pub use variables::Variables;
