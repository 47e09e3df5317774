//! Sums over each node's neighbours, the costliest part of a product.
//!
//! Nodes are grouped by degree, so that the inner loop has a known length and no branch to
//! mispredict.

use a2dmm_solver::Graph;
use std::array::from_fn;
use std::collections::BTreeMap;

#[derive(Default)]
struct Group {
    /// Each node, followed by its neighbours.
    rows: Vec<u32>,
    /// The Metropolis weights, laid out as `rows`.
    weights: Vec<f64>,
}

pub(crate) struct Stencil(Vec<(usize, Group)>);

impl Stencil {
    pub fn new(graph: &Graph) -> Self {
        let weights = graph.metropolis_weights::<f64>();
        let mut groups = BTreeMap::<usize, Group>::new();
        for node in 0..graph.nodes() {
            let group = groups.entry(graph.degree(node)).or_default();
            let others = &weights[graph.arcs(node)];
            group
                .rows
                .extend([node as u32].iter().chain(graph.neighbours(node)));
            group
                .weights
                .extend([1.0 - others.iter().sum::<f64>()].iter().chain(others));
        }
        Self(groups.into_iter().collect())
    }

    /// out = Adj·x, or W·x if `METROPOLIS`, where a node has `parts` arrays of `LANES` numbers.
    #[inline(always)]
    pub fn apply<const LANES: usize, const METROPOLIS: bool>(
        &self,
        parts: usize,
        x: &[f64],
        out: &mut [f64],
    ) {
        let x = x.as_chunks::<LANES>().0;
        let out = out.as_chunks_mut::<LANES>().0;
        for (degree, group) in &self.0 {
            match *degree {
                1 => group.apply::<LANES, METROPOLIS>(1, parts, x, out),
                2 => group.apply::<LANES, METROPOLIS>(2, parts, x, out),
                3 => group.apply::<LANES, METROPOLIS>(3, parts, x, out),
                4 => group.apply::<LANES, METROPOLIS>(4, parts, x, out),
                5 => group.apply::<LANES, METROPOLIS>(5, parts, x, out),
                6 => group.apply::<LANES, METROPOLIS>(6, parts, x, out),
                degree => group.apply::<LANES, METROPOLIS>(degree, parts, x, out),
            }
        }
    }
}

impl Group {
    #[inline(always)]
    fn apply<const LANES: usize, const METROPOLIS: bool>(
        &self,
        degree: usize,
        parts: usize,
        x: &[[f64; LANES]],
        out: &mut [[f64; LANES]],
    ) {
        for (row, weights) in self
            .rows
            .chunks_exact(degree + 1)
            .zip(self.weights.chunks_exact(degree + 1))
        {
            for part in 0..parts {
                // Adding to −0 changes nothing, so the compiler drops the first addition.
                let mut sum = [-0.0; LANES];
                for port in usize::from(!METROPOLIS)..degree + 1 {
                    let other = x[row[port] as usize * parts + part];
                    sum = from_fn(|k| {
                        sum[k]
                            + if METROPOLIS {
                                weights[port] * other[k]
                            } else {
                                other[k]
                            }
                    });
                }
                out[row[0] as usize * parts + part] = sum;
            }
        }
    }
}
