//! Turns results into text, tables, pictures and pages. Users' text stays text in all of them.

pub mod csv;
pub mod curves;
mod figure;
pub mod heatmap;
pub mod html;
pub mod lines;
pub mod network;
pub mod spectrum;
pub mod summary;
pub mod surface;
mod text;
