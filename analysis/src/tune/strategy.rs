//! The course of a search: seeded samples, a race of the best, and wider ranges.

use super::Options;
use super::search::{Candidate, POLISH, Polish, REFUSED, Score, Search};
use super::space::{Space, Widened};
use a2dmm_solver::Setting;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use std::sync::atomic::Ordering;

/// The differences that are noise: in an outline,
const OUTLINE_RESOLUTION: f64 = 5e-4;
/// and in a score so costly that an outline went first.
const FOLLOWED_RESOLUTION: f64 = 4e-4;
/// The shares of a polish for each start, for the best of them after that, and for a last narrow run
/// from its result.
const RACE: f64 = 0.5;
const LEAD: f64 = 0.8;
const AFRESH: f64 = 0.7;
/// The share for a result whose rough score was off by more than `MISJUDGED` of its gap to 1.
const REFINE: f64 = 0.4;
const MISJUDGED: f64 = 1e-2;
/// The spread with which that polish begins.
const NARROW: f64 = 0.002;
/// A result may lie just over a cliff that the rough score has missed. The way back is by these
/// shares of the step,
const SLIGHTLY_SHORTER: [f64; 7] = [0.999, 0.997, 0.994, 0.99, 0.985, 0.975, 0.95];
/// and then by the polish, until only this share of the promised gap is lost.
const REGAINED: f64 = 5e-3;
/// A wider range must save this share of the steps to be kept.
const WORTH_WIDENING: f64 = 0.01;
/// If the problem takes this many times the steps of its outline, the outline has missed something.
const MISLED: f64 = 1.5;

/// A score, with what may stand in for it while a search is far from its end.
#[derive(Clone, Copy)]
pub(super) struct Scores<'a> {
    pub own: &'a Score<'a>,
    /// The same problem's, sooner and less accurately.
    pub rough: Option<&'a Score<'a>>,
    /// That of a far smaller problem.
    pub outline: Option<&'a Score<'a>>,
}

impl<'a> Scores<'a> {
    pub fn only(own: &'a Score<'a>) -> Self {
        Self {
            own,
            rough: None,
            outline: None,
        }
    }

    fn early(&self) -> &'a Score<'a> {
        self.rough.unwrap_or(self.own)
    }
}

impl Search<'_> {
    /// The best point found, with the space widened as far as that pays. An outline finds the
    /// neighbourhood. Its evaluations are not counted.
    pub fn best(
        &self,
        space: &mut Space,
        inherited: Option<&Setting>,
        scores: Scores,
    ) -> Option<(Candidate, Option<Widened>)> {
        let led = scores
            .outline
            .filter(|_| self.remaining() > 0)
            .and_then(|outline| {
                let options = Options {
                    budget: usize::MAX,
                    restarts: self.options.restarts.min(1),
                    ..self.options.clone()
                };
                let rough = Search {
                    resolution: OUTLINE_RESOLUTION,
                    is_outline: true,
                    ..Search::new(&options, self.curvature, self.monitor)
                };
                let (proposed, widened) = rough.best(space, inherited, Scores::only(outline))?;
                let found =
                    self.follow(space, &space.setting(&proposed.point)?, inherited, scores)?;
                Some((
                    found.score < 1.0 && proposed.score.ln() / found.score.ln() < MISLED,
                    found,
                    widened,
                ))
            });
        let (start, widened) = match led {
            Some((true, found, widened)) => return Some((found, widened)),
            Some((false, found, widened)) => (space.setting(&found.point), widened),
            None => (None, None),
        };
        let mut best = self.minimise(space, start.as_ref().or(inherited), scores)?;
        let widened = self.widen(space, &mut best, scores).or(widened);
        Some((best, widened))
    }

    /// Polishes a proposal. It may lie just over a cliff, so shorter steps are tried first.
    fn follow(
        &self,
        space: &Space,
        proposed: &Setting,
        inherited: Option<&Setting>,
        scores: Scores,
    ) -> Option<Candidate> {
        let score = scores.early();
        let shorter = [0.98, 0.9, 0.7, 0.4]
            .into_iter()
            .filter_map(|factor| space.with_step_times(proposed, factor));
        let points: Vec<_> = shorter
            .chain([proposed.clone()])
            .chain(inherited.cloned())
            .map(|s| space.point(&s))
            .collect();
        self.monitor.plan(POLISH * space.dimensions());
        let candidates = points
            .into_iter()
            .take(self.remaining())
            .map(|point| self.candidate(space, point, score));
        let start = candidates.min_by(|a, b| a.score.total_cmp(&b.score))?;
        let fine = Search {
            resolution: self.resolution.max(FOLLOWED_RESOLUTION),
            evaluations: self.evaluations().into(),
            ..*self
        };
        let found = fine.polish(space, start, 0.01, self.options.seed, score);
        let found = fine.refined(space, found, scores);
        self.evaluations
            .store(fine.evaluations(), Ordering::Relaxed);
        self.monitor.improved(found.score);
        Some(found)
    }

    /// The best point found. `inherited` is the optimum of a simpler algorithm.
    fn minimise(
        &self,
        space: &Space,
        inherited: Option<&Setting>,
        scores: Scores,
    ) -> Option<Candidate> {
        let score = scores.early();
        let dimensions = space.dimensions();
        let samples = 20 * dimensions * dimensions;
        self.monitor
            .plan(samples + (self.options.restarts + 2) * POLISH * dimensions);
        let inherited = inherited.map(|setting| Candidate {
            score: score(setting),
            point: space.point(setting),
        });
        let mut rng = ChaCha8Rng::seed_from_u64(self.options.seed);
        let cautious = if self.is_guaranteed {
            space.cautious()
        } else {
            Vec::new()
        };
        let mut points: Vec<_> = cautious
            .iter()
            .take(3)
            .chain([space.base()])
            .map(|start| space.point(start))
            .collect();
        points.extend(
            (0..samples).map(|_| (0..dimensions).map(|_| rng.random()).collect::<Vec<f64>>()),
        );
        // A small budget is shared between sampling and polishing.
        points.truncate(self.remaining().div_ceil(3));
        let sample = |point| self.candidate(space, point, score);
        let mut found: Vec<Candidate> =
            points.into_par_iter().with_max_len(1).map(sample).collect();
        found.sort_by(|a, b| a.score.total_cmp(&b.score));
        found.truncate(2 * self.options.restarts.max(1));

        // Many starts race for a while, since the rate has local minima, and only the leader goes
        // on.
        let evaluations = |share: f64| (share * (POLISH * dimensions) as f64) as usize;
        let starts = inherited
            .into_iter()
            .map(|start| (start, 0.04))
            .chain(found.into_iter().map(|start| (start, 0.06)));
        let mut polishes: Vec<Polish> = starts
            .map(|(start, spread)| self.begin(start, spread, rng.random()))
            .collect();
        let mut lowest = f64::INFINITY;
        for polish in &mut polishes {
            self.proceed(space, polish, evaluations(RACE), score);
            lowest = lowest.min(polish.best.score);
            self.monitor.improved(lowest);
        }
        let mut leader = polishes
            .into_iter()
            .min_by(|a, b| a.best.score.total_cmp(&b.best.score))?;
        self.proceed(space, &mut leader, evaluations(LEAD), score);
        self.monitor.improved(leader.best.score);
        let mut afresh = self.begin(leader.best, 0.01, rng.random());
        self.proceed(space, &mut afresh, evaluations(AFRESH), score);
        Some(self.refined(space, afresh.best, scores))
    }

    /// A search presses on the errors of a rough score, so its result is polished with the score
    /// itself.
    fn refined(&self, space: &Space, found: Candidate, scores: Scores) -> Candidate {
        let setting = space
            .setting(&found.point)
            .filter(|setting| self.allows(setting));
        let Some(setting) = setting.filter(|_| scores.rough.is_some()) else {
            return found;
        };
        let start = Candidate {
            score: (scores.own)(&setting).min(REFUSED),
            point: found.point,
        };
        if (start.score - found.score).abs() <= MISJUDGED * (1.0 - found.score).abs() {
            return start;
        }
        let mut polish = if found.score < 1.0 && start.score >= 1.0 {
            let start = self
                .backed_off(space, &setting, scores.own)
                .unwrap_or(start);
            let goal = found.score + REGAINED * (1.0 - found.score);
            self.begin(start, NARROW, self.options.seed).until(goal)
        } else {
            self.begin(start, NARROW, self.options.seed)
        };
        let evaluations = REFINE * (POLISH * space.dimensions()) as f64;
        self.monitor.plan(evaluations as usize);
        self.proceed(space, &mut polish, evaluations as usize, scores.own);
        polish.best
    }

    /// The first stable point with a slightly shorter step.
    fn backed_off(&self, space: &Space, setting: &Setting, score: &Score) -> Option<Candidate> {
        SLIGHTLY_SHORTER
            .into_iter()
            .filter_map(|factor| space.with_step_times(setting, factor))
            .take(self.remaining())
            .map(|setting| self.candidate(space, space.point(&setting), score))
            .find(|candidate| candidate.score < 1.0)
    }

    /// While the best point presses on the end of a range, widens it and polishes again.
    fn widen(&self, space: &mut Space, best: &mut Candidate, scores: Scores) -> Option<Widened> {
        let score = scores.early();
        let first = best.score;
        let mut outcome = None::<Widened>;
        for round in 0..10 {
            let Some((wider, pressed)) = space
                .widened(&best.point)
                .filter(|_| best.score < 1.0 && self.remaining() > 0)
            else {
                break;
            };
            let start = Candidate {
                score: best.score,
                point: wider.point(&space.setting(&best.point)?),
            };
            self.monitor.plan(2 * POLISH * space.dimensions());
            let rough = self.polish(
                &wider,
                start,
                0.04,
                self.options.seed.wrapping_add(round),
                score,
            );
            let found = self.polish(
                &wider,
                rough,
                0.01,
                self.options.seed.wrapping_add(round),
                score,
            );
            let found = self.refined(&wider, found, scores);
            let outcome = outcome.get_or_insert(Widened {
                parameters: Vec::new(),
                gain: 1.0,
                levelled_off: false,
            });
            outcome.parameters.extend(
                pressed
                    .into_iter()
                    .filter(|name| !outcome.parameters.contains(name))
                    .collect::<Vec<_>>(),
            );
            outcome.levelled_off = found.score.ln() / best.score.ln() < 1.0 + WORTH_WIDENING;
            if outcome.levelled_off {
                break;
            }
            outcome.gain = found.score.ln() / first.ln();
            self.monitor.improved(found.score);
            *space = wider;
            *best = found;
        }
        outcome
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use a2dmm_solver::algorithms::DIGING;

    /// The rate falls with the step up to a cliff, which the rough score puts 2 % too far.
    #[test]
    fn a_result_just_over_a_cliff_is_brought_back_to_its_edge() {
        let up_to = |cliff: f64| {
            move |setting: &Setting| {
                let step = *setting.get("step").unwrap();
                if step <= cliff { 1.0 - step } else { 1.5 }
            }
        };
        let own = up_to(0.1);
        let rough = up_to(0.102);
        let scores = Scores {
            rough: Some(&rough),
            ..Scores::only(&own)
        };
        let options = Options::default();
        let search = Search::new(&options, 1.0, &());
        let space = search.space(&DIGING).unwrap();
        let over = Setting::new(&DIGING).with("step", 0.1019).unwrap();
        let found = search.candidate(&space, space.point(&over), &rough);

        let stable = search.backed_off(&space, &over, &own).unwrap();
        assert!((0.9..0.903).contains(&stable.score), "{}", stable.score);
        assert!(search.backed_off(&space, &over, &up_to(0.05)).is_none());

        let best = search.refined(&space, found, scores);
        assert!((0.9..0.9002).contains(&best.score), "{}", best.score);
        assert_eq!(best.score, own(&space.setting(&best.point).unwrap()));
    }
}
