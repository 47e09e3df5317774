//! The local costs f_i whose sum is minimised.

mod dataset;
mod gram;
mod interface;
mod logistic;
mod logistic_rows;
mod quadratic;
mod random;
mod rows;
mod stored;

pub use dataset::{Dataset, check_regularization};
pub use interface::{Costs, Penalty, SmoothCosts, Term};
pub use logistic::Logistic;
pub use quadratic::Quadratic;
