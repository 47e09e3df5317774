//! The claims, a file each. Every file opens with the claim as the paper makes it.

mod acceleration;
mod disturbed_runs;
mod experiments;
mod finding;
mod inquiry;
mod lemma1;
mod lemma2;
mod list;
mod listing;
mod proposition1;
mod proposition1_repaired;
mod ranges;
mod robustness;
mod robustness_repaired;
mod smtlib;
mod special_case;
pub mod theorem2;
mod theorem2_repaired;
mod two_runs;

pub use inquiry::Inquiry;
pub use list::ALL;
pub use ranges::Ranges;
