//! Splits a large matrix into small blocks that together have its eigenvalues.
//!
//! faer takes minutes over a few thousand rows, in one call that nothing can stop. So the same QR
//! iteration is started here, with a checkpoint in each sweep, and faer gets each block that comes
//! loose. The inner loops are inlined into pulp's dispatch, which compiles them for the processor's
//! vector instructions.

use super::hessenberg::{PATIENCE, SWEEPS_A_ROW, shifted_column};
use crate::number::add_multiple;
use a2dmm_solver::internal::{checkpoint, vectorised};
use faer::{ColRef, Mat};
use std::ops::Range;

/// The bulge is chased this far before the columns to its right catch up, each in one visit to
/// memory.
const STRETCH: usize = 64;
/// So many of them catch up together, since each reflection in one column must wait for the one
/// before.
const ABREAST: usize = 16;

/// Turns `x` into a v that starts with 1, and returns τ, such that I − τ·v·vᵀ maps the old `x` onto
/// the first axis.
fn reflector(x: &mut [f64]) -> f64 {
    let largest = x
        .iter()
        .fold(0.0, |largest, entry| entry.abs().max(largest));
    if largest == 0.0 {
        return 0.0;
    }
    for entry in x.iter_mut() {
        *entry /= largest;
    }
    let length = x
        .iter()
        .map(|entry| entry * entry)
        .sum::<f64>()
        .sqrt()
        .copysign(x[0]);
    let head = x[0] + length;
    x[0] = 1.0;
    for entry in &mut x[1..] {
        *entry /= head;
    }
    head / length
}

/// A similar matrix that is zero below its first subdiagonal.
#[inline(always)]
fn to_hessenberg(matrix: &mut Mat<f64>) {
    let size = matrix.nrows();
    for next in 1..size.saturating_sub(1) {
        checkpoint();
        let mut v = matrix.col_as_slice(next - 1)[next..].to_vec();
        let tau = reflector(&mut v);
        let mut image = vec![0.0; size];
        for j in next - 1..size {
            let below = &mut matrix.col_as_slice_mut(j)[next..];
            let along = ColRef::from_slice(&v).transpose() * ColRef::from_slice(below);
            add_multiple(below, -tau * along, &v);
            if j >= next {
                add_multiple(&mut image, v[j - next], matrix.col_as_slice(j));
            }
        }
        for j in next..size {
            add_multiple(matrix.col_as_slice_mut(j), -tau * v[j - next], &image);
        }
        matrix.col_as_slice_mut(next - 1)[next + 1..].fill(0.0);
    }
}

/// The reflection of three neighbouring coordinates that maps some vector onto the first of them.
struct Reflection {
    first: usize,
    v: [f64; 3],
    tau: f64,
}

impl Reflection {
    fn new(first: usize, mut v: [f64; 3]) -> Self {
        let tau = reflector(&mut v);
        Self { first, v, tau }
    }

    #[inline(always)]
    fn apply(&self, [x, y, z]: [&mut f64; 3]) {
        let along = self.tau * (*x + self.v[1] * *y + self.v[2] * *z);
        *x -= along;
        *y -= along * self.v[1];
        *z -= along * self.v[2];
    }

    #[inline(always)]
    fn on_columns(&self, columns: &mut [Vec<f64>]) {
        for column in columns {
            if let [x, y, z, ..] = &mut column[self.first..] {
                self.apply([x, y, z]);
            }
        }
    }

    #[inline(always)]
    fn on_rows(&self, columns: &mut [Vec<f64>], rows: Range<usize>) {
        if let [x, y, z, ..] = &mut columns[self.first..] {
            for ((x, y), z) in x[rows.clone()]
                .iter_mut()
                .zip(&mut y[rows.clone()])
                .zip(&mut z[rows])
            {
                self.apply([x, y, z]);
            }
        }
    }
}

/// Francis' double step on one diagonal block of a Hessenberg matrix. What lies outside the block
/// is left behind.
#[inline(always)]
fn sweep(columns: &mut [Vec<f64>], block: Range<usize>, is_stuck: bool) {
    let Range { start, end } = block;
    let entry = |i: usize, j: usize| columns[start + j][start + i];
    let mut bulge = shifted_column(entry, end - start, is_stuck);
    for from in (start..end - 1).step_by(STRETCH) {
        let reach = end.min(from + STRETCH + 2);
        let mut reflections = Vec::new();
        for k in from..(from + STRETCH).min(end - 1) {
            let reflection = Reflection::new(k, bulge);
            reflection.on_columns(&mut columns[k.saturating_sub(1).max(start)..reach]);
            if k > start {
                columns[k - 1][k + 1..k + 3].fill(0.0);
            }
            reflection.on_rows(columns, start..end.min(k + 4));
            reflections.push(reflection);
            bulge = [1, 2, 3].map(|i| if k + i < end { columns[k][k + i] } else { 0.0 });
        }
        for group in columns[reach..end].chunks_mut(ABREAST) {
            for reflection in &reflections {
                reflection.on_columns(group);
            }
        }
    }
}

/// Blocks of at most `most` rows, which is 2 or more. `None` if the iteration runs out of sweeps.
pub(super) fn blocks(mut matrix: Mat<f64>, most: usize) -> Option<Vec<Mat<f64>>> {
    vectorised(
        #[inline(always)]
        || to_hessenberg(&mut matrix),
    );
    // The reduction has already changed every entry by about this much.
    let negligible = f64::EPSILON * matrix.norm_max();
    let mut end = matrix.nrows();
    // With a spare row and column, the last reflection of a sweep is one of three coordinates too.
    let mut columns = vec![vec![0.0; end + 1]; end + 1];
    for (j, column) in columns[..end].iter_mut().enumerate() {
        column[..end].copy_from_slice(matrix.col_as_slice(j));
    }
    drop(matrix);
    let mut blocks = Vec::new();
    let mut sweeps_left = SWEEPS_A_ROW * end;
    let mut fruitless = 0;
    while end > 0 {
        checkpoint();
        let start = (1..end)
            .rfind(|&i| columns[i - 1][i].abs() <= negligible)
            .unwrap_or(0);
        if end - start <= most {
            blocks.push(Mat::from_fn(end - start, end - start, |i, j| {
                columns[start + j][start + i]
            }));
            end = start;
            fruitless = 0;
        } else {
            sweeps_left = sweeps_left.checked_sub(1)?;
            fruitless += 1;
            vectorised(
                #[inline(always)]
                || sweep(&mut columns, start..end, fruitless % PATIENCE == 0),
            );
        }
    }
    Some(blocks)
}
