//! Rewrites a factor so that a substitution has no triangle to solve within a panel.
//!
//! In a triangle each unknown waits for the one before, which on a thin graph is most of the time. So
//! a panel's own columns become one block of D. With L₁₁ and U₁₁ for its triangles, the rows below
//! then hold −L₂₁·L₁₁⁻¹, or the same for Uᵀ, and its own rows hold the transpose of (L₁₁·D·U₁₁)⁻¹.

use super::panel::{Panel, WIDEST};
use super::pattern::Pattern;
use crate::number::Number;
use a2dmm_solver::internal::Streamed;

/// `HEIGHT` neighbouring rows of a panel, column by column.
pub(super) type Tile<T, const WIDTH: usize, const HEIGHT: usize> = [[T; HEIGHT]; WIDTH];

type Square<T, const WIDTH: usize> = [[T; WIDTH]; WIDTH];

/// `sides` holds L, and unless it is the same Uᵀ, row by row and with 1/D on the diagonal.
#[inline(always)]
pub(super) fn rewrite<T: Number, const SIDES: usize>(
    pattern: &Pattern,
    sides: &mut [Streamed<T>; SIDES],
) {
    for panel in &pattern.panels {
        match (panel.width, pattern.has_pairs) {
            (1, _) => rewrite_panel::<T, SIDES, 1, 1>(panel, sides),
            (2, false) => rewrite_panel::<T, SIDES, 2, 1>(panel, sides),
            (2, true) => rewrite_panel::<T, SIDES, 2, 2>(panel, sides),
            (3, _) => rewrite_panel::<T, SIDES, 3, 1>(panel, sides),
            (_, false) => rewrite_panel::<T, SIDES, WIDEST, 1>(panel, sides),
            (_, true) => rewrite_panel::<T, SIDES, WIDEST, 2>(panel, sides),
        }
    }
}

#[inline(always)]
fn rewrite_panel<T: Number, const SIDES: usize, const WIDTH: usize, const HEIGHT: usize>(
    panel: &Panel,
    sides: &mut [Streamed<T>; SIDES],
) {
    let mut inverses = [[[T::from(0.0); WIDTH]; WIDTH]; SIDES];
    for (inverse, side) in inverses.iter_mut().zip(&*sides) {
        *inverse = inverse_of_triangle(side[panel.numbers()].as_chunks().0);
    }
    for (k, side) in sides.iter_mut().enumerate() {
        let lines = side[panel.numbers()].as_chunks_mut::<WIDTH>().0;
        let (top, below) = lines.split_at_mut(WIDTH);
        let across = &inverses[SIDES - 1 - k];
        let mut block = [[T::from(0.0); WIDTH]; WIDTH];
        for (i, line) in block.iter_mut().enumerate() {
            let weights = std::array::from_fn(|j| across[j][i] * top[j][j]);
            *line = combination(weights, &inverses[k]);
        }
        top.copy_from_slice(&block);
        for line in below {
            *line = combination(line.map(|entry| -entry), &inverses[k]);
        }
        if HEIGHT > 1 {
            for neighbours in lines.as_chunks_mut::<HEIGHT>().0 {
                to_tile(neighbours);
            }
        }
    }
}

/// Of the triangle with these entries below its diagonal, and ones on it.
#[inline(always)]
fn inverse_of_triangle<T: Number, const WIDTH: usize>(lines: &[[T; WIDTH]]) -> Square<T, WIDTH> {
    let mut inverse = [[T::from(0.0); WIDTH]; WIDTH];
    for i in 0..WIDTH {
        // The rows from this one on are still zero.
        inverse[i] = combination(lines[i].map(|entry| -entry), &inverse);
        inverse[i][i] = T::from(1.0);
    }
    inverse
}

/// Of a square's rows.
#[inline(always)]
fn combination<T: Number, const WIDTH: usize>(
    weights: [T; WIDTH],
    rows: &Square<T, WIDTH>,
) -> [T; WIDTH] {
    let mut sum = [T::from(0.0); WIDTH];
    for k in 0..WIDTH {
        for j in 0..WIDTH {
            sum[j] += weights[k] * rows[k][j];
        }
    }
    sum
}

#[inline(always)]
fn to_tile<T: Copy, const WIDTH: usize, const HEIGHT: usize>(lines: &mut [[T; WIDTH]; HEIGHT]) {
    let rows = *lines;
    for (place, entry) in lines.as_flattened_mut().iter_mut().enumerate() {
        *entry = rows[place % HEIGHT][place / HEIGHT];
    }
}
