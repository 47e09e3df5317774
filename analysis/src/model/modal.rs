//! Splits a problem with enough symmetry into one small problem for each eigenvalue of the graph.

use super::plant::{Coupling, Plant};
use a2dmm_solver::Graph;
use a2dmm_solver::internal::Matrix;
use faer::{Mat, MatRef, Side};

/// Eigenvalues that differ by no more than this share are one, repeated.
const SAME_EIGENVALUE: f64 = 1e-14;
/// The most nodes for which the graph's eigenvalues are found by a dense solver.
pub(crate) const DENSE_NODES: usize = 2000;

/// The distinct eigenvalues of a matrix on the graph, in increasing order.
pub(crate) struct Modes {
    degree: usize,
    eigenvalues: Vec<f64>,
}

impl Modes {
    /// Of the adjacency matrix, which commutes with the degree matrix only on a regular graph.
    pub fn adjacency(graph: &Graph) -> Option<Self> {
        let nodes = graph.nodes();
        let (degree, largest) = graph.degree_range();
        let eigenvalues = match degree {
            _ if degree != largest || nodes == 1 || graph.is_directed() => return None,
            _ if degree == nodes - 1 => vec![-1.0, degree as f64],
            2 => (0..=nodes / 2)
                .rev()
                .map(|k| 2.0 * (std::f64::consts::TAU * k as f64 / nodes as f64).cos())
                .collect(),
            _ => on_graph(graph, |_| 1.0, false)?,
        };
        Some(Self {
            degree,
            eigenvalues,
        })
    }

    /// Of W, if it is symmetric.
    pub fn mixing(graph: &Graph) -> Option<Self> {
        if !graph.has_symmetric_weights() {
            return None;
        }
        let weights: Vec<f64> = graph.weights(Matrix::W);
        let eigenvalues = match graph.is_plain().then(|| Self::adjacency(graph)).flatten() {
            Some(modes) => modes
                .eigenvalues
                .iter()
                .map(|theta| (1.0 + theta) / (1 + modes.degree) as f64)
                .collect(),
            None => on_graph(graph, |arc| weights[arc], true)?,
        };
        Some(Self {
            degree: 0,
            eigenvalues,
        })
    }

    pub fn all_but_the_constant(&self) -> &[f64] {
        &self.eigenvalues[..self.eigenvalues.len() - 1]
    }

    /// The small problems for one curvature. The constant vector is known to be the last mode, and
    /// on a bipartite regular graph the alternating one is the first: no eigenvalue is compared
    /// with 1.
    pub fn plants<'a>(
        &'a self,
        curvature: &'a f64,
        bipartite: bool,
    ) -> impl Iterator<Item = Plant<'a>> {
        self.eigenvalues
            .iter()
            .enumerate()
            .map(move |(k, &eigenvalue)| Plant {
                coupling: Coupling::mode(self.degree, eigenvalue),
                n: 1,
                hessians: std::slice::from_ref(curvature),
                packed: None,
                prox_slopes: &[],
                ones: (k + 1 == self.eigenvalues.len()).then_some(&[1.0]),
                sides: (k == 0 && bipartite).then_some(&[1.0]),
            })
    }
}

fn on_graph(
    graph: &Graph,
    weight: impl Fn(usize) -> f64,
    rows_sum_to_one: bool,
) -> Option<Vec<f64>> {
    let nodes = graph.nodes();
    if nodes > DENSE_NODES {
        return None;
    }
    let mut matrix = Mat::zeros(nodes, nodes);
    for i in 0..nodes {
        for (arc, &j) in graph.arcs(i).zip(graph.neighbours(i)) {
            matrix[(i, j as usize)] = weight(arc);
        }
        if rows_sum_to_one {
            matrix[(i, i)] = 1.0 - graph.arcs(i).map(&weight).sum::<f64>();
        }
    }
    distinct_eigenvalues(matrix.as_ref())
}

pub(crate) fn distinct_eigenvalues(symmetric: MatRef<f64>) -> Option<Vec<f64>> {
    let mut values = symmetric.self_adjoint_eigenvalues(Side::Lower).ok()?;
    values.dedup_by(|a, b| (*a - *b).abs() <= SAME_EIGENVALUE * b.abs());
    Some(values)
}
