//! The radius of each part of a setting, by the method that suits the problem.

use crate::abilities::misses_optimum;
use crate::analyser::Analyser;
use crate::kinks::{self, Kinks};
use crate::model::{Coupling, Model, Plant};
use crate::rates::{STABLE_BELOW, is_too_near_one};
use crate::spectrum::route::{Purpose, Route, radius};
use crate::spectrum::{abreast, dense, estimate};
use crate::system::{self, Sees, System};
use crate::{Computation, Error, Radius, Rates, growth};
use a2dmm_solver::internal::{Links, Seen};
use a2dmm_solver::{Costs, Setting};
use num_complex::Complex64;

/// A smaller model has all its eigenvalues found sooner than one is estimated.
const ESTIMATED_FROM: usize = 40;
/// A model with fewer states can afford a deeper estimate.
const FOLLOWED_LONGER_BELOW: usize = 1200;

/// The radii of a setting that have been found already.
#[derive(Clone, Copy, Default)]
pub(crate) struct Known {
    closed_loop: Option<Radius>,
    tracker: Option<Radius>,
}

impl Analyser<'_> {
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

    pub(crate) fn rates_for(&self, setting: &Setting, purpose: Purpose) -> Result<Rates, Error> {
        self.rates_knowing(setting, purpose, Known::default())
    }

    pub(crate) fn rates_knowing(
        &self,
        setting: &Setting,
        purpose: Purpose,
        known: Known,
    ) -> Result<Rates, Error> {
        let setting = &*self.fitted(setting)?;
        let closed_loop = match known.closed_loop {
            Some(radius) => radius,
            None => self.rate_for(setting, purpose)?,
        };
        let purpose = match purpose {
            Purpose::Verdict(route) if closed_loop.value > 2.0 - STABLE_BELOW => {
                Purpose::Aside(route)
            }
            _ => purpose,
        };
        let tracker = match known.tracker {
            Some(radius) => Some(radius),
            None => self.tracker_for(setting, purpose)?,
        };
        Ok(Rates {
            closed_loop,
            tracker,
            edge_modes: self.edge_radius(setting)?,
            reaches_optimum: self.reaches_optimum(setting),
        })
    }

    /// The radii of a [sweep](Purpose::Sweep) that are found sooner together than alone. The
    /// settings are of one algorithm, and fitted.
    pub(crate) fn radii_abreast(&self, settings: &[&Setting]) -> Vec<Known> {
        let closed_loops = self.part_abreast(settings, true);
        let trackers = self.part_abreast(settings, false);
        let known = |index: usize| Known {
            closed_loop: closed_loops.as_ref().and_then(|radii| radii[index]),
            tracker: trackers.as_ref().and_then(|radii| radii[index]),
        };
        (0..settings.len()).map(known).collect()
    }

    /// Those of the closed loops, or of the trackers. `None` if another method suits them.
    fn part_abreast(&self, settings: &[&Setting], has_x: bool) -> Option<Vec<Option<Radius>>> {
        if self.kinks.is_some() {
            return None;
        }
        let mut rules = Vec::new();
        for setting in settings {
            rules.push(setting.admm()?);
            setting.check_on(self.graph).ok()?;
        }
        let system = &*system::closed_loop(settings.first()?);
        let may_split = !has_x || self.shared_curvatures.is_some();
        let has_closed_form = may_split && self.modes(system, Purpose::Sweep).is_some();
        if has_closed_form || self.is_crowded(system, has_x) {
            return None;
        }
        let plant = self.plant_for(has_x);
        Some(abreast::radii(&rules, self.graph, plant, has_x))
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

    pub(crate) fn edge_modes(&self, setting: &Setting) -> Result<Vec<Complex64>, Error> {
        system::edge_modes(setting, self.graph, self.sides.is_some())
    }

    pub(crate) fn edge_radius(&self, setting: &Setting) -> Result<Option<f64>, Error> {
        Ok(self
            .edge_modes(setting)?
            .iter()
            .map(|mode| mode.norm())
            .reduce(f64::max))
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
        let structure = structure.filter(|structure| structure.effort().is_cheap());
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
    pub(crate) fn trackers(&self, setting: &Setting) -> Vec<Box<dyn System>> {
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
