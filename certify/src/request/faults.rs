//! The disturbances of a request, validated.

use super::rules::Given;
use super::tasks::{Faults, Noise};
use super::values::Number;
use crate::certificate;
use crate::exact::{Exact, Rational};
use crate::failure::{Failure, Result};
use a2dmm_analysis::internal::Loss;
use a2dmm_solver::Scalar;

impl Faults {
    pub(crate) fn exact(&self) -> certificate::Faults {
        certificate::Faults {
            drop: Exact(
                self.drop
                    .as_ref()
                    .map_or(Rational::ZERO, |drop| drop.exact()),
            ),
            activation: Exact(
                self.activation
                    .as_ref()
                    .map_or(Rational::ONE, |activation| activation.exact()),
            ),
        }
    }

    /// The chances of loss and of being awake.
    pub(crate) fn chances(&self) -> (f64, f64) {
        (
            self.exact().drop.0.float(),
            self.exact().activation.0.float(),
        )
    }

    /// `None` if neither is given.
    pub(crate) fn loss(&self) -> Result<Option<Loss>> {
        let (drop, activation) = self.chances();
        Ok((self.drop.is_some() || self.activation.is_some())
            .then(|| Loss::new(drop, activation))
            .transpose()?)
    }

    /// The same, but `None` too if nothing goes wrong.
    pub(crate) fn real_loss(&self) -> Result<Option<Loss>> {
        let exact = self.exact();
        let is_perfect = exact.drop.0.is_zero() && exact.activation.0.is_one();
        Ok(self.loss()?.filter(|_| !is_perfect))
    }

    /// The flags that give them, with decimals where those are exact.
    pub(crate) fn words(&self) -> Vec<String> {
        let short = |given: &Option<Number>| Some(Number::new(&given.as_ref()?.exact()));
        let faults = Self {
            drop: short(&self.drop),
            activation: short(&self.activation),
        };
        Given::of(&faults).words()
    }

    /// Makes the losses of a run come in bursts, if that is asked for.
    pub(crate) fn in_bursts(
        &self,
        faults: a2dmm_solver::Faults,
        burst: Option<f64>,
    ) -> Result<a2dmm_solver::Faults> {
        match burst {
            Some(_) if self.drop.is_none() => Err(Failure::input("--burst needs --drop")),
            Some(length) => Ok(faults.with_burst(length)?),
            None => Ok(faults),
        }
    }
}

impl Noise {
    /// On the gradients and on the messages. `None` if neither is given.
    pub(crate) fn deviations(&self) -> Result<Option<[f64; 2]>> {
        let [gradients, messages] =
            [self.gradient_noise, self.noise].map(|deviation| deviation.unwrap_or(0.0));
        a2dmm_solver::Faults::new(0)
            .with_gradient_noise(gradients)?
            .with_noise(messages)?;
        Ok(self
            .gradient_noise
            .or(self.noise)
            .map(|_| [gradients, messages]))
    }
}
