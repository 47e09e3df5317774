//! The radii that steer a search. No verdict rests on them.

use crate::rates::STABLE_BELOW;
use crate::spectrum::route::Purpose;
use crate::{Analyser, Error, Radius, region};
use a2dmm_solver::Setting;

/// A search presses against its constraints, so a hidden part must stay this share of the rate's
/// gap below 1, clear of the screen's own error.
const CLEARANCE: f64 = 1e-3;

impl Analyser<'_> {
    /// What a search minimises: the rate of a stable setting, else a radius that is 1 or more.
    pub(crate) fn score(&self, setting: &Setting) -> f64 {
        self.score_for(setting, Purpose::Search)
    }

    /// The same, several times sooner, and off by a few hundredths of its distance from 1.
    pub(crate) fn rough_score(&self, setting: &Setting) -> f64 {
        self.score_for(setting, Purpose::Scout)
    }

    fn score_for(&self, setting: &Setting, purpose: Purpose) -> f64 {
        if setting.check_on(self.graph).is_err() || !self.reaches_optimum(setting) {
            return f64::MAX;
        }
        let rate = steering(self.rate_for(setting, purpose).map(Some));
        if rate >= STABLE_BELOW || region::is_safe(&setting.to_exact()) == Some(true) {
            return rate;
        }
        let edges = self
            .edge_radius(setting)
            .map_or(f64::MAX, |radius| radius.unwrap_or(0.0));
        let screen = if purpose == Purpose::Scout {
            purpose
        } else {
            Purpose::Screen
        };
        let hidden = steering(self.tracker_for(setting, screen)).max(edges);
        if hidden < 1.0 - CLEARANCE * (1.0 - rate) {
            rate
        } else {
            hidden.max(1.0)
        }
    }

    /// For a setting whose closed loop is unstable: about the largest share of the parameter `name`
    /// at which it is not.
    #[doc(hidden)]
    pub fn stable_share(&self, setting: &Setting, name: &str) -> Option<f64> {
        let value = *setting.get(name)?;
        let is_stable = |share: f64| {
            setting
                .clone()
                .with(name, value * share)
                .is_ok_and(|setting| self.screen(&setting) < 1.0)
        };
        let low = (1..=12)
            .map(|digits| 0.1f64.powi(digits))
            .find(|&share| is_stable(share))?;
        let halve = |(low, high): (f64, f64), _| {
            if is_stable((low * high).sqrt()) {
                ((low * high).sqrt(), high)
            } else {
                (low, (low * high).sqrt())
            }
        };
        Some((0..8).fold((low, 10.0 * low), halve).0)
    }

    /// A radius that is only good for its side of the unit circle.
    pub(crate) fn screen(&self, setting: &Setting) -> f64 {
        steering(self.rate_for(setting, Purpose::Screen).map(Some))
    }
}

/// What a search is told of a radius.
fn steering(radius: Result<Option<Radius>, Error>) -> f64 {
    match radius {
        Ok(radius) => radius.map_or(0.0, |r| r.value),
        Err(Error::NotConverged {
            upper_bound: Some(bound),
        }) => bound,
        Err(_) => f64::MAX,
    }
}
