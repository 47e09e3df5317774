//! One node's cost, as far as a hypothesis can be about it.

use crate::exact::characteristic::whole;
use crate::exact::definite::is_positive_definite;
use crate::exact::semidefinite::is_positive_semidefinite;
use crate::exact::{Exact, Interval, Matrix, Rational, ratio};
use dashu_base::Abs;
use dashu_int::IBig;

/// Up to this many variables, a curvature on the very end of a range is decided too.
const DECIDED_UP_TO: usize = 16;

/// One node's cost, by two matrices between which its Hessian lies at every point.
pub struct LocalCost {
    lower: Matrix,
    upper: Matrix,
    /// For least squares, the Hessian in the doubles that the solver runs with, row by row.
    rounded: Option<Vec<Rational>>,
    gradient_at_zero: Vec<Rational>,
}

/// Diagonal dominance settles what is singular for a plain reason, as when the Hessian is c·I.
fn is_semidefinite(matrix: &Matrix) -> bool {
    let dominant = |(i, row): (usize, &Vec<Rational>)| {
        row.iter().fold(&row[i] + &row[i], |spare, entry| {
            spare - entry.clone().abs()
        }) >= Rational::ZERO
    };
    matrix.iter().enumerate().all(dominant)
        || is_positive_definite(matrix)
        || matrix.len() <= DECIDED_UP_TO && is_positive_semidefinite(matrix)
}

/// `factor`·matrix + `shift`·I.
fn shifted(matrix: &Matrix, factor: &Rational, shift: &Rational) -> Matrix {
    let entry = |i: usize, j: usize| {
        &matrix[i][j] * factor
            + if i == j {
                shift.clone()
            } else {
                Rational::ZERO
            }
    };
    (0..matrix.len())
        .map(|i| (0..matrix.len()).map(|j| entry(i, j)).collect())
        .collect()
}

impl LocalCost {
    /// ½xᵀHx + bᵀx, for a symmetric H.
    pub fn quadratic(hessian: Matrix, linear: Vec<Rational>) -> Self {
        Self {
            gradient_at_zero: linear,
            lower: hessian.clone(),
            upper: hessian,
            rounded: None,
        }
    }

    /// C‖x‖² plus a loss of each row's product with x. Least squares has the curvature 1, and the
    /// logistic loss one between 0 and 1/4. A row lists its columns below `n` in increasing order,
    /// with their values. A target of the logistic loss is ±1.
    pub fn of_rows(
        rows: &[Vec<(usize, Rational)>],
        targets: &[Rational],
        n: usize,
        logistic: bool,
        regularization: &Rational,
    ) -> Self {
        let (values, denominator) = whole(
            &rows
                .iter()
                .flatten()
                .map(|(_, value)| value.clone())
                .collect::<Vec<_>>(),
        );
        let mut sums = vec![vec![IBig::ZERO; n]; n];
        let (targets, of_targets) = whole(targets);
        let mut pulls = vec![IBig::ZERO; n];
        let mut rest = &values[..];
        for (row, target) in rows.iter().zip(&targets) {
            let own;
            (own, rest) = rest.split_at(row.len());
            for (k, (i, _)) in row.iter().enumerate() {
                pulls[*i] -= &own[k] * target;
                for ((j, _), value) in row[..=k].iter().zip(own) {
                    sums[*i][*j] += &own[k] * value;
                }
            }
        }
        let entry = |i: usize, j: usize| {
            Rational::from_parts_signed(
                sums[i.max(j)][i.min(j)].clone(),
                &denominator * &denominator,
            )
        };
        let gram: Matrix = (0..n)
            .map(|i| (0..n).map(|j| entry(i, j)).collect())
            .collect();
        let of_the_loss = if logistic {
            [Rational::ZERO, ratio(1, 4)]
        } else {
            [Rational::ONE, Rational::ONE]
        };
        let [lower, upper] = of_the_loss
            .map(|curvature| shifted(&gram, &curvature, &(regularization + regularization)));
        // At zero the loss's slope is minus the target, or half of that.
        let divisor = &denominator * of_targets * IBig::from(1 + u8::from(logistic));
        let slope = |pull: IBig| Rational::from_parts_signed(pull, divisor.clone());
        Self {
            gradient_at_zero: pulls.into_iter().map(slope).collect(),
            lower,
            upper,
            rounded: None,
        }
    }

    /// Adds the Hessian that the solver runs with, where rounding may make that another.
    pub fn run_as(self, hessian: Vec<Rational>) -> Self {
        Self {
            rounded: Some(hessian),
            ..self
        }
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.upper.len()
    }

    /// ‖Σ∇f(0)‖², with the sum over these costs.
    pub fn square_of_gradients(costs: &[Self]) -> Rational {
        let mut square = Rational::ZERO;
        for k in 0..costs.first().map_or(0, Self::dimension) {
            let entries = costs.iter().map(|cost| &cost.gradient_at_zero[k]);
            square += entries.fold(Rational::ZERO, |sum, entry| sum + entry).sqr();
        }
        square
    }

    pub(crate) fn is_quadratic(&self) -> bool {
        self.lower == self.upper
    }

    pub(crate) fn has_hessian(&self, entries: &[Exact]) -> bool {
        let entries = || entries.iter().map(|entry| &entry.0);
        entries().eq(self.upper.iter().flatten())
            || self
                .rounded
                .as_ref()
                .is_some_and(|rounded| entries().eq(rounded))
    }

    /// A sufficient test that the cost's curvature lies in `range` at every point.
    pub fn lies_in(&self, range: &Interval) -> bool {
        is_semidefinite(&shifted(&self.lower, &Rational::ONE, &-&range.low.0))
            && is_semidefinite(&shifted(&self.upper, &Rational::NEG_ONE, &range.high.0))
    }
}
