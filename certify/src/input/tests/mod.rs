//! The readers on small files of every format, on ambiguous ones, and on damaged ones.

mod data;
mod dialects;
mod doubts;
mod fuzz;
mod graphs;
mod round_trip;
mod samples;
