//! Finds the parameters with the lowest rate among the stable ones.
//!
//! The rate is not smooth and has local minima. Seeded samples cover the whole range, and CMA-ES
//! polishes the best of them. An algorithm that contains a simpler one starts from that one's
//! optimum, so it never comes out worse. Every setting tried has six significant digits, so the
//! result is the setting as printed.

mod margin;
mod search;
mod space;

pub use margin::Neighbourhood;

use crate::{Analyser, Error, Monitor, Rates, lyapunov};
use a2dmm_solver::algorithms::Algorithm;
use a2dmm_solver::{Graph, Problem, Setting};
use search::Search;

/// The constraints and the effort of a search. Start from the default and change fields.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// Parameters held at a value.
    pub fixed: Vec<(String, f64)>,
    /// Stay inside the paper's [`CLAIMED_BOX`](crate::region::CLAIMED_BOX).
    pub claimed_box: bool,
    /// Stay where the tracker is [proved stable](crate::region::is_safe) on every graph.
    pub safe: bool,
    /// Minimise the worst rate within this share of the parameters, in place of the rate.
    pub margin: Option<f64>,
    /// The most settings to evaluate.
    pub budget: usize,
    /// How many of the best samples are polished; 3 by default.
    pub restarts: usize,
    /// The seed.
    pub seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            fixed: Vec::new(),
            claimed_box: false,
            safe: false,
            margin: None,
            budget: usize::MAX,
            restarts: 3,
            seed: 1,
        }
    }
}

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
}

/// Minimises the rate of `algorithm` on `problem`.
pub fn tune(
    problem: &Problem,
    algorithm: &'static Algorithm,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Tuned, Error> {
    let analyser = Analyser::new(problem)?;
    let mut search = Search::new(options, problem.curvature().1, monitor);
    let score = |setting: &Setting| analyser.score(setting);
    let mut finalists = search.minimise(algorithm, &score)?;
    if let (Some(share), Some(nominal)) = (options.margin, finalists.first()) {
        finalists = vec![margin::minimise_worst(&mut search, nominal.clone(), share, &score)?];
    }
    let measured = finalists.into_iter().filter_map(|setting| Some((analyser.rates(&setting).ok()?, setting)));
    let best = measured.filter(|(rates, _)| rates.stable()).min_by(|a, b| a.0.rate().total_cmp(&b.0.rate()));
    best.map(|(rates, setting)| Tuned { setting, rates, evaluations: search.evaluations() }).ok_or(Error::NothingStable)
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
    let class = lyapunov::CostClass::new(graph, curvature)?;
    class.feedback(&Setting::new(algorithm))?;
    if options.margin.is_some() {
        return Err(Error::parameter("a margin cannot be combined with a guaranteed rate"));
    }
    let mut search = Search::new(options, curvature.1, monitor).with_resolution(1e-4);
    let setting =
        search.minimise(algorithm, &|setting| class.score(setting))?.into_iter().next().ok_or(Error::NothingStable)?;
    let rates = class.steepest().rates(&setting)?;
    rates.stable().then(|| Tuned { setting, rates, evaluations: search.evaluations() }).ok_or(Error::NothingStable)
}
