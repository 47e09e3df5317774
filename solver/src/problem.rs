//! A graph and costs that fit each other, with the optimum of their sum.

use crate::abandon::checkpoint;
use crate::{Error, Graph, Quadratic, SmoothCosts, limits};
use faer::linalg::solvers::Solve;
use faer::{Mat, MatRef, Side};

/// For each variable, the eigenvalue of a matrix with a unit diagonal that is zero to rounding.
const SINGULAR: f64 = 1e-14;
/// After a step of this share of x, Newton's method is within rounding of the optimum.
const LAST_STEP: f64 = 1e-7;
/// Stands in for the size of an x near zero.
const LEAST_SCALE: f64 = 1e-6;

/// A validated problem: a connected graph, one cost a node, and a unique optimum.
pub struct Problem {
    graph: Graph,
    costs: Box<dyn SmoothCosts>,
    optimum: Vec<f64>,
}

impl Problem {
    /// Checks the sizes and finds the optimum by a central Newton solve.
    ///
    /// A local Hessian may be singular or indefinite, so long as the sum is positive definite.
    pub fn new(graph: Graph, costs: impl SmoothCosts + 'static) -> Result<Self, Error> {
        if graph.nodes() != costs.nodes() {
            return Err(Error::Costs(format!(
                "sizes differ: there are {} nodes but {} costs",
                graph.nodes(),
                costs.nodes()
            )));
        }
        limits::check_costs(graph.nodes(), costs.dimension())?;
        limits::check(
            "edge variables",
            graph.edge_count() as u128 * costs.dimension() as u128,
            limits::ENTRIES,
        )?;
        let optimum = newton(&costs)?;
        Ok(Self {
            graph,
            costs: Box::new(costs),
            optimum,
        })
    }

    /// The network.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The costs.
    pub fn costs(&self) -> &dyn SmoothCosts {
        &*self.costs
    }

    /// The number of variables, n.
    pub fn dimension(&self) -> usize {
        self.optimum.len()
    }

    /// The minimiser x* of the sum of the costs.
    pub fn optimum(&self) -> &[f64] {
        &self.optimum
    }

    /// The local Hessians at the optimum, as costs without linear terms.
    pub fn linearised(&self) -> Result<Quadratic, Error> {
        let n = self.dimension();
        let mut hessians = vec![0.0; self.graph.nodes() * n * n];
        for (node, hessian) in hessians.chunks_exact_mut(n * n).enumerate() {
            checkpoint();
            self.costs.hessian(node, &self.optimum, hessian);
        }
        Quadratic::homogeneous(n, hessians)
    }

    /// The smallest and largest eigenvalue among the local Hessians at the optimum.
    pub fn curvature(&self) -> (f64, f64) {
        let n = self.dimension();
        let mut hessian = vec![0.0; n * n];
        (0..self.graph.nodes()).fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), node| {
            self.costs.hessian(node, &self.optimum, &mut hessian);
            let (least, most) = extreme_eigenvalues(&hessian, n);
            (low.min(least), high.max(most))
        })
    }
}

/// The least and the largest eigenvalue of a symmetric matrix, or NaN if they cannot be computed.
pub fn extreme_eigenvalues(matrix: &[f64], n: usize) -> (f64, f64) {
    checkpoint();
    match *matrix {
        [h] => (h, h),
        [a, b, _, d] => {
            let middle = (a + d) / 2.0;
            let spread = ((a - d) / 2.0).hypot(b);
            (middle - spread, middle + spread)
        }
        _ if matrix.iter().all(|v| v.is_finite()) => MatRef::from_row_major_slice(matrix, n, n)
            .self_adjoint_eigenvalues(Side::Lower)
            .map_or((f64::NAN, f64::NAN), |values| (values[0], values[n - 1])),
        _ => (f64::NAN, f64::NAN),
    }
}

fn total(nodes: usize, length: usize, mut term: impl FnMut(usize, &mut [f64])) -> Vec<f64> {
    let mut sum = vec![0.0; length];
    let mut one = vec![0.0; length];
    for node in 0..nodes {
        checkpoint();
        term(node, &mut one);
        for (sum, one) in sum.iter_mut().zip(&one) {
            *sum += one;
        }
    }
    sum
}

fn norm(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |length, v| v.hypot(length))
}

/// Whether a symmetric matrix is positive definite beyond rounding, whatever the variables' units.
fn is_definite(matrix: &[f64], n: usize) -> bool {
    let unit = |k: usize| matrix[k * n + k].sqrt();
    let scaled: Vec<f64> = (0..n * n)
        .map(|k| matrix[k] / unit(k / n) / unit(k % n))
        .collect();
    extreme_eigenvalues(&scaled, n).0 > SINGULAR * n as f64
}

/// Damped Newton steps, until rounding stops the gradient from falling.
fn newton(costs: &dyn SmoothCosts) -> Result<Vec<f64>, Error> {
    let nodes = costs.nodes();
    let n = costs.dimension();
    let gradient_at = |x: &[f64]| total(nodes, n, |node, out| costs.gradient(node, x, out));
    let mut x = vec![0.0; n];
    let mut gradient = gradient_at(&x);
    for iteration in 0..200 {
        let hessian = total(nodes, n * n, |node, out| costs.hessian(node, &x, out));
        let factor = MatRef::from_row_major_slice(&hessian, n, n)
            .llt(Side::Lower)
            .ok();
        let Some(factor) = factor.filter(|_| is_definite(&hessian, n)) else {
            return Err(match iteration {
                0 => Error::Costs(
                    "the sum of the Hessians is not positive definite, so there is no unique \
                     optimum"
                        .into(),
                ),
                _ => Error::OptimumNotFound,
            });
        };
        let correction = |gradient: &[f64]| -> Vec<f64> {
            factor
                .solve(Mat::from_fn(n, 1, |i, _| gradient[i]))
                .col(0)
                .iter()
                .copied()
                .collect()
        };
        // Progress is measured by the Newton decrement, which does not depend on the variables'
        // units.
        let decrement = |g: &[f64]| correction(g).iter().zip(g).map(|(a, b)| a * b).sum::<f64>();
        let step = correction(&gradient);
        let before = decrement(&gradient);
        let tiny = norm(&step) <= LAST_STEP * norm(&x).max(LEAST_SCALE);
        let improved = (0..if tiny { 1 } else { 50 }).find_map(|halvings| {
            let length = 0.5f64.powi(halvings);
            let trial: Vec<f64> = x.iter().zip(&step).map(|(x, s)| x - length * s).collect();
            let slope = gradient_at(&trial);
            (decrement(&slope) < (1.0 - length / 2.0) * before).then_some((trial, slope))
        });
        match improved {
            Some(better) => (x, gradient) = better,
            None if tiny || (costs.is_quadratic() && iteration > 0) => return Ok(x),
            None => break,
        }
    }
    Err(Error::OptimumNotFound)
}
