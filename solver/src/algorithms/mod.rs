//! The algorithms, a file each. An [`Algorithm`] names its parameters and builds a [`Method`].
//!
//! To add one from outside this crate, give its equations to [`Algorithm::define`], or implement
//! [`Mixing`] and describe it in a `static` [`Algorithm`].

mod a2dmm_gt;
mod a2gt;
mod admm;
mod admm_gt;
mod agt;
mod description;
mod diging;
mod extra;
mod list;
mod mixing;
mod nids;
mod parameter;
mod tracking;
pub(crate) mod written;

pub use a2dmm_gt::A2DMM_GT;
pub use a2gt::A2GT;
pub use admm::Admm;
pub use admm_gt::ADMM_GT;
pub use agt::AGT;
pub use description::{Algorithm, Method};
pub use diging::DIGING;
pub use extra::EXTRA;
pub use list::{ALL, by_name};
pub(crate) use mixing::program_of;
pub use mixing::{Mixing, Shape};
pub use nids::NIDS;
pub use parameter::{Parameter, Search};
pub use written::{Declared, Definition, Figures};
