//! Forward and back substitution in a factor.

use super::branches::Branches;
use super::elimination::Factor;
use super::panel::{Panel, WIDEST};
use crate::number::Number;
use a2dmm_solver::internal::{checkpoint, vectorised};
use std::array::from_fn;

impl<T: Number> Factor<'_, T> {
    /// Replaces `right` by (LDU)⁻¹·right.
    pub fn solve(&self, right: &mut [T]) {
        checkpoint();
        let order = &self.pattern.order;
        let mut x: Vec<T> = order.iter().map(|&unknown| right[unknown]).collect();
        if let Some(branches) = &self.pattern.branches {
            self.solve_by_branches(branches, &mut x);
        } else {
            self.forward(&self.pattern.panels, &mut x);
            self.backward(&self.pattern.panels, &mut x);
        }
        for (&unknown, x) in order.iter().zip(x) {
            right[unknown] = x;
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
                    match panel.width {
                        1 => self.forward_in::<1>(numbers, panel, x),
                        2 => self.forward_in::<2>(numbers, panel, x),
                        3 => self.forward_in::<3>(numbers, panel, x),
                        _ => self.forward_in::<WIDEST>(numbers, panel, x),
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
                    match panel.width {
                        1 => self.backward_in::<1>(numbers, panel, x),
                        2 => self.backward_in::<2>(numbers, panel, x),
                        3 => self.backward_in::<3>(numbers, panel, x),
                        _ => self.backward_in::<WIDEST>(numbers, panel, x),
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn forward_in<const WIDTH: usize>(&self, numbers: &[T], panel: &Panel, x: &mut [T]) {
        let (top, lines) = panel.lines::<T, WIDTH>(numbers);
        let own = &mut x[panel.first..][..WIDTH];
        let mut known: [T; WIDTH] = from_fn(|i| own[i]);
        for i in 0..WIDTH {
            for k in 0..i {
                known[i] -= top[i][k] * known[k];
            }
            own[i] = known[i] * top[i][i];
        }
        for (&row, line) in self.pattern.below(panel).iter().zip(lines) {
            let mut terms = *line;
            for k in 0..WIDTH {
                terms[k] *= known[k];
            }
            let sum = match terms[..] {
                [a, b, c, d] => (a + c) + (b + d),
                _ => (1..WIDTH).fold(terms[0], |sum, k| sum + terms[k]),
            };
            x[row as usize] -= sum;
        }
    }

    #[inline(always)]
    fn backward_in<const WIDTH: usize>(&self, numbers: &[T], panel: &Panel, x: &mut [T]) {
        let (top, lines) = panel.lines::<T, WIDTH>(numbers);
        // Two sums take turns, so that an addition need not wait for the one before.
        let mut sum = [T::from(0.0); WIDTH];
        let mut other = sum;
        for (&row, line) in self.pattern.below(panel).iter().zip(lines).rev() {
            let known = x[row as usize];
            for k in 0..WIDTH {
                sum[k] += line[k] * known;
            }
            std::mem::swap(&mut sum, &mut other);
        }
        let own = &mut x[panel.first..][..WIDTH];
        let mut found: [T; WIDTH] = from_fn(|k| own[k] - (sum[k] + other[k]));
        for i in (1..WIDTH).rev() {
            for k in 0..i {
                found[k] -= top[i][k] * found[i];
            }
        }
        own.copy_from_slice(&found);
    }
}
