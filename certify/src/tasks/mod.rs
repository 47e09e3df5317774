//! The tasks: a typed request in, a typed report out.

mod advice;
mod algorithms;
mod cause;
mod check;
mod dispatch;
mod guarantee;
mod inspect;
mod page;
mod rate;
mod regress;
mod run;
mod simulate;
mod solve;
mod steps;
mod surface;
mod theorem2;
mod tune;
mod verify;

pub use algorithms::{Listed, algorithm_file, algorithms, setting};
pub use check::check;
pub use guarantee::guarantee;
pub use inspect::inspect;
pub use page::page;
pub use rate::rate;
pub use regress::regress;
pub use run::{run, show};
pub use simulate::simulate;
pub use solve::solve;
pub use surface::surface;
pub use theorem2::theorem2;
pub use tune::tune;
pub use verify::verify;
