//! Whole searches, from a problem to the best setting found.

use super::confirm::Runs;
use super::options::Options;
use super::search::{Score, Search};
use super::space::Widened;
use super::strategy::Scores;
use super::trial::Trial;
use super::{margin, outline};
use crate::faults::{Loss, Lossy};
use crate::lyapunov::CostClass;
use crate::lyapunov::changing::Changing;
use crate::{Analyser, Error, Monitor, Rates};
use a2dmm_solver::algorithms::Algorithm;
use a2dmm_solver::{Faults, Graph, Problem, Quadratic, Setting};

/// The differences in each kind of score that are noise.
const ROUGH_RESOLUTION: f64 = 4e-4;
const MEAN_SQUARE_RESOLUTION: f64 = 3e-5;
const CHANGING_RESOLUTION: f64 = 1e-4;
const GUARANTEE_RESOLUTION: f64 = 3e-4;

/// The best setting that a search found. It is not proved to be the best there is.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Tuned {
    /// The setting.
    pub setting: Setting,
    /// Its radii, computed afresh at full accuracy. It is stable.
    pub rates: Rates,
    /// How many settings were evaluated.
    pub evaluations: usize,
    /// What was done about an optimum on the end of a range.
    pub widened: Option<Widened>,
    /// A better rate near the optimum, of a setting that was passed over because it fails in real
    /// runs.
    pub passed_over: Option<f64>,
}

/// What a search minimises.
pub enum Goal<'a> {
    /// The rate on a problem.
    Rate(&'a Problem),
    /// Its mean-square rate under faults. The result's `rates` are still those of a perfect
    /// network.
    MeanSquare(&'a Problem, Loss),
    /// The rate that can be guaranteed on changing graphs. The result's `rates` are those of a
    /// single node.
    Changing(&'a Changing),
    /// The rate that can be guaranteed for a class of costs. The result's `rates` are those of its
    /// steepest problem.
    Guaranteed(&'a CostClass<'a>),
}

#[derive(Clone)]
struct Finalist {
    setting: Setting,
    widened: Option<Widened>,
    passed_over: Option<f64>,
}

/// The search's own best and the best of the simpler algorithm that this one contains, the better
/// first.
///
/// The simpler one is searched exactly as it would be alone, so this one never comes out worse.
fn finalists(
    search: &Search,
    algorithm: &'static Algorithm,
    scores: Scores,
    runs: Option<&Runs>,
) -> Result<Vec<Finalist>, Error> {
    let score = scores.own;
    let mut space = search.space(algorithm)?;
    let mut all = Vec::new();
    if let Some((simpler, values)) = algorithm.special_case()
        && let Some(best) = finalists(search, simpler, scores, runs)?.into_iter().next()
    {
        let embedded = space.base().clone().with_all(
            best.setting
                .iter()
                .map(|(p, value)| (p.name, *value))
                .chain(values.iter().copied()),
        )?;
        space.include(&embedded);
        // A constraint may move it, and then it is another setting, which has not been run.
        let allowed = space
            .setting(&space.point(&embedded))
            .filter(|setting| search.allows(setting));
        all.extend(allowed.map(|setting| (setting == embedded, Finalist { setting, ..best })));
    }
    let inherited = all.first().map(|(_, finalist)| finalist.clone());
    let start = inherited.as_ref().map(|finalist| &finalist.setting);
    if let Some((best, widened)) = search.best(&mut space, start, scores) {
        let widened = widened
            .into_iter()
            .chain(inherited.and_then(|finalist| finalist.widened))
            .max_by(|a, b| a.gain.total_cmp(&b.gain));
        let nominal = space.setting(&best.point).filter(|_| best.score < 1.0);
        let own = match (nominal, search.options.margin) {
            (Some(nominal), Some(share)) => {
                margin::minimise_worst(search, &space, nominal, share, score).ok()
            }
            (nominal, _) => nominal,
        };
        all.extend(own.map(|setting| {
            (
                false,
                Finalist {
                    setting,
                    widened,
                    passed_over: None,
                },
            )
        }));
    }
    let confirm = |(has_run, finalist): (bool, Finalist)| match runs.filter(|_| !has_run) {
        Some(runs) => {
            let setting = runs.confirm(search, &space, finalist.setting.clone(), scores)?;
            let passed_over = (setting != finalist.setting).then(|| score(&finalist.setting));
            Some(Finalist {
                setting,
                passed_over,
                ..finalist
            })
        }
        None => Some(finalist),
    };
    let merit = |setting: &Setting| {
        search.options.margin.map_or_else(
            || score(setting),
            |share| margin::worst_score(setting, share, score),
        )
    };
    let mut ranked: Vec<(f64, Finalist)> = all
        .into_iter()
        .rev()
        .filter_map(confirm)
        .map(|finalist| (merit(&finalist.setting), finalist))
        .collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let passed_over = ranked
        .iter()
        .filter_map(|(_, finalist)| finalist.passed_over)
        .reduce(f64::min);
    Ok(ranked
        .into_iter()
        .filter(|(merit, _)| *merit < 1.0)
        .map(|(_, finalist)| Finalist {
            passed_over,
            ..finalist
        })
        .collect())
}

/// Minimises any goal.
pub fn tune_for(
    goal: &Goal,
    algorithm: &'static Algorithm,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Tuned, Error> {
    options
        .fixed
        .iter()
        .try_for_each(|(name, _)| algorithm.position(name).map(drop))?;
    options.margin.map_or(Ok(()), margin::check_share)?;
    let has_penalty = match goal {
        Goal::Rate(problem) | Goal::MeanSquare(problem, _) => problem.costs().penalty().is_some(),
        Goal::Changing(_) | Goal::Guaranteed(_) => false,
    };
    let balance = match goal {
        Goal::Rate(problem) | Goal::MeanSquare(problem, _) => problem.graph().balance(),
        Goal::Guaranteed(class) => class.graph.balance(),
        Goal::Changing(_) => options.balance,
    };
    let options = &Options {
        has_penalty,
        balance,
        ..options.clone()
    };
    let measure = |analyser: &Analyser, all: Vec<Finalist>, search: &Search, by_rate: bool| {
        let mut stable = all.into_iter().filter_map(|finalist| {
            Some((
                analyser
                    .rates(&finalist.setting)
                    .ok()
                    .filter(Rates::stable)?,
                finalist,
            ))
        });
        // The search's own figures are rough, so where the rate is the goal the exact ones decide.
        let best = if by_rate {
            stable.min_by(|a, b| a.0.rate().total_cmp(&b.0.rate()))
        } else {
            stable.next()
        };
        let (
            rates,
            Finalist {
                setting,
                widened,
                passed_over,
            },
        ) = best.ok_or(Error::NothingStable)?;
        Ok(Tuned {
            setting,
            rates,
            evaluations: search.evaluations(),
            widened,
            passed_over,
        })
    };
    match goal {
        Goal::Rate(problem) => {
            let analyser = Analyser::new(problem)?;
            let mut search = Search::new(options, problem.curvature().1, monitor);
            if analyser.is_costly() {
                search = search.with_resolution(ROUGH_RESOLUTION);
            }
            let runs = (!problem.is_affine()).then(|| {
                Runs::new(Trial {
                    problem,
                    faults: Faults::default(),
                    monitor,
                })
            });
            let outline = outline::of(&analyser)
                .map(|outline| move |setting: &Setting| outline.rough_score(setting));
            let rough = |setting: &Setting| analyser.rough_score(setting);
            let scores = Scores {
                own: &|setting| analyser.score(setting),
                rough: analyser.is_costly().then_some(&rough),
                outline: outline.as_ref().map(|score| score as &Score),
            };
            let all = finalists(&search, algorithm, scores, runs.as_ref())?;
            measure(&analyser, all, &search, options.margin.is_none())
        }
        Goal::MeanSquare(problem, loss) => {
            let analyser = Analyser::new(problem)?;
            let search = Search::new(options, problem.curvature().1, monitor)
                .with_resolution(MEAN_SQUARE_RESOLUTION);
            let lossy = Lossy::new(&analyser, *loss, &());
            let faults = loss.faults(options.seed)?;
            let runs = (!problem.is_affine()).then(|| {
                Runs::new(Trial {
                    problem,
                    faults,
                    monitor,
                })
            });
            // A setting must also work while nothing is lost, which is far quicker to rule out.
            let score = |setting: &Setting| {
                Some(analyser.score(setting))
                    .filter(|rate| *rate >= 1.0)
                    .map_or_else(|| lossy.score(setting), |rate| 1.0 + rate)
            };
            measure(
                &analyser,
                finalists(&search, algorithm, Scores::only(&score), runs.as_ref())?,
                &search,
                false,
            )
        }
        Goal::Guaranteed(_) | Goal::Changing(_) if options.margin.is_some() => Err(
            Error::parameter("a margin cannot be combined with a guaranteed rate"),
        ),
        Goal::Changing(class) => {
            let node = Graph::path(1)?;
            let search = Search::new(options, class.curvature.1, monitor)
                .with_resolution(CHANGING_RESOLUTION);
            let alone =
                Analyser::of_quadratic(&node, Quadratic::homogeneous(1, vec![class.curvature.1])?)?;
            measure(
                &alone,
                finalists(
                    &search,
                    algorithm,
                    Scores::only(&|setting| class.score(setting)),
                    None,
                )?,
                &search,
                false,
            )
        }
        Goal::Guaranteed(class) => {
            let affordable = class.affordable_scores(&Setting::new(algorithm));
            let options = &Options {
                budget: options.budget.min(affordable.unwrap_or(usize::MAX)),
                ..options.clone()
            };
            let search = Search::new(options, class.curvature.1, monitor)
                .with_resolution(GUARANTEE_RESOLUTION)
                .for_a_guarantee();
            let milder = class.milder()?;
            let score = |setting: &Setting| milder.as_ref().unwrap_or(class).score(setting);
            measure(
                class.steepest(),
                finalists(&search, algorithm, Scores::only(&score), None)?,
                &search,
                false,
            )
        }
    }
}

/// Minimises the rate of `algorithm` on `problem`.
pub fn tune(
    problem: &Problem,
    algorithm: &'static Algorithm,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Tuned, Error> {
    tune_for(&Goal::Rate(problem), algorithm, options, monitor)
}

/// Minimises the rate that can be [guaranteed](crate::lyapunov) on `graph` for all costs with
/// curvature in [c, L]. The result's `rates` are those of the problem with every Hessian L.
pub fn tune_guarantee(
    graph: &Graph,
    curvature: (f64, f64),
    algorithm: &'static Algorithm,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Tuned, Error> {
    tune_for(
        &Goal::Guaranteed(&CostClass::of_nodes(graph, vec![curvature; graph.nodes()])?),
        algorithm,
        options,
        monitor,
    )
}
