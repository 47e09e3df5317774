//! A quadratic form in other coordinates.

use super::characteristic::whole;
use super::{Matrix, Rational};
use a2dmm_solver::internal::checkpoint;
use dashu_int::IBig;
use rayon::prelude::*;

/// A sparse column, as whole numbers over one denominator.
struct Column {
    entries: Vec<(usize, IBig)>,
    denominator: IBig,
}

impl Column {
    fn of(column: &[(usize, Rational)]) -> Self {
        let (rows, values): (Vec<usize>, Vec<Rational>) = column.iter().cloned().unzip();
        let (values, denominator) = whole(&values);
        Self {
            entries: rows.into_iter().zip(values).collect(),
            denominator,
        }
    }

    /// Of the whole numbers.
    fn dot(&self, vector: &[IBig]) -> IBig {
        self.entries
            .iter()
            .map(|(row, entry)| entry * &vector[*row])
            .sum()
    }
}

/// The lower triangle of MᵀPM, given M's columns. Whole numbers spare a reduction at every product.
pub fn congruence(p: &Matrix, columns: &[Vec<(usize, Rational)>]) -> Matrix {
    let (entries, common) = whole(&p.concat());
    let columns: Vec<Column> = columns.iter().map(|column| Column::of(column)).collect();
    let row = |i: usize| {
        checkpoint();
        let image: Vec<IBig> = entries
            .chunks(p.len().max(1))
            .map(|row| columns[i].dot(row))
            .collect();
        let scale = &common * &columns[i].denominator;
        let entry = |other: &Column| {
            Rational::from_parts_signed(other.dot(&image), &scale * &other.denominator)
        };
        columns[..=i].iter().map(entry).collect()
    };
    (0..columns.len())
        .into_par_iter()
        .with_max_len(8)
        .map(row)
        .collect()
}
