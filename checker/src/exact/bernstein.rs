//! Positivity of a polynomial on a box, from its Bernstein coefficients.

use super::{Interval, Polynomial, Rational};
use a2dmm_solver::internal::checkpoint;

/// One side of a box, and which of its two ends belong to it.
#[derive(Debug, Clone)]
pub struct Side {
    pub range: Interval,
    pub closed: [bool; 2],
}

pub fn sides(ranges: &[Interval], closed: bool) -> Vec<Side> {
    ranges
        .iter()
        .map(|range| Side {
            range: range.clone(),
            closed: [closed; 2],
        })
        .collect()
}

/// Cuts a box in two. The cut belongs to both parts.
pub fn cut(cell: &[Side], axis: usize, at: &Rational) -> [Vec<Side>; 2] {
    let [below, above] = cell[axis].range.split(at);
    let [low, high] = cell[axis].closed;
    [(below, [low, true]), (above, [true, high])].map(|(range, closed)| {
        let mut part = cell.to_vec();
        part[axis] = Side { range, closed };
        part
    })
}

/// A polynomial's coefficients, with one index for each variable. The first index runs fastest.
struct Coefficients {
    counts: Vec<usize>,
    entries: Vec<Rational>,
}

impl Coefficients {
    /// In powers of the first `variables`.
    fn of(polynomial: &Polynomial, variables: usize) -> Self {
        let counts: Vec<usize> = (0..variables)
            .map(|axis| polynomial.degree(axis) + 1)
            .collect();
        let mut table = Self {
            entries: vec![Rational::ZERO; counts.iter().product()],
            counts,
        };
        for (powers, coefficient) in polynomial.terms() {
            assert!(
                powers[variables..].iter().all(|&power| power == 0),
                "a variable has no side"
            );
            let entry: usize = (0..variables)
                .map(|axis| table.stride(axis) * powers[axis] as usize)
                .sum();
            table.entries[entry] = coefficient;
        }
        table
    }

    fn stride(&self, axis: usize) -> usize {
        self.counts[..axis].iter().product()
    }

    fn index(&self, entry: usize, axis: usize) -> usize {
        entry / self.stride(axis) % self.counts[axis]
    }

    /// Changes one variable from its powers to Bernstein's basis on a range.
    fn change_basis(&mut self, axis: usize, range: &Interval) {
        let stride = self.stride(axis);
        for first in 0..self.entries.len() {
            if self.index(first, axis) > 0 {
                continue;
            }
            let line = (0..self.counts[axis]).map(|power| first + power * stride);
            let changed = in_basis(line.clone().map(|entry| &self.entries[entry]), range);
            for (entry, value) in line.zip(changed) {
                self.entries[entry] = value;
            }
        }
    }

    /// Whether a smallest face within the box has a positive coefficient. Where both ends of a side
    /// belong to the box, that axis's bit of `face` picks one.
    fn is_positive_on(&self, face: usize, cell: &[Side]) -> bool {
        let is_on_face = |entry: usize, axis: usize| match (cell[axis].closed, face >> axis & 1) {
            ([false, false], _) => true,
            ([true, false], _) | ([true, true], 0) => self.index(entry, axis) == 0,
            _ => self.index(entry, axis) == self.counts[axis] - 1,
        };
        let mut positive =
            (0..self.entries.len()).filter(|&entry| self.entries[entry] > Rational::ZERO);
        positive.any(|entry| (0..cell.len()).all(|axis| is_on_face(entry, axis)))
    }
}

/// A sufficient test that `polynomial`, in the box's variables, is positive at every point of it.
///
/// On the box it is a combination of basis functions that are positive inside. So it is enough
/// that no coefficient is negative, and that each smallest face within the box has a positive one.
/// The polynomial may vanish on an end that does not belong to the box.
pub fn is_positive(polynomial: &Polynomial, cell: &[Side]) -> bool {
    checkpoint();
    let mut coefficients = Coefficients::of(polynomial, cell.len());
    for (axis, side) in cell.iter().enumerate() {
        coefficients.change_basis(axis, &side.range);
    }
    coefficients
        .entries
        .iter()
        .all(|coefficient| *coefficient >= Rational::ZERO)
        && (0..1 << cell.len()).all(|face| coefficients.is_positive_on(face, cell))
}

/// The product with a·(1 − t) + b·t, in the basis tᵏ(1 − t)ⁿ⁻ᵏ.
fn times_line(coefficients: &[Rational], a: &Rational, b: &Rational) -> Vec<Rational> {
    let mut product = vec![Rational::ZERO; coefficients.len() + 1];
    for (k, coefficient) in coefficients.iter().enumerate() {
        product[k] += a * coefficient;
        product[k + 1] += b * coefficient;
    }
    product
}

/// The coefficients in the basis tᵏ(1 − t)ⁿ⁻ᵏ, by Horner's rule with x = low·(1 − t) + high·t.
fn in_basis<'a>(
    powers: impl DoubleEndedIterator<Item = &'a Rational>,
    range: &Interval,
) -> Vec<Rational> {
    let mut sum = Vec::new();
    // The number 1 in the basis of the present degree.
    let mut one = vec![Rational::ONE];
    for coefficient in powers.rev() {
        sum = times_line(&sum, &range.low.0, &range.high.0);
        for (entry, share) in sum.iter_mut().zip(&one) {
            *entry += coefficient * share;
        }
        one = times_line(&one, &Rational::ONE, &Rational::ONE);
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::ratio;

    #[test]
    fn a_zero_is_allowed_only_on_an_end_outside_the_box() {
        let [x, y] = &Polynomial::variables();
        let unit = [Interval::new(0, 1), Interval::new(0, 1)];
        assert!(is_positive(&(x * (1 - x) * y), &sides(&unit, false)));
        assert!(!is_positive(&(x + y), &sides(&unit, true)));
        assert!(is_positive(&(x + y + ratio(1, 99)), &sides(&unit, true)));
        // It vanishes on the cut, which is inside the open box.
        let valley = (2 * x - 1) * (2 * x - 1);
        assert!(
            cut(&sides(&unit, false), 0, &ratio(1, 2))
                .iter()
                .all(|part| !is_positive(&valley, part))
        );
    }
}
