//! Rows of data, each owned by a node, and the least-squares costs on them.

use super::gram::gram;
use super::quadratic::Quadratic;
use super::rows::Rows;
use crate::{Error, limits};
use std::sync::Arc;

/// Examples dealt to nodes, for a linear model with an intercept: x = (w, b) and m = wᵀrow + b.
///
/// A clone shares the rows.
#[derive(Debug, Clone)]
pub struct Dataset {
    /// Features plus the intercept.
    pub(super) dimension: usize,
    pub(super) rows: Arc<Vec<Rows>>,
}

impl Dataset {
    /// A data set without rows yet.
    pub fn new(nodes: usize, features: usize) -> Result<Self, Error> {
        let dimension = features.saturating_add(1);
        limits::check_costs(nodes, dimension)?;
        Ok(Self {
            dimension,
            rows: Arc::new(vec![Rows::default(); nodes]),
        })
    }

    #[doc(hidden)]
    pub fn nodes(&self) -> usize {
        self.rows.len()
    }

    #[doc(hidden)]
    pub fn features(&self) -> usize {
        self.dimension - 1
    }

    #[doc(hidden)]
    pub fn has_sparse_rows(&self) -> bool {
        self.rows.iter().any(|rows| !rows.ends.is_empty())
    }

    fn rows_for(
        &mut self,
        node: usize,
        fits: bool,
        mut values: impl Iterator<Item = f64>,
    ) -> Result<&mut Rows, Error> {
        let features = self.dimension - 1;
        let valid = fits && values.all(|value| value.abs() <= 1e40);
        Arc::make_mut(&mut self.rows)
            .get_mut(node)
            .filter(|_| valid)
            .ok_or_else(|| {
                Error::Costs(format!(
                    "a row needs an existing node and {features} features, all finite and at most \
                 1e40 in size"
                ))
            })
    }

    /// Gives a row to `node`.
    pub fn push(&mut self, node: usize, features: &[f64], target: f64) -> Result<(), Error> {
        let rows = self.rows_for(
            node,
            features.len() + 1 == self.dimension,
            features.iter().copied().chain([target]),
        )?;
        rows.dense.extend_from_slice(features);
        rows.dense.extend_from_slice(&[1.0, target]);
        Ok(())
    }

    /// Gives a row to `node` as its nonzero features, by increasing number from 0. Only those take
    /// memory.
    pub fn push_sparse(
        &mut self,
        node: usize,
        features: &[(u32, f64)],
        target: f64,
    ) -> Result<(), Error> {
        let entries = features
            .iter()
            .copied()
            .chain([(self.dimension as u32 - 1, 1.0)]);
        let increasing = entries.clone().is_sorted_by(|a, b| a.0 < b.0);
        let rows = self.rows_for(
            node,
            increasing,
            features.iter().map(|entry| entry.1).chain([target]),
        )?;
        rows.columns.extend(entries.clone().map(|entry| entry.0));
        rows.values.extend(entries.map(|entry| entry.1));
        rows.ends.push((rows.values.len(), target));
        Ok(())
    }

    /// The rows of some nodes alone, which are numbered again from 0.
    ///
    /// # Panics
    /// If there is no such node.
    pub fn of_nodes(&self, nodes: &[usize]) -> Self {
        Self {
            dimension: self.dimension,
            rows: Arc::new(nodes.iter().map(|&node| self.rows[node].clone()).collect()),
        }
    }

    /// Calls `visit` with each row of a node: its columns, their values with the intercept's 1
    /// last, and its target.
    ///
    /// # Panics
    /// If there is no such node.
    pub fn for_rows(&self, node: usize, mut visit: impl FnMut(&[u32], &[f64], f64)) {
        let n = self.dimension;
        let rows = &self.rows[node];
        let all: Vec<u32> = (0..n as u32).collect();
        for row in rows.dense.chunks_exact(n + 1) {
            visit(&all, &row[..n], row[n]);
        }
        for (columns, values, target) in rows.sparse() {
            visit(columns, values, target);
        }
    }

    /// f_i(x) = Σ ½(m − target)² + C‖x‖², with C the `regularization`.
    pub fn least_squares(&self, regularization: f64) -> Result<Quadratic, Error> {
        check_regularization(regularization)?;
        let n = self.dimension;
        let nodes = self.rows.len();
        let mut hessians = vec![0.0; nodes * n * n];
        let mut linear = vec![0.0; nodes * n];
        for (node, (h, b)) in hessians
            .chunks_exact_mut(n * n)
            .zip(linear.chunks_exact_mut(n))
            .enumerate()
        {
            gram(&self.rows[node], n, regularization, |_, _| 1.0, h);
            self.for_rows(node, |columns, row, target| {
                for (&k, a) in columns.iter().zip(row) {
                    b[k as usize] -= target * a;
                }
            });
        }
        Quadratic::new(n, hessians, linear)
    }
}

/// Refuses a C that is negative or not finite.
pub fn check_regularization(value: f64) -> Result<(), Error> {
    if (0.0..=1e100).contains(&value) {
        return Ok(());
    }
    Err(Error::Costs(format!(
        "the regularization must be zero or positive, and finite, but it is {value}"
    )))
}
