//! The slowest quadratic problem in a class, which no guarantee can beat.

use super::class::{CostClass, MOST_NODES};
use crate::spectrum::route::Purpose;
use crate::{Analyser, Error, Rates};
use a2dmm_solver::{Quadratic, Setting};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

/// A smaller gain in the rate is rounding, on which a climb could circle.
const SLOWER: f64 = 1e-9;

/// The worst problem with n = 1 that a search found.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct WorstCase {
    /// Each node's Hessian, as a number of quarters of the way from c to L.
    pub quarters: Vec<u8>,
    /// Its radii.
    pub rates: Rates,
}

impl CostClass<'_> {
    /// Climbs node by node from uniform and from seeded random Hessians. On a large graph only the
    /// uniform ones are tried.
    pub fn worst_quadratic(&self, setting: &Setting, seed: u64) -> Result<WorstCase, Error> {
        let nodes = self.graph.nodes();
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut starts = vec![vec![0; nodes], vec![4; nodes]];
        starts.extend((0..if nodes > MOST_NODES { 0 } else { 6 }).map(|_| {
            (0..nodes)
                .map(|_| if rng.random() { 4 } else { 0 })
                .collect::<Vec<u8>>()
        }));
        let climbed: Vec<WorstCase> = starts
            .into_par_iter()
            .map(|start| self.climb(setting, start))
            .collect::<Result<_, _>>()?;
        climbed
            .into_iter()
            .max_by(|a, b| a.rates.rate().total_cmp(&b.rates.rate()))
            .ok_or(Error::NO_ANSWER)
    }

    pub(super) fn hessians(&self, quarters: &[u8]) -> Vec<f64> {
        quarters
            .iter()
            .zip(&self.ranges)
            .map(|(&q, (low, high))| low + (high - low) * f64::from(q) / 4.0)
            .collect()
    }

    fn measure(&self, setting: &Setting, quarters: Vec<u8>) -> Result<WorstCase, Error> {
        let hessians = self.hessians(&quarters);
        let analyser = Analyser::of_quadratic(self.graph, Quadratic::homogeneous(1, hessians)?)?;
        Ok(WorstCase {
            rates: analyser.rates_for(setting, Purpose::Sweep)?,
            quarters,
        })
    }

    fn climb(&self, setting: &Setting, start: Vec<u8>) -> Result<WorstCase, Error> {
        let mut worst = self.measure(setting, start)?;
        for _ in (0..6).take_while(|_| self.graph.nodes() <= MOST_NODES) {
            let before = worst.rates.rate();
            for (node, level) in
                (0..self.graph.nodes()).flat_map(|node| (0..=4).map(move |level| (node, level)))
            {
                let mut quarters = worst.quarters.clone();
                if std::mem::replace(&mut quarters[node], level) != level {
                    let trial = self.measure(setting, quarters)?;
                    if trial.rates.rate() > worst.rates.rate() + SLOWER {
                        worst = trial;
                    }
                }
            }
            if worst.rates.rate() == before {
                break;
            }
        }
        Ok(worst)
    }
}
