//! The logistic gradient of many dense rows, which is bound by memory.
//!
//! Each row is read from memory once, and used again from the cache. A turn of the loop takes the
//! margins of some rows, and the gradient of those from the batch before. So the loads never wait for
//! an exponential.

use pulp::{Simd, WithSimd};
use std::f64::consts::LOG2_E;

/// The rows of a turn. They lie in distant stretches, which keeps more loads in flight than
/// neighbours do.
const ABREAST: usize = 4;
/// The turns whose exponentials are taken together. One alone would mostly wait for itself.
const TURNS: usize = 2;
/// The rows of those turns.
pub(super) const BATCH: usize = ABREAST * TURNS;

/// 1 / (1 + e^−t), with an exponent that is never positive, so that it cannot overflow.
pub(super) fn sigmoid(t: f64) -> f64 {
    let small = (-t.abs()).exp();
    if t >= 0.0 {
        1.0 / (1.0 + small)
    } else {
        small / (1.0 + small)
    }
}

/// e^−|t|, to a few units in the last place. The library's takes one number at a time, and no loads
/// are in flight meanwhile.
#[inline(always)]
fn decay(t: f64) -> f64 {
    /// Adding it rounds to a whole number, which then stands in the lowest bits.
    const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
    /// ln 2 in two parts. Small multiples of the first are exact.
    const LN_2: [f64; 2] = [0.693_359_375, -2.121_944_400_546_905_8e-4];
    /// Beyond this the result is below the least normal number.
    const FURTHEST: f64 = 708.0;
    let exponent = if t.abs() > FURTHEST {
        -FURTHEST
    } else {
        -t.abs()
    };
    let rounded = exponent * LOG2_E + ROUNDER;
    let halvings = rounded - ROUNDER;
    let rest = (exponent - halvings * LN_2[0]) - halvings * LN_2[1];
    // Taylor's series of cosh and sinh, which do not wait for each other.
    let square = rest * rest;
    let mut even = 1.0;
    let mut odd = 1.0;
    for k in [12.0, 10.0, 8.0, 6.0, 4.0, 2.0] {
        even = 1.0 + even * (square * (1.0 / (k * (k - 1.0))));
        odd = 1.0 + odd * (square * (1.0 / (k * (k + 1.0))));
    }
    (even + rest * odd) * f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52)
}

/// The derivatives of the loss by the margins.
#[inline(always)]
fn slopes_at(margins: &[f64], labels: &[f64], slopes: &mut [f64]) {
    for r in 0..BATCH {
        let small = decay(margins[r]);
        let share = if labels[r] * margins[r] > 0.0 {
            small
        } else {
            1.0
        };
        slopes[r] = -labels[r] * share / (1.0 + small);
    }
}

/// Adds to `gradient`. The rows, each followed by its label, are a positive multiple of
/// [`BATCH`].
pub(super) struct DenseRows<'a> {
    pub rows: &'a [f64],
    pub x: &'a [f64],
    pub gradient: &'a mut [f64],
}

impl WithSimd for DenseRows<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) {
        let Self { rows, x, gradient } = self;
        let n = x.len();
        let turns = rows.len() / (n + 1) / ABREAST;
        let mut margins = [[0.0; ABREAST]; TURNS];
        let mut labels = [[0.0; ABREAST]; TURNS];
        let mut slopes = [[0.0; ABREAST]; TURNS];
        // The first batch adds its rows with no weight, and one more batch reads the last again.
        for first in (0..=turns).step_by(TURNS) {
            for k in 0..TURNS {
                let new = rows_of(rows, n, turns, first.min(turns - TURNS) + k);
                let old = rows_of(rows, n, turns, first.saturating_sub(TURNS) + k);
                margins[k] = pass(simd, new, x, old, slopes[k], gradient);
                for r in 0..ABREAST {
                    labels[k][r] = new[r][n];
                }
            }
            slopes_at(
                margins.as_flattened(),
                labels.as_flattened(),
                slopes.as_flattened_mut(),
            );
        }
    }
}

/// The rows of one of so many turns. Each has n entries and its label.
#[inline(always)]
fn rows_of(rows: &[f64], n: usize, turns: usize, turn: usize) -> [&[f64]; ABREAST] {
    let mut chosen = [rows; ABREAST];
    for (r, row) in chosen.iter_mut().enumerate() {
        *row = &rows[(turn + r * turns) * (n + 1)..][..n + 1];
    }
    chosen
}

/// Returns the products of the `new` rows with `x`, and adds the `old` rows with their `weights` to
/// `gradient`.
#[inline(always)]
fn pass<V: Simd>(
    simd: V,
    new: [&[f64]; ABREAST],
    x: &[f64],
    old: [&[f64]; ABREAST],
    weights: [f64; ABREAST],
    gradient: &mut [f64],
) -> [f64; ABREAST] {
    let wide_x = V::as_simd_f64s(x).0;
    let count = wide_x.len();
    let wide_gradient = &mut V::as_mut_simd_f64s(gradient).0[..count];
    let mut wide_new = [wide_x; ABREAST];
    let mut wide_old = [wide_x; ABREAST];
    let mut wide_weights = [simd.splat_f64s(0.0); ABREAST];
    for r in 0..ABREAST {
        wide_new[r] = &V::as_simd_f64s(new[r]).0[..count];
        wide_old[r] = &V::as_simd_f64s(old[r]).0[..count];
        wide_weights[r] = simd.splat_f64s(weights[r]);
    }
    let mut sums = [simd.splat_f64s(0.0); ABREAST];
    for k in 0..count {
        // Read forwards, the old rows would lead the processor's prefetcher astray.
        let back = count - 1 - k;
        let mut entries = wide_gradient[back];
        for r in 0..ABREAST {
            sums[r] = simd.mul_add_f64s(wide_new[r][k], wide_x[k], sums[r]);
            entries = simd.mul_add_f64s(wide_old[r][back], wide_weights[r], entries);
        }
        wide_gradient[back] = entries;
    }
    let mut products = [0.0; ABREAST];
    for r in 0..ABREAST {
        products[r] = simd.reduce_sum_f64s(sums[r]);
    }
    for k in count * V::F64_LANES..x.len() {
        let mut added = 0.0;
        for r in 0..ABREAST {
            products[r] += new[r][k] * x[k];
            added += weights[r] * old[r][k];
        }
        gradient[k] += added;
    }
    products
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exponential_is_the_library_s() {
        for k in -200_000..=200_000 {
            let t = 708.0 * (f64::from(k) / 200_000.0).powi(3);
            let error = decay(t) / (-t.abs()).exp() - 1.0;
            assert!(error.abs() <= 3.0 * f64::EPSILON, "{t}: {error}");
        }
        for t in [709.0, -1e300, f64::INFINITY] {
            assert!((0.0..1e-307).contains(&decay(t)));
        }
        assert!(decay(f64::NAN).is_nan());
    }
}
