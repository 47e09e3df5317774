//! Symmetric systems with real or complex entries.
//!
//! faer's LDLᵀ takes a complex matrix to be Hermitian. So each entry p + iq becomes the real block
//! `[[p, −q], [−q, −p]]`, which keeps the matrix symmetric and solves for the conjugate of the
//! right side.

use super::Pattern;
use crate::number::Number;
use num_complex::Complex64;
use pulp::bytemuck::cast_slice_mut;

pub(crate) trait Symmetric: Number {
    /// Without pivoting, so the caller must check a solution's residual.
    fn factorise(pattern: &Pattern, values: &[Self]) -> Option<Vec<f64>>;

    fn solve(pattern: &Pattern, factor: &[f64], right: &mut [Self]);
}

impl Symmetric for f64 {
    fn factorise(pattern: &Pattern, values: &[Self]) -> Option<Vec<f64>> {
        values
            .iter()
            .all(|value| value.is_finite())
            .then(|| pattern.factorise(values))?
    }

    fn solve(pattern: &Pattern, factor: &[f64], right: &mut [Self]) {
        pattern.solve(factor, right);
    }
}

impl Symmetric for Complex64 {
    fn factorise(pattern: &Pattern, mut values: &[Self]) -> Option<Vec<f64>> {
        let doubled = pattern.doubled()?;
        let mut blocks = Vec::with_capacity(4 * values.len());
        for column in 0..pattern.size() {
            let entries = values.split_off(..pattern.rows(column).len())?;
            blocks.extend(entries.iter().flat_map(|entry| [entry.re, -entry.im]));
            // That one lies below the diagonal.
            blocks.pop();
            blocks.extend(entries.iter().flat_map(|entry| [-entry.im, -entry.re]));
        }
        f64::factorise(doubled, &blocks)
    }

    fn solve(pattern: &Pattern, factor: &[f64], right: &mut [Self]) {
        for entry in right.iter_mut() {
            *entry = entry.conj();
        }
        pattern
            .doubled()
            .expect("it has been factorised")
            .solve(factor, cast_slice_mut(right));
    }
}
