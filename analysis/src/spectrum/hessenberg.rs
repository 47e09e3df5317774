//! The eigenvalues of a small Hessenberg matrix, by Francis' QR iteration.
//!
//! Arnoldi's method asks for these many times for each radius. At a few dozen rows faer's general
//! solver takes several times as long, which is most of the time of a small problem.

use a2dmm_solver::internal::{Fusing, checkpoint, fused};
use faer::MatRef;
use num_complex::Complex64;

/// The most sweeps for each row of the matrix. Two or three are usual.
pub(super) const SWEEPS_A_ROW: usize = 30;
/// Every so many sweeps without a split, other shifts break a possible cycle.
pub(super) const PATIENCE: usize = 10;

/// The first column of (H − a)(H − b), where a and b are the eigenvalues of H's last 2 × 2 block.
/// `h` gives the entries of H, which has `size` rows.
pub(super) fn shifted_column(
    h: impl Fn(usize, usize) -> f64,
    size: usize,
    is_stuck: bool,
) -> [f64; 3] {
    let last = size - 1;
    let (first_diagonal, second_diagonal, coupling) = if is_stuck {
        // LAPACK's exceptional shifts.
        let size = h(last, last - 1).abs() + h(last - 1, last - 2).abs();
        let diagonal = h(last, last) + 0.75 * size;
        (diagonal, diagonal, -0.4375 * size * size)
    } else {
        (
            h(last - 1, last - 1),
            h(last, last),
            h(last, last - 1) * h(last - 1, last),
        )
    };
    // Differences first, so that a cluster of eigenvalues does not drown in rounding.
    let from_first = h(0, 0) - first_diagonal;
    [
        from_first * (h(0, 0) - second_diagonal) - coupling + h(0, 1) * h(1, 0),
        h(1, 0) * (from_first + (h(1, 1) - second_diagonal)),
        h(1, 0) * h(2, 1),
    ]
}

/// A matrix row by row. With a spare row and column, the last reflection of a sweep is one of three
/// coordinates too.
struct Rows {
    entries: Vec<f64>,
    stride: usize,
}

impl Rows {
    fn at(&self, i: usize, j: usize) -> f64 {
        self.entries[i * self.stride + j]
    }

    /// The first row of the last block above `end` that has come loose.
    fn start_of_block(&self, end: usize) -> usize {
        let is_negligible = |&i: &usize| {
            let beside = self.at(i - 1, i - 1).abs() + self.at(i, i).abs();
            self.at(i, i - 1).abs() <= f64::EPSILON * beside.max(f64::EPSILON)
        };
        (1..end).rfind(is_negligible).unwrap_or(0)
    }

    /// Those of the 2 × 2 block that starts in this row.
    fn pair(&self, i: usize) -> [Complex64; 2] {
        let corner = self.at(i + 1, i + 1);
        let half = (self.at(i, i) - corner) / 2.0;
        let coupling = self.at(i, i + 1) * self.at(i + 1, i);
        let square = half * half + coupling;
        if square < 0.0 {
            let upper = Complex64::new(corner + half, (-square).sqrt());
            return [upper, upper.conj()];
        }
        // The other root follows from their product, in which nothing cancels.
        let far = half + square.sqrt().copysign(half);
        let near = if far == 0.0 { 0.0 } else { -coupling / far };
        [(corner + far).into(), (corner + near).into()]
    }

    /// A double step on one diagonal block. What lies outside the block is left behind.
    #[inline(always)]
    fn sweep(&mut self, fusing: Fusing, start: usize, end: usize, is_stuck: bool) {
        let stride = self.stride;
        let entry = |i, j| self.at(start + i, start + j);
        let [mut x, mut y, mut z] = shifted_column(entry, end - start, is_stuck);
        for k in start..end - 1 {
            if k > start {
                x = self.at(k, k - 1);
                y = self.at(k + 1, k - 1);
                z = if k + 2 < end {
                    self.at(k + 2, k - 1)
                } else {
                    0.0
                };
            }
            let length = (x * x + y * y + z * z).sqrt().copysign(x);
            if length == 0.0 {
                continue;
            }
            // I − τ·v·vᵀ with v = (1, v1, v2) maps (x, y, z) onto the first axis. The shares are −τ·v.
            let shares = [-(x + length) / length, -y / length, -z / length];
            let v1 = y / (x + length);
            let v2 = z / (x + length);
            let reflect = |a: &mut f64, b: &mut f64, c: &mut f64| {
                let along = fusing.mul_add(v2, *c, fusing.mul_add(v1, *b, *a));
                *a = fusing.mul_add(along, shares[0], *a);
                *b = fusing.mul_add(along, shares[1], *b);
                *c = fusing.mul_add(along, shares[2], *c);
            };
            let (first, rest) = self.entries[k * stride..].split_at_mut(stride);
            let (second, third) = rest.split_at_mut(stride);
            if k > start {
                first[k - 1] = -length;
                second[k - 1] = 0.0;
                third[k - 1] = 0.0;
            }
            let below = second[k..end].iter_mut().zip(&mut third[k..end]);
            for (a, (b, c)) in first[k..end].iter_mut().zip(below) {
                reflect(a, b, c);
            }
            let rows = &mut self.entries[start * stride..end.min(k + 4) * stride];
            for row in rows.chunks_exact_mut(stride) {
                if let [a, b, c, ..] = &mut row[k..] {
                    reflect(a, b, c);
                }
            }
        }
    }
}

/// `None` if an entry is not finite, or the iteration runs out of sweeps.
pub(super) fn eigenvalues(matrix: MatRef<f64>) -> Option<Vec<Complex64>> {
    checkpoint();
    let size = matrix.nrows();
    // With the largest entry near 1, no square overflows. A power of two rounds nothing.
    let unit = matrix
        .norm_max()
        .max(f64::MIN_POSITIVE)
        .log2()
        .round()
        .exp2();
    let mut rows = Rows {
        entries: vec![0.0; (size + 1) * (size + 1)],
        stride: size + 1,
    };
    for j in 0..size {
        for i in 0..size.min(j + 2) {
            let entry = Some(matrix[(i, j)] / unit).filter(|entry| entry.is_finite())?;
            rows.entries[i * rows.stride + j] = entry;
        }
    }
    let mut values = Vec::with_capacity(size);
    let mut sweeps_left = SWEEPS_A_ROW * size;
    let mut fruitless = 0;
    while values.len() < size {
        let end = size - values.len();
        let start = rows.start_of_block(end);
        match end - start {
            1 => values.push(rows.at(start, start).into()),
            2 => values.extend(rows.pair(start)),
            _ => {
                sweeps_left = sweeps_left.checked_sub(1)?;
                fruitless += 1;
                fused(
                    #[inline(always)]
                    |fusing| rows.sweep(fusing, start, end, fruitless % PATIENCE == 0),
                );
                continue;
            }
        }
        fruitless = 0;
    }
    Some(values.into_iter().map(|value| value * unit).collect())
}
