//! Runs the other commands and gathers what they write into one page.

mod changing_picture;
mod task;

pub use task::page;
