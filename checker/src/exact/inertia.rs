//! How many eigenvalues of a sparse symmetric matrix lie below zero.
//!
//! Elimination in whole numbers rounds each update by less than 1, which is the same as changing
//! that entry of the matrix beforehand. So the pivots are exactly those of a nearby matrix, and by
//! Sylvester's law they have its signs. The roundings in a row, counted, bound how far any
//! eigenvalue has moved.

use super::Rational;
use a2dmm_solver::internal::checkpoint;
use std::collections::{BTreeMap, BTreeSet};

/// Entries are whole multiples of 1/`ONE`.
const ONE: i128 = 1 << 46;
/// The most updates, which take about half a minute.
const MOST_WORK: usize = 400_000_000;

/// Returns `(count, error)`: at most `count` eigenvalues lie below −`error`. `entries` lists each
/// place on or above the diagonal at most once. `None` if a pivot vanishes, or the numbers or the
/// work grow too large.
pub fn negative_eigenvalues(
    size: usize,
    entries: impl Iterator<Item = (usize, usize, Rational)>,
) -> Option<(usize, Rational)> {
    let mut rows = vec![BTreeMap::<usize, i128>::new(); size];
    let mut roundings = vec![0; size];
    for (i, j, value) in entries {
        let value = (value * Rational::from(ONE)).floor().try_into().ok()?;
        for (row, column) in [(i, j), (j, i)] {
            rows[row].insert(column, value);
            roundings[row] += 1;
        }
    }
    // The row with the fewest entries goes next, which keeps the others sparse.
    let mut waiting: BTreeSet<(usize, usize)> = rows.iter().map(BTreeMap::len).zip(0..).collect();
    let mut negative = 0;
    let mut work = 0;
    while let Some((_, k)) = waiting.pop_first() {
        checkpoint();
        let mut row = std::mem::take(&mut rows[k]);
        let pivot = row.remove(&k).filter(|pivot| *pivot != 0)?;
        negative += usize::from(pivot < 0);
        work += row.len() * row.len();
        if work > MOST_WORK {
            return None;
        }
        for (&i, &a) in &row {
            waiting.remove(&(rows[i].len(), i));
            rows[i].remove(&k);
            for (&j, &b) in &row {
                let entry = rows[i].entry(j).or_insert(0);
                *entry = entry.checked_sub(a.checked_mul(b)?.checked_div(pivot)?)?;
            }
            roundings[i] += row.len();
            waiting.insert((rows[i].len(), i));
        }
    }
    Some((
        negative,
        Rational::from(roundings.into_iter().max()?) / Rational::from(ONE),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::ratio;

    #[test]
    fn it_counts_the_eigenvalues_of_a_ring_on_either_side_of_a_shift() {
        // The Laplacian of the ring of six has the eigenvalues 0, 1, 1, 3, 3 and 4.
        for (shift, below) in [
            (-1, 0),
            (999, 1),
            (1001, 3),
            (2999, 3),
            (3001, 5),
            (4001, 6),
        ] {
            let entries = (0..6).flat_map(|i| {
                [
                    (i, i, ratio(2000 - shift, 1000)),
                    (i, (i + 1) % 6, ratio(-1, 1)),
                ]
            });
            let (count, error) = negative_eigenvalues(6, entries).unwrap();
            assert!(count == below && error < ratio(1, 1 << 40));
        }
    }
}
