//! Conditions on a polynomial's coefficients for all its roots to lie inside the unit circle.

use super::Polynomial;

/// Maps the disc to the left half-plane by σ = (1 + s)/(1 − s), and returns the leading
/// coefficient in s with the Hurwitz determinants of orders 1 to n − 1.
///
/// If these are positive and the value at σ = 1 is positive, every root lies inside the circle. If
/// that value is zero, σ = 1 is a simple root and all others lie inside: the same determinants are
/// then the whole Hurwitz test of the quotient by s.
pub fn conditions(polynomial: &Polynomial, variable: usize) -> Vec<Polynomial> {
    let s = &Polynomial::variables::<{ super::VARIABLES }>()[variable];
    let mut mapped = Polynomial::default();
    let mut power = Polynomial::from(1);
    for coefficient in polynomial.coefficients(variable).iter().rev() {
        mapped = mapped * (1 + s) + coefficient * &power;
        power = power * (1 - s);
    }
    let degree = polynomial.degree(variable);
    let rising = mapped.coefficients(variable);
    let entry = |row: usize, column: usize| {
        let index = (degree + row)
            .checked_sub(2 * column + 1)
            .filter(|&index| index <= degree);
        index
            .and_then(|index| rising.get(index))
            .cloned()
            .unwrap_or_default()
    };
    let minors = (1..degree).map(|order| determinant(&entry, 0, &(0..order).collect::<Vec<_>>()));
    std::iter::once(rising.get(degree).cloned().unwrap_or_default())
        .chain(minors)
        .collect()
}

/// Of the rows from `row` on and these columns, by expansion along the first row.
fn determinant(
    entry: &impl Fn(usize, usize) -> Polynomial,
    row: usize,
    columns: &[usize],
) -> Polynomial {
    if columns.is_empty() {
        return 1.into();
    }
    columns
        .iter()
        .rev()
        .fold(Polynomial::default(), |alternating, column| {
            let others: Vec<usize> = columns
                .iter()
                .copied()
                .filter(|other| other != column)
                .collect();
            entry(row, *column) * determinant(entry, row + 1, &others) - alternating
        })
}
