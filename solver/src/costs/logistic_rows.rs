//! The logistic gradient of many dense rows, which is bound by memory.
//!
//! Each row is read from memory once, and used again from the cache. A turn of the loop takes the
//! margins of some rows, the slopes of those from the turn before, and the gradient of those from
//! the turn before that. So the loads never wait for an exponential.

use pulp::{Simd, WithSimd};

/// The rows of a turn. They lie in distant stretches, which keeps more loads in flight than
/// neighbours do.
pub(super) const ABREAST: usize = 4;

/// 1 / (1 + e^−t), with an exponent that is never positive, so that it cannot overflow.
pub(super) fn sigmoid(t: f64) -> f64 {
    let small = (-t.abs()).exp();
    if t >= 0.0 {
        1.0 / (1.0 + small)
    } else {
        small / (1.0 + small)
    }
}

/// Adds to `gradient`. The rows, each followed by its label, are a positive multiple of
/// [`ABREAST`].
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
        let mut margins = [0.0; ABREAST];
        // The first two turns add their rows with no weight, and the last two read theirs again.
        let mut slopes = [0.0; ABREAST];
        for turn in 0..turns + 2 {
            let weights = slopes;
            if (1..=turns).contains(&turn) {
                for (r, row) in rows_of(rows, n, turns, turn - 1).into_iter().enumerate() {
                    slopes[r] = -row[n] * sigmoid(-row[n] * margins[r]);
                }
            }
            let new = rows_of(rows, n, turns, turn.min(turns - 1));
            let old = rows_of(rows, n, turns, turn.saturating_sub(2));
            margins = pass(simd, new, x, old, weights, gradient);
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
        let mut entries = wide_gradient[k];
        for r in 0..ABREAST {
            sums[r] = simd.mul_add_f64s(wide_new[r][k], wide_x[k], sums[r]);
            entries = simd.mul_add_f64s(wide_old[r][k], wide_weights[r], entries);
        }
        wide_gradient[k] = entries;
    }
    let mut products = [0.0; ABREAST];
    for r in 0..ABREAST {
        let mut rest = 0.0;
        for k in count * V::F64_LANES..x.len() {
            rest += new[r][k] * x[k];
            gradient[k] += weights[r] * old[r][k];
        }
        products[r] = simd.reduce_sum_f64s(sums[r]) + rest;
    }
    products
}
