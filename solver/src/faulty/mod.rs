//! One step on quadratic costs as a random matrix, when messages are lost and nodes sleep.

mod fixed;
mod flows;
mod moments;
mod on_missing;
mod random_form;
mod step;
mod terms;

pub(crate) use fixed::equations_of_rest;
pub use flows::Flows;
pub use moments::RandomTerm;
pub use on_missing::OnMissing;
pub use step::{Faulty, Observed};
pub use terms::{Chances, FaultyStep, Term};
