//! One problem on a lossy network.

use super::moments::{self, Moments};
use super::perron::Powers;
use super::typical::{Runs, Typical};
use crate::abilities::{Abilities, misses_optimum};
use crate::rates::STABLE_BELOW;
use crate::spectrum::krylov::norm;
use crate::{Analyser, Error, Monitor};
use a2dmm_solver::algorithms::Method;
use a2dmm_solver::internal::{AdmmLayout, Chances, FaultyStep, Links, OnMissing, Row, faulty_step};
use a2dmm_solver::{Costs, Faults, Graph, Setting, limits};

/// The most states for a mean-square rate. The work grows with their square.
pub const MOST_STATES: usize = 1200;

/// How unreliable a network is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Loss {
    /// The chance that a message is lost.
    pub drop: f64,
    /// The chance that a node is awake.
    pub activation: f64,
}

impl Loss {
    /// A perfect network.
    pub const NONE: Self = Self { drop: 0.0, activation: 1.0 };

    /// Something must get through.
    pub fn new(drop: f64, activation: f64) -> Result<Self, Error> {
        Faults::new(0).with_drop(drop)?.with_activation(activation)?;
        if drop == 1.0 || activation == 0.0 {
            return Err(Error::parameter("with drop 1 or activation 0 no message ever arrives, so there is no rate"));
        }
        Ok(Self { drop, activation })
    }

    /// What they do to the links.
    pub fn links(&self) -> Links {
        Links::under(self.drop > 0.0, self.activation < 1.0)
    }

    /// These faults in a run.
    pub fn faults(&self, seed: u64) -> Result<Faults, a2dmm_solver::Error> {
        Faults::new(seed).with_drop(self.drop)?.with_activation(self.activation)
    }
}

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
    /// Whether the mean square of the distance to the optimum tends to zero, with every hidden state bounded.
    pub fn stable(&self) -> bool {
        self.rate.max(self.tracker.unwrap_or(0.0)) < STABLE_BELOW && self.reaches_optimum
    }
}

/// Where noise leaves the error of a stable setting.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Floor {
    /// The root mean square of ‖x − 1x*‖, from the second moment's fixed point.
    Computed(f64),
    /// The same, from runs.
    Estimated(f64),
    /// The noise gathers in a conserved sum, and the error grows like a random walk.
    Drifts,
}

/// The number of states of the closed loop under faults, on a graph with n variables.
pub fn lossy_states(setting: &Setting, graph: &Graph, n: usize) -> usize {
    match setting.seen(Links::Lossy) {
        Method::Admm(rule) => {
            AdmmLayout::new(graph, 1, &rule, true).links.last().map_or(0, |last| last + 2 * graph.edge_count()) * n
        }
        Method::Mixing(rule) => rule.shape().stored * graph.nodes() * n,
    }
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
        Self { analyser, loss, on_missing: OnMissing::Hold, monitor }
    }

    /// The number of states of the closed loop.
    pub fn states(&self, setting: &Setting) -> usize {
        lossy_states(setting, self.analyser.graph, self.analyser.costs.dimension())
    }

    /// Whether the second moment is within reach. Each round of messages multiplies the terms by a node's degree.
    pub fn fits(&self, setting: &Setting) -> bool {
        let (rounds, graph) = (
            match setting.seen(Links::Lossy) {
                Method::Mixing(rule) => rule.as_table().map_or(1, |table| table.step.rounds()),
                Method::Admm(_) => 0,
            },
            self.analyser.graph,
        );
        let paths = (0..graph.nodes()).map(|node| (graph.degree(node) as f64 + 1.0).powi(rounds as i32)).sum::<f64>()
            / graph.nodes() as f64;
        self.states(setting) <= MOST_STATES && self.states(setting) as f64 * paths <= 12_000.0
    }

    fn step(&self, setting: &Setting, tracker: bool) -> Result<Option<FaultyStep<f64>>, Error> {
        limits::check("states for a mean-square rate", self.states(setting) as u128, MOST_STATES)?;
        if !self.fits(setting) {
            return Err(Error::parameter("the graph is too dense for a mean-square rate of this method"));
        }
        let chances = Chances { awake: self.loss.activation, delivered: 1.0 - self.loss.drop };
        let step = faulty_step(
            self.analyser.graph,
            (!tracker).then_some(&self.analyser.costs),
            setting,
            chances,
            self.on_missing,
        );
        Ok(step.filter(|step| step.states > 0))
    }

    fn powers(&self, step: &FaultyStep<f64>, removed: &[Row<f64>], backward: bool) -> Powers<'a> {
        Powers { moments: Moments::new(step, removed), backward, monitor: self.monitor }
    }

    fn rate(&self, setting: &Setting, tracker: bool, residual: f64, most: usize) -> Result<Option<f64>, Error> {
        let Some(step) = self.step(setting, tracker)? else { return Ok(None) };
        if let Some(rate) = self.without_faults(setting)? {
            return Ok(Some(rate));
        }
        let rate = self.powers(&step, &step.fixed, false).rate(residual, most)?;
        Ok(Some(rate.max(self.hidden_growth(setting)?)))
    }

    /// With no fault at all, x may see less of a method than the faulty step holds. Its rate is then the plain one.
    fn without_faults(&self, setting: &Setting) -> Result<Option<f64>, Error> {
        let applies = self.loss == Loss::NONE && setting.own_structure().is_some();
        applies.then(|| Ok(self.analyser.closed_loop(setting)?.value)).transpose()
    }

    /// The growth on a perfect network of a stored value that x never sees, or 0 if none grows exponentially.
    fn hidden_growth(&self, setting: &Setting) -> Result<f64, Error> {
        Ok(self.analyser.hidden_growth(setting)?.map_or(0.0, |radius| radius.value))
    }

    /// Why a run that settles does not end at the optimum.
    pub fn misses_optimum(&self, setting: &Setting) -> Option<&'static str> {
        misses_optimum(setting, Some(self.analyser.graph), self.loss.links())
    }

    /// The tracker's mean-square rate alone.
    pub fn tracker(&self, setting: &Setting) -> Result<Option<f64>, Error> {
        self.rate(setting, true, 1e-10, 100_000)
    }

    /// The mean-square rates, for at most [`MOST_STATES`] states.
    pub fn mean_square(&self, setting: &Setting) -> Result<MeanSquare, Error> {
        let (rate, tracker) = rayon::join(|| self.rate(setting, false, 1e-10, 100_000), || self.tracker(setting));
        Ok(MeanSquare {
            rate: rate?.unwrap_or(0.0),
            tracker: tracker?,
            reaches_optimum: self.misses_optimum(setting).is_none(),
        })
    }

    /// What a search minimises: the rate of a stable setting, else a radius that is 1 or more.
    pub fn score(&self, setting: &Setting) -> f64 {
        let rate = |tracker: bool, residual: f64| {
            self.rate(setting, tracker, residual, 3000).map_or(f64::MAX, |rate| rate.unwrap_or(0.0))
        };
        match self.misses_optimum(setting).map_or_else(|| rate(false, 1e-6), |_| f64::MAX) {
            own @ STABLE_BELOW.. => own,
            own => Some(rate(true, 1e-5))
                .filter(|hidden| *hidden >= 1.0 - 1e-3 * (1.0 - own))
                .map_or(own, |hidden| hidden.max(1.0)),
        }
    }

    /// A matrix P, row by row, with `r²P − E[AᵀPA]` near r²·I. It is positive definite if r is above the rate, and not if r is below.
    pub fn witness(&self, setting: &Setting, tracker: bool, rate: f64) -> Result<Vec<Vec<f64>>, Error> {
        let step = self.step(setting, tracker)?.ok_or(Error::NO_ANSWER)?;
        let mut powers = self.powers(&step, &step.fixed, true);
        let identity = powers.moments.identity();
        Ok(powers.solve(rate * rate, &identity, 0.2)?.chunks(step.states).map(Into::into).collect())
    }

    fn runs<T>(&self, setting: &Setting, [gradients, messages]: [f64; 2], work: impl FnOnce(Runs) -> T) -> T {
        let faults = |seed| self.loss.faults(seed)?.with_gradient_noise(gradients)?.with_noise(messages);
        work(Runs {
            graph: self.analyser.graph,
            costs: &self.analyser.costs,
            setting,
            monitor: self.monitor,
            faults: &faults,
        })
    }

    /// The typical rates of the closed loop and of the tracker, on a problem of any size.
    pub fn typical(&self, setting: &Setting, seed: u64) -> Result<(Typical, Option<Typical>), Error> {
        let has_tracker = Abilities::of(&setting.to_exact()).link_state && self.analyser.graph.nodes() > 1;
        let exactly = |rate: f64| Typical { rate, interval: (rate, rate) };
        if let Some(rate) = self.without_faults(setting)? {
            return Ok((exactly(rate), None));
        }
        let growth = self.hidden_growth(setting)?;
        self.runs(setting, [0.0; 2], |runs| {
            let seen = runs.typical(seed, false)?;
            let own = if growth > seen.rate { exactly(growth) } else { seen };
            Ok((own, has_tracker.then(|| runs.typical(seed, true)).transpose()?))
        })
    }

    /// For a stable setting, with noise of these standard deviations on the gradients and on the messages.
    pub fn floor(&self, setting: &Setting, deviations: [f64; 2], seed: u64) -> Result<Floor, Error> {
        let (n, size) = (self.analyser.costs.dimension(), self.analyser.costs.linear().len());
        let conserved =
            if let Method::Mixing(rule) = setting.seen(Links::Lossy) { rule.shape().conserved } else { &[] };
        if !conserved.is_empty() && deviations[1] > 0.0 && self.analyser.graph.nodes() > 1 {
            return Ok(Floor::Drifts);
        } else if !self.fits(setting) {
            return self.runs(setting, deviations, |runs| runs.floor(seed)).map(Floor::Estimated);
        }
        let step = self.step(setting, false)?.ok_or(Error::NO_ANSWER)?;
        // A mixing method's resting states show in x, so the error is kept where its sums are zero, and not taken modulo those.
        let sum = |(slot, k): (usize, usize)| (k..size).step_by(n).map(|entry| (slot * size + entry, 1.0)).collect();
        let sums: Vec<Row<f64>> = conserved.iter().flat_map(|&slot| (0..n).map(move |k| (slot, k))).map(sum).collect();
        let (mut powers, mut added) = (
            self.powers(&step, if sums.is_empty() { &step.fixed } else { &sums }, false),
            moments::noise(&step, deviations),
        );
        powers.moments.project(&mut added);
        let moment = powers.solve(1.0, &added, 1e-8 * norm(&added))?;
        Ok(Floor::Computed((0..size).map(|k| moment[k * step.states + k]).sum::<f64>().max(0.0).sqrt()))
    }
}
