//! Weighted sums of the rows' outer products, which are the Hessians of a linear model.

use super::rows::Rows;
use crate::abandon::checkpoint;
use crate::vectors::vectorised;

/// So many dense rows share one pass over the matrix.
const ABREAST: usize = 4;

/// Writes 2C·I + Σ weight(row)·row·rowᵀ to the n × n matrix `out`. `weight` gets a row's columns and
/// their values.
///
/// Each entry adds its terms in the order of the rows, so it is the same on every processor.
pub(super) fn gram(
    rows: &Rows,
    n: usize,
    regularization: f64,
    weight: impl Fn(&[u32], &[f64]) -> f64,
    out: &mut [f64],
) {
    out.fill(0.0);
    for entry in out.iter_mut().step_by(n + 1) {
        *entry = 2.0 * regularization;
    }
    let all: Vec<u32> = (0..n as u32).collect();
    let weight_of_dense = |row: &[f64]| weight(&all, row);
    let mut groups = rows.dense.chunks_exact(ABREAST * (n + 1));
    for group in &mut groups {
        add_dense::<ABREAST>(group, n, weight_of_dense, out);
    }
    for row in groups.remainder().chunks_exact(n + 1) {
        add_dense::<1>(row, n, weight_of_dense, out);
    }
    for (columns, row, _) in rows.sparse() {
        checkpoint();
        let weight = weight(columns, row);
        for (k, (&i, a)) in columns.iter().zip(row).enumerate() {
            let line = &mut out[i as usize * n..][..n];
            for (&j, b) in columns.iter().zip(&row[..=k]) {
                line[j as usize] += weight * (a * b);
            }
        }
    }
    for i in 0..n {
        for j in 0..i {
            out[j * n + i] = out[i * n + j];
        }
    }
}

/// Adds to the lower triangle. Each of the rows in `group` is followed by its target.
fn add_dense<const COUNT: usize>(
    group: &[f64],
    n: usize,
    weight: impl Fn(&[f64]) -> f64,
    out: &mut [f64],
) {
    checkpoint();
    let rows: [&[f64]; COUNT] = std::array::from_fn(|r| &group[r * (n + 1)..][..n]);
    let weights = rows.map(weight);
    vectorised(
        #[inline(always)]
        || {
            for i in 0..n {
                add_to_line(rows, weights, &mut out[i * n..][..=i]);
            }
        },
    );
}

/// `line` ends on the diagonal.
#[inline(always)]
fn add_to_line<const COUNT: usize>(
    mut rows: [&[f64]; COUNT],
    weights: [f64; COUNT],
    line: &mut [f64],
) {
    let mut factors = [0.0; COUNT];
    for r in 0..COUNT {
        rows[r] = &rows[r][..line.len()];
        factors[r] = rows[r][line.len() - 1];
    }
    for j in 0..line.len() {
        let mut sum = line[j];
        for r in 0..COUNT {
            sum += weights[r] * (factors[r] * rows[r][j]);
        }
        line[j] = sum;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Dataset;

    #[test]
    fn every_entry_is_the_plain_sum_to_the_last_digit() {
        for (count, features) in [(1, 1), (4, 3), (7, 16), (13, 21)] {
            let n = features + 1;
            let weight = |_: &[u32], row: &[f64]| 0.3 + row[0] * row[0];
            let mut data = Dataset::new(1, features).unwrap();
            let mut plain = vec![0.0; n * n];
            for k in 0..count {
                let mut row: Vec<f64> = (0..features).map(|j| ((k * n + j) as f64).cos()).collect();
                data.push(0, &row, 1.0).unwrap();
                row.push(1.0);
                for (place, entry) in plain.iter_mut().enumerate() {
                    *entry += weight(&[], &row) * (row[place / n] * row[place % n]);
                }
            }
            let mut found = vec![f64::NAN; n * n];
            gram(&data.rows[0], n, 0.0, weight, &mut found);
            assert_eq!(found, plain);
        }
    }
}
