//! How a node keeps its rows of data.

use crate::streamed::Streamed;

/// The rows of one node. Each ends with the intercept's 1.
#[derive(Debug, Clone, Default)]
pub(super) struct Rows {
    /// End to end, each followed by its target.
    pub dense: Streamed<f64>,
    /// The nonzero entries of the sparse rows, end to end.
    pub columns: Vec<u32>,
    pub values: Vec<f64>,
    /// Where each sparse row ends, and its target.
    pub ends: Vec<(usize, f64)>,
}

impl Rows {
    /// Each sparse row's columns, values and target.
    pub fn sparse(&self) -> impl Iterator<Item = (&[u32], &[f64], f64)> {
        let starts = std::iter::once(0).chain(self.ends.iter().map(|(end, _)| *end));
        starts.zip(&self.ends).map(|(start, &(end, target))| {
            (&self.columns[start..end], &self.values[start..end], target)
        })
    }

    pub fn entries(&self) -> usize {
        self.dense.len() + self.values.len()
    }
}
