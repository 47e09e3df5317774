//! Linear combinations of numbered things, such as registers or states.

use crate::{Rational, Scalar};
use std::collections::BTreeMap;

/// The coefficients that are not zero, each with its number, in increasing order.
pub type Row<S> = Vec<(usize, S)>;

pub(crate) fn unit<S: Scalar>(number: usize) -> Row<S> {
    vec![(number, S::int(1))]
}

pub(crate) fn sparse(entries: &[Rational]) -> Row<Rational> {
    entries
        .iter()
        .cloned()
        .enumerate()
        .filter(|(_, entry)| !entry.is_zero())
        .collect()
}

pub(crate) fn dense(row: &Row<Rational>, width: usize) -> Vec<Rational> {
    let mut entries = vec![Rational::ZERO; width];
    for (number, coefficient) in row {
        entries[*number] += coefficient;
    }
    entries
}

/// Σ scale·row.
pub(crate) fn sum<'a>(
    terms: impl IntoIterator<Item = (&'a Rational, &'a Row<Rational>)>,
) -> Row<Rational> {
    let mut total = BTreeMap::<usize, Rational>::new();
    for (scale, row) in terms {
        for (number, coefficient) in row {
            *total.entry(*number).or_default() += coefficient * scale;
        }
    }
    total
        .into_iter()
        .filter(|(_, coefficient)| !coefficient.is_zero())
        .collect()
}

pub(crate) fn scaled(row: &Row<Rational>, scale: &Rational) -> Row<Rational> {
    sum([(scale, row)])
}

pub(crate) fn difference(left: &Row<Rational>, right: &Row<Rational>) -> Row<Rational> {
    sum([(&Rational::ONE, left), (&Rational::NEG_ONE, right)])
}

/// The row with each register replaced by a row.
pub(crate) fn substitute(row: &Row<Rational>, registers: &[Row<Rational>]) -> Row<Rational> {
    sum(row
        .iter()
        .map(|(register, coefficient)| (coefficient, &registers[*register])))
}

/// The rows of the transposed matrix, of which there are `width`.
pub fn transposed<S: Clone>(rows: &[Row<S>], width: usize) -> Vec<Row<S>> {
    let mut columns = vec![Row::new(); width];
    for (number, row) in rows.iter().enumerate() {
        for (column, entry) in row {
            columns[*column].push((number, entry.clone()));
        }
    }
    columns
}
