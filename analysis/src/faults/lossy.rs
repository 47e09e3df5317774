//! One problem on a lossy network.

use super::loss::Loss;
use super::moments::Moments;
use super::perron::Powers;
use super::typical::{Runs, Typical};
use crate::abilities::misses_optimum;
use crate::kinks;
use crate::rates::STABLE_BELOW;
use crate::spectrum::route::{Purpose, Route};
use crate::system::only_drifts;
use crate::{Analyser, Error, Monitor};
use a2dmm_solver::internal::{
    Chances, Faulty, FaultyStep, Links, Observed, OnMissing, Program, Row, Seen,
};
use a2dmm_solver::{Costs, Graph, Rational, Setting, limits};

/// The most states for a mean-square rate. The work grows with their square.
pub const MOST_STATES: usize = 1200;
/// The most terms in the step, which each round of averages multiplies by a node's degree.
const MOST_TERMS: f64 = 12_000.0;

/// How far a mean-square rate is iterated.
#[derive(Clone, Copy)]
struct Effort {
    residual: f64,
    products: usize,
}

const FOR_AN_ANSWER: Effort = Effort {
    residual: 1e-10,
    products: 100_000,
};
const FOR_A_SEARCH: Effort = Effort {
    residual: 1e-6,
    products: 3000,
};
/// Only the side of 1 matters.
const FOR_A_SCREEN: Effort = Effort {
    residual: 1e-5,
    products: 3000,
};
/// A search presses against its constraints, so a tracker must stay this share of the rate's gap
/// below 1.
const CLEARANCE: f64 = 1e-3;
/// A witness needs its inequality only with room to spare.
const WITNESS_RESIDUAL: f64 = 0.2;

/// Mean-square rates.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MeanSquare {
    /// Of the closed loop.
    pub rate: f64,
    /// Of the tracker, if there is one.
    pub tracker: Option<f64>,
    /// Whether the point on which it settles is the optimum.
    pub reaches_optimum: bool,
}

impl MeanSquare {
    /// Whether the mean square of the distance to the optimum tends to zero, with every hidden
    /// state bounded.
    pub fn stable(&self) -> bool {
        self.rate.max(self.tracker.unwrap_or(0.0)) < STABLE_BELOW && self.reaches_optimum
    }
}

/// The number of states of the closed loop under faults, on a graph with n variables.
pub fn lossy_states(setting: &Setting, graph: &Graph, n: usize) -> usize {
    n * setting
        .seen(Links::Lossy)
        .step
        .numbers(graph.nodes(), 2 * graph.edge_count())
}

/// A problem with faults.
#[derive(Clone, Copy)]
pub struct Lossy<'a> {
    /// The problem.
    pub analyser: &'a Analyser<'a>,
    /// The faults.
    pub loss: Loss,
    /// The rule for a missing message.
    pub on_missing: OnMissing,
    /// Who may stop a long computation.
    pub monitor: &'a dyn Monitor,
}

impl<'a> Lossy<'a> {
    /// With the rule that the solver runs.
    pub fn new(analyser: &'a Analyser<'a>, loss: Loss, monitor: &'a dyn Monitor) -> Self {
        Self {
            analyser,
            loss,
            on_missing: OnMissing::Hold,
            monitor,
        }
    }

    /// The number of states of the closed loop.
    pub fn states(&self, setting: &Setting) -> usize {
        lossy_states(
            setting,
            self.analyser.graph,
            self.analyser.costs.dimension(),
        )
    }

    /// Whether the second moment is within reach. Each round of messages multiplies the terms by a
    /// node's degree.
    pub fn fits(&self, setting: &Setting) -> bool {
        Self::fits_on(
            setting,
            self.analyser.graph,
            self.analyser.costs.dimension(),
        )
    }

    /// The same on a graph with n variables.
    pub fn fits_on(setting: &Setting, graph: &Graph, n: usize) -> bool {
        let hops = setting.seen(Links::Lossy).step.hops() as i32;
        let paths = graph
            .degrees()
            .map(|degree| (degree as f64 + 1.0).powi(hops))
            .sum::<f64>()
            / graph.nodes() as f64;
        let trackers = setting.structure().trackers(Links::Lossy).iter();
        let sizes =
            trackers.map(|tracker| tracker.step.numbers(graph.nodes(), 2 * graph.edge_count()));
        let states = sizes.fold(lossy_states(setting, graph, n), usize::max);
        states <= MOST_STATES && states as f64 * paths <= MOST_TERMS
    }

    pub(super) fn closed_loop(&self) -> Observed<'a, f64> {
        Observed::ClosedLoop(&self.analyser.costs)
    }

    pub(super) fn step(
        &self,
        setting: &Setting,
        observed: Observed<f64>,
    ) -> Result<FaultyStep<f64>, Error> {
        limits::check(
            "states for a mean-square rate",
            self.states(setting) as u128,
            MOST_STATES,
        )?;
        if !self.fits(setting) {
            return Err(Error::parameter(
                "the graph is too dense for a mean-square rate of this method",
            ));
        }
        self.step_on(self.analyser.graph, setting, observed)
    }

    fn step_on(
        &self,
        graph: &Graph,
        setting: &Setting,
        observed: Observed<f64>,
    ) -> Result<FaultyStep<f64>, Error> {
        let chances = Chances {
            awake: self.loss.activation,
            delivered: 1.0 - self.loss.drop,
        };
        Ok(Faulty {
            graph,
            setting,
            chances,
            on_missing: self.on_missing,
        }
        .step(observed)?)
    }

    pub(super) fn powers(
        &self,
        step: &FaultyStep<f64>,
        removed: &[Row<f64>],
        backward: bool,
    ) -> Powers<'a> {
        Powers {
            moments: Moments::new(step, removed),
            backward,
            monitor: self.monitor,
        }
    }

    /// `None` if every state is fixed.
    fn radius(
        &self,
        setting: &Setting,
        observed: Observed<f64>,
        effort: Effort,
    ) -> Result<Option<f64>, Error> {
        let step = match observed {
            // Without operations each node runs alone, and the size of the graph plays no part.
            Observed::Alone(part) if part.step.operations.is_empty() => {
                self.step_on(&Graph::path(2)?, setting, observed)?
            }
            _ => self.step(setting, observed)?,
        };
        let moves = step.states > step.fixed.len();
        moves
            .then(|| {
                self.powers(&step, &step.fixed, false)
                    .rate(effort.residual, effort.products)
            })
            .transpose()
    }

    /// What x sees of the step of a variable that the penalty holds, if there is such a variable.
    pub(super) fn held(&self, setting: &Setting) -> Result<Option<Program<Rational>>, Error> {
        if self.analyser.kinks.is_none() {
            return Ok(None);
        }
        match kinks::held(setting, Links::Lossy).seen {
            Seen::Apart(held) => Ok(Some(held)),
            Seen::Coupled(_) => Err(Error::parameter(
                "in this method the gradients move a variable that the penalty holds, and then \
                 there is a local rate only on a perfect network and without noise",
            )),
        }
    }

    /// Fails if there is no rate under faults for this method, with this penalty.
    pub fn check_held(&self, setting: &Setting) -> Result<(), Error> {
        self.held(setting).map(drop)
    }

    /// Its mean-square rate, or 0 if there is none.
    fn held_rate(&self, setting: &Setting, effort: Effort) -> Result<f64, Error> {
        let Some(held) = self.held(setting)? else {
            return Ok(0.0);
        };
        let rate = self.radius(setting, Observed::Alone(&held), effort)?;
        Ok(rate.unwrap_or(0.0))
    }

    fn closed_loop_rate(&self, setting: &Setting, effort: Effort) -> Result<f64, Error> {
        if self.is_perfect_for(setting) {
            return Ok(self.analyser.closed_loop(setting)?.value);
        }
        let mut rate = self.held_rate(setting, effort)?;
        if self.analyser.has_free_variables() {
            let free = self.radius(setting, self.closed_loop(), effort)?;
            rate = rate.max(free.unwrap_or(0.0));
        }
        Ok(rate.max(self.hidden_growth(setting)?))
    }

    fn tracker_rate(&self, setting: &Setting, effort: Effort) -> Result<Option<f64>, Error> {
        if self.is_perfect_for(setting) {
            return Ok(self
                .analyser
                .tracker_for(setting, Purpose::Answer(Route::Automatic))?
                .map(|radius| radius.value));
        }
        let mut rates = Vec::new();
        for number in 0..setting.structure().trackers(Links::Lossy).len() {
            rates.extend(self.radius(setting, Observed::Tracker(number), effort)?);
        }
        if self.analyser.kinks.is_some()
            && let Some(unseen) = kinks::held(setting, Links::Lossy).unseen
        {
            rates.extend(self.radius(setting, Observed::Alone(&unseen), effort)?);
        }
        Ok(rates
            .into_iter()
            .filter(|&rate| !only_drifts(setting, rate))
            .reduce(f64::max))
    }

    /// With no fault at all, x may see less of a method than the faulty step holds. Its rate is
    /// then the plain one.
    pub(super) fn is_perfect_for(&self, setting: &Setting) -> bool {
        self.loss == Loss::NONE && setting.own_structure().is_some()
    }

    /// The growth on a perfect network of a stored value that x never sees, or 0 if none grows
    /// exponentially.
    fn hidden_growth(&self, setting: &Setting) -> Result<f64, Error> {
        Ok(self
            .analyser
            .hidden_growth(setting)?
            .map_or(0.0, |radius| radius.value))
    }

    /// Why a run that settles does not end at the optimum.
    pub fn misses_optimum(&self, setting: &Setting) -> Option<&'static str> {
        misses_optimum(setting, Some(self.analyser.graph), self.loss.links())
    }

    /// The tracker's mean-square rate alone.
    pub fn tracker(&self, setting: &Setting) -> Result<Option<f64>, Error> {
        self.tracker_rate(setting, FOR_AN_ANSWER)
    }

    /// The mean-square rates, for at most [`MOST_STATES`] states.
    pub fn mean_square(&self, setting: &Setting) -> Result<MeanSquare, Error> {
        let (rate, tracker) = rayon::join(
            || self.closed_loop_rate(setting, FOR_AN_ANSWER),
            || self.tracker(setting),
        );
        Ok(MeanSquare {
            rate: rate?,
            tracker: tracker?,
            reaches_optimum: self.misses_optimum(setting).is_none(),
        })
    }

    /// What a search minimises: the rate of a stable setting, else a radius that is 1 or more.
    pub fn score(&self, setting: &Setting) -> f64 {
        if self.misses_optimum(setting).is_some() {
            return f64::MAX;
        }
        let own = self
            .closed_loop_rate(setting, FOR_A_SEARCH)
            .unwrap_or(f64::MAX);
        if own >= STABLE_BELOW {
            return own;
        }
        let hidden = self
            .tracker_rate(setting, FOR_A_SCREEN)
            .map_or(f64::MAX, |rate| rate.unwrap_or(0.0));
        if hidden >= 1.0 - CLEARANCE * (1.0 - own) {
            hidden.max(1.0)
        } else {
            own
        }
    }

    /// A matrix P, row by row, with `r²P − E[AᵀPA]` near r²·I. It is positive definite if r is
    /// above the rate, and not if r is below.
    pub fn witness(
        &self,
        setting: &Setting,
        tracker: bool,
        rate: f64,
    ) -> Result<Vec<Vec<f64>>, Error> {
        let step = self.step(
            setting,
            if tracker {
                Observed::Tracker(0)
            } else {
                self.closed_loop()
            },
        )?;
        let mut powers = self.powers(&step, &step.fixed, true);
        let identity = powers.moments.identity();
        Ok(powers
            .solve(rate * rate, &identity, WITNESS_RESIDUAL)?
            .chunks(step.states)
            .map(Into::into)
            .collect())
    }

    pub(super) fn runs<T>(
        &self,
        setting: &Setting,
        [gradients, messages]: [f64; 2],
        work: impl FnOnce(Runs) -> T,
    ) -> T {
        let faults = |seed| {
            self.loss
                .faults(seed)?
                .with_gradient_noise(gradients)?
                .with_noise(messages)
        };
        work(Runs {
            graph: self.analyser.graph,
            costs: &self.analyser.costs,
            packed: self.analyser.plant().packed,
            setting,
            monitor: self.monitor,
            faults: &faults,
        })
    }

    /// The typical rates of the closed loop and of the tracker, on a problem of any size.
    pub fn typical(
        &self,
        setting: &Setting,
        seed: u64,
    ) -> Result<(Typical, Option<Typical>), Error> {
        let exactly = |rate: f64| Typical {
            rate,
            interval: (rate, rate),
        };
        if self.is_perfect_for(setting) {
            return Ok((
                exactly(self.closed_loop_rate(setting, FOR_AN_ANSWER)?),
                self.tracker(setting)?.map(exactly),
            ));
        }
        let growth = self
            .hidden_growth(setting)?
            .max(self.held_rate(setting, FOR_AN_ANSWER)?);
        self.runs(setting, [0.0; 2], |runs| {
            let seen = match self.analyser.has_free_variables() {
                true => runs.typical(seed, None)?,
                false => exactly(growth),
            };
            let mut trackers = Vec::new();
            for number in (0..setting.structure().trackers(Links::Lossy).len())
                .filter(|_| runs.graph.nodes() > 1)
            {
                trackers.push(runs.typical(seed, Some(number))?);
            }
            // Runs cannot tell a drift from a rate of 1.
            trackers.retain(|found| {
                !only_drifts(setting, 1f64.clamp(found.interval.0, found.interval.1))
            });
            let tracker = trackers
                .into_iter()
                .max_by(|a, b| a.rate.total_cmp(&b.rate));
            Ok((
                if growth > seen.rate {
                    exactly(growth)
                } else {
                    seen
                },
                tracker,
            ))
        })
    }
}
