//! The linear part of the loop around the gradient, and its matrix inequality.

use super::riccati;
use a2dmm_solver::Graph;
use a2dmm_solver::internal::{Row, Table};
use faer::{Mat, Scale, Side};

/// ξ⁺ = Aξ + Bw, the points Cξ of the gradients, each node's weight, and the weight β of the multiplier.
pub(crate) struct Feedback {
    a: Mat<f64>,
    b: Mat<f64>,
    c: Mat<f64>,
    weights: Vec<f64>,
    multiplier: f64,
}

pub(super) fn is_definite(matrix: &Mat<f64>) -> bool {
    matrix.is_all_finite() && matrix.llt(Side::Lower).is_ok()
}

pub(super) fn lower_triangle(matrix: &Mat<f64>) -> Vec<Vec<f64>> {
    (0..matrix.nrows()).map(|i| (0..=i).map(|j| matrix[(i, j)]).collect()).collect()
}

impl Feedback {
    /// From the iteration matrices with every Hessian c and every Hessian L, which are w = ∓x.
    pub(super) fn between(flat: &Mat<f64>, steep: &Mat<f64>, weights: Vec<f64>) -> Self {
        let (a, b) = ((steep + flat) * Scale(0.5), (steep - flat).get(.., ..weights.len()) * Scale(0.5));
        Self { c: Mat::identity(weights.len(), a.nrows()), a, b, weights, multiplier: 0.0 }
    }

    /// For a mixing method with one gradient. In a conserved block the last node's entry is left out.
    pub(super) fn of_table(table: &Table<f64>, graph: &Graph, ranges: &[(f64, f64)], weights: Vec<f64>) -> Self {
        let (nodes, metropolis) = (graph.nodes(), graph.metropolis_weights::<f64>());
        let sizes: Vec<usize> =
            (0..table.step.inputs).map(|block| nodes - usize::from(table.conserved.contains(&block))).collect();
        let (states, start) = (sizes.iter().sum::<usize>(), |block: usize| sizes[..block].iter().sum::<usize>());
        // Each register, as a matrix from (ξ, w) to its value at every node.
        let stored = |block: usize| {
            let own = start(block)..start(block) + sizes[block];
            Mat::from_fn(nodes, states + nodes, |i, j| {
                if i < sizes[block] { f64::from(j == own.start + i) } else { -f64::from(own.contains(&j)) }
            })
        };
        let combine = |row: &Row<f64>, all: &[Mat<f64>]| {
            row.iter().fold(Mat::zeros(nodes, states + nodes), |sum, (k, c)| sum + &all[*k] * Scale(*c))
        };
        let (mut registers, mut c): (Vec<_>, _) = ((0..sizes.len()).map(stored).collect(), Mat::new());
        for operation in &table.step.operations {
            let y = combine(&operation.argument, &registers);
            let pull = |i: usize, j: usize| {
                graph
                    .arcs(i)
                    .zip(graph.neighbours(i))
                    .map(|(arc, &k)| metropolis[arc] * (y[(k as usize, j)] - y[(i, j)]))
                    .sum::<f64>()
            };
            let gradient = |i: usize, j: usize| {
                ((ranges[i].1 + ranges[i].0) * y[(i, j)] + (ranges[i].1 - ranges[i].0) * f64::from(j == states + i))
                    / 2.0
            };
            registers.push(Mat::from_fn(nodes, states + nodes, |i, j| {
                if operation.averages { y[(i, j)] + pull(i, j) } else { gradient(i, j) }
            }));
            if !operation.averages {
                c = y.get(.., ..states).to_owned();
            }
        }
        let mut step = Mat::zeros(states, states + nodes);
        for (block, row) in table.step.outputs.iter().enumerate() {
            step.get_mut(start(block)..start(block + 1), ..)
                .copy_from(combine(row, &registers).get(..sizes[block], ..));
        }
        Self { a: step.get(.., ..states).to_owned(), b: step.get(.., states..).to_owned(), c, weights, multiplier: 0.0 }
    }

    /// The most that a unit of w moves any state.
    pub(super) fn gain(&self) -> f64 {
        self.b.norm_max()
    }

    /// Appends the states ζ⁺ = Cξ − w, unless the multiplier is zero.
    pub(super) fn with_multiplier(&self, multiplier: f64) -> Self {
        let (states, nodes) = self.b.shape();
        let size = states + if multiplier > 0.0 { nodes } else { 0 };
        let c = Mat::from_fn(nodes, size, |i, j| if j < states { self.c[(i, j)] } else { 0.0 });
        Self {
            a: Mat::from_fn(size, size, |i, j| {
                if i >= states {
                    c[(i - states, j)]
                } else if j < states {
                    self.a[(i, j)]
                } else {
                    0.0
                }
            }),
            b: Mat::from_fn(size, nodes, |i, j| if i < states { self.b[(i, j)] } else { -f64::from(i == states + j) }),
            c,
            weights: self.weights.clone(),
            multiplier,
        }
    }

    /// The form Σ weight·(y² − w² − β(y + w)ζ) on (ξ, w), where y = Cξ.
    fn supply(&self) -> Mat<f64> {
        let (states, nodes) = self.b.shape();
        let mut form = Mat::zeros(states + nodes, states + nodes);
        for (node, weight) in self.weights.iter().enumerate() {
            let y: Vec<(usize, f64)> = (0..states).map(|j| (j, self.c[(node, j)])).filter(|(_, c)| *c != 0.0).collect();
            let (zeta, w) = (states - nodes + node, states + node);
            for &(i, a) in &y {
                y.iter().for_each(|&(j, b)| form[(i, j)] += weight * a * b);
            }
            for (other, a) in y.into_iter().chain([(w, 1.0)]).filter(|_| self.multiplier > 0.0) {
                form[(other, zeta)] -= weight * a * self.multiplier / 2.0;
                form[(zeta, other)] -= weight * a * self.multiplier / 2.0;
            }
            form[(w, w)] -= weight;
        }
        form
    }

    /// Minus the left side of the inequality, which must be positive definite.
    pub(super) fn slack(&self, p: &Mat<f64>, rate: f64) -> Mat<f64> {
        let step = faer::concat![[&self.a, &self.b]];
        let mut slack = -(step.transpose() * p * &step + self.supply());
        let mut states = slack.get_mut(..p.nrows(), ..p.nrows());
        states += p * Scale(rate * rate);
        slack
    }

    /// A matrix P ≻ 0 that meets the inequality with `margin` to spare, if the Riccati equation gives one.
    pub(super) fn solve(&self, rate: f64, margin: f64) -> Option<Mat<f64>> {
        let size = self.b.nrows() + self.b.ncols();
        self.solve_sparing(rate, Mat::<f64>::identity(size, size) * Scale(margin))
    }

    /// The same, with a whole form on (ξ, w) to spare.
    pub(super) fn solve_sparing(&self, rate: f64, spare: Mat<f64>) -> Option<Mat<f64>> {
        let (a, b) = (&self.a * Scale(1.0 / rate), &self.b * Scale(1.0 / rate));
        let p = riccati::solve(&a, &b, &(self.supply() + spare))? * Scale(1.0 / (rate * rate));
        (is_definite(&p) && is_definite(&self.slack(&p, rate))).then_some(p)
    }
}
