//! Many sparse equations, in either kind of number.

use crate::Scalar;
use crate::abandon::checkpoint;
use crate::program::Row;

/// In doubles, a row that cancels to this share of its first size is taken to depend on the earlier
/// rows.
const CANCELLED: f64 = 1e-10;

/// One of a basis of solutions.
pub(crate) struct Solution<S> {
    /// Where it is 1, and all the others of the basis are 0.
    pub free: usize,
    pub entries: Row<S>,
}

/// An entry of the largest size, with its place, unless all are zero.
fn largest<S: Scalar>(entries: &[S]) -> Option<(usize, S)> {
    let zero = S::int(0);
    let mut best = None;
    let mut best_size = S::int(0);
    for (place, entry) in entries.iter().enumerate() {
        if *entry != zero && entry.size() > best_size {
            best_size = entry.size();
            best = Some((place, entry.clone()));
        }
    }
    best
}

fn nonzero<S: Scalar>(entries: Vec<S>) -> impl Iterator<Item = (usize, S)> {
    let zero = S::int(0);
    entries
        .into_iter()
        .enumerate()
        .filter(move |(_, entry)| *entry != zero)
}

/// Homogeneous equations in echelon form.
pub(crate) struct SparseSystem<S> {
    length: usize,
    /// Each is 1 at its pivot, and 0 at the earlier pivots.
    reduced: Vec<(usize, Row<S>)>,
    /// Whether an equation is left that has no unknown.
    pub binds_the_given: bool,
}

impl<S: Scalar> SparseSystem<S> {
    /// The rows have `length` columns. The first `unknowns` are solved for, and the rest are given.
    pub fn new(mut rows: Vec<Row<S>>, unknowns: usize, length: usize) -> Self {
        let zero = S::int(0);
        let mut system = Self {
            length,
            reduced: Vec::new(),
            binds_the_given: false,
        };
        // Short rows first, which keeps the elimination sparse.
        rows.sort_by_key(Vec::len);
        for row in rows {
            checkpoint();
            if system.reduced.len() == length {
                break;
            }
            let mut entries = vec![zero.clone(); length];
            for (place, entry) in row {
                entries[place] = entry;
            }
            let Some((_, first_size)) = largest(&entries) else {
                continue;
            };
            system.reduce(&mut entries);
            let is_real =
                |lead: &S| S::IS_EXACT || lead.float().abs() > CANCELLED * first_size.float().abs();
            match largest(&entries[..unknowns]).filter(|(_, lead)| is_real(lead)) {
                Some((pivot, lead)) => {
                    let row = nonzero(entries).map(|(place, entry)| (place, entry / &lead));
                    system.reduced.push((pivot, row.collect()));
                }
                None => {
                    let left = largest(&entries[unknowns..]);
                    system.binds_the_given |= left.is_some_and(|(_, lead)| is_real(&lead));
                }
            }
        }
        system
    }

    fn reduce(&self, entries: &mut [S]) {
        let zero = S::int(0);
        for (pivot, earlier) in &self.reduced {
            if entries[*pivot] == zero {
                continue;
            }
            let factor = entries[*pivot].clone();
            for (place, entry) in earlier {
                entries[*place] = entries[*place].clone() - &(factor.clone() * entry);
            }
        }
    }

    /// The solution that is 1 at this place, which is no pivot, and 0 at the other such places.
    pub fn solution(&self, free: usize) -> Solution<S> {
        checkpoint();
        let zero = S::int(0);
        let mut vector = vec![zero.clone(); self.length];
        vector[free] = S::int(1);
        for (pivot, row) in self.reduced.iter().rev() {
            let known = row.iter().filter(|(place, _)| vector[*place] != zero);
            vector[*pivot] = known.fold(zero.clone(), |rest, (place, entry)| {
                rest - &(entry.clone() * &vector[*place])
            });
        }
        Solution {
            free,
            entries: nonzero(vector).collect(),
        }
    }
}

/// A basis of the vectors of this length that the rows annul.
pub(crate) fn sparse_null_space<S: Scalar>(rows: Vec<Row<S>>, length: usize) -> Vec<Solution<S>> {
    let system = SparseSystem::new(rows, length, length);
    (0..length)
        .filter(|place| system.reduced.iter().all(|(pivot, _)| pivot != place))
        .map(|free| system.solution(free))
        .collect()
}
