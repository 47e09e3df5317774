//! The share of a box on which Theorem 2 holds, enclosed by interval arithmetic.
//!
//! With b = |1 − 2α| and k = |1 − 2εα|, the repaired theorem says that β₂ < β₁ exactly for μ between
//! (1 − b²)/(1 − kb) and 1 + b². So only the (ε, α) rectangle has to be subdivided.

use super::{Checked, Rejection, given, require};
use crate::exact::{Interval, Rational, ratio};
use dashu_base::Abs;
use std::collections::{BTreeMap, BinaryHeap};

/// Shares are rounded outwards to this grid, which keeps their sums short.
const GRID: u64 = 1 << 40;

/// The range of |1 − 2t| for t from `low` to `high`.
fn distance_from_half(low: &Rational, high: &Rational) -> [Rational; 2] {
    let [a, b] = [low, high].map(|t| (Rational::ONE - t - t).abs());
    let straddles = *low < ratio(1, 2) && ratio(1, 2) < *high;
    [if straddles { Rational::ZERO } else { a.clone().min(b.clone()) }, a.max(b)]
}

/// The least and the greatest share of `mu` that can hold over a cell.
fn share_over(mu: &Interval, epsilon: &Interval, alpha: &Interval) -> [Rational; 2] {
    let b = distance_from_half(&alpha.low.0, &alpha.high.0);
    let k = distance_from_half(&(&epsilon.low.0 * &alpha.low.0), &(&epsilon.high.0 * &alpha.high.0));
    let one = &Rational::ONE;
    // Side 0 takes every term at its least favourable end, and side 1 at its most favourable.
    [0, 1].map(|side| {
        let (square, room) = (&b[side] * &b[side], one - &k[1 - side] * &b[1 - side]);
        if room.is_zero() {
            return Rational::from(side);
        }
        let (from, to) = (((one - &square) / room).max(mu.low.0.clone()), (one + square).min(mu.high.0.clone()));
        ((to - from) / mu.width()).max(Rational::ZERO)
    })
}

/// An enclosure for the sides μ, ε, α within the claimed box. The cell with the most doubt is
/// quartered until the doubt is 0.95 % of the box.
pub fn theorem2_share(sides: &[Interval]) -> Interval {
    let (mut lower, mut upper, mut doubtful) = (Rational::ZERO, Rational::ZERO, BinaryHeap::new());
    let mut fresh = vec![(0, [0, 0])];
    loop {
        for (depth, corner) in fresh {
            let part = |k: usize| Interval::new(sides[k + 1].at(&ratio(corner[k], 1 << depth)), sides[k + 1].at(&ratio(corner[k] + 1, 1 << depth)));
            let [least, most] = share_over(&sides[0], &part(0), &part(1)).map(|share| share * ratio((GRID >> (2 * depth)) as i64, 1));
            let (least, most) = (Rational::from(least.floor()), Rational::from(most.ceil()));
            (lower, upper) = (lower + &least, upper + &most);
            doubtful.push((most - &least, least, depth, corner));
        }
        let done = &upper - &lower <= ratio(95 * GRID as i64, 10_000) || doubtful.len() > 1_000_000;
        let Some((doubt, least, depth, [i, j])) = doubtful.pop().filter(|cell| !done && cell.2 < 20) else { break };
        (lower, upper) = (lower - &least, upper - least - doubt);
        fresh = (0..4).map(|quarter| (depth + 1, [2 * i + quarter % 2, 2 * j + quarter / 2])).collect();
    }
    let [lower, upper] = [lower, upper].map(|share| share * ratio(10_000, GRID));
    Interval::new(lower.floor() * ratio(1, 10_000), upper.ceil() * ratio(1, 10_000))
}

pub fn check(ranges: &BTreeMap<String, Interval>, share: &Interval) -> Result<Checked, Rejection> {
    let (sides, words) = given::momentum_box(ranges)?;
    let found = theorem2_share(&sides);
    require(share.covers(&found), format!("interval arithmetic shows only that the share lies in [{found}]"))?;
    let statement = format!("Theorem 2 holds on a share in [{share}] of the box {words}");
    Ok(Checked { statement, rests_on: &["The eigenvalues of L", "The share of a box"] })
}
