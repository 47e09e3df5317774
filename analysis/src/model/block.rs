//! The operators of a reduced model, on blocks of N·n doubles.

use super::hessians::Packed;
use super::plant::Plant;
use crate::Error;
use a2dmm_solver::Graph;
use a2dmm_solver::internal::{Matrix, Operator, gradient_slopes};
use std::borrow::Cow;

/// A place in a matrix, with its value.
pub(super) type Entry = (usize, usize, f64);

pub(super) enum Block<'a> {
    /// An n × n matrix at each node, with its packed form if it has one.
    Slopes(Cow<'a, [f64]>, Option<&'a Packed>),
    /// A factor for each entry.
    Diagonal(Vec<f64>),
    Average(Matrix),
    /// With each entry's degree.
    Laplacian(Vec<f64>),
    Centre,
}

impl<'a> Block<'a> {
    pub fn of(operator: &Operator, plant: &Plant<'a>) -> Result<Self, Error> {
        Ok(match operator {
            Operator::Gradient => Self::Slopes(plant.hessians.into(), plant.packed),
            Operator::ImplicitGradient(_) => {
                let degrees = plant.degrees().step_by(plant.n);
                let slopes = gradient_slopes(operator, plant.hessians, plant.n, degrees)?;
                Self::Slopes(slopes.into(), None)
            }
            Operator::Prox(_) => {
                let slope = |k: usize| plant.prox_slopes.get(k % plant.n).copied().unwrap_or(1.0);
                Self::Diagonal((0..plant.block()).map(slope).collect())
            }
            Operator::Scale(factor) => Self::Diagonal(factor.at_each(plant.degrees())?),
            Operator::Average(mean) => Self::Average(mean.matrix),
            Operator::Laplacian => {
                Self::Laplacian(plant.degrees().map(|degree| degree as f64).collect())
            }
            Operator::Centre => Self::Centre,
            Operator::Spread | Operator::Swap | Operator::Sum | Operator::Arrived { .. } => {
                unreachable!("a reduced model has nothing on the links")
            }
        })
    }

    #[inline(always)]
    pub fn apply(&self, plant: &Plant, x: &[f64], out: &mut [f64]) {
        match self {
            Self::Slopes(slopes, packed) => Plant {
                hessians: slopes,
                packed: *packed,
                ..*plant
            }
            .curve(x, out),
            Self::Diagonal(factors) => {
                for ((out, x), factor) in out.iter_mut().zip(x).zip(factors) {
                    *out = factor * x;
                }
            }
            Self::Average(matrix) => plant.average(*matrix, x, out),
            Self::Laplacian(degrees) => {
                plant.spread(x, out);
                for ((out, x), degree) in out.iter_mut().zip(x).zip(degrees) {
                    *out = degree * x - *out;
                }
            }
            Self::Centre => {
                out.copy_from_slice(x);
                if let Some(mean) = plant.constrain(0, plant.ones) {
                    mean.project(out);
                }
            }
        }
    }

    /// Whether it reads a node's neighbours.
    pub fn exchanges(&self) -> bool {
        matches!(self, Self::Average(_) | Self::Laplacian(_))
    }

    /// Its sparse matrix. `Centre` has none.
    pub fn entries(&self, graph: &Graph, n: usize) -> Vec<Entry> {
        let off_diagonal = match self {
            Self::Slopes(slopes, _) => {
                let entry = |(k, &value): (usize, &f64)| (k / n, k / (n * n) * n + k % n, value);
                let entries = slopes.iter().enumerate().map(entry);
                return entries.filter(|(.., value)| *value != 0.0).collect();
            }
            Self::Diagonal(factors) => {
                let entry = |(k, &factor): (usize, &f64)| (k, k, factor);
                return factors.iter().enumerate().map(entry).collect();
            }
            Self::Centre => unreachable!("a resolvent leaves the mean in, and takes it away later"),
            Self::Average(matrix) => graph.weights(*matrix),
            Self::Laplacian(_) => vec![-1.0; 2 * graph.edge_count()],
        };
        let mut entries = Vec::new();
        for node in 0..graph.nodes() {
            let own = match self {
                Self::Average(matrix) => graph.own_weight(*matrix, &off_diagonal, node),
                _ => graph.degree(node) as f64,
            };
            let others = graph
                .sources(node)
                .map(|(arc, other)| (other, off_diagonal[arc]));
            for (other, weight) in others.chain([(node, own)]) {
                entries.extend((0..n).map(|k| (node * n + k, other * n + k, weight)));
            }
        }
        entries
    }
}
