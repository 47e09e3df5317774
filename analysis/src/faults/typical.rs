//! Estimates from runs, for problems whose second moment is too large to hold.

use crate::spectrum::krylov::normalise;
use crate::{Error, Monitor};
use a2dmm_solver::algorithms::Method;
use a2dmm_solver::internal::{AdmmLayout, Links, remove_cycles};
use a2dmm_solver::{Costs, Faults, Graph, Quadratic, Setting, Simulation};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

const RUNS: u64 = 8;
/// Student's t for a 95 % interval from eight runs.
const STUDENT: f64 = 2.365;
/// The steps between two rescalings of the state.
const STRETCH: usize = 16;

/// The factor by which a single long run's error changes in a step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Typical {
    /// The mean over the runs.
    pub rate: f64,
    /// A 95 % interval for it. It covers the scatter of the runs, and not the bias of their finite length.
    pub interval: (f64, f64),
}

/// Runs on costs without linear terms, in which the state is the error.
pub(super) struct Runs<'a> {
    pub graph: &'a Graph,
    pub costs: &'a Quadratic,
    pub setting: &'a Setting,
    pub monitor: &'a dyn Monitor,
    pub faults: &'a (dyn Fn(u64) -> Result<Faults, a2dmm_solver::Error> + Sync),
}

/// An orthonormal basis of the states of a mixing method that no step moves.
fn resting_states(setting: &Setting, costs: &Quadratic) -> Vec<Vec<f64>> {
    let Some(table) = setting.structure().map(|structure| structure.seen(Links::Lossy)) else { return Vec::new() };
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for sparse in table.fixed_states(costs.hessians(), costs.dimension()) {
        let mut state = vec![0.0; table.step.inputs * costs.linear().len()];
        sparse.into_iter().for_each(|(k, value)| state[k] = value);
        remove(&basis, &mut state);
        normalise(&mut state);
        basis.push(state);
    }
    basis
}

fn remove(basis: &[Vec<f64>], state: &mut [f64]) {
    for vector in basis {
        let overlap: f64 = vector.iter().zip(&*state).map(|(a, b)| a * b).sum();
        state.iter_mut().zip(vector).for_each(|(entry, along)| *entry -= overlap * along);
    }
}

impl Runs<'_> {
    /// As many as take some seconds.
    fn steps(&self) -> usize {
        let n = self.costs.dimension();
        (60_000_000 / (n * (self.graph.nodes() * (1 + n / 8) + 2 * self.graph.edge_count()))).clamp(600, 40_000)
    }

    /// The logarithm of the growth in a step, over the later half of one run.
    fn growth(&self, seed: u64, tracker: bool) -> Result<f64, Error> {
        let (n, mut method, faults) = (self.costs.dimension(), self.setting.seen(Links::Lossy), (self.faults)(seed)?);
        let mut admm = None;
        if let Method::Admm(rule) = &mut method {
            rule.gamma = if tracker { 0.0 } else { rule.gamma };
            admm = Some((AdmmLayout::new(self.graph, n, rule, !tracker), rule.delta));
        }
        let rests = resting_states(self.setting, self.costs);
        let (mut run, mut rng) = (Simulation::new(self.graph, self.costs, method), ChaCha8Rng::seed_from_u64(seed));
        let (mut state, stretches, mut total) = (run.state(), self.steps() / STRETCH / 2, 0.0);
        state.fill_with(|| rng.random_range(-1.0..1.0));
        for stretch in 0..=2 * stretches {
            if let Some((layout, delta)) = &admm {
                let mut seen = layout.observe(&state, delta);
                remove_cycles(self.graph, n, layout, &mut seen);
                layout.embed(&seen, &mut state);
            }
            remove(&rests, &mut state);
            let growth = normalise(&mut state).max(1e-300).ln();
            total += if stretch > stretches { growth } else { 0.0 };
            run.set_state(&state);
            (0..STRETCH).for_each(|_| run.step_on(&faults));
            state = run.state();
            if self.monitor.interrupted() {
                return Err(Error::Interrupted);
            }
        }
        self.monitor.tick();
        Some(total / (stretches * STRETCH) as f64).filter(|growth| growth.is_finite()).ok_or(Error::NO_ANSWER)
    }

    pub fn typical(&self, seed: u64, tracker: bool) -> Result<Typical, Error> {
        self.monitor.plan(RUNS as usize);
        let all: Vec<f64> =
            (0..RUNS).into_par_iter().map(|k| self.growth(seed.wrapping_add(k), tracker)).collect::<Result<_, _>>()?;
        let mean = all.iter().sum::<f64>() / RUNS as f64;
        let reach = STUDENT
            * (all.iter().map(|growth| (growth - mean).powi(2)).sum::<f64>() / (RUNS * (RUNS - 1)) as f64).sqrt();
        Ok(Typical { rate: mean.exp(), interval: ((mean - reach).exp(), (mean + reach).exp()) })
    }

    /// The root mean square of the error over the later two thirds of runs from the optimum.
    pub fn floor(&self, seed: u64) -> Result<f64, Error> {
        let (steps, mean_square) = (self.steps(), |seed: u64| {
            let (mut run, faults) =
                (Simulation::new(self.graph, self.costs, self.setting.seen(Links::Lossy)), (self.faults)(seed)?);
            let mut next = |_| {
                run.step_on(&faults);
                run.estimates().iter().map(|x| x * x).sum::<f64>()
            };
            Ok::<f64, Error>(
                (0..3 * self.steps())
                    .take_while(|_| !self.monitor.interrupted())
                    .map(&mut next)
                    .enumerate()
                    .filter(|(k, _)| *k >= self.steps())
                    .map(|(_, square)| square)
                    .sum(),
            )
        });
        let all: Vec<f64> =
            (0..RUNS).into_par_iter().map(|k| mean_square(seed.wrapping_add(k))).collect::<Result<_, _>>()?;
        Ok((all.iter().sum::<f64>() / (2 * steps * RUNS as usize) as f64).sqrt())
    }
}
