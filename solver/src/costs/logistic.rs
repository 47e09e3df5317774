//! f_i(x) = Σ log(1 + exp(−label·m)) + C‖x‖².

use super::dataset::check_regularization;
use super::logistic_rows::{ABREAST, DenseRows, sigmoid};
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
            rows.dense.len() - rows.dense.len() % (ABREAST * (n + 1))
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
        self.data
            .gram(node, self.regularization, curvature, hessian);
    }
}
