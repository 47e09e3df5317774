//! Rates of any setting on one problem, by the method that suits the problem.

use crate::abilities::misses_optimum;
use crate::error::check_sizes;
use crate::factor::{NodeOrder, Pattern};
use crate::model::modal::{Modes, distinct_eigenvalues};
use crate::model::resolvent::Structure;
use crate::model::resolvent::admm::{Reduced, pattern};
use crate::model::resolvent::mixing::Tabled;
use crate::model::{self, Coupling, Model, Plant, ReducedModel, Stencil};
use crate::rates::STABLE_BELOW;
use crate::spectrum::route::{DENSE_STATES, Purpose, Route, radius};
use crate::spectrum::{dense, filter, sparse};
use crate::{Computation, Error, Radius, Rates, growth, region};
use a2dmm_solver::algorithms::Method;
use a2dmm_solver::internal::Links;
use a2dmm_solver::{Costs, Graph, Problem, Quadratic, Setting};
use faer::MatRef;
use num_complex::Complex64;
use std::sync::OnceLock;

/// All eigenvalues of a setting, without those at 1.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Spectrum {
    /// Of the closed loop. States that nothing reads, whose eigenvalues are 0, are left out.
    pub closed_loop: Vec<Complex64>,
    /// Of the tracker, for one coordinate.
    pub tracker: Vec<Complex64>,
    /// The edge modes, each once.
    pub edge_modes: Vec<Complex64>,
}

/// A graph with Hessians, prepared once for the analysis of many settings.
pub struct Analyser<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) costs: Quadratic,
    stencil: Stencil,
    ones: Vec<f64>,
    sides: Option<Vec<f64>>,
    /// The eigenvalues of the Hessian, if all nodes have the same one.
    shared_curvatures: Option<Vec<f64>>,
    adjacency_modes: OnceLock<Option<Modes>>,
    metropolis_modes: OnceLock<Option<Modes>>,
    order: OnceLock<Option<NodeOrder>>,
    /// Of T(σ), for the tracker and for the closed loop.
    patterns: [OnceLock<Option<Pattern>>; 2],
}

impl<'a> Analyser<'a> {
    /// Analyses `problem` at its optimum. For costs that are not quadratic, the rates are local.
    pub fn new(problem: &'a Problem) -> Result<Self, Error> {
        Self::of_quadratic(problem.graph(), problem.linearised()?)
    }

    /// Analyses quadratic costs on `graph`. Their linear terms play no part.
    pub fn of_quadratic(graph: &'a Graph, costs: Quadratic) -> Result<Self, Error> {
        check_sizes(graph, costs.nodes())?;
        let n = costs.dimension();
        let first = &costs.hessians()[..n * n];
        let shared = costs.hessians().chunks_exact(n * n).all(|hessian| hessian == first);
        Ok(Self {
            graph,
            stencil: Stencil::new(graph),
            ones: vec![1.0; graph.nodes()],
            sides: graph.sides().map(|sides| sides.into_iter().map(f64::from).collect()),
            shared_curvatures: shared
                .then(|| distinct_eigenvalues(MatRef::from_row_major_slice(first, n, n)))
                .flatten(),
            costs,
            adjacency_modes: OnceLock::new(),
            metropolis_modes: OnceLock::new(),
            order: OnceLock::new(),
            patterns: Default::default(),
        })
    }

    /// The radii of `setting`, by [`Route::Automatic`].
    pub fn rates(&self, setting: &Setting) -> Result<Rates, Error> {
        self.rates_by(setting, Route::Automatic)
    }

    /// The radii of `setting`, by the given route.
    pub fn rates_by(&self, setting: &Setting, route: Route) -> Result<Rates, Error> {
        self.rates_for(setting, Purpose::Answer(route))
    }

    /// The closed loop's radius alone. It does not decide stability: see [`Rates::stable`].
    pub fn closed_loop(&self, setting: &Setting) -> Result<Radius, Error> {
        self.rate_for(setting, Purpose::Answer(Route::Automatic))
    }

    /// All eigenvalues by the dense solver, or `None` if there are more than `most`.
    pub fn spectrum(&self, setting: &Setting, most: usize) -> Result<Option<Spectrum>, Error> {
        setting.check()?;
        let method = if self.hidden_growth(setting)?.is_some() { setting.method() } else { setting.seen(Links::Fixed) };
        let mut model = model::closed_loop(&method, self.plant());
        if model.order() > most.min(DENSE_STATES) {
            return Ok(None);
        }
        let tracker = match &method {
            Method::Admm(rule) => dense::eigenvalues(ReducedModel::tracker(rule, self.plant()).dense())?,
            Method::Mixing(_) => Vec::new(),
        };
        Ok(Some(Spectrum {
            closed_loop: dense::eigenvalues(model.dense())?,
            tracker,
            edge_modes: self.edge_modes(&method),
        }))
    }

    pub(crate) fn rates_for(&self, setting: &Setting, purpose: Purpose) -> Result<Rates, Error> {
        let closed_loop = self.rate_for(setting, purpose)?;
        let method = setting.method();
        Ok(Rates {
            closed_loop,
            tracker: self.tracker_for(&method, purpose)?,
            edge_modes: self.edge_radius(&method),
            reaches_optimum: self.reaches_optimum(setting),
        })
    }

    fn reaches_optimum(&self, setting: &Setting) -> bool {
        misses_optimum(setting, Some(self.graph), Links::Fixed).is_none()
    }

    /// The growth of a stored value that x never sees, if one grows exponentially.
    #[doc(hidden)]
    pub fn hidden_growth(&self, setting: &Setting) -> Result<Option<Radius>, Error> {
        growth::on_graph(setting, self.graph, || self.metropolis_modes())
    }

    /// The radius of what x sees, unless something that it does not see overflows a run sooner.
    fn rate_for(&self, setting: &Setting, purpose: Purpose) -> Result<Radius, Error> {
        setting.check()?;
        let seen = self.closed_loop_for(&setting.seen(Links::Fixed), purpose)?;
        Ok(self.hidden_growth(setting)?.filter(|hidden| hidden.value > seen.value).unwrap_or(seen))
    }

    /// What a search minimises: the rate of a stable setting, else a radius that is 1 or more.
    pub(crate) fn score(&self, setting: &Setting) -> f64 {
        if setting.check().is_err() || !self.reaches_optimum(setting) {
            return f64::MAX;
        }
        let method = setting.method();
        let rate = steering(self.rate_for(setting, Purpose::Search).map(Some));
        if rate >= STABLE_BELOW || region::is_safe(&setting.to_exact()) == Some(true) {
            return rate;
        }
        let hidden = steering(self.tracker_for(&method, Purpose::Screen)).max(self.edge_radius(&method).unwrap_or(0.0));
        // A search presses against its constraints, so keep it clear of the screen's own error.
        if hidden < 1.0 - 1e-3 * (1.0 - rate) { rate } else { hidden.max(1.0) }
    }

    /// For a setting whose closed loop is unstable: about the largest share of the parameter `name` at which it is not.
    #[doc(hidden)]
    pub fn stable_share(&self, setting: &Setting, name: &str) -> Option<f64> {
        let value = *setting.get(name)?;
        let is_stable =
            |share: f64| setting.clone().with(name, value * share).is_ok_and(|setting| self.screen(&setting) < 1.0);
        let low = (1..=12).map(|digits| 0.1f64.powi(digits)).find(|&share| is_stable(share))?;
        let halve = |(low, high): (f64, f64), _| {
            if is_stable((low * high).sqrt()) { ((low * high).sqrt(), high) } else { (low, (low * high).sqrt()) }
        };
        Some((0..8).fold((low, 10.0 * low), halve).0)
    }

    /// A radius that is only good for its side of the unit circle.
    pub(crate) fn screen(&self, setting: &Setting) -> f64 {
        steering(self.rate_for(setting, Purpose::Screen).map(Some))
    }

    pub(crate) fn plant(&self) -> Plant<'_> {
        Plant {
            coupling: Coupling::Graph(self.graph, &self.stencil),
            n: self.costs.dimension(),
            hessians: self.costs.hessians(),
            ones: Some(&self.ones),
            sides: self.sides.as_deref(),
        }
    }

    fn edge_modes(&self, method: &Method<f64>) -> Vec<Complex64> {
        let Method::Admm(rule) = method else { return Vec::new() };
        model::edge_modes(rule, self.graph, self.sides.is_some())
    }

    fn edge_radius(&self, method: &Method<f64>) -> Option<f64> {
        self.edge_modes(method).iter().map(|mode| mode.norm()).reduce(f64::max)
    }

    fn modes(&self, method: &Method<f64>, purpose: Purpose) -> Option<&Modes> {
        match (purpose, method) {
            (Purpose::Answer(Route::Dense | Route::Sparse), _) => None,
            (_, Method::Admm(_)) => self.adjacency_modes.get_or_init(|| Modes::adjacency(self.graph)).as_ref(),
            (_, Method::Mixing(_)) => self.metropolis_modes(),
        }
    }

    fn metropolis_modes(&self) -> Option<&Modes> {
        self.metropolis_modes.get_or_init(|| Modes::metropolis(self.graph)).as_ref()
    }

    pub(crate) fn structure<'s>(&'s self, method: &'s Method<f64>, has_x: bool) -> Option<Box<dyn Structure + 's>> {
        let order = self.order.get_or_init(|| NodeOrder::of(self.graph)).as_ref()?;
        let plant = Plant { n: if has_x { self.costs.dimension() } else { 1 }, ..self.plant() };
        Some(match method {
            Method::Admm(rule) => {
                let pattern = self.patterns[usize::from(has_x)].get_or_init(|| pattern(self.graph, order, plant.n));
                Box::new(Reduced { rule, plant, pattern: pattern.as_ref()?, has_x })
            }
            Method::Mixing(rule) => Box::new(Tabled::new(&**rule, self.graph, plant, order)?),
        })
    }

    /// Many variables and long graphs crowd the eigenvalues. Elsewhere products alone are mostly the quicker. So they
    /// are for a mixing method, whose factorisation costs far more.
    fn is_crowded(&self, method: &Method<f64>, has_x: bool) -> bool {
        matches!(method, Method::Admm(_)) && (has_x && self.costs.dimension() >= 5 || self.graph.nodes() >= 1000)
    }

    /// With many variables a tuned setting has a crowd of eigenvalues all round the circle, which the guard is slow
    /// to pass. A search then steers by estimates.
    pub(crate) fn is_wide(&self) -> bool {
        self.costs.dimension() >= 5 && self.costs.linear().len() >= 100
    }

    fn closed_loop_for(&self, method: &Method<f64>, purpose: Purpose) -> Result<Radius, Error> {
        if let Some(curvatures) = &self.shared_curvatures
            && let Some(modes) = self.modes(method, purpose)
        {
            let plants = curvatures.iter().flat_map(|h| modes.plants(h, self.sides.is_some()));
            return over_modes(plants.map(|plant| model::closed_loop(method, plant).dense()));
        }
        let mut model = model::closed_loop(method, self.plant());
        if self.is_wide()
            && matches!(purpose, Purpose::Search | Purpose::Screen)
            && let Some(value) = sparse::estimate(&mut *model)
        {
            let structure =
                (value < 1.0 && self.is_crowded(method, true)).then(|| self.structure(method, true)).flatten();
            let slowest = structure.and_then(|structure| filter::slowest(&mut *model, &*structure, value));
            let value = value.max(slowest.unwrap_or(0.0));
            return Ok(Radius::of([value.into()], Computation::Estimate));
        }
        radius(&mut *model, purpose, self.is_crowded(method, true), || self.structure(method, true))
    }

    fn tracker_for(&self, method: &Method<f64>, purpose: Purpose) -> Result<Option<Radius>, Error> {
        let Method::Admm(rule) = method else { return Ok(None) };
        match self.modes(method, purpose) {
            Some(modes) => over_modes(
                modes.plants(&0.0, self.sides.is_some()).map(|plant| ReducedModel::tracker(rule, plant).dense()),
            ),
            None => {
                radius(&mut ReducedModel::tracker(rule, self.plant()), purpose, self.is_crowded(method, false), || {
                    self.structure(method, false)
                })
            }
        }
        .map(Some)
    }
}

/// What a search is told of a radius.
fn steering(radius: Result<Option<Radius>, Error>) -> f64 {
    match radius {
        Ok(radius) => radius.map_or(0.0, |r| r.value),
        Err(Error::NotConverged { upper_bound: Some(bound) }) => bound,
        Err(_) => f64::MAX,
    }
}

fn over_modes(mut matrices: impl Iterator<Item = faer::Mat<f64>>) -> Result<Radius, Error> {
    matrices.try_fold(Radius::of([], Computation::ClosedForm), |so_far, matrix| {
        Ok(Radius::of(dense::eigenvalues(matrix)?.into_iter().chain([so_far.eigenvalue]), Computation::ClosedForm))
    })
}
