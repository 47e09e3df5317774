//! Runs a method's rule: on a whole network at once, on the part of it that one process holds, or on one node.

mod admm;
mod admm_passes;
mod blocks;
mod mixing;
mod node;
mod round;
mod simulation;
mod site;
mod site_admm;
mod site_table;
mod wiring;

pub use node::{Message, Neighbour, Node, Refusal};
pub use round::Traffic;
pub use simulation::Simulation;
pub use site::{Mailbox, Site};
pub use wiring::Wiring;
