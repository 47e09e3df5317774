//! A quadratic form in other coordinates.

use super::characteristic::whole;
use super::{Matrix, Rational};
use a2dmm_solver::internal::checkpoint;
use dashu_int::IBig;
use rayon::prelude::*;

/// The lower triangle of MᵀPM, given M's columns. Whole numbers spare a reduction at every product.
pub fn congruence(p: &Matrix, columns: &[Vec<(usize, Rational)>]) -> Matrix {
    let (entries, common) = whole(&p.concat());
    let in_whole_numbers = |column: &Vec<(usize, Rational)>| {
        let (values, denominator) = whole(&column.iter().map(|(_, value)| value.clone()).collect::<Vec<_>>());
        (column.iter().map(|(row, _)| *row).zip(values).collect::<Vec<_>>(), denominator)
    };
    let columns: Vec<_> = columns.iter().map(in_whole_numbers).collect();
    let dot =
        |column: &[(usize, IBig)], vector: &[IBig]| column.iter().map(|(i, entry)| entry * &vector[*i]).sum::<IBig>();
    let row = |i: usize| {
        checkpoint();
        let (image, scale): (Vec<IBig>, _) =
            (entries.chunks(p.len().max(1)).map(|row| dot(&columns[i].0, row)).collect(), &common * &columns[i].1);
        columns[..=i]
            .iter()
            .map(|(other, denominator)| Rational::from_parts_signed(dot(other, &image), &scale * denominator))
            .collect()
    };
    (0..columns.len()).into_par_iter().with_max_len(8).map(row).collect()
}
