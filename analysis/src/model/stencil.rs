//! Sums over each node's neighbours, the costliest part of a product.
//!
//! Nodes are grouped by degree, so that the inner loop has a known length and no branch to
//! mispredict.

use a2dmm_solver::Graph;
use a2dmm_solver::internal::Matrix;
use std::array::from_fn;
use std::collections::BTreeMap;
use std::sync::OnceLock;

const ABREAST: usize = 4;

#[derive(Default)]
struct Group {
    /// Each node, followed by those that it hears.
    rows: Vec<u32>,
    /// The same, with several rows interleaved. The last row is repeated to fill them up.
    abreast: Vec<[u32; ABREAST]>,
    /// The weights, laid out as `rows`.
    weights: Vec<f64>,
    /// The one weight of a plain mean. A product then need not read `weights`, which take twice the
    /// memory of `rows`.
    common: Option<f64>,
}

pub(crate) struct Stencil(Vec<(usize, Group)>);

/// Those of W, R and C on one graph, and how far it reaches. Each is made when it is first needed.
#[derive(Default)]
pub(crate) struct Stencils {
    matrices: [OnceLock<Stencil>; 3],
    hops: OnceLock<usize>,
}

impl Stencils {
    #[inline(always)]
    pub fn of(&self, graph: &Graph, matrix: Matrix) -> &Stencil {
        self.matrices[matrix as usize].get_or_init(|| Stencil::new(graph, matrix))
    }

    pub fn hops(&self, graph: &Graph) -> usize {
        *self.hops.get_or_init(|| {
            let mut depths = vec![0; graph.nodes()];
            for branch in graph.spanning_tree() {
                depths[branch.node] = depths[branch.parent] + 1;
            }
            depths.into_iter().max().unwrap_or(0)
        })
    }
}

impl Stencil {
    fn new(graph: &Graph, matrix: Matrix) -> Self {
        let weights = graph.weights::<f64>(matrix);
        let mut groups = BTreeMap::<usize, Group>::new();
        for node in 0..graph.nodes() {
            let group = groups.entry(graph.sources(node).count()).or_default();
            group.rows.push(node as u32);
            group.weights.push(graph.own_weight(matrix, &weights, node));
            for (arc, other) in graph.sources(node) {
                group.rows.push(other as u32);
                group.weights.push(weights[arc]);
            }
        }
        for (degree, group) in groups.iter_mut().filter(|_| matrix != Matrix::W) {
            let even = 1.0 / (1 + degree) as f64;
            let is_even = matrix == Matrix::R || group.weights.iter().all(|weight| *weight == even);
            group.common = is_even.then_some(even);
        }
        for (degree, group) in groups.iter_mut().filter(|_| matrix == Matrix::W) {
            group.abreast = interleaved(&group.rows, *degree + 1);
        }
        Self(groups.into_iter().collect())
    }

    /// out = Adj·x, or the average if `WEIGHTED`, where a node has `parts` arrays of `LANES`
    /// numbers.
    #[inline(always)]
    pub fn apply<const LANES: usize, const WEIGHTED: bool>(
        &self,
        parts: usize,
        x: &[f64],
        out: &mut [f64],
    ) {
        let x = x.as_chunks::<LANES>().0;
        let out = out.as_chunks_mut::<LANES>().0;
        for (degree, group) in &self.0 {
            match *degree {
                1 => group.apply::<LANES, WEIGHTED>(1, parts, x, out),
                2 => group.apply::<LANES, WEIGHTED>(2, parts, x, out),
                3 => group.apply::<LANES, WEIGHTED>(3, parts, x, out),
                4 => group.apply::<LANES, WEIGHTED>(4, parts, x, out),
                5 => group.apply::<LANES, WEIGHTED>(5, parts, x, out),
                6 => group.apply::<LANES, WEIGHTED>(6, parts, x, out),
                degree if !WEIGHTED && parts == 1 => group.add_abreast(degree, x, out),
                degree => group.apply::<LANES, WEIGHTED>(degree, parts, x, out),
            }
        }
    }
}

/// Of rows that have this length.
fn interleaved(rows: &[u32], length: usize) -> Vec<[u32; ABREAST]> {
    let mut abreast = Vec::new();
    for several in rows.chunks(ABREAST * length) {
        let last = several.len() / length - 1;
        for port in 0..length {
            abreast.push(from_fn(|r| several[r.min(last) * length + port]));
        }
    }
    abreast
}

impl Group {
    /// The plain sums. Those of several rows take turns, so that an addition need not wait for the
    /// one before.
    #[inline(always)]
    fn add_abreast<const LANES: usize>(
        &self,
        degree: usize,
        x: &[[f64; LANES]],
        out: &mut [[f64; LANES]],
    ) {
        for rows in self.abreast.chunks_exact(degree + 1) {
            let mut sums = [[-0.0; LANES]; ABREAST];
            for sources in &rows[1..] {
                for r in 0..ABREAST {
                    let other = x[sources[r] as usize];
                    sums[r] = from_fn(|k| sums[r][k] + other[k]);
                }
            }
            for r in 0..ABREAST {
                out[rows[0][r] as usize] = sums[r];
            }
        }
    }

    #[inline(always)]
    fn apply<const LANES: usize, const WEIGHTED: bool>(
        &self,
        degree: usize,
        parts: usize,
        x: &[[f64; LANES]],
        out: &mut [[f64; LANES]],
    ) {
        if let Some(weight) = self.common.filter(|_| WEIGHTED) {
            for row in self.rows.chunks_exact(degree + 1) {
                for part in 0..parts {
                    let mut sum = [-0.0; LANES];
                    for &node in row {
                        let other = x[node as usize * parts + part];
                        sum = from_fn(|k| sum[k] + other[k]);
                    }
                    out[row[0] as usize * parts + part] = from_fn(|k| weight * sum[k]);
                }
            }
            return;
        }
        for (row, weights) in self
            .rows
            .chunks_exact(degree + 1)
            .zip(self.weights.chunks_exact(degree + 1))
        {
            for part in 0..parts {
                // Adding to −0 changes nothing, so the compiler drops the first addition.
                let mut sum = [-0.0; LANES];
                for port in usize::from(!WEIGHTED)..degree + 1 {
                    let other = x[row[port] as usize * parts + part];
                    sum = from_fn(|k| {
                        sum[k]
                            + if WEIGHTED {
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
