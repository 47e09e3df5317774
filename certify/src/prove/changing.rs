//! Certificates for changing graphs.

use super::class::check_curvature;
use super::proof::{self, Proof};
use super::{parameters, triangle};
use crate::certificate::Certificate;
use crate::exact::{Exact, Interval, Rational};
use crate::failure::{Failure, Result};
use crate::request::{Number, Range};
use a2dmm_analysis::internal::Changing;
use a2dmm_solver::{Scalar, Setting};

/// The share of its gap to 1 to which the lowest rate is found.
const PRECISION: f64 = 2e-6;
/// The shares of that gap that are given up, in turn, until the checker accepts.
const SPARES: [f64; 5] = [1e-5, 1e-4, 1e-3, 0.01, 0.1];

/// Every sequence of balanced graphs with a bound σ, and every cost with curvature in a range.
pub struct Sequences {
    pub sigma: Rational,
    pub curvature: Interval,
    pub float: Changing,
}

impl Sequences {
    pub fn new(sigma: Rational, curvature: Interval) -> Result<Self> {
        if sigma < Rational::ZERO || sigma >= Rational::ONE {
            return Err(Failure::input("--sigma must be at least 0 and below 1"));
        }
        Ok(Self {
            float: Changing {
                sigma: sigma.float(),
                curvature: check_curvature(&curvature)?,
            },
            sigma,
            curvature,
        })
    }

    pub fn asked(sigma: Option<&Number>, curvature: Option<&Range>) -> Result<Self> {
        let (sigma, Range(curvature)) = sigma
            .zip(curvature)
            .ok_or_else(|| Failure::input("--changing needs --sigma S and --curvature c:L"))?;
        Self::new(sigma.exact(), curvature.clone())
    }

    pub fn prove(&self, setting: &Setting<Rational>) -> Option<Proof> {
        let float = setting.to_f64();
        proof::above(self.float.estimate(&float, PRECISION)?, &SPARES, |rate| {
            let found = self.float.candidate(&float, rate.float())?;
            Some(Certificate::Changing {
                sigma: Exact(self.sigma.clone()),
                algorithm: setting.algorithm().into(),
                parameters: parameters(setting),
                curvature: self.curvature.clone(),
                rate_bound: Exact(rate.clone()),
                constant: triangle(&found.constant),
                others: triangle(&found.others),
                messages: triangle(&found.messages),
            })
        })
    }
}
