//! The network and the Hessians, as the products that a model needs.

use super::hessians::Packed;
use super::linear::Constraint;
use super::stencil::Stencils;
use crate::number::Number;
use a2dmm_solver::Graph;
use a2dmm_solver::internal::Matrix;
use pulp::bytemuck::{cast_slice, cast_slice_mut};

/// How nodes are joined.
#[derive(Clone, Copy)]
pub(crate) enum Coupling<'a> {
    Graph(&'a Graph, &'a Stencils),
    /// One eigenvector of the graph, standing in as a single node.
    Mode {
        degree: usize,
        /// Its eigenvalue under the adjacency matrix,
        adjacency: f64,
        /// and under W. On a regular graph with Metropolis weights, R and C are W.
        average: f64,
    },
}

impl Coupling<'_> {
    /// An eigenvector of a regular graph's adjacency matrix. With degree 0, one of any graph's W.
    pub fn mode(degree: usize, eigenvalue: f64) -> Self {
        let average = if degree == 0 {
            eigenvalue
        } else {
            (1.0 + eigenvalue) / (1 + degree) as f64
        };
        Self::Mode {
            degree,
            adjacency: eigenvalue,
            average,
        }
    }
}

/// What a model is built on.
#[derive(Clone, Copy)]
pub(crate) struct Plant<'a> {
    pub coupling: Coupling<'a>,
    pub n: usize,
    pub hessians: &'a [f64],
    /// The same, if they have been packed.
    pub packed: Option<&'a Packed>,
    /// The slope of a prox for each variable. Where there is none, that is 1.
    pub prox_slopes: &'a [f64],
    /// The null vector of the Laplacian, if it is among the states.
    pub ones: Option<&'a [f64]>,
    /// The null vector of D + Adj, which a bipartite graph has.
    pub sides: Option<&'a [f64]>,
}

impl<'a> Plant<'a> {
    /// N·n.
    pub fn block(&self) -> usize {
        match self.coupling {
            Coupling::Graph(graph, _) => graph.nodes() * self.n,
            Coupling::Mode { .. } => self.n,
        }
    }

    /// From the first node to the furthest.
    pub fn hops(&self) -> usize {
        match self.coupling {
            Coupling::Graph(graph, stencils) => stencils.hops(graph),
            Coupling::Mode { .. } => 0,
        }
    }

    /// The degree of each entry's node.
    pub fn degrees(&self) -> impl Iterator<Item = usize> {
        (0..self.block()).map(|index| match self.coupling {
            Coupling::Graph(graph, _) => graph.degree(index / self.n),
            Coupling::Mode { degree, .. } => degree,
        })
    }

    /// The constraint that keeps each coordinate of a block orthogonal to `signs`.
    pub fn constrain(&self, block: usize, signs: Option<&'a [f64]>) -> Option<Constraint<'a>> {
        signs.map(|signs| Constraint {
            start: block * self.block(),
            n: self.n,
            signs,
        })
    }

    /// out = Hess·x.
    #[inline(always)]
    pub fn curve(&self, x: &[f64], out: &mut [f64]) {
        if let Some(packed) = self.packed {
            return packed.apply(x, out);
        }
        match self.n {
            1 => block_diagonal(1, self.hessians, x, out),
            2 => block_diagonal(2, self.hessians, x, out),
            n @ ..8 => block_diagonal(n, self.hessians, x, out),
            n => wide_block_diagonal(n, self.hessians, x, out),
        }
    }

    /// out = Adj·x.
    #[inline(always)]
    pub fn spread(&self, x: &[f64], out: &mut [f64]) {
        self.gather::<false>(Matrix::W, x, out);
    }

    /// The same for real or complex entries. The parts of those count as further coordinates.
    #[inline(always)]
    pub fn spread_any<T: Number>(&self, x: &[T], out: &mut [T]) {
        let n = self.n * T::PARTS;
        Self { n, ..*self }.spread(cast_slice(x), cast_slice_mut(out));
    }

    /// out = W·x, R·x or C·x.
    #[inline(always)]
    pub fn average(&self, matrix: Matrix, x: &[f64], out: &mut [f64]) {
        self.gather::<true>(matrix, x, out);
    }

    #[inline(always)]
    fn gather<const WEIGHTED: bool>(&self, matrix: Matrix, x: &[f64], out: &mut [f64]) {
        match self.coupling {
            Coupling::Mode {
                adjacency, average, ..
            } => {
                for (out, x) in out.iter_mut().zip(x) {
                    *out = x * if WEIGHTED { average } else { adjacency };
                }
            }
            Coupling::Graph(graph, stencils) => {
                let stencil = stencils.of(graph, matrix);
                match self.n {
                    1 => stencil.apply::<1, WEIGHTED>(1, x, out),
                    2 => stencil.apply::<2, WEIGHTED>(1, x, out),
                    n if n.is_multiple_of(4) => stencil.apply::<4, WEIGHTED>(n / 4, x, out),
                    n => stencil.apply::<1, WEIGHTED>(n, x, out),
                }
            }
        }
    }
}

#[inline(always)]
fn block_diagonal(n: usize, blocks: &[f64], x: &[f64], out: &mut [f64]) {
    for (block, (x, out)) in blocks
        .chunks_exact(n * n)
        .zip(x.chunks_exact(n).zip(out.chunks_exact_mut(n)))
    {
        for r in 0..n {
            out[r] = (1..n).fold(block[r * n] * x[0], |sum, c| sum + block[r * n + c] * x[c]);
        }
    }
}

/// The blocks are symmetric, so their rows can be added up as columns, which vectorises where a sum
/// along a row does not.
#[inline(always)]
fn wide_block_diagonal(n: usize, blocks: &[f64], x: &[f64], out: &mut [f64]) {
    for (block, (x, out)) in blocks
        .chunks_exact(n * n)
        .zip(x.chunks_exact(n).zip(out.chunks_exact_mut(n)))
    {
        out.fill(0.0);
        for (rows, x) in block.chunks_exact(4 * n).zip(x.chunks_exact(4)) {
            let a = &rows[..n];
            let b = &rows[n..][..n];
            let c = &rows[2 * n..][..n];
            let d = &rows[3 * n..][..n];
            for r in 0..n {
                out[r] += (a[r] * x[0] + b[r] * x[1]) + (c[r] * x[2] + d[r] * x[3]);
            }
        }
        for (row, x) in block.chunks_exact(n).zip(x).skip(n - n % 4) {
            for (out, entry) in out.iter_mut().zip(row) {
                *out += entry * x;
            }
        }
    }
}
