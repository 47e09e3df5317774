//! f_i(x) = Σ log(1 + exp(−label·m)) + C‖x‖².

use super::dataset::check_regularization;
use super::{Costs, Dataset, SmoothCosts};
use crate::Error;

/// ℓ²-regularised logistic regression.
#[derive(Debug, Clone)]
pub struct Logistic {
    data: Dataset,
    regularization: f64,
}

impl Logistic {
    /// The costs of `data`, whose targets must be +1 or −1.
    pub fn new(data: Dataset, regularization: f64) -> Result<Self, Error> {
        check_regularization(regularization)?;
        if (0..data.rows.len()).any(|node| data.rows_of(node).any(|(_, label)| label.abs() != 1.0)) {
            return Err(Error::Costs("logistic labels must be +1 or −1".into()));
        }
        Ok(Self { data, regularization })
    }
}

fn margin(row: &[f64], x: &[f64]) -> f64 {
    row.iter().zip(x).map(|(a, b)| a * b).sum()
}

/// 1 / (1 + e^−t), with an exponent that is never positive, so that it cannot overflow.
fn sigmoid(t: f64) -> f64 {
    let small = (-t.abs()).exp();
    if t >= 0.0 { 1.0 / (1.0 + small) } else { small / (1.0 + small) }
}

impl Costs for Logistic {
    fn nodes(&self) -> usize {
        self.data.rows.len()
    }

    fn dimension(&self) -> usize {
        self.data.dimension
    }

    fn gradient(&self, node: usize, x: &[f64], gradient: &mut [f64]) {
        gradient.iter_mut().zip(x).for_each(|(g, x)| *g = 2.0 * self.regularization * x);
        for (row, label) in self.data.rows_of(node) {
            let slope = label * sigmoid(-label * margin(row, x));
            gradient.iter_mut().zip(row).for_each(|(g, a)| *g -= slope * a);
        }
    }
}

impl SmoothCosts for Logistic {
    fn hessian(&self, node: usize, x: &[f64], hessian: &mut [f64]) {
        let curvature = |row: &[f64]| {
            let m = margin(row, x);
            sigmoid(m) * sigmoid(-m)
        };
        self.data.gram(node, self.regularization, curvature, hessian);
    }
}
