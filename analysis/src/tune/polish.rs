//! A search for the rate that is guaranteed under faults, or for every penalty.
//!
//! One score costs a few Riccati equations, which is too much for sampling the whole space. So it
//! starts from the best setting for a perfect network without a penalty, and only polishes.

use super::options::Options;
use super::proved::{Proved, with_a_proof};
use super::run::{Goal, Tuned, tune_for};
use super::search::{Candidate, Search};
use crate::faults::{Loss, lossy_states};
use crate::lyapunov::CostClass;
use crate::lyapunov::faulty::FaultyClass;
use crate::{Error, Monitor};
use a2dmm_solver::Setting;
use a2dmm_solver::algorithms::{self, Algorithm};
use rayon::prelude::*;

/// The evaluations for each parameter,
const EVALUATIONS: usize = 150;
/// unless their number times the cube of the states would pass this, which takes a few minutes.
const MOST_WORK: f64 = 6e9;
/// The differences in the score that are noise.
const RESOLUTION: f64 = 1e-3;
/// The shares of a start's step that are tried.
const STEPS: [f64; 4] = [1.0, 0.7, 0.4, 0.15];
/// With a penalty, the same for its scale of the gradients.
const SCALES: [f64; 2] = [0.7, 0.4];
/// The spread of each polish, and its share of the evaluations.
const POLISHES: [(f64, f64); 2] = [(0.06, 0.7), (0.015, 0.3)];

fn affordable(faulty: &FaultyClass, setting: &Setting) -> usize {
    let graph = faulty.class.graph;
    let states = if faulty.loss == Loss::NONE {
        faulty.class.matrix_states(setting)
    } else {
        lossy_states(setting, graph, 1) + graph.nodes()
    };
    (MOST_WORK / (states as f64).powi(3)) as usize
}

/// Whether the size of the problem, and not the search itself, ends a search for this method.
pub fn is_cut_short(faulty: &FaultyClass, setting: &Setting) -> bool {
    affordable(faulty, setting) < EVALUATIONS * setting.iter().count()
}

/// Passes on a search's progress but not its scores, which are those of a perfect network.
struct Unscored<'a>(&'a dyn Monitor);

impl Monitor for Unscored<'_> {
    fn plan(&self, evaluations: usize) {
        self.0.plan(evaluations);
    }

    fn tick(&self) {
        self.0.tick();
    }

    fn interrupted(&self) -> bool {
        self.0.interrupted()
    }
}

/// The options of the search for a start. With a penalty a proof needs a scale of the gradients at
/// which a step of descent contracts, so that is held.
fn for_a_start(class: &CostClass, algorithm: &Algorithm, options: &Options) -> Options {
    let mut start = options.clone();
    for parameter in algorithm
        .parameters()
        .iter()
        .filter(|_| options.has_penalty)
    {
        let is_free = options.fixed.iter().all(|(name, _)| name != parameter.name);
        if is_free && matches!(parameter.search, algorithms::Search::PerCurvature(..)) {
            start
                .fixed
                .push((parameter.name.into(), class.step_of_descent()));
        }
    }
    start
}

/// The best setting found, and the evaluations that it took. The simpler method that this one
/// contains is searched first, and gives a start.
fn polished(
    faulty: &FaultyClass,
    algorithm: &'static Algorithm,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<(Option<Setting>, usize), Error> {
    let class = faulty.class;
    let mut options = options.clone();
    options.balance = class.graph.balance();
    options
        .fixed
        .retain(|(name, _)| algorithm.position(name).is_ok());
    let mut starts = Vec::new();
    let mut evaluations = 0;
    if let Some((simpler, values)) = algorithm.special_case() {
        let half = Options {
            budget: options.budget / 2,
            ..options.clone()
        };
        let best;
        (best, evaluations) = polished(faulty, simpler, &half, monitor)?;
        if let Some(best) = best {
            let own = best
                .iter()
                .map(|(parameter, value)| (parameter.name, *value));
            starts.push(Setting::new(algorithm).with_all(own.chain(values.iter().copied()))?);
        }
    }
    let inherited = starts.first().cloned();
    let perfect_network = Goal::Guaranteed(class);
    let plain = for_a_start(class, algorithm, &options);
    match tune_for(&perfect_network, algorithm, &plain, &Unscored(monitor)) {
        Err(Error::NothingStable | Error::Interrupted) => {}
        perfect => starts.push(perfect?.setting),
    }

    let mut space = Search::new(&options, class.curvature.1, monitor).space(algorithm)?;
    for start in &starts {
        space.include(start);
    }
    let mut tried: Vec<Setting> = space.cautious().into_iter().take(2).collect();
    for start in &starts {
        let shorter = |share| space.with_step_times(start, share).unwrap_or(start.clone());
        tried.extend(STEPS.map(shorter));
        if options.has_penalty {
            let smaller = |share: f64| space.with_scales(start, |scale| share * scale);
            tried.extend(SCALES.into_iter().filter_map(smaller));
        }
    }
    let score = |setting: &Setting| faulty.score(setting);
    let budget = (EVALUATIONS * space.dimensions())
        .min(affordable(faulty, space.base()))
        .min(options.budget.saturating_sub(evaluations + tried.len()));
    monitor.plan(tried.len() + budget);
    let search = Search::new(&options, class.curvature.1, monitor);
    let candidate = |setting: &Setting| search.candidate(&space, space.point(setting), &score);
    let found: Vec<Candidate> = tried.par_iter().with_max_len(1).map(candidate).collect();
    evaluations += found.len();
    let Some(mut best) = found.into_iter().min_by(|a, b| a.score.total_cmp(&b.score)) else {
        return Ok((None, evaluations));
    };
    for (spread, share) in POLISHES {
        let options = Options {
            budget: (share * budget as f64) as usize,
            ..options.clone()
        };
        let search = Search::new(&options, class.curvature.1, monitor).with_resolution(RESOLUTION);
        best = search.polish(&space, best, spread, options.seed, &score);
        monitor.improved(best.score);
        evaluations += search.evaluations();
    }
    let setting = space.setting(&best.point).filter(|_| best.score < 1.0);
    // A search that was interrupted may have scored nothing yet.
    let inherited =
        inherited.and_then(|start| Some(start.fitted(options.has_penalty).ok()?.into_owned()));
    Ok((setting.or(inherited), evaluations))
}

/// Minimises the rate that is guaranteed under the faults, or for every penalty, among the settings
/// for which `prove` succeeds. `None` if it does for none.
pub fn tune_by_polishing<P>(
    faulty: &FaultyClass,
    algorithm: &'static Algorithm,
    options: &Options,
    monitor: &dyn Monitor,
    prove: impl Fn(&Setting) -> Option<P>,
) -> Result<Option<Proved<P>>, Error> {
    let (setting, evaluations) = polished(faulty, algorithm, options, monitor)?;
    let best = setting.and_then(|setting| {
        Some(Tuned {
            rates: faulty.class.steepest().rates(&setting).ok()?,
            setting,
            evaluations,
            widened: None,
            passed_over: None,
        })
    });
    with_a_proof(best, faulty.class, algorithm, options, monitor, prove)
}
