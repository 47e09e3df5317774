//! Rates of any setting on one problem, by the method that suits the problem.

use crate::abilities::misses_optimum;
use crate::error::{active_set, check_sizes};
use crate::factor::{NodeOrder, Pattern};
use crate::kinks::{self, Kinks};
use crate::model::modal::{Modes, distinct_eigenvalues};
use crate::model::resolvent::Structure;
use crate::model::{Coupling, Model, Packed, Plant, Stencils};
use crate::rates::{STABLE_BELOW, is_too_near_one};
use crate::spectrum::route::{DENSE_STATES, Purpose, Route, is_cheap, radius};
use crate::spectrum::{dense, estimate};
use crate::system::{self, Layout, Sees, System};
use crate::{Computation, Error, Radius, Rates, growth};
use a2dmm_solver::internal::{ActiveSet, Links, Seen};
use a2dmm_solver::{Costs, Graph, Problem, Quadratic, Setting};
use faer::MatRef;
use num_complex::Complex64;
use std::borrow::Cow;
use std::sync::OnceLock;

/// A smaller model has all its eigenvalues found sooner than one is estimated.
const ESTIMATED_FROM: usize = 40;
/// A model with fewer states can afford a deeper estimate.
const FOLLOWED_LONGER_BELOW: usize = 1200;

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
    /// Of the variables that are free at the optimum.
    pub(crate) costs: Quadratic,
    has_penalty: bool,
    /// Unless all of them are.
    pub(crate) kinks: Option<Kinks>,
    stencils: Stencils,
    packed: OnceLock<Option<Packed>>,
    ones: Vec<f64>,
    sides: Option<Vec<f64>>,
    /// The eigenvalues of the Hessian, if all nodes have the same one.
    shared_curvatures: Option<Vec<f64>>,
    adjacency_modes: OnceLock<Option<Modes>>,
    mixing_modes: OnceLock<Option<Modes>>,
    order: OnceLock<Option<NodeOrder>>,
    /// Of T(σ), for the tracker and for the closed loop.
    patterns: [OnceLock<Option<Pattern>>; 2],
}

impl<'a> Analyser<'a> {
    /// Analyses `problem` at its optimum. For costs that are not quadratic, and with a penalty, the
    /// rates are local. The penalty must be a [`BoundedL1`](a2dmm_solver::BoundedL1).
    pub fn new(problem: &'a Problem) -> Result<Self, Error> {
        Self::near_an_optimum(problem.graph(), problem.linearised()?, active_set(problem)?)
    }

    /// From the Hessians at an optimum, and what a penalty does there.
    #[doc(hidden)]
    pub fn near_an_optimum(
        graph: &'a Graph,
        costs: Quadratic,
        active: Option<&ActiveSet>,
    ) -> Result<Self, Error> {
        let (costs, kinks) = match active.filter(|active| active.holds_any()) {
            Some(active) => {
                let kinks = Kinks::new(costs, active);
                (kinks.free_costs()?, Some(kinks))
            }
            None => (costs, None),
        };
        Ok(Self {
            has_penalty: active.is_some(),
            kinks,
            ..Self::of_quadratic(graph, costs)?
        })
    }

    /// The setting as it runs on this problem.
    pub(crate) fn fitted<'s>(&self, setting: &'s Setting) -> Result<Cow<'s, Setting>, Error> {
        Ok(match setting.fitted(self.has_penalty)? {
            Cow::Borrowed(setting) => setting.on(self.graph),
            Cow::Owned(setting) => Cow::Owned(setting.on(self.graph).into_owned()),
        })
    }

    pub(crate) fn has_free_variables(&self) -> bool {
        self.kinks.as_ref().is_none_or(Kinks::has_free_variables)
    }

    /// Analyses quadratic costs on `graph`. Their linear terms play no part.
    pub fn of_quadratic(graph: &'a Graph, costs: Quadratic) -> Result<Self, Error> {
        check_sizes(graph, costs.nodes())?;
        let n = costs.dimension();
        let first = &costs.hessians()[..n * n];
        let shared = costs
            .hessians()
            .chunks_exact(n * n)
            .all(|hessian| hessian == first);
        Ok(Self {
            graph,
            stencils: Stencils::default(),
            packed: OnceLock::new(),
            ones: vec![1.0; graph.nodes()],
            sides: graph
                .sides()
                .map(|sides| sides.into_iter().map(f64::from).collect()),
            shared_curvatures: shared
                .then(|| distinct_eigenvalues(MatRef::from_row_major_slice(first, n, n)))
                .flatten(),
            costs,
            has_penalty: false,
            kinks: None,
            adjacency_modes: OnceLock::new(),
            mixing_modes: OnceLock::new(),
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

    /// The same, except that on a large problem a part that is unstable may get only a
    /// [lower bound](Computation::LowerBound).
    #[doc(hidden)]
    pub fn verdict(&self, setting: &Setting, route: Route) -> Result<Rates, Error> {
        self.rates_for(setting, Purpose::Verdict(route))
    }

    /// The closed loop's radius alone. It does not decide stability: see [`Rates::stable`].
    pub fn closed_loop(&self, setting: &Setting) -> Result<Radius, Error> {
        self.rate_for(setting, Purpose::Answer(Route::Automatic))
    }

    /// All eigenvalues by the dense solver, or `None` if there are more than `most`.
    pub fn spectrum(&self, setting: &Setting, most: usize) -> Result<Option<Spectrum>, Error> {
        let setting = &*self.fitted(setting)?;
        setting.check_on(self.graph)?;
        let closed_loop = match self.hidden_growth(setting)? {
            Some(_) => Box::new(setting.structure().whole().rounded::<f64>()),
            None => system::closed_loop(setting),
        };
        let mut models = Vec::new();
        let mut has_free_block = self.has_free_variables();
        if let Some(kinks) = &self.kinks {
            models.push(match kinks::held(setting, Links::Fixed).seen {
                Seen::Apart(held) => held.rounded::<f64>().model(self.plant_for(false))?,
                Seen::Coupled(all) => {
                    has_free_block = false;
                    all.rounded::<f64>().model(self.whole_plant(kinks))?
                }
            });
        }
        if has_free_block {
            models.push(closed_loop.model(self.plant())?);
        }
        if models.iter().map(|model| model.order()).sum::<usize>() > most.min(DENSE_STATES) {
            return Ok(None);
        }
        let mut closed_loop = Vec::new();
        for mut model in models {
            closed_loop.extend(dense::eigenvalues(model.dense())?);
        }
        let mut tracker = Vec::new();
        for part in self.trackers(setting) {
            let mut model = part.model(self.plant_for(false))?;
            if model.order() > DENSE_STATES {
                return Ok(None);
            }
            tracker.extend(dense::eigenvalues(model.dense())?);
        }
        tracker.retain(|eigenvalue| !system::only_drifts(setting, eigenvalue.norm()));
        Ok(Some(Spectrum {
            closed_loop,
            tracker,
            edge_modes: self.edge_modes(setting)?,
        }))
    }

    pub(crate) fn rates_for(&self, setting: &Setting, purpose: Purpose) -> Result<Rates, Error> {
        let setting = &*self.fitted(setting)?;
        let closed_loop = self.rate_for(setting, purpose)?;
        let purpose = match purpose {
            Purpose::Verdict(route) if closed_loop.value > 2.0 - STABLE_BELOW => {
                Purpose::Aside(route)
            }
            _ => purpose,
        };
        Ok(Rates {
            closed_loop,
            tracker: self.tracker_for(setting, purpose)?,
            edge_modes: self.edge_radius(setting)?,
            reaches_optimum: self.reaches_optimum(setting),
        })
    }

    pub(crate) fn reaches_optimum(&self, setting: &Setting) -> bool {
        misses_optimum(setting, Some(self.graph), Links::Fixed).is_none()
    }

    /// The growth of a stored value that x never sees, if one grows exponentially.
    #[doc(hidden)]
    pub fn hidden_growth(&self, setting: &Setting) -> Result<Option<Radius>, Error> {
        growth::on_graph(setting, self.graph, || self.mixing_modes())
    }

    /// The radius of what x sees, unless something that it does not see overflows a run sooner.
    pub(crate) fn rate_for(&self, setting: &Setting, purpose: Purpose) -> Result<Radius, Error> {
        let setting = &*self.fitted(setting)?;
        setting.check_on(self.graph)?;
        let seen = match &self.kinks {
            Some(kinks) => self.closed_loop_with(kinks, setting, purpose)?,
            None => self.closed_loop_for(&*system::closed_loop(setting), purpose)?,
        };
        let hidden = self.hidden_growth(setting)?;
        Ok(hidden.map_or(seen, |hidden| seen.joined(hidden)))
    }

    pub(crate) fn plant(&self) -> Plant<'_> {
        let n = self.costs.dimension();
        let hessians = self.costs.hessians();
        Plant {
            coupling: Coupling::Graph(self.graph, &self.stencils),
            n,
            hessians,
            packed: self
                .packed
                .get_or_init(|| Packed::new(hessians, n))
                .as_ref(),
            prox_slopes: &[],
            ones: Some(&self.ones),
            sides: self.sides.as_deref(),
        }
    }

    /// With the held variables too.
    fn whole_plant<'s>(&'s self, kinks: &'s Kinks) -> Plant<'s> {
        Plant {
            n: kinks.whole.dimension(),
            hessians: kinks.whole.hessians(),
            packed: None,
            prox_slopes: &kinks.slopes,
            ..self.plant()
        }
    }

    /// A tracker is the same for every coordinate, so one is enough.
    fn plant_for(&self, has_x: bool) -> Plant<'_> {
        if has_x {
            return self.plant();
        }
        Plant {
            n: 1,
            packed: None,
            ..self.plant()
        }
    }

    fn edge_modes(&self, setting: &Setting) -> Result<Vec<Complex64>, Error> {
        system::edge_modes(setting, self.graph, self.sides.is_some())
    }

    pub(crate) fn edge_radius(&self, setting: &Setting) -> Result<Option<f64>, Error> {
        Ok(self
            .edge_modes(setting)?
            .iter()
            .map(|mode| mode.norm())
            .reduce(f64::max))
    }

    fn modes(&self, system: &dyn System, purpose: Purpose) -> Option<&Modes> {
        match system.sees() {
            _ if purpose.route() != Route::Automatic => None,
            Sees::OnlyW => self.mixing_modes(),
            Sees::AdjacencyAndW if !self.graph.is_plain() => None,
            _ => self
                .adjacency_modes
                .get_or_init(|| Modes::adjacency(self.graph))
                .as_ref(),
        }
    }

    fn mixing_modes(&self) -> Option<&Modes> {
        self.mixing_modes
            .get_or_init(|| Modes::mixing(self.graph))
            .as_ref()
    }

    fn layout(&self, has_x: bool) -> Option<Layout<'_>> {
        let order = self.order.get_or_init(|| NodeOrder::of(self.graph));
        Some(Layout {
            graph: self.graph,
            order: order.as_ref()?,
            pattern: &self.patterns[usize::from(has_x)],
        })
    }

    pub(crate) fn structure<'s>(
        &'s self,
        system: &'s dyn System,
        has_x: bool,
    ) -> Option<Box<dyn Structure + 's>> {
        system.resolvent(self.plant_for(has_x), self.layout(has_x)?)
    }

    /// Many variables and many nodes crowd the eigenvalues. Elsewhere products alone are mostly the
    /// quicker.
    fn is_crowded(&self, system: &dyn System, has_x: bool) -> bool {
        system.factorises_cheaply()
            && (has_x && self.costs.dimension() >= 5 || self.graph.nodes() >= 100)
    }

    /// Whether the guard costs so much that a search steers by estimates, and begins with rough ones.
    pub(crate) fn is_costly(&self) -> bool {
        self.costs.linear().len() >= 100
    }

    /// With many variables a tuned setting has a crowd of eigenvalues all round the circle, which
    /// the guard is slow to pass.
    pub(crate) fn is_wide(&self) -> bool {
        self.costs.dimension() >= 5 && self.is_costly()
    }

    /// How deep an estimate goes, if one serves this purpose.
    fn estimate_depth(&self, model: &dyn Model, purpose: Purpose) -> Option<f64> {
        match purpose {
            // With many variables a finer estimate finds no better setting.
            Purpose::Search | Purpose::Scout | Purpose::Screen if self.is_wide() => {
                let is_small = model.len() < FOLLOWED_LONGER_BELOW;
                Some(if is_small {
                    estimate::MIDDLING
                } else {
                    estimate::ROUGH
                })
            }
            Purpose::Search if self.is_costly() => Some(estimate::FINE),
            Purpose::Scout if model.order() > ESTIMATED_FROM => Some(estimate::ROUGH),
            _ => None,
        }
    }

    fn closed_loop_for(&self, system: &dyn System, purpose: Purpose) -> Result<Radius, Error> {
        if let Some(curvatures) = &self.shared_curvatures
            && let Some(modes) = self.modes(system, purpose)
        {
            return over_modes(
                system,
                curvatures
                    .iter()
                    .flat_map(|h| modes.plants(h, self.sides.is_some())),
            );
        }
        let mut model = system.model(self.plant())?;
        let is_crowded = self.is_crowded(system, true);
        let Some(depth) = self.estimate_depth(&*model, purpose) else {
            return radius(&mut *model, purpose, is_crowded, || {
                self.structure(system, true)
            });
        };
        let structure = system
            .factorises_cheaply()
            .then(|| self.structure(system, true))
            .flatten();
        let structure = structure.filter(|structure| is_cheap(&**structure));
        if let Some(value) = estimate::radius(&mut *model, structure.as_deref(), depth) {
            return Ok(Radius::of([value.into()], Computation::Estimate));
        }
        radius(
            &mut *model,
            purpose,
            is_crowded || structure.is_some(),
            || structure.or_else(|| self.structure(system, true)),
        )
    }

    fn closed_loop_with(
        &self,
        kinks: &Kinks,
        setting: &Setting,
        purpose: Purpose,
    ) -> Result<Radius, Error> {
        let held = match kinks::held(setting, Links::Fixed).seen {
            Seen::Apart(held) => self.tracker_radius(&held.rounded::<f64>(), purpose)?,
            Seen::Coupled(all) => {
                let system = all.rounded::<f64>();
                let plant = self.whole_plant(kinks);
                return radius(&mut *system.model(plant)?, purpose, false, || {
                    system.resolvent(plant, self.layout(true)?)
                });
            }
        };
        if !kinks.has_free_variables() {
            return Ok(held);
        }
        let free = self.closed_loop_for(&*system::closed_loop(setting), purpose)?;
        Ok(free.joined(held))
    }

    /// The parts that x does not see. A held variable has one more.
    fn trackers(&self, setting: &Setting) -> Vec<Box<dyn System>> {
        let mut trackers = system::trackers(setting);
        if self.kinks.is_some()
            && let Some(unseen) = kinks::held(setting, Links::Fixed).unseen
        {
            trackers.push(Box::new(unseen.rounded::<f64>()));
        }
        trackers
    }

    /// Whether the method stores a value that stays as it is while the prox is constant, as when
    /// each node has a subgradient of its own.
    pub(crate) fn keeps_a_value_at_a_kink(&self, setting: &Setting) -> bool {
        kinks::held(setting, Links::Fixed)
            .unseen
            .is_some_and(|part| {
                let radius = self.tracker_radius(&part.rounded::<f64>(), Purpose::Sweep);
                radius.is_ok_and(|radius| is_too_near_one(radius.value))
            })
    }

    /// Whether a run can come to rest with some node at the very edge of a kink, although the
    /// optimum is not degenerate.
    #[doc(hidden)]
    pub fn can_rest_at_an_edge(&self, setting: &Setting) -> bool {
        self.kinks.is_some()
            && self
                .fitted(setting)
                .is_ok_and(|setting| self.keeps_a_value_at_a_kink(&setting))
    }

    fn tracker_radius(&self, tracker: &dyn System, purpose: Purpose) -> Result<Radius, Error> {
        if tracker.sees() == Sees::Nothing && self.graph.nodes() > 1 {
            let any_node = Plant {
                coupling: Coupling::mode(0, 0.0),
                n: 1,
                hessians: &[],
                packed: None,
                prox_slopes: &[],
                ones: None,
                sides: None,
            };
            return over_modes(tracker, [any_node].into_iter());
        } else if let Some(modes) = self.modes(tracker, purpose) {
            return over_modes(tracker, modes.plants(&0.0, self.sides.is_some()));
        }
        let mut model = tracker.model(self.plant_for(false))?;
        radius(
            &mut *model,
            purpose,
            self.is_crowded(tracker, false),
            || self.structure(tracker, false),
        )
    }

    /// The largest radius of the parts that x does not see.
    pub(crate) fn tracker_for(
        &self,
        setting: &Setting,
        purpose: Purpose,
    ) -> Result<Option<Radius>, Error> {
        let mut radii = Vec::new();
        for tracker in self.trackers(setting) {
            radii.push(self.tracker_radius(&*tracker, purpose)?);
        }
        radii.retain(|radius| !system::only_drifts(setting, radius.value));
        Ok(radii.into_iter().reduce(Radius::joined))
    }
}

/// The largest radius of a system on any of these small plants.
fn over_modes<'a>(
    system: &dyn System,
    plants: impl Iterator<Item = Plant<'a>>,
) -> Result<Radius, Error> {
    let mut largest = Radius::of([], Computation::ClosedForm);
    for plant in plants {
        let eigenvalues = dense::eigenvalues(system.model(plant)?.dense())?;
        largest = Radius::of(
            eigenvalues.into_iter().chain([largest.eigenvalue]),
            Computation::ClosedForm,
        );
    }
    Ok(largest)
}
