//! The chances of faults.

use crate::Error;
use a2dmm_solver::Faults;
use a2dmm_solver::internal::Links;

/// How unreliable a network is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Loss {
    /// The chance that a message is lost.
    pub drop: f64,
    /// The chance that a node is awake.
    pub activation: f64,
}

impl Loss {
    /// A perfect network.
    pub const NONE: Self = Self {
        drop: 0.0,
        activation: 1.0,
    };

    /// Something must get through.
    pub fn new(drop: f64, activation: f64) -> Result<Self, Error> {
        Faults::new(0)
            .with_drop(drop)?
            .with_activation(activation)?;
        if drop == 1.0 || activation == 0.0 {
            return Err(Error::parameter(
                "with drop 1 or activation 0 no message ever arrives, so there is no rate",
            ));
        }
        Ok(Self { drop, activation })
    }

    /// What they do to the links.
    pub fn links(&self) -> Links {
        Links::under(self.drop > 0.0, self.activation < 1.0)
    }

    /// These faults in a run.
    pub fn faults(&self, seed: u64) -> Result<Faults, a2dmm_solver::Error> {
        Faults::new(seed)
            .with_drop(self.drop)?
            .with_activation(self.activation)
    }
}
