//! f_i(x) = ½xᵀH_i x + b_iᵀx.

use super::{Costs, SmoothCosts};
use crate::vectors::vectorised;
use crate::{Error, Scalar, limits};

/// Quadratic costs with finite entries and symmetric Hessians.
#[derive(Debug, Clone, PartialEq)]
pub struct Quadratic<S = f64> {
    dimension: usize,
    hessians: Vec<S>,
    linear: Vec<S>,
}

impl<S: Scalar> Quadratic<S> {
    /// Takes the Hessians (n² numbers a node, row by row) and the linear terms (n a node).
    pub fn new(dimension: usize, hessians: Vec<S>, linear: Vec<S>) -> Result<Self, Error> {
        let n = dimension;
        limits::check_costs(linear.len() / n.max(1), n)?;
        if !linear.len().is_multiple_of(n) || hessians.len() != linear.len() * n {
            return Err(Error::Costs(format!(
                "sizes differ: {} Hessian entries and {} linear terms do not make costs of {n} \
                 variables",
                hessians.len(),
                linear.len()
            )));
        }
        for (node, (h, b)) in hessians
            .chunks_exact(n * n)
            .zip(linear.chunks_exact(n))
            .enumerate()
        {
            if !h.iter().chain(b).all(|v| v.float().abs() <= limits::SIZE) {
                return Err(Error::Costs(format!(
                    "the cost of node {node} has an entry that is not finite, or is beyond 1e100"
                )));
            }
            let mut pairs = (0..n).flat_map(|r| (0..r).map(move |c| (r, c)));
            if let Some((r, c)) = pairs.find(|(r, c)| h[r * n + c] != h[c * n + r]) {
                return Err(Error::Costs(format!(
                    "the Hessian of node {node} is not symmetric: entry ({r}, {c}) is {} but \
                     ({c}, {r}) is {}",
                    h[r * n + c].float(),
                    h[c * n + r].float()
                )));
            }
        }
        Ok(Self {
            dimension,
            hessians,
            linear,
        })
    }

    /// Costs without linear terms. A step on them is the linear map that moves the error.
    pub fn homogeneous(dimension: usize, hessians: Vec<S>) -> Result<Self, Error> {
        let linear = vec![S::int(0); hessians.len() / dimension.max(1)];
        Self::new(dimension, hessians, linear)
    }

    /// All Hessians, node by node and row by row.
    pub fn hessians(&self) -> &[S] {
        &self.hessians
    }

    /// All linear terms, node by node.
    pub fn linear(&self) -> &[S] {
        &self.linear
    }

    /// The costs rounded to doubles.
    pub fn to_f64(&self) -> Quadratic {
        let round = |values: &[S]| values.iter().map(S::float).collect();
        Quadratic {
            dimension: self.dimension,
            hessians: round(&self.hessians),
            linear: round(&self.linear),
        }
    }

    #[inline(always)]
    fn affine(&self, n: usize, first: usize, points: &[S], out: &mut [S]) {
        let costs = self.hessians[first * n * n..]
            .chunks_exact(n * n)
            .zip(self.linear[first * n..].chunks_exact(n));
        for ((h, b), (x, out)) in costs.zip(points.chunks_exact(n).zip(out.chunks_exact_mut(n))) {
            for r in 0..n {
                out[r] = (0..n).fold(b[r].clone(), |sum, c| h[r * n + c].clone() * &x[c] + &sum);
            }
        }
    }
}

/// Shorter rows gain nothing from wide vectors.
const WIDE_FROM: usize = 8;

/// out = H·x + b. H is symmetric, so its rows can be added up as columns. That gives the same sums
/// in the same order, but it vectorises.
#[inline(always)]
fn wide_affine<S: Scalar>(hessian: &[S], linear: &[S], x: &[S], out: &mut [S]) {
    let n = x.len();
    let out = &mut out[..n];
    out.clone_from_slice(linear);
    let (fours, rest) = x.as_chunks::<4>();
    for (rows, x) in hessian.chunks_exact(4 * n).zip(fours) {
        for r in 0..n {
            let add = |sum: S, k: usize| rows[k * n..][..n][r].clone() * &x[k] + &sum;
            out[r] = (0..4).fold(out[r].clone(), add);
        }
    }
    for (row, x) in hessian[4 * n * fours.len()..].chunks_exact(n).zip(rest) {
        for (out, entry) in out.iter_mut().zip(row) {
            *out = entry.clone() * x + &*out;
        }
    }
}

impl<S: Scalar> Costs<S> for Quadratic<S> {
    fn nodes(&self) -> usize {
        self.linear.len() / self.dimension
    }

    fn dimension(&self) -> usize {
        self.dimension
    }

    fn gradient(&self, node: usize, x: &[S], gradient: &mut [S]) {
        self.gradients(node, x, gradient);
    }

    fn known_hessian(&self, node: usize, _: &[S], hessian: &mut [S]) -> bool {
        hessian.clone_from_slice(&self.hessians[node * hessian.len()..][..hessian.len()]);
        true
    }

    fn gradients(&self, first: usize, points: &[S], gradients: &mut [S]) {
        // A literal n lets the compiler unroll the loops for the common sizes.
        match self.dimension {
            1 => self.affine(1, first, points, gradients),
            2 => self.affine(2, first, points, gradients),
            n @ ..WIDE_FROM => self.affine(n, first, points, gradients),
            n => vectorised(
                #[inline(always)]
                || {
                    let nodes = points.chunks_exact(n).zip(gradients.chunks_exact_mut(n));
                    for (node, (x, out)) in (first..).zip(nodes) {
                        let hessian = &self.hessians[node * n * n..][..n * n];
                        wide_affine(hessian, &self.linear[node * n..][..n], x, out);
                    }
                },
            ),
        }
    }
}

impl SmoothCosts for Quadratic {
    fn hessian(&self, node: usize, x: &[f64], hessian: &mut [f64]) {
        self.known_hessian(node, x, hessian);
    }

    fn is_quadratic(&self) -> bool {
        true
    }
}
