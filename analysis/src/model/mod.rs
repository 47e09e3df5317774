//! The linear maps that move an algorithm's error.

pub(crate) mod admm;
mod block;
pub(crate) mod full;
mod hessians;
pub(crate) mod lanes;
pub(crate) mod linear;
pub(crate) mod modal;
mod plant;
mod program;
pub(crate) mod resolvent;
mod stencil;
mod wide;

pub(crate) use hessians::Packed;
pub(crate) use linear::Model;
pub(crate) use plant::{Coupling, Plant};
pub(crate) use program::ProgramModel;
pub(crate) use stencil::Stencils;
pub(crate) use wide::LANES;
