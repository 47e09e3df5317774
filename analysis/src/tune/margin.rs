//! How a setting fares when its parameters are slightly off. An optimum is often on a cliff.

use super::search::{Candidate, Score, Search};
use super::space::Space;
use crate::faults::Lossy;
use crate::spectrum::route::Purpose;
use crate::{Analyser, Computation, Error, Monitor};
use a2dmm_solver::Setting;
use rayon::prelude::*;

/// The worst case is known once no new direction adds this share of the gap to 1.
const SETTLED: f64 = 2e-3;

/// The worst found near a setting, among the corners of the box around it and the centres of its
/// faces.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Neighbourhood {
    /// The highest rate.
    pub worst_rate: f64,
    /// Whether all those settings are stable.
    pub stable: bool,
    /// Whether the rate is an estimate, which can be too low in its third digit.
    pub estimated: bool,
}

/// The signs of the change in each parameter: the centre, the faces, the corners.
fn directions(count: usize) -> Vec<Vec<f64>> {
    let face = |k: usize| {
        (0..count)
            .map(|i| if i == k / 2 { [-1.0, 1.0][k % 2] } else { 0.0 })
            .collect()
    };
    let corner = |bits: usize| (0..count).map(|i| [-1.0, 1.0][bits >> i & 1]).collect();
    std::iter::once(vec![0.0; count])
        .chain((0..2 * count).map(face))
        .chain((0..1 << count).map(corner))
        .collect()
}

fn moved(setting: &Setting, direction: &[f64], share: f64) -> Result<Setting, Error> {
    let values = setting
        .iter()
        .zip(direction)
        .map(|((p, value), sign)| (p.name, value * (1.0 + sign * share)));
    Ok(setting.clone().with_all(values)?)
}

pub(super) fn check_share(share: f64) -> Result<(), Error> {
    if share > 0.0 && share < 1.0 {
        return Ok(());
    }
    Err(Error::parameter(format!(
        "a margin is a share between 0 and 1, such as 0.02, but it is {share}"
    )))
}

impl Analyser<'_> {
    /// Samples the settings in which each parameter is off by up to `share` of its value.
    pub fn neighbourhood(&self, setting: &Setting, share: f64) -> Result<Neighbourhood, Error> {
        self.watched_neighbourhood(setting, share, &())
    }

    #[doc(hidden)]
    pub fn watched_neighbourhood(
        &self,
        setting: &Setting,
        share: f64,
        monitor: &dyn Monitor,
    ) -> Result<Neighbourhood, Error> {
        check_share(share)?;
        let purpose = if self.is_wide() {
            Purpose::Survey
        } else {
            Purpose::Sweep
        };
        let measure = |direction: &Vec<f64>| {
            if monitor.interrupted() {
                return Err(Error::Interrupted);
            }
            self.rates_for(&moved(setting, direction, share)?, purpose)
                .inspect(|_| monitor.tick())
        };
        let directions = directions(setting.iter().count());
        monitor.plan(directions.len());
        let all: Vec<_> = directions
            .par_iter()
            .map(measure)
            .collect::<Result<_, _>>()?;
        Ok(Neighbourhood {
            worst_rate: all.iter().map(|r| r.rate()).fold(0.0, f64::max),
            stable: all.iter().all(|r| r.stable()),
            estimated: purpose == Purpose::Survey
                && all
                    .iter()
                    .any(|r| matches!(r.closed_loop.computation, Computation::Sparse { .. })),
        })
    }
}

impl Lossy<'_> {
    /// As [`Analyser::neighbourhood`], with the mean-square rates that steer a search. `None` if
    /// one was not found.
    pub fn neighbourhood(&self, setting: &Setting, share: f64) -> Option<Neighbourhood> {
        let worst_rate = worst_score(setting, share, &|moved| self.score(moved));
        (worst_rate < f64::MAX).then_some(Neighbourhood {
            worst_rate,
            stable: worst_rate < 1.0,
            estimated: true,
        })
    }
}

/// The worst score over [`directions`].
pub(super) fn worst_score(setting: &Setting, share: f64, score: &Score) -> f64 {
    let along = |direction: &Vec<f64>| {
        moved(setting, direction, share).map_or(f64::MAX, |moved| score(&moved))
    };
    directions(setting.iter().count())
        .par_iter()
        .map(along)
        .reduce(|| 0.0, f64::max)
}

/// Minimises the worst score over [`directions`]. Few of them are ever the worst, so each round
/// tunes against those found so far, then looks through all of them for another.
pub(super) fn minimise_worst(
    search: &Search,
    space: &Space,
    nominal: Setting,
    share: f64,
    score: &Score,
) -> Result<Setting, Error> {
    check_share(share)?;
    let all = directions(nominal.iter().count());
    let score_along = |setting: &Setting, k: usize| {
        moved(setting, &all[k], share).map_or(f64::MAX, |s| score(&s))
    };
    let worst = |setting: &Setting| {
        let scores: Vec<_> = (0..all.len())
            .into_par_iter()
            .map(|k| (score_along(setting, k), k))
            .collect();
        scores
            .into_iter()
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or((f64::MAX, 0))
    };
    let (mut best_score, first) = worst(&nominal);
    let mut best = nominal;
    let mut active = vec![0, first];
    for round in 0..12 {
        let against_active = |setting: &Setting| {
            active
                .iter()
                .map(|&k| score_along(setting, k))
                .fold(0.0, f64::max)
        };
        let start = Candidate {
            score: against_active(&best),
            point: space.point(&best),
        };
        let Some(trial) = space.setting(
            &search
                .polish(space, start, 0.03, round, &against_active)
                .point,
        ) else {
            break;
        };
        let (trial_score, direction) = worst(&trial);
        let settled = trial_score - against_active(&trial) <= SETTLED * (1.0 - trial_score).abs();
        if trial_score < best_score {
            best = trial;
            best_score = trial_score;
        }
        if settled || search.remaining() == 0 {
            break;
        }
        active.push(direction);
    }
    if best_score < 1.0 {
        Ok(best)
    } else {
        Err(Error::NothingStable)
    }
}
