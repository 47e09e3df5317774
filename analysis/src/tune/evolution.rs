//! CMA-ES with active updates, as in N. Hansen, "The CMA Evolution Strategy: A Tutorial"
//! (arXiv:1604.00772), whose symbols and default constants these are.

use crate::spectrum::symmetric::Symmetric;
use faer::{Col, Mat, Scale};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The search ends once it moves by less than this in every coordinate,
const LEAST_STEP: f64 = 1e-7;
/// or once its longest axis is this many times its shortest.
const MOST_ELONGATION: f64 = 1e7;

/// The learning rates, which depend only on the dimension and the population.
struct Rates {
    /// By rank. Those of the better half are positive and sum to 1.
    weights: Vec<f64>,
    mu_eff: f64,
    c_sigma: f64,
    d_sigma: f64,
    c_c: f64,
    c_1: f64,
    c_mu: f64,
}

/// How many equal weights would average as well as these.
fn effective_number(weights: &[f64]) -> f64 {
    weights.iter().sum::<f64>().powi(2) / weights.iter().map(|weight| weight * weight).sum::<f64>()
}

impl Rates {
    fn new(dimension: usize, population: usize) -> Self {
        let n = dimension as f64;
        let raw: Vec<f64> = (1..=population)
            .map(|rank| ((population + 1) as f64 / (2 * rank) as f64).ln())
            .collect();
        let (better, worse) = raw.split_at(population / 2);
        let mu_eff = effective_number(better);
        let c_sigma = (mu_eff + 2.0) / (n + mu_eff + 5.0);
        let c_1 = 2.0 / ((n + 1.3).powi(2) + mu_eff);
        let c_mu =
            (2.0 * (mu_eff - 1.75 + 1.0 / mu_eff) / ((n + 2.0).powi(2) + mu_eff)).min(1.0 - c_1);
        // The last bound keeps the covariance positive definite.
        let negative_total = (1.0 + c_1 / c_mu)
            .min(1.0 + 2.0 * effective_number(worse) / (mu_eff + 2.0))
            .min((1.0 - c_1 - c_mu) / (n * c_mu));
        let mut weights = Vec::new();
        for (half, total) in [(better, 1.0), (worse, -negative_total)] {
            weights.extend(
                half.iter()
                    .map(|weight| weight * total / half.iter().sum::<f64>()),
            );
        }
        Self {
            weights,
            mu_eff,
            c_sigma,
            d_sigma: 1.0 + c_sigma + 2.0 * (((mu_eff - 1.0) / (n + 1.0)).sqrt() - 1.0).max(0.0),
            c_c: (4.0 + mu_eff / n) / (n + 4.0 + 2.0 * mu_eff / n),
            c_1,
            c_mu,
        }
    }
}

/// A draw, without the mean and the step size.
struct Draw {
    /// From the standard normal distribution.
    white: Col<f64>,
    /// C^½ times that.
    shaped: Col<f64>,
}

/// A normal distribution that moves towards low values.
pub(super) struct Evolution {
    rates: Rates,
    rng: ChaCha8Rng,
    mean: Col<f64>,
    sigma: f64,
    covariance: Mat<f64>,
    p_sigma: Col<f64>,
    p_c: Col<f64>,
    draws: Vec<Draw>,
    /// The best value of each generation so far.
    history: Vec<f64>,
}

impl Evolution {
    pub fn new(start: &[f64], spread: f64, population: usize, seed: u64) -> Self {
        let n = start.len();
        Self {
            rates: Rates::new(n, population),
            rng: ChaCha8Rng::seed_from_u64(seed),
            mean: Col::from_fn(n, |k| start[k]),
            sigma: spread,
            covariance: Mat::identity(n, n),
            p_sigma: Col::zeros(n),
            p_c: Col::zeros(n),
            draws: Vec::new(),
            history: Vec::new(),
        }
    }

    /// By the Box–Muller transform.
    fn standard_normal(&mut self) -> f64 {
        let radius = (-2.0 * (1.0 - self.rng.random::<f64>()).ln()).sqrt();
        radius * (std::f64::consts::TAU * self.rng.random::<f64>()).cos()
    }

    /// The next generation's points, or `None` if the distribution has collapsed.
    pub fn points(&mut self) -> Option<Vec<Vec<f64>>> {
        let n = self.mean.nrows();
        let Symmetric { values, vectors } = Symmetric::of(self.covariance.as_ref())?;
        let is_round_enough = values[0] * MOST_ELONGATION.powi(2) > values[n - 1];
        let moves = |k: usize| {
            self.sigma * self.covariance[(k, k)].sqrt().max(self.p_c[k].abs()) >= LEAST_STEP
        };
        if !is_round_enough || !(0..n).any(moves) {
            return None;
        }
        let root =
            Mat::from_fn(n, n, |i, j| vectors[(i, j)] * values[j].sqrt()) * vectors.transpose();
        self.draws.clear();
        for _ in 0..self.rates.weights.len() {
            let white = Col::from_fn(n, |_| self.standard_normal());
            self.draws.push(Draw {
                shaped: &root * &white,
                white,
            });
        }
        let point = |draw: &Draw| {
            (&self.mean + &draw.shaped * Scale(self.sigma))
                .iter()
                .copied()
                .collect()
        };
        Some(self.draws.iter().map(point).collect())
    }

    /// Learns from the values at the last points.
    pub fn update(&mut self, values: &[f64]) {
        let Rates {
            ref weights,
            mu_eff,
            c_sigma,
            d_sigma,
            c_c,
            c_1,
            c_mu,
        } = self.rates;
        let n = self.mean.nrows() as f64;
        let mut ranked: Vec<(&f64, &Draw)> = values.iter().zip(&self.draws).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(b.0));
        self.history.push(*ranked[0].0);

        let mut step = Col::zeros(self.mean.nrows());
        let mut white_step = step.clone();
        for (&weight, (_, draw)) in weights
            .iter()
            .zip(&ranked)
            .filter(|(weight, _)| **weight > 0.0)
        {
            step += &draw.shaped * Scale(weight);
            white_step += &draw.white * Scale(weight);
        }
        self.mean += &step * Scale(self.sigma);

        // Steps that keep one direction lengthen σ, and steps that cancel shorten it.
        let gain = |c: f64| Scale((c * (2.0 - c) * mu_eff).sqrt());
        self.p_sigma = &self.p_sigma * Scale(1.0 - c_sigma) + white_step * gain(c_sigma);
        let expected_length = n.sqrt() * (1.0 - 1.0 / (4.0 * n) + 1.0 / (21.0 * n * n));
        let length = self.p_sigma.norm_l2() / expected_length;
        self.sigma *= (c_sigma / d_sigma * (length - 1.0)).exp();

        // While σ is still growing fast, the covariance does not follow the path.
        let warmed_up = (1.0 - (1.0 - c_sigma).powi(2 * self.history.len() as i32)).sqrt();
        let h_sigma = f64::from(length / warmed_up < 1.4 + 2.0 / (n + 1.0));
        self.p_c = &self.p_c * Scale(1.0 - c_c) + step * gain(c_c) * Scale(h_sigma);
        let kept = 1.0 + c_1 * ((1.0 - h_sigma) * c_c * (2.0 - c_c) - 1.0)
            - c_mu * weights.iter().sum::<f64>();
        self.covariance =
            &self.covariance * Scale(kept) + &self.p_c * self.p_c.transpose() * Scale(c_1);
        for (&weight, (_, draw)) in weights.iter().zip(&ranked) {
            let weight = if weight < 0.0 {
                weight * n / draw.white.squared_norm_l2()
            } else {
                weight
            };
            self.covariance += &draw.shaped * draw.shaped.transpose() * Scale(c_mu * weight);
        }
    }

    /// Whether the last generation's values, and the best ones of those before, lie within `flat`
    /// of each other.
    pub fn has_levelled_off(&self, values: &[f64], flat: f64) -> bool {
        let generations = 10 + (30 * self.mean.nrows()).div_ceil(values.len());
        let Some(first) = self.history.len().checked_sub(generations) else {
            return false;
        };
        let recent = self.history[first..].iter().chain(values).copied();
        recent.clone().fold(f64::MIN, f64::max) - recent.fold(f64::MAX, f64::min) < flat
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Without learning the covariance, a valley this narrow and this slanted would take millions
    /// of points.
    #[test]
    fn it_follows_a_narrow_valley_to_its_floor() {
        let value = |x: &Vec<f64>| {
            (x[0] + x[1] + x[2] - 3.0).powi(2)
                + 1e6 * ((x[0] - x[1]).powi(2) + (x[1] - x[2]).powi(2))
        };
        let mut evolution = Evolution::new(&[0.0, 0.5, 0.2], 0.1, 10, 1);
        for _ in 0..200 {
            let Some(points) = evolution.points() else {
                break;
            };
            evolution.update(&points.iter().map(value).collect::<Vec<_>>());
        }
        assert!(
            evolution.mean.iter().all(|x| (x - 1.0).abs() < 1e-5),
            "{:?}",
            evolution.mean
        );
    }
}
