//! Rows of data, each owned by a node, and the least-squares costs on them.

use super::Quadratic;
use crate::{Error, limits};

/// Examples dealt to nodes, for a linear model with an intercept: x = (w, b) and m = wᵀrow + b.
#[derive(Debug, Clone)]
pub struct Dataset {
    /// Features plus the intercept.
    pub(super) dimension: usize,
    /// For each node, its rows end to end: the features, a 1, then the target.
    pub(super) rows: Vec<Vec<f64>>,
}

impl Dataset {
    /// A data set without rows yet.
    pub fn new(nodes: usize, features: usize) -> Result<Self, Error> {
        let dimension = features.saturating_add(1);
        limits::check_costs(nodes, dimension)?;
        Ok(Self { dimension, rows: vec![Vec::new(); nodes] })
    }

    /// Gives a row to `node`.
    pub fn push(&mut self, node: usize, features: &[f64], target: f64) -> Result<(), Error> {
        let bounded = features.iter().chain([&target]).all(|v| v.abs() <= 1e40);
        match self.rows.get_mut(node) {
            Some(rows) if bounded && features.len() + 1 == self.dimension => {
                rows.extend(features.iter().chain(&[1.0, target]));
                Ok(())
            }
            _ => Err(Error::Costs(format!(
                "a row needs an existing node and {} features, all finite and at most 1e40 in size",
                self.dimension - 1
            ))),
        }
    }

    /// The rows of a node: (features and a 1, target).
    pub(super) fn rows_of(&self, node: usize) -> impl Iterator<Item = (&[f64], f64)> {
        let n = self.dimension;
        self.rows[node].chunks_exact(n + 1).map(move |row| (&row[..n], row[n]))
    }

    /// Writes 2C·I + Σ weight(row)·row·rowᵀ over the rows of a node.
    pub(super) fn gram(&self, node: usize, regularization: f64, weight: impl Fn(&[f64]) -> f64, out: &mut [f64]) {
        let n = self.dimension;
        out.fill(0.0);
        out.iter_mut().step_by(n + 1).for_each(|h| *h = 2.0 * regularization);
        for (row, _) in self.rows_of(node) {
            let weight = weight(row);
            for (line, a) in out.chunks_exact_mut(n).zip(row) {
                line.iter_mut().zip(row).for_each(|(h, b)| *h += weight * (a * b));
            }
        }
    }

    /// f_i(x) = Σ ½(m − target)² + C‖x‖², with C the `regularization`.
    pub fn least_squares(&self, regularization: f64) -> Result<Quadratic, Error> {
        check_regularization(regularization)?;
        let (n, nodes) = (self.dimension, self.rows.len());
        let (mut hessians, mut linear) = (vec![0.0; nodes * n * n], vec![0.0; nodes * n]);
        for (node, (h, b)) in hessians.chunks_exact_mut(n * n).zip(linear.chunks_exact_mut(n)).enumerate() {
            self.gram(node, regularization, |_| 1.0, h);
            for (row, target) in self.rows_of(node) {
                b.iter_mut().zip(row).for_each(|(b, a)| *b -= target * a);
            }
        }
        Quadratic::new(n, hessians, linear)
    }
}

pub(super) fn check_regularization(value: f64) -> Result<(), Error> {
    if (0.0..=1e100).contains(&value) {
        return Ok(());
    }
    Err(Error::Costs(format!("the regularization must be zero or positive, and finite, but it is {value}")))
}
