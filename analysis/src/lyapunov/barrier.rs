//! Finds x with Σ x_k·F_k ≻ 0, for a few symmetric matrices of about a dozen rows.
//!
//! The semidefinite solvers on crates.io need a system BLAS. At this size a plain barrier method is
//! enough, since the exact checker has the last word. It lowers t in Σ x_k·F_k + t·I ≻ 0 with
//! ‖x‖ < 1, along the central path, until t is negative or cannot be.

use crate::number::add_multiple;
use a2dmm_solver::internal::{checkpoint, vectorised};

/// Added to the diagonal, as a share, so that Newton's matrix stays definite under rounding.
const RIDGE: f64 = 1e-14;
const MOST_STEPS: usize = 400;
/// With a Newton decrement below this a point is central, and the weight of t grows by `GROWTH`.
const CENTRAL: f64 = 0.7;
const GROWTH: f64 = 16.0;
/// x = 0 is always feasible with t = 0, so only a vanishing gap shows that nothing better is.
const LARGEST_WEIGHT: f64 = 1e13;

/// A square matrix, row by row.
pub(super) type Square = Vec<Vec<f64>>;

/// A lower Cholesky factor, row by row.
struct Factor {
    size: usize,
    entries: Vec<f64>,
}

impl Factor {
    /// From the lower triangle. `None` unless the matrix is positive definite.
    fn new(size: usize, mut entries: Vec<f64>) -> Option<Self> {
        for i in 0..size {
            let (above, row) = entries.split_at_mut(i * size);
            for (j, earlier) in above.chunks_exact(size).enumerate() {
                row[j] = (row[j] - dot(&row[..j], earlier)) / earlier[j];
            }
            row[i] = Some(row[i] - dot(&row[..i], row))
                .filter(|rest| *rest > 0.0)?
                .sqrt();
        }
        Some(Self { size, entries })
    }

    fn at(&self, i: usize, j: usize) -> f64 {
        self.entries[i * self.size + j]
    }

    fn log_determinant(&self) -> f64 {
        2.0 * (0..self.size).map(|i| self.at(i, i)).product::<f64>().ln()
    }

    /// Replaces the `rows`, which are equally long, by L⁻¹ times them. There may be fewer of them
    /// than L has.
    #[inline(always)]
    fn forward(&self, rows: &mut [f64], length: usize) {
        for i in 0..rows.len() / length {
            let (above, row) = rows.split_at_mut(i * length);
            let row = &mut row[..length];
            for (j, earlier) in above.chunks_exact(length).enumerate() {
                add_multiple(row, -self.at(i, j), earlier);
            }
            let inverse = 1.0 / self.at(i, i);
            for entry in row {
                *entry *= inverse;
            }
        }
    }

    fn backward(&self, vector: &mut [f64]) {
        for i in (0..self.size).rev() {
            let known: f64 = (i + 1..self.size).map(|k| self.at(k, i) * vector[k]).sum();
            vector[i] = (vector[i] - known) / self.at(i, i);
        }
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// A diagonal block that all the matrices share.
struct Block {
    size: usize,
    /// For each place, row by row, its value in each F_k and then in I.
    places: Vec<f64>,
}

impl Block {
    fn factor(&self, x: &[f64]) -> Option<Factor> {
        let mut entries = vec![0.0; self.size * self.size];
        let places = self.places.chunks_exact(self.size * x.len());
        for (i, (row, places)) in entries.chunks_exact_mut(self.size).zip(places).enumerate() {
            for (entry, place) in row[..=i].iter_mut().zip(places.chunks_exact(x.len())) {
                *entry = dot(x, place);
            }
        }
        Factor::new(self.size, entries)
    }

    /// Adds the derivatives of −ln det at a point where the block has this factor. They are the
    /// traces and the inner products of the matrices L⁻¹·F_k·L⁻ᵀ.
    #[inline(always)]
    fn add_derivatives(&self, factor: &Factor, slope: &mut [f64], curvature: &mut [f64]) {
        let count = slope.len();
        let mut white = self.places.clone();
        factor.forward(&mut white, self.size * count);
        for (i, row) in white.chunks_exact_mut(self.size * count).enumerate() {
            let to_the_diagonal = &mut row[..(i + 1) * count];
            factor.forward(to_the_diagonal, count);
            add_multiple(slope, -1.0, &to_the_diagonal[i * count..]);
            for (j, place) in to_the_diagonal.chunks_exact(count).enumerate() {
                let copies = if i == j { 1.0 } else { 2.0 };
                for (line, value) in curvature.chunks_exact_mut(count).zip(place) {
                    add_multiple(line, copies * value, place);
                }
            }
        }
    }
}

/// The diagonal blocks of the matrices, each divided by its scale.
fn blocks(basis: &[Square], scales: &[f64]) -> Vec<Block> {
    let size = basis[0].len();
    let mut blocks = Vec::new();
    let mut start = 0;
    for end in 1..=size {
        let reaches_back = |row: &Vec<f64>| row[start..end].iter().any(|entry| *entry != 0.0);
        if basis
            .iter()
            .any(|matrix| matrix[end..].iter().any(reaches_back))
        {
            continue;
        }
        let mut places = Vec::new();
        for i in start..end {
            for j in start..end {
                places.extend(
                    basis
                        .iter()
                        .zip(scales)
                        .map(|(matrix, scale)| matrix[i][j] / scale),
                );
                places.push(f64::from(i == j));
            }
        }
        blocks.push(Block {
            size: end - start,
            places,
        });
        start = end;
    }
    blocks
}

/// A point inside the constraints.
struct Point {
    /// x, and then t.
    unknowns: Vec<f64>,
    factors: Vec<Factor>,
    /// 1 − ‖x‖².
    room: f64,
    barrier: f64,
}

impl Point {
    fn new(blocks: &[Block], unknowns: Vec<f64>) -> Option<Self> {
        let x = &unknowns[..unknowns.len() - 1];
        let room = Some(1.0 - dot(x, x)).filter(|room| *room > 0.0)?;
        let factors: Option<Vec<_>> = blocks.iter().map(|block| block.factor(&unknowns)).collect();
        let factors = factors?;
        Some(Self {
            barrier: -room.ln() - factors.iter().map(Factor::log_determinant).sum::<f64>(),
            unknowns,
            factors,
            room,
        })
    }

    fn t(&self) -> f64 {
        self.unknowns[self.unknowns.len() - 1]
    }

    /// The barrier's gradient, and the factor of its Hessian.
    fn derivatives(&self, blocks: &[Block]) -> Option<(Vec<f64>, Factor)> {
        let count = self.unknowns.len();
        let mut slope = vec![0.0; count];
        let mut curvature = vec![0.0; count * count];
        vectorised(
            #[inline(always)]
            || {
                for (block, factor) in blocks.iter().zip(&self.factors) {
                    block.add_derivatives(factor, &mut slope, &mut curvature);
                }
            },
        );
        for entry in curvature.iter_mut().step_by(count + 1) {
            *entry *= 1.0 + RIDGE;
        }
        let x = &self.unknowns[..count - 1];
        for (k, line) in curvature.chunks_exact_mut(count).take(x.len()).enumerate() {
            slope[k] += 2.0 * x[k] / self.room;
            line[k] += 2.0 / self.room;
            add_multiple(line, 4.0 * x[k] / (self.room * self.room), x);
        }
        Some((slope, Factor::new(count, curvature)?))
    }

    /// The best of a few points against Newton's `step`. The damped one cannot leave the domain of
    /// a self-concordant barrier, but is mostly far too timid.
    fn moved(&self, blocks: &[Block], step: &[f64], decrement: f64, weight: f64) -> Option<Self> {
        let at = |share: f64| {
            let mut unknowns = self.unknowns.clone();
            add_multiple(&mut unknowns, -share, step);
            Self::new(blocks, unknowns)
        };
        let value = |point: &Self| weight * point.t() + point.barrier;
        let mut share = 1.0 / (1.0 + decrement);
        let mut best = at(share)?;
        for factor in [2.0, 1.3, 1.1] {
            while share * factor <= 1.2
                && let Some(further) =
                    at(share * factor).filter(|point| value(point) < value(&best))
            {
                share *= factor;
                best = further;
            }
        }
        Some(best)
    }
}

pub(super) fn feasible(basis: &[Square]) -> Option<Vec<f64>> {
    let norm = |matrix: &Square| matrix.iter().map(|row| dot(row, row)).sum::<f64>().sqrt();
    let scales: Vec<f64> = basis
        .iter()
        .map(|matrix| norm(matrix).max(f64::MIN_POSITIVE))
        .collect();
    let blocks = blocks(basis, &scales);
    let mut point = Point::new(&blocks, [vec![0.0; basis.len()], vec![1.0]].concat())?;
    let mut weight = basis[0].len() as f64;
    for _ in 0..MOST_STEPS {
        checkpoint();
        let (slope, curvature) = point.derivatives(&blocks)?;
        let (mut step, decrement) = loop {
            let mut step = slope.clone();
            step[basis.len()] += weight;
            curvature.forward(&mut step, 1);
            let decrement = dot(&step, &step).sqrt();
            if decrement >= CENTRAL {
                break (step, decrement);
            }
            weight = Some(GROWTH * weight).filter(|weight| *weight < LARGEST_WEIGHT)?;
        };
        curvature.backward(&mut step);
        point = point.moved(&blocks, &step, decrement, weight)?;
        if point.t() < 0.0 {
            return Some(
                point
                    .unknowns
                    .iter()
                    .zip(&scales)
                    .map(|(x, scale)| x / scale)
                    .collect(),
            );
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    /// P ≻ 0 with r²·P − AᵀPA ≻ 0 exists just if r is above A's radius, which is 0.9 here.
    #[test]
    fn it_finds_a_lyapunov_function_just_above_the_radius_and_none_below() {
        let a = [[0.9, 5.0], [0.0, -0.5]];
        let basis = |rate: f64| {
            [(0, 0), (1, 1), (0, 1)].map(|(k, l)| {
                let p = |i: usize, j: usize| f64::from((i, j) == (k, l) || (j, i) == (k, l));
                let mut matrix = vec![vec![0.0; 4]; 4];
                for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                    let next = |(m, n): (usize, usize)| a[m][i] * p(m, n) * a[n][j];
                    let next: f64 = [(0, 0), (0, 1), (1, 0), (1, 1)].map(next).iter().sum();
                    matrix[i][j] = rate * rate * p(i, j) - next;
                    matrix[2 + i][2 + j] = p(i, j);
                }
                matrix
            })
        };
        let p = feasible(&basis(0.900001)).unwrap();
        assert!(p[0] > 0.0 && p[0] * p[1] > p[2] * p[2]);
        assert_eq!(feasible(&basis(0.899999)), None);
    }
}
