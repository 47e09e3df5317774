//! Solves with a small positive definite matrix I + tH, in either kind of number and without
//! allocating.

use crate::Scalar;
use crate::abandon::checkpoint;

/// L·D·Lᵀ, with L below the diagonal and D on it, row by row.
#[derive(Clone)]
pub(crate) struct Factored<S> {
    n: usize,
    entries: Vec<S>,
}

impl<S: Scalar> Factored<S> {
    pub fn new(n: usize) -> Self {
        Self {
            n,
            entries: vec![S::int(0); n * n],
        }
    }

    /// The place for the symmetric matrix H.
    pub fn matrix(&mut self) -> &mut [S] {
        &mut self.entries
    }

    /// Replaces H by the factors of I + tH. Returns whether that is positive definite.
    pub fn factorise_identity_plus(&mut self, t: &S) -> bool {
        let n = self.n;
        for i in 0..n {
            checkpoint();
            let (earlier, rest) = self.entries.split_at_mut(i * n);
            let row = &mut rest[..=i];
            // First the row of L·D, from which that of L and the pivot follow.
            for j in 0..i {
                let known = row[..j].iter().zip(&earlier[j * n..]);
                row[j] = known.fold(row[j].clone() * t, |rest, (a, b)| rest - &(a.clone() * b));
            }
            let mut pivot = row[i].clone() * t + &S::int(1);
            for j in 0..i {
                let multiplier = row[j].clone() / &earlier[j * n + j];
                pivot = pivot - &(multiplier.clone() * &row[j]);
                row[j] = multiplier;
            }
            let is_positive = pivot > S::int(0);
            if !is_positive {
                return false;
            }
            row[i] = pivot;
        }
        true
    }

    /// Replaces b by (I + tH)⁻¹b.
    pub fn solve(&self, b: &mut [S]) {
        let n = self.n;
        for i in 0..n {
            let known = self.entries[i * n..].iter().zip(&b[..i]);
            b[i] = known.fold(b[i].clone(), |rest, (factor, entry)| {
                rest - &(factor.clone() * entry)
            });
        }
        for (i, entry) in b.iter_mut().enumerate() {
            *entry = entry.clone() / &self.entries[i * n + i];
        }
        for i in (0..n).rev() {
            let (before, solved) = b.split_at_mut(i);
            for (entry, factor) in before.iter_mut().zip(&self.entries[i * n..]) {
                *entry = entry.clone() - &(factor.clone() * &solved[0]);
            }
        }
    }
}
