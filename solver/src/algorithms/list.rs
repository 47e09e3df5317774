//! The one list of built-in algorithms. Flags, help and `--algorithm all` are made from it.

use super::description::Algorithm;
use super::{
    a2dmm_gt::A2DMM_GT, a2gt::A2GT, admm_gt::ADMM_GT, agt::AGT, diging::DIGING, extra::EXTRA,
    nids::NIDS,
};
use crate::Error;

/// The built-in algorithms.
pub static ALL: &[&Algorithm] = &[&A2DMM_GT, &ADMM_GT, &DIGING, &AGT, &A2GT, &EXTRA, &NIDS];

/// The built-in algorithm with this command-line name.
pub fn by_name(name: &str) -> Result<&'static Algorithm, Error> {
    ALL.iter()
        .copied()
        .find(|a| a.name() == name)
        .ok_or_else(|| {
            let names: Vec<_> = ALL.iter().map(|a| a.name()).collect();
            Error::Parameter(format!(
                "there is no algorithm {name:?}; choose one of {}",
                names.join(", ")
            ))
        })
}
