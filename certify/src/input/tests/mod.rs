//! The readers on small files of every format, on ambiguous ones, and on damaged ones.

mod data;
mod fuzz;
mod graphs;
mod round_trip;
mod samples;
