//! Seeded random costs, among them the paper's two set-ups.

use super::{Dataset, Logistic, Quadratic};
use crate::abandon::checkpoint;
use crate::network::standard_normal;
use crate::{Error, limits};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A stream of its own, so that costs and a graph drawn from one seed are independent.
fn generator(seed: u64) -> ChaCha8Rng {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(1);
    rng
}

impl Quadratic {
    /// Hessians with random eigenvectors and eigenvalues uniform in [low, high], and linear terms
    /// uniform in [−10, 20].
    pub fn random(
        nodes: usize,
        dimension: usize,
        (low, high): (f64, f64),
        seed: u64,
    ) -> Result<Self, Error> {
        limits::check_costs(nodes, dimension)?;
        if low > high {
            return Err(Error::Costs(format!(
                "the range of curvatures {low}:{high} is empty"
            )));
        }
        let n = dimension;
        let mut rng = generator(seed);
        let mut hessians = vec![0.0; nodes * n * n];
        let mut axes = vec![0.0; n * n];
        for hessian in hessians.chunks_exact_mut(n * n) {
            random_rotation(n, &mut rng, &mut axes);
            for h in hessian.iter_mut().step_by(n + 1) {
                *h = low;
            }
            for axis in axes.chunks_exact(n) {
                checkpoint();
                let extra = (high - low) * rng.random::<f64>();
                for (line, a) in hessian.chunks_exact_mut(n).zip(axis) {
                    for (h, b) in line.iter_mut().zip(axis) {
                        *h += extra * (a * b);
                    }
                }
            }
        }
        Self::new(
            n,
            hessians,
            (0..nodes * n)
                .map(|_| rng.random_range(-10.0..20.0))
                .collect(),
        )
    }

    /// The paper's f_i(x) = xᵀB_i x + a_iᵀx with n = 2 and B_i's eigenvalues in [1, 5], so the
    /// Hessian is 2B_i.
    pub fn paper(nodes: usize, seed: u64) -> Result<Self, Error> {
        Self::random(nodes, 2, (2.0, 10.0), seed)
    }
}

/// Gram–Schmidt on Gaussian rows.
fn random_rotation(n: usize, rng: &mut ChaCha8Rng, rows: &mut [f64]) {
    for k in 0..n {
        checkpoint();
        let (earlier, rest) = rows.split_at_mut(k * n);
        let row = &mut rest[..n];
        row.fill_with(|| standard_normal(rng.random(), rng.random()));
        for other in earlier.chunks_exact(n) {
            let overlap: f64 = row.iter().zip(other).map(|(a, b)| a * b).sum();
            for (a, b) in row.iter_mut().zip(other) {
                *a -= overlap * b;
            }
        }
        let length = row.iter().map(|a| a * a).sum::<f64>().sqrt();
        for a in row.iter_mut() {
            *a /= length;
        }
    }
}

impl Logistic {
    /// The paper's set-up: ten standard normal points a node, with random labels. Its C is 1.
    pub fn paper(nodes: usize, regularization: f64, seed: u64) -> Result<Self, Error> {
        let mut data = Dataset::new(nodes, 1)?;
        let mut rng = generator(seed);
        for row in 0..10 * nodes {
            let point = standard_normal(rng.random(), rng.random());
            data.push(row / 10, &[point], if rng.random() { 1.0 } else { -1.0 })?;
        }
        Self::new(data, regularization)
    }
}
