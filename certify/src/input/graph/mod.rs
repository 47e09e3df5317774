//! Graph files, a module a format. Each gives a [`Listing`], which is then assembled in one way.

mod assemble;
mod connected;
mod counted;
mod detect;
mod dimacs;
mod dot;
mod dot_tokens;
mod edge_ends;
mod edge_head;
mod edge_list;
mod edge_marks;
mod edge_rows;
mod edge_table;
mod framed;
mod gml;
mod hint;
mod listing;
mod matrix;
mod matrix_market;
mod metis;
mod mixing;
mod named;
mod neighbours;
mod node_link;
mod pairs;
mod pajek;
mod pajek_project;
mod reading;
mod shape;
mod stochastic;
mod times;
mod xml;

pub use detect::{of_frame, parse};
pub use listing::{Direction, Listing};
