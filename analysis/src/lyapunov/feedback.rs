//! The linear part of the loop around the gradient, and its matrix inequality.

use super::riccati;
use faer::{Mat, Scale, Side};

/// ξ⁺ = Aξ + Bw, with x the first N states, and the weight β of the multiplier.
pub(crate) struct Feedback {
    a: Mat<f64>,
    b: Mat<f64>,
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
    pub(super) fn between(flat: &Mat<f64>, steep: &Mat<f64>, nodes: usize) -> Self {
        Self { a: (steep + flat) * Scale(0.5), b: (steep - flat).get(.., ..nodes) * Scale(0.5), multiplier: 0.0 }
    }

    /// Appends the states ζ⁺ = x − w, unless the multiplier is zero.
    pub(super) fn with_multiplier(&self, multiplier: f64) -> Self {
        let (states, nodes) = self.b.shape();
        let size = states + if multiplier > 0.0 { nodes } else { 0 };
        let memory = |i: usize, j: usize| f64::from(i == states + j);
        Self {
            a: Mat::from_fn(size, size, |i, j| if i.max(j) < states { self.a[(i, j)] } else { memory(i, j) }),
            b: Mat::from_fn(size, nodes, |i, j| if i < states { self.b[(i, j)] } else { -memory(i, j) }),
            multiplier,
        }
    }

    /// The form |x|² − |w|² − β(x + w)ᵀζ on (ξ, w).
    fn supply(&self) -> Mat<f64> {
        let (states, nodes) = self.b.shape();
        let mut form = Mat::zeros(states + nodes, states + nodes);
        for i in 0..nodes {
            let (zeta, w) = (states - nodes + i, states + i);
            for other in [i, w].into_iter().filter(|_| self.multiplier > 0.0) {
                (form[(other, zeta)], form[(zeta, other)]) = (-self.multiplier / 2.0, -self.multiplier / 2.0);
            }
            (form[(i, i)], form[(w, w)]) = (1.0, -1.0);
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
