//! What the random terms of a step add to the expectation of a quadratic form.

use super::{Matrix, Rational};
use a2dmm_solver::internal::{Linear, RandomTerm, Row, checkpoint, transposed};
use rayon::prelude::*;

fn bilinear(p: &Matrix, left: &Row<Rational>, right: &Row<Rational>) -> Rational {
    let mut sum = Rational::ZERO;
    for (i, a) in left {
        for (j, b) in right {
            sum += a * b * &p[*i][*j];
        }
    }
    sum
}

/// Adds `factor`·(E[ξ⁺ᵀPξ⁺] − Eξ⁺ᵀ·P·Eξ⁺) to the lower triangle of a form in the step's variables.
/// That is the sum over all pairs of terms of covariance·(directionᵀ·P·direction)·form·form.
pub fn add_variance(
    triangle: &mut Matrix,
    factor: &Rational,
    p: &Matrix,
    terms: &[RandomTerm<Rational>],
) {
    let partners_of = |term: &RandomTerm<Rational>| {
        checkpoint();
        let mut sum = Row::new();
        for (other, covariance) in &term.covariances {
            let other = &terms[*other];
            let weight = factor * covariance * bilinear(p, &term.direction, &other.direction);
            sum.add(&weight, &other.form);
        }
        sum
    };
    let partners: Vec<Row<Rational>> = terms.par_iter().map(partners_of).collect();
    let forms: Vec<Row<Rational>> = terms.iter().map(|term| term.form.clone()).collect();
    let by_variable = transposed(&forms, triangle.len());
    let add_to_row = |(row, readers): (&mut Vec<Rational>, Row<Rational>)| {
        checkpoint();
        for (term, entry) in readers {
            for (column, other) in &partners[term] {
                if let Some(sum) = row.get_mut(*column) {
                    *sum += &entry * other;
                }
            }
        }
    };
    triangle
        .par_iter_mut()
        .zip(by_variable)
        .for_each(add_to_row);
}
