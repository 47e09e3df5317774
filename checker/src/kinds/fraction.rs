//! The share of a box on which Theorem 2 holds, enclosed by interval arithmetic.
//!
//! With b = |1 − 2α| and k = |1 − 2εα|, the repaired theorem says that β₂ < β₁ exactly for μ between
//! (1 − b²)/(1 − kb) and 1 + b². So only the (ε, α) rectangle has to be subdivided.

use crate::exact::{Interval, Rational, ratio};
use crate::given;
use crate::verdict::{Checked, Rejection, require};
use std::collections::{BTreeMap, BinaryHeap};

/// Numbers are whole multiples of 1/`ONE`, rounded outwards. None is above 2, so products fit.
const ONE: i128 = 1 << 60;
/// A lower and an upper bound.
type Bounds = [i128; 2];

fn bounds(value: &Rational) -> Bounds {
    let scaled = value * Rational::from(ONE);
    [scaled.floor(), scaled.ceil()].map(|end| end.try_into().expect("the claimed box is small"))
}

fn divide_up(top: i128, bottom: i128) -> i128 {
    -(-top).div_euclid(bottom)
}

/// Of two numbers that are not negative.
fn times(a: Bounds, b: Bounds) -> Bounds {
    [a[0] * b[0] / ONE, divide_up(a[1] * b[1], ONE)]
}

/// |1 − 2t|.
fn distance_from_half([low, high]: Bounds) -> Bounds {
    [(ONE - 2 * high).max(2 * low - ONE).max(0), (ONE - 2 * low).max(2 * high - ONE)]
}

/// The share of μ's side, whose ends are `low` and `high`, that holds at any point of a cell.
fn share_over([low, high]: [Bounds; 2], epsilon: Bounds, alpha: Bounds) -> Bounds {
    let b = distance_from_half(alpha);
    let (square, swing) = (times(b, b), times(distance_from_half(times(epsilon, alpha)), b));
    let from = [
        (ONE - square[1]) * ONE / (ONE - swing[0]).max(1),
        if swing[1] < ONE { divide_up((ONE - square[0]) * ONE, ONE - swing[1]).min(2 * ONE) } else { 2 * ONE },
    ];
    let to = square.map(|square| ONE + square);
    let most_lost = (from[1] - low[0]).max(0) + (high[1] - to[0]).max(0);
    let most_kept = (to[1].min(high[1]) - from[0].max(low[0])).max(0);
    let share = |length: i128| divide_up(length * ONE, (high[0] - low[1]).max(1)).min(ONE);
    [ONE - share(most_lost), share(most_kept)]
}

/// An enclosure for the sides μ, ε, α within the claimed box. The cell with the most doubt is
/// quartered until the doubt is 0.95 % of the box.
pub fn theorem2_share(sides: &[Interval]) -> Interval {
    let [mu, epsilon, alpha] = [0, 1, 2].map(|k| [bounds(&sides[k].low.0), bounds(&sides[k].high.0)]);
    let (mut lower, mut upper, mut doubtful) = (0, 0, BinaryHeap::new());
    let mut fresh = vec![(0, [0, 0])];
    loop {
        for (depth, [i, j]) in fresh {
            let parts: i128 = 1 << depth;
            let part = |[low, high]: [Bounds; 2], k: i128| {
                [
                    (low[0] * (parts - k) + high[0] * k) / parts,
                    divide_up(low[1] * (parts - k - 1) + high[1] * (k + 1), parts),
                ]
            };
            let [least, most] = share_over(mu, part(epsilon, i), part(alpha, j));
            let (least, most) = (least / (parts * parts), divide_up(most, parts * parts));
            (lower, upper) = (lower + least, upper + most);
            doubtful.push((most - least, least, depth, [i, j]));
        }
        let done = 10_000 * (upper - lower) <= 95 * ONE || doubtful.len() > 4_000_000;
        let Some((doubt, least, depth, [i, j])) = doubtful.pop().filter(|cell| !done && cell.2 < 24) else { break };
        (lower, upper) = (lower - least, upper - least - doubt);
        fresh = (0..4).map(|quarter| (depth + 1, [2 * i + quarter % 2, 2 * j + quarter / 2])).collect();
    }
    let [lower, upper] = [lower * 10_000 / ONE, divide_up(upper * 10_000, ONE).min(10_000)];
    Interval::new(ratio(lower as i64, 10_000), ratio(upper as i64, 10_000))
}

pub fn check(ranges: &BTreeMap<String, Interval>, share: &Interval) -> Result<Checked, Rejection> {
    let (sides, words) = given::momentum_box(ranges)?;
    let found = theorem2_share(&sides);
    require(share.covers(&found), format!("interval arithmetic shows only that the share lies in [{found}]"))?;
    let statement = format!(
        "Theorem 2, with the root at 1 set aside for both algorithms, holds on a share in [{share}] of the box {words}"
    );
    Ok(Checked::new(statement, &["The eigenvalues of L", "The share of a box"]))
}
