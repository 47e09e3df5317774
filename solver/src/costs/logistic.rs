//! f_i(x) = Σ log(1 + exp(−label·m)) + C‖x‖².

use super::dataset::check_regularization;
use super::gram::gram;
use super::logistic_rows::{BATCH, DenseRows, sigmoid};
use super::{Costs, Dataset, SmoothCosts};
use crate::Error;
use rayon::prelude::*;

/// ℓ²-regularised logistic regression.
#[derive(Debug, Clone)]
pub struct Logistic {
    data: Dataset,
    pub(super) regularization: f64,
}

impl Logistic {
    /// The costs of `data`, whose targets must be +1 or −1.
    pub fn new(data: Dataset, regularization: f64) -> Result<Self, Error> {
        check_regularization(regularization)?;
        let mut labelled = true;
        for node in 0..data.rows.len() {
            data.for_rows(node, |_, _, label| labelled &= label.abs() == 1.0);
        }
        if !labelled {
            return Err(Error::Costs("logistic labels must be +1 or −1".into()));
        }
        Ok(Self {
            data,
            regularization,
        })
    }

    /// The rows.
    pub fn data(&self) -> &Dataset {
        &self.data
    }
}

/// With more entries than this in a call, the nodes are shared between threads.
const SHARED_FROM: usize = 200_000;
/// Shorter rows gain nothing from wide vectors.
const WIDE_FROM: usize = 16;

fn margin(columns: &[u32], row: &[f64], x: &[f64]) -> f64 {
    columns
        .iter()
        .zip(row)
        .map(|(&k, a)| a * x[k as usize])
        .sum()
}

impl Costs for Logistic {
    fn nodes(&self) -> usize {
        self.data.rows.len()
    }

    fn dimension(&self) -> usize {
        self.data.dimension
    }

    fn gradient(&self, node: usize, x: &[f64], gradient: &mut [f64]) {
        for (g, x) in gradient.iter_mut().zip(x) {
            *g = 2.0 * self.regularization * x;
        }
        let n = x.len();
        let rows = &self.data.rows[node];
        let (wide, rest) = rows.dense.split_at(if n < WIDE_FROM {
            0
        } else {
            rows.dense.len() - rows.dense.len() % (BATCH * (n + 1))
        });
        if !wide.is_empty() {
            pulp::Arch::new().dispatch(DenseRows {
                rows: wide,
                x,
                gradient,
            });
        }
        for row in rest.chunks_exact(n + 1) {
            let slope =
                row[n] * sigmoid(-row[n] * row.iter().zip(x).map(|(a, b)| a * b).sum::<f64>());
            for (g, a) in gradient.iter_mut().zip(row) {
                *g -= slope * a;
            }
        }
        for (columns, row, label) in rows.sparse() {
            let slope = label * sigmoid(-label * margin(columns, row, x));
            for (&k, a) in columns.iter().zip(row) {
                gradient[k as usize] -= slope * a;
            }
        }
    }

    fn known_hessian(&self, node: usize, x: &[f64], hessian: &mut [f64]) -> bool {
        self.hessian(node, x, hessian);
        true
    }

    fn gradients(&self, first: usize, points: &[f64], gradients: &mut [f64]) {
        let n = self.data.dimension;
        let one =
            |(k, out): (usize, &mut [f64])| self.gradient(first + k, &points[k * n..][..n], out);
        if self.data.rows[first..][..points.len() / n]
            .iter()
            .map(|rows| rows.entries())
            .sum::<usize>()
            > SHARED_FROM
        {
            gradients.par_chunks_exact_mut(n).enumerate().for_each(one);
        } else {
            gradients.chunks_exact_mut(n).enumerate().for_each(one);
        }
    }
}

impl SmoothCosts for Logistic {
    fn hessian(&self, node: usize, x: &[f64], hessian: &mut [f64]) {
        let curvature = |columns: &[u32], row: &[f64]| {
            let m = margin(columns, row, x);
            sigmoid(m) * sigmoid(-m)
        };
        let rows = &self.data.rows[node];
        gram(
            rows,
            self.dimension(),
            self.regularization,
            curvature,
            hessian,
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Sparse rows take the plain loop.
    #[test]
    fn batches_of_dense_rows_give_the_gradient_of_the_same_rows_kept_sparse() {
        for (count, features) in [(BATCH, 15), (2 * BATCH - 1, 16), (5 * BATCH + 3, 22)] {
            let mut dense = Dataset::new(1, features).unwrap();
            let mut sparse = dense.clone();
            for k in 0..count {
                let entry = |j: usize| ((k * features + j) as f64).powi(2).sin();
                let row: Vec<f64> = (0..features).map(entry).collect();
                let label = if k % 3 == 0 { 1.0 } else { -1.0 };
                dense.push(0, &row, label).unwrap();
                let numbered: Vec<(u32, f64)> = (0..).zip(row).collect();
                sparse.push_sparse(0, &numbered, label).unwrap();
            }
            let x: Vec<f64> = (0..=features).map(|j| (j as f64).cos()).collect();
            let [found, plain] = [dense, sparse].map(|data| {
                let mut gradient = vec![0.0; x.len()];
                Logistic::new(data, 0.5)
                    .unwrap()
                    .gradient(0, &x, &mut gradient);
                gradient
            });
            assert!(found.iter().zip(plain).all(|(a, b)| (a - b).abs() < 1e-13));
        }
    }
}
