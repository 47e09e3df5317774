//! Goes on from a setting that is fast near the optimum but fails in real runs, among those that do
//! not.

use super::search::{Score, Search};
use super::space::Space;
use super::strategy::Scores;
use super::trial::{Trial, starts};
use crate::{Analyser, Error};
use a2dmm_solver::{Problem, Quadratic, Setting};
use rayon::prelude::*;

pub(super) struct Runs<'a> {
    trial: Trial<'a>,
    /// The Hessians that a run meets on its way: at zero, and far from the optimum.
    elsewhere: Vec<Analyser<'a>>,
    /// Their outlines, if they have many variables.
    outlines: Vec<Analyser<'a>>,
}

/// The score of a setting that must also be stable on each of `elsewhere`.
fn everywhere(setting: &Setting, score: &Score, elsewhere: &[Analyser]) -> f64 {
    match score(setting) {
        rate @ 1.0.. => 1.0 + rate,
        rate => {
            let mut radii = elsewhere.iter().map(|analyser| analyser.screen(setting));
            radii
                .find(|radius| *radius >= 1.0)
                .map_or(rate, |radius| radius.min(2.0))
        }
    }
}

fn linearised_at<'a>(problem: &'a Problem, x: &[f64]) -> Result<Analyser<'a>, Error> {
    let n = problem.dimension();
    let mut hessians = vec![0.0; problem.graph().nodes() * n * n];
    for (node, hessian) in hessians.chunks_exact_mut(n * n).enumerate() {
        problem.costs().hessian(node, x, hessian);
    }
    Analyser::of_quadratic(problem.graph(), Quadratic::homogeneous(n, hessians)?)
}

impl<'a> Runs<'a> {
    pub fn new(trial: Trial<'a>) -> Self {
        let point = |scale: f64| {
            trial
                .problem
                .optimum()
                .iter()
                .map(|best| scale * best.abs().max(1.0))
                .collect::<Vec<_>>()
        };
        let elsewhere: Vec<_> = [0.0, 1e3]
            .iter()
            .filter_map(|&scale| linearised_at(trial.problem, &point(scale)).ok())
            .collect();
        Self {
            trial,
            outlines: elsewhere.iter().filter_map(super::outline::of).collect(),
            elsewhere,
        }
    }

    /// The first two starts go first, since most failures show there.
    fn pass(&self, setting: &Setting, search: &Search, score: &Score) -> bool {
        let rate = score(setting);
        let starts = starts(setting, search.options.seed);
        search.allows(setting)
            && starts.chunks(2).all(|pair| {
                pair.par_iter()
                    .all(|&start| self.trial.steps(setting, rate, start).is_some())
            })
    }

    /// `best` if it converges in real runs. Otherwise the fastest found that does.
    pub fn confirm(
        &self,
        search: &Search,
        space: &Space,
        best: Setting,
        scores: Scores,
    ) -> Option<Setting> {
        let score = scores.own;
        let pass = |setting: &Setting| self.pass(setting, search, score);
        if pass(&best) || search.monitor.interrupted() {
            return Some(best);
        }
        // A setting that is also stable with those other Hessians seldom fails, and a shorter step
        // never hurts.
        let outline = scores
            .outline
            .map(|outline| |setting: &Setting| everywhere(setting, outline, &self.outlines));
        let rough = scores
            .rough
            .map(|rough| |setting: &Setting| everywhere(setting, rough, &self.elsewhere));
        let strict = Scores {
            own: &|setting| everywhere(setting, score, &self.elsewhere),
            rough: rough.as_ref().map(|rough| rough as &Score),
            outline: outline.as_ref().map(|outline| outline as &Score),
        };
        let space = &mut space.clone();
        let cautious = search.best(space, None, strict);
        let cautious = cautious
            .filter(|(found, _)| found.score < 1.0)
            .and_then(|(found, _)| space.setting(&found.point));
        let mut ladder: Vec<(f64, Setting)> = cautious
            .iter()
            .map(|setting| (score(setting), setting.clone()))
            .collect();
        for (from, factor) in cautious
            .iter()
            .chain([&best])
            .flat_map(|from| [0.8, 0.5, 0.25, 0.1, 0.03, 0.01].map(|factor| (from, factor)))
        {
            ladder.extend(
                space
                    .with_step_times(from, factor)
                    .map(|setting| (score(&setting), setting)),
            );
        }
        ladder.retain(|(rate, _)| *rate < 1.0);
        ladder.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut rate, mut good) = ladder
            .into_iter()
            .take_while(|_| !search.monitor.interrupted())
            .find(|(_, setting)| pass(setting))?;
        // Some of the way back to the failed setting may be safe.
        let from = space.point(&good);
        let to = space.point(&best);
        let mut low = 0.0;
        let mut high = 1.0;
        for _ in 0..3 {
            let share = (low + high) / 2.0;
            let between = space.setting(
                &from
                    .iter()
                    .zip(&to)
                    .map(|(a, b)| a + share * (b - a))
                    .collect::<Vec<_>>(),
            );
            match between
                .map(|setting| (score(&setting), setting))
                .filter(|(own, setting)| own.ln() < 1.02 * rate.ln() && pass(setting))
            {
                Some(faster) => ((rate, good), low) = (faster, share),
                None => high = share,
            }
        }
        Some(good)
    }
}
