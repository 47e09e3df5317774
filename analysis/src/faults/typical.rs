//! Estimates from runs, for problems whose second moment is too large to hold.

use super::at_rest::AtRest;
use crate::model::Packed;
use crate::spectrum::krylov::{norm, normalise};
use crate::{Error, Monitor};
use a2dmm_solver::algorithms::Method;
use a2dmm_solver::internal::Links;
use a2dmm_solver::internal::vectorised;
use a2dmm_solver::{Costs, Faults, Graph, Quadratic, Setting, Simulation};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

const RUNS: u64 = 8;
/// Student's t for a 95 % interval from eight runs.
const STUDENT: f64 = 2.365;
/// The steps between two rescalings of the state.
const STRETCH: usize = 16;
/// Once a stretch changes the state by less than this share, rounding would soon hide the change.
const FAINT: f64 = 1e-5;
/// A state of this size is rescaled, long before it overflows.
const LARGE: f64 = 1e50;
/// Stands in for a size of zero in a logarithm.
const TINY: f64 = 1e-300;

/// The factor by which a single long run's error changes in a step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Typical {
    /// The mean over the runs.
    pub rate: f64,
    /// A 95 % interval for it. It covers the scatter of the runs, and not the bias of their finite
    /// length.
    pub interval: (f64, f64),
}

/// Quadratic costs without linear terms, whose gradients come from the packed Hessians.
struct Curving<'a> {
    costs: &'a Quadratic,
    packed: Option<&'a Packed>,
}

impl Costs for Curving<'_> {
    fn nodes(&self) -> usize {
        self.costs.nodes()
    }

    fn dimension(&self) -> usize {
        self.costs.dimension()
    }

    fn gradient(&self, node: usize, x: &[f64], gradient: &mut [f64]) {
        self.costs.gradient(node, x, gradient);
    }

    fn known_hessian(&self, node: usize, x: &[f64], hessian: &mut [f64]) -> bool {
        self.costs.known_hessian(node, x, hessian)
    }

    fn gradients(&self, first: usize, points: &[f64], gradients: &mut [f64]) {
        match self.packed {
            Some(packed) if points.len() == self.costs.linear().len() => vectorised(
                #[inline(always)]
                || packed.apply(points, gradients),
            ),
            _ => self.costs.gradients(first, points, gradients),
        }
    }
}

/// Runs on costs without linear terms, in which the state is the error.
pub(super) struct Runs<'a> {
    pub graph: &'a Graph,
    pub costs: &'a Quadratic,
    pub packed: Option<&'a Packed>,
    pub setting: &'a Setting,
    pub monitor: &'a dyn Monitor,
    pub faults: &'a (dyn Fn(u64) -> Result<Faults, a2dmm_solver::Error> + Sync),
}

impl Runs<'_> {
    /// As many as take some seconds.
    fn steps(&self) -> usize {
        let n = self.costs.dimension();
        (60_000_000 / (n * (self.graph.nodes() * (1 + n / 8) + 2 * self.graph.edge_count())))
            .clamp(600, 40_000)
    }

    /// The method without what x does not see, in its tuned form if it has one.
    fn closed_loop(&self) -> Method<f64> {
        match (self.setting.admm(), self.setting.own_structure()) {
            (None, Some(_)) => Method::Mixing(Box::new(self.setting.seen(Links::Lossy))),
            _ => self.setting.method(),
        }
    }

    /// The state after a stretch from `state`.
    fn stretch(
        &self,
        run: &mut Simulation,
        state: &[f64],
        faults: &Faults,
    ) -> Result<Vec<f64>, Error> {
        run.set_state(state);
        for _ in 0..STRETCH {
            run.step_on(faults);
        }
        if self.monitor.interrupted() {
            Err(Error::Interrupted)
        } else {
            Ok(run.state())
        }
    }

    /// The logarithm of the error's growth in each stretch.
    fn by_errors(
        &self,
        mut run: Simulation,
        mut state: Vec<f64>,
        at_rest: &AtRest,
        faults: &Faults,
    ) -> Result<Vec<f64>, Error> {
        let mut growths = Vec::new();
        at_rest.remove_from(&mut state);
        normalise(&mut state);
        for _ in 0..self.steps() / STRETCH / 2 * 2 {
            state = self.stretch(&mut run, &state, faults)?;
            at_rest.remove_from(&mut state);
            growths.push(normalise(&mut state).max(TINY).ln());
        }
        Ok(growths)
    }

    /// The same from the change over each stretch, in which a state of rest has no part.
    fn by_changes(
        &self,
        mut run: Simulation,
        mut state: Vec<f64>,
        faults: &Faults,
    ) -> Result<Vec<f64>, Error> {
        let mut growths = Vec::new();
        let mut last_change = None;
        for _ in 0..self.steps() / STRETCH {
            let next = self.stretch(&mut run, &state, faults)?;
            let mut change: Vec<f64> = next
                .iter()
                .zip(&state)
                .map(|(next, before)| next - before)
                .collect();
            let size = normalise(&mut change).max(TINY);
            state = next;
            let Some(before) = last_change.replace(size) else {
                continue;
            };
            growths.push((size / before).ln());
            if size < FAINT * norm(&state) || !(1.0 / LARGE..LARGE).contains(&size) {
                state = change;
                last_change = None;
            }
        }
        Ok(growths)
    }

    /// The logarithm of the growth in a step, over the later half of one run: of the closed loop,
    /// or of the tracker with this number.
    fn growth(&self, seed: u64, tracker: Option<usize>) -> Result<f64, Error> {
        let program = match tracker {
            Some(number) => self.setting.structure().trackers(Links::Lossy)[number].rounded(),
            None => self.setting.seen(Links::Lossy),
        };
        // A tracker is the same for every coordinate, and the costs play no part in it.
        let one_variable = Quadratic::homogeneous(1, vec![1.0; self.graph.nodes()])?;
        let costs = if tracker.is_some() {
            &one_variable
        } else {
            self.costs
        };
        let at_rest = AtRest::of(self.setting, &program, self.graph, costs, tracker.is_none());
        let method = match (tracker, self.setting.admm()) {
            (None, _) => self.closed_loop(),
            (Some(_), None) => Method::Mixing(Box::new(program)),
            (Some(_), Some(mut rule)) => {
                rule.gamma = 0.0;
                Method::Admm(rule)
            }
        };
        let packed = self.packed.filter(|_| tracker.is_none());
        let curving = Curving { costs, packed };
        let run = Simulation::new(self.graph, &curving, method);
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut state = run.state();
        state.fill_with(|| rng.random_range(-1.0..1.0));
        let faults = (self.faults)(seed)?;
        let growths = match at_rest {
            Some(at_rest) => self.by_errors(run, state, &at_rest, &faults)?,
            None => self.by_changes(run, state, &faults)?,
        };
        self.monitor.tick();
        let later = &growths[growths.len() / 2..];
        let growth = later.iter().sum::<f64>() / (later.len() * STRETCH) as f64;
        if growth.is_finite() {
            Ok(growth)
        } else {
            Err(Error::NO_ANSWER)
        }
    }

    pub fn typical(&self, seed: u64, tracker: Option<usize>) -> Result<Typical, Error> {
        self.monitor.plan(RUNS as usize);
        let all: Vec<f64> = (0..RUNS)
            .into_par_iter()
            .map(|k| self.growth(seed.wrapping_add(k), tracker))
            .collect::<Result<_, _>>()?;
        let mean = all.iter().sum::<f64>() / RUNS as f64;
        let reach = STUDENT
            * (all
                .iter()
                .map(|growth| (growth - mean).powi(2))
                .sum::<f64>()
                / (RUNS * (RUNS - 1)) as f64)
                .sqrt();
        Ok(Typical {
            rate: mean.exp(),
            interval: ((mean - reach).exp(), (mean + reach).exp()),
        })
    }

    /// The sum of the squared errors over the later two thirds of one run from the optimum.
    fn squared_errors(&self, seed: u64) -> Result<f64, Error> {
        let mut run = Simulation::new(self.graph, self.costs, self.closed_loop());
        let faults = (self.faults)(seed)?;
        let mut sum = 0.0;
        for step in (0..3 * self.steps()).take_while(|_| !self.monitor.interrupted()) {
            run.step_on(&faults);
            if step >= self.steps() {
                sum += run.estimates().iter().map(|x| x * x).sum::<f64>();
            }
        }
        Ok(sum)
    }

    /// The root mean square of the error over the later two thirds of runs from the optimum.
    pub fn floor(&self, seed: u64) -> Result<f64, Error> {
        let all: Vec<f64> = (0..RUNS)
            .into_par_iter()
            .map(|k| self.squared_errors(seed.wrapping_add(k)))
            .collect::<Result<_, _>>()?;
        Ok((all.iter().sum::<f64>() / (2 * self.steps() * RUNS as usize) as f64).sqrt())
    }
}
