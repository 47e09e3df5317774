//! Forward and back substitution in a factor.

use super::blocks::Tile;
use super::branches::Branches;
use super::elimination::Factor;
use super::panel::{Panel, WIDEST};
use super::pattern::Pattern;
use crate::number::Number;
use a2dmm_solver::internal::{checkpoint, vectorised};
use std::array::from_fn;

impl<T: Number> Factor<'_, T> {
    /// Replaces `right` by (LDU)⁻¹·right.
    pub fn solve(&self, right: &mut [T]) {
        checkpoint();
        let Pattern { order, turns, .. } = self.pattern;
        let mut x: Vec<T> = order.iter().map(|&unknown| right[unknown]).collect();
        if let Some(branches) = &self.pattern.branches {
            self.solve_by_branches(branches, &mut x);
        } else {
            self.forward(&self.pattern.panels, &mut x);
            self.backward(&self.pattern.panels, &mut x);
        }
        for (entry, &turn) in right.iter_mut().zip(turns) {
            *entry = x[turn as usize];
        }
    }

    /// The second branch works on a copy, in which it collects its changes to the trunk. It does so
    /// on one thread too, which keeps the rounding the same.
    fn solve_by_branches(&self, branches: &Branches, x: &mut [T]) {
        let [first, second] = &branches.sides;
        let trunk = || branches.trunk.iter().flat_map(Panel::columns);
        let mut copy = x.to_vec();
        for row in trunk() {
            copy[row] = T::from(0.0);
        }
        rayon::join(
            || self.forward(first, x),
            || self.forward(second, &mut copy),
        );
        for row in trunk() {
            x[row] += copy[row];
        }
        self.forward(&branches.trunk, x);
        self.backward(&branches.trunk, x);
        for row in trunk() {
            copy[row] = x[row];
        }
        rayon::join(
            || self.backward(first, x),
            || self.backward(second, &mut copy),
        );
        for row in second.iter().flat_map(Panel::columns) {
            x[row] = copy[row];
        }
    }

    fn forward(&self, panels: &[Panel], x: &mut [T]) {
        let numbers = &self.sides[0][..];
        vectorised(
            #[inline(always)]
            || {
                for panel in panels {
                    let rows = &self.pattern.rows[panel.rows.clone()];
                    let numbers = &numbers[panel.numbers()];
                    match (panel.width, self.pattern.has_pairs) {
                        (1, _) => forward::<T, 1, 1>(rows, numbers, x),
                        (2, false) => forward::<T, 2, 1>(rows, numbers, x),
                        (2, true) => forward::<T, 2, 2>(rows, numbers, x),
                        (3, _) => forward::<T, 3, 1>(rows, numbers, x),
                        (_, false) => forward::<T, WIDEST, 1>(rows, numbers, x),
                        (_, true) => forward::<T, WIDEST, 2>(rows, numbers, x),
                    }
                }
            },
        );
    }

    fn backward(&self, panels: &[Panel], x: &mut [T]) {
        let numbers = &self.sides[self.sides.len() - 1][..];
        vectorised(
            #[inline(always)]
            || {
                for panel in panels.iter().rev() {
                    let rows = &self.pattern.rows[panel.rows.clone()];
                    let numbers = &numbers[panel.numbers()];
                    match (panel.width, self.pattern.has_pairs) {
                        (1, _) => backward::<T, 1, 1>(rows, numbers, x),
                        (2, false) => backward::<T, 2, 1>(rows, numbers, x),
                        (2, true) => backward::<T, 2, 2>(rows, numbers, x),
                        (3, _) => backward::<T, 3, 1>(rows, numbers, x),
                        (_, false) => backward::<T, WIDEST, 1>(rows, numbers, x),
                        (_, true) => backward::<T, WIDEST, 2>(rows, numbers, x),
                    }
                }
            },
        );
    }
}

/// A panel's tiles, each with its first row.
#[inline(always)]
fn tiles<'a, T, const WIDTH: usize, const HEIGHT: usize>(
    rows: &'a [u32],
    numbers: &'a [T],
) -> impl DoubleEndedIterator<Item = (usize, &'a Tile<T, WIDTH, HEIGHT>)> {
    let firsts = rows.as_chunks::<HEIGHT>().0.iter();
    let tiles = numbers.as_chunks::<HEIGHT>().0.as_chunks::<WIDTH>().0;
    firsts.map(|rows| rows[0] as usize).zip(tiles)
}

/// Takes a panel's share from the rows below it.
#[inline(always)]
fn forward<T: Number, const WIDTH: usize, const HEIGHT: usize>(
    rows: &[u32],
    numbers: &[T],
    x: &mut [T],
) {
    let own = &x[rows[0] as usize..][..WIDTH];
    let known: [T; WIDTH] = from_fn(|k| own[k]);
    for (row, tile) in tiles::<T, WIDTH, HEIGHT>(&rows[WIDTH..], &numbers[WIDTH * WIDTH..]) {
        let mut terms = *tile;
        for k in 0..WIDTH {
            for term in &mut terms[k] {
                *term *= known[k];
            }
        }
        let target = &mut x[row..row + HEIGHT];
        for i in 0..HEIGHT {
            target[i] += match terms[..] {
                [a, b, c, d] => (a[i] + c[i]) + (b[i] + d[i]),
                _ => (1..WIDTH).fold(terms[0][i], |sum, k| sum + terms[k][i]),
            };
        }
    }
}

/// Finds a panel's own unknowns.
#[inline(always)]
fn backward<T: Number, const WIDTH: usize, const HEIGHT: usize>(
    rows: &[u32],
    numbers: &[T],
    x: &mut [T],
) {
    // With single rows two sums take turns, so that an addition need not wait for the one before.
    let mut sum = [[T::from(0.0); HEIGHT]; WIDTH];
    let mut other = sum;
    for (row, tile) in tiles::<T, WIDTH, HEIGHT>(rows, numbers).rev() {
        let known = &x[row..row + HEIGHT];
        for k in 0..WIDTH {
            for i in 0..HEIGHT {
                sum[k][i] += tile[k][i] * known[i];
            }
        }
        if HEIGHT == 1 {
            std::mem::swap(&mut sum, &mut other);
        }
    }
    if HEIGHT > 1 {
        // Without this the compiler transposes every tile, to save doing so once at the end.
        sum = std::hint::black_box(sum);
    }
    let own = &mut x[rows[0] as usize..][..WIDTH];
    for k in 0..WIDTH {
        own[k] = match sum[k][..] {
            [upper, lower] => upper + lower,
            _ => sum[k][0] + other[k][0],
        };
    }
}
