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
    ranges.iter().map(|range| Side { range: range.clone(), closed: [closed; 2] }).collect()
}

/// Cuts a box in two. The cut belongs to both parts.
pub fn cut(cell: &[Side], axis: usize, at: &Rational) -> [Vec<Side>; 2] {
    let ([below, above], [low, high]) = (cell[axis].range.split(at), cell[axis].closed);
    [(below, [low, true]), (above, [true, high])].map(|(range, closed)| {
        let mut part = cell.to_vec();
        part[axis] = Side { range, closed };
        part
    })
}

/// A sufficient test that `polynomial`, in the box's variables, is positive at every point of it.
///
/// On the box it is a combination of basis functions that are positive inside. So it is enough
/// that no coefficient is negative, and that each smallest face within the box has a positive one.
/// The polynomial may vanish on an end that does not belong to the box.
pub fn is_positive(polynomial: &Polynomial, cell: &[Side]) -> bool {
    checkpoint();
    let counts: Vec<usize> = (0..cell.len()).map(|axis| polynomial.degree(axis) + 1).collect();
    let strides: Vec<usize> = (0..cell.len()).map(|axis| counts[..axis].iter().product()).collect();
    let mut table = vec![Rational::ZERO; counts.iter().product()];
    for (powers, coefficient) in polynomial.terms() {
        assert!(powers[cell.len()..].iter().all(|&power| power == 0), "a variable has no side");
        table[strides.iter().zip(powers).map(|(stride, power)| stride * power as usize).sum::<usize>()] = coefficient;
    }
    let index = |entry: usize, axis: usize| entry / strides[axis] % counts[axis];
    for (axis, side) in cell.iter().enumerate() {
        for first in (0..table.len()).filter(|&entry| index(entry, axis) == 0) {
            let entries = (0..counts[axis]).map(|k| first + k * strides[axis]);
            let line = in_basis(entries.clone().map(|entry| &table[entry]), &side.range);
            entries.zip(line).for_each(|(entry, value)| table[entry] = value);
        }
    }
    let has_positive = |face: usize| {
        let on_face = |entry: usize, axis: usize| match (cell[axis].closed, face >> axis & 1) {
            ([false, false], _) => true,
            ([true, false], _) | ([true, true], 0) => index(entry, axis) == 0,
            _ => index(entry, axis) == counts[axis] - 1,
        };
        (0..table.len()).any(|entry| table[entry] > Rational::ZERO && (0..cell.len()).all(|axis| on_face(entry, axis)))
    };
    table.iter().all(|coefficient| *coefficient >= Rational::ZERO) && (0..1 << cell.len()).all(has_positive)
}

/// The coefficients in the basis tᵏ(1 − t)ⁿ⁻ᵏ, by Horner's rule with x = low·(1 − t) + high·t.
fn in_basis<'a>(powers: impl DoubleEndedIterator<Item = &'a Rational>, range: &Interval) -> Vec<Rational> {
    let times = |line: &[Rational], a: &Rational, b: &Rational| -> Vec<Rational> {
        let zero = [Rational::ZERO];
        let (same, previous) = (line.iter().chain(&zero), zero.iter().chain(line));
        same.zip(previous).map(|(same, previous)| a * same + b * previous).collect()
    };
    let (mut line, mut one) = (Vec::new(), vec![Rational::ONE]);
    for coefficient in powers.rev() {
        line = times(&line, &range.low.0, &range.high.0)
            .into_iter()
            .zip(&one)
            .map(|(sum, one)| sum + coefficient * one)
            .collect();
        one = times(&one, &Rational::ONE, &Rational::ONE);
    }
    line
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
        assert!(cut(&sides(&unit, false), 0, &ratio(1, 2)).iter().all(|part| !is_positive(&valley, part)));
    }
}
