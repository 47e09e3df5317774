//! Cuts a box until Bernstein coefficients show that some polynomials are positive on every cell.

use crate::certificate::Cut;
use crate::exact::bernstein::{self, Side};
use crate::exact::{Exact, Interval, Polynomial, Rational, ratio};

const MOST_CUTS: usize = 4000;
const DEEPEST: usize = 90;

pub enum Outcome {
    Proved(Vec<Cut>),
    /// A point of the box at which a polynomial is not positive.
    Violated(Vec<Rational>),
    GaveUp,
}

pub fn subdivide(polynomials: &[Polynomial], ranges: &[Interval], closed: bool) -> Outcome {
    let whole = bernstein::sides(ranges, closed);
    let mut cuts = Vec::new();
    let mut pending = vec![(
        unsettled(&polynomials.iter().collect::<Vec<_>>(), &whole),
        whole,
        vec![0; ranges.len()],
    )];
    while let Some((open, cell, depths)) = pending.pop() {
        if open.is_empty() {
            cuts.push(Cut::Leaf);
            continue;
        }
        if let Some(point) = probes(&cell).find(|point| {
            open.iter()
                .any(|polynomial| polynomial.at(point) <= Rational::ZERO)
        }) {
            return Outcome::Violated(point);
        }
        let try_axis = |axis: usize| {
            let at = middle(&cell[axis].range);
            (
                axis,
                bernstein::cut(&cell, axis, &at).map(|part| (unsettled(&open, &part), part)),
                at,
            )
        };
        // The cut that settles most; failing that, along the side that has been cut least.
        let cuttable = (0..cell.len()).filter(|&axis| !cell[axis].range.width().is_zero());
        let best = cuttable.map(try_axis).min_by_key(|(axis, parts, _)| {
            6 * (parts[0].0.len() + parts[1].0.len()) + depths[*axis]
        });
        let Some((axis, parts, at)) =
            best.filter(|_| cuts.len() < MOST_CUTS && depths.iter().sum::<usize>() < DEEPEST)
        else {
            return Outcome::GaveUp;
        };
        cuts.push(Cut::Split {
            axis,
            at: Exact(at),
        });
        let mut depths = depths;
        depths[axis] += 1;
        pending.extend(
            parts
                .into_iter()
                .rev()
                .map(|(open, part)| (open, part, depths.clone())),
        );
    }
    Outcome::Proved(cuts)
}

/// A polynomial that passes on a cell passes on every part of it, so it need not be tried again.
fn unsettled<'a>(polynomials: &[&'a Polynomial], cell: &[Side]) -> Vec<&'a Polynomial> {
    polynomials
        .iter()
        .copied()
        .filter(|polynomial| !bernstein::is_positive(polynomial, cell))
        .collect()
}

/// A simple fraction near the middle, or nearer the low end of a range that spans magnitudes.
fn middle(range: &Interval) -> Rational {
    let wide = range.low.0 > Rational::ZERO && range.high.0 > &range.low.0 * ratio(16, 1);
    let (from, to) = if wide {
        (ratio(1, 8), ratio(1, 4))
    } else {
        (ratio(2, 5), ratio(3, 5))
    };
    Rational::simplest_in(range.at(&from), range.at(&to))
}

/// The centre and the corners, the latter moved just inside where an end is not part of the box.
fn probes(cell: &[Side]) -> impl Iterator<Item = Vec<Rational>> {
    let end = |side: &Side, upper: usize| {
        let inset = ratio(i64::from(!side.closed[upper]), 1 << 20);
        side.range.at(&if upper == 1 {
            Rational::ONE - inset
        } else {
            inset
        })
    };
    let corner = move |bits: usize| {
        cell.iter()
            .enumerate()
            .map(|(axis, side)| end(side, bits >> axis & 1))
            .collect()
    };
    std::iter::once(
        cell.iter()
            .map(|side| side.range.at(&ratio(1, 2)))
            .collect(),
    )
    .chain((0..1 << cell.len()).map(corner))
}
