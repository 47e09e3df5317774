//! The unit cube in which a search moves, and the settings that its points stand for.

use super::Options;
use crate::{Error, region};
use a2dmm_solver::Setting;
use a2dmm_solver::algorithms::{Algorithm, Search};

/// How far a search stays from the faces of the open claimed box.
const INSET: f64 = 1e-5;

struct Range {
    name: &'static str,
    low: f64,
    high: f64,
    logarithmic: bool,
}

pub(super) struct Space {
    base: Setting,
    free: Vec<Range>,
}

fn six_digits(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

impl Space {
    pub fn new(algorithm: &'static Algorithm, options: &Options, curvature: f64) -> Result<Self, Error> {
        let mut base = Setting::new(algorithm);
        for (name, value) in &options.fixed {
            base = base.with(name, *value)?;
        }
        match region::outside_claimed_box(&base.to_exact()) {
            None if options.claimed_box || options.safe => {
                return Err(Error::parameter(format!("{} has no claimed box and no safe region", algorithm.name())));
            }
            Some(outside) if options.claimed_box && !outside.is_empty() => {
                return Err(Error::parameter(format!("{} is fixed outside the claimed box", outside.join(", "))));
            }
            _ => {}
        }
        let mut free = Vec::new();
        for parameter in algorithm.parameters().iter().filter(|p| options.fixed.iter().all(|(name, _)| name != p.name))
        {
            let claimed = region::CLAIMED_BOX.iter().find(|(name, ..)| options.claimed_box && *name == parameter.name);
            let (low, high, logarithmic) = match (claimed, parameter.search) {
                (Some(&(_, low, high)), _) => (f64::from(low) + INSET, f64::from(high) - INSET, false),
                (None, Search::Linear(low, high)) => (low, high, false),
                (None, Search::Logarithmic(low, high)) => (low.ln(), high.ln(), true),
                (None, Search::PerCurvature(low, high)) => ((low / curvature).ln(), (high / curvature).ln(), true),
            };
            free.push(Range { name: parameter.name, low, high, logarithmic });
        }
        // ε and α act only through their product, so α alone covers the range when ε is at its top.
        if let (Some(k), true) = (free.iter().position(|r| r.name == "epsilon"), free.iter().any(|r| r.name == "alpha"))
        {
            base = base.with("epsilon", free.remove(k).high)?;
        }
        Ok(Self { base, free })
    }

    pub fn dimensions(&self) -> usize {
        self.free.len()
    }

    /// The setting at the nearest point of the cube.
    pub fn setting(&self, point: &[f64]) -> Option<Setting> {
        self.free.iter().zip(point).try_fold(self.base.clone(), |setting, (range, t)| {
            let value = range.low + t.clamp(0.0, 1.0) * (range.high - range.low);
            setting.with(range.name, six_digits(if range.logarithmic { value.exp() } else { value })).ok()
        })
    }

    /// The point of the cube nearest to a setting. Parameters that it lacks take their defaults.
    pub fn point(&self, setting: &Setting) -> Vec<f64> {
        let place = |range: &Range| {
            let value = *setting.get(range.name).or(self.base.get(range.name)).unwrap_or(&range.low);
            ((if range.logarithmic { value.ln() } else { value } - range.low) / (range.high - range.low))
                .clamp(0.0, 1.0)
        };
        self.free.iter().map(place).collect()
    }
}
