//! The linear maps that move an algorithm's error.

mod admm;
mod choice;
pub(crate) mod full;
mod linear;
mod mixing;
pub(crate) mod modal;
mod plant;
pub(crate) mod resolvent;
mod stencil;

pub(crate) use admm::{ReducedModel, edge_modes};
pub(crate) use choice::closed_loop;
pub(crate) use linear::Model;
pub(crate) use plant::{Coupling, Plant};
pub(crate) use stencil::Stencil;
