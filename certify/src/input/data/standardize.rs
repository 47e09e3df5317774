//! Each feature's mean and standard deviation over all rows, wherever they are held.

use super::sheet::{Example, Sheet};
use crate::failure::Result;
use crate::team::Team;

/// A feature becomes (value − mean)/deviation, or zero if the deviation is zero.
#[derive(Clone, Copy)]
pub struct Scale {
    pub mean: f64,
    pub deviation: f64,
}

pub fn dense(row: &Example, features: usize) -> Vec<f64> {
    let mut values = vec![0.0; features];
    row.numbers.iter().for_each(|&(k, value)| values[k as usize] = value);
    values
}

/// For each feature, a fold over the rows of each file, and then over the files.
fn pooled<T>(
    sheets: &[Sheet],
    team: &dyn Team,
    start: Vec<T>,
    add: impl Fn(T, usize, f64) -> T,
    join: impl Fn(T, T) -> T,
) -> Result<Vec<T>>
where
    T: Copy + serde::Serialize + serde::de::DeserializeOwned,
{
    let fold = |sheet: &Sheet| {
        let next = |so_far: Vec<T>, row| {
            so_far
                .into_iter()
                .zip(dense(row, start.len()))
                .enumerate()
                .map(|(k, (total, value))| add(total, k, value))
                .collect()
        };
        sheet.rows.iter().fold(start.clone(), next)
    };
    let all: Vec<Vec<Vec<T>>> = team.gather(Ok(sheets.iter().map(fold).collect()))?;
    Ok(all.into_iter().flatten().fold(start.clone(), |a, b| a.into_iter().zip(b).map(|(a, b)| join(a, b)).collect()))
}

pub fn scales(sheets: &[Sheet], team: &dyn Team, features: usize, rows: usize) -> Result<Vec<Scale>> {
    // What is left of 0.1 + 0.2 − 0.3 is a small multiple of a power of two, which a tiny measurement is not.
    let is_residue = |value: f64| value.abs() < 1e-14 && (value * 2f64.powi(62)).fract() == 0.0;
    let join = |a: (f64, f64, f64, bool), b: (f64, f64, f64, bool)| (a.0 + b.0, a.1.min(b.1), a.2.max(b.2), a.3 && b.3);
    let add = |so_far, _, value: f64| join(so_far, (value.clamp(-1e100, 1e100), value, value, is_residue(value)));
    let firsts = pooled(sheets, team, vec![(0.0, f64::MAX, f64::MIN, true); features], add, join)?;
    let mean = |k: usize| firsts[k].0 / rows as f64;
    let squares = pooled(
        sheets,
        team,
        vec![0.0; features],
        |sum, k, value| sum + (value - mean(k)).powi(2).min(1e250),
        |a, b| a + b,
    )?;
    let scale = |(k, &(_, low, high, residues)): (usize, &(f64, f64, f64, bool))| {
        let constant = residues || high - low <= 64.0 * f64::EPSILON * high.abs().max(low.abs());
        Scale { mean: mean(k), deviation: if constant { 0.0 } else { (squares[k] / rows as f64).sqrt() } }
    };
    Ok(firsts.iter().enumerate().map(scale).collect())
}
