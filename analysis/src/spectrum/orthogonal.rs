//! A pass of classical Gram–Schmidt.
//!
//! A long basis is bound by memory, which streams several vectors at once far quicker than one.
//! faer's products take one at a time.

use crate::number::Number;
use a2dmm_solver::internal::vectorised;
use rayon::prelude::*;

/// So many entries of the target stay in the cache while the basis streams past. The pieces do not
/// depend on the threads, so neither does the rounding.
const PIECE: usize = 8192;
/// With more numbers in the basis, the pieces are shared between threads.
const SHARED_FROM: usize = 1_000_000;
const ABREAST: usize = 4;
const LANES: usize = 4;

/// Takes from `target` its parts along the orthonormal vectors of `basis`, which lie end to end, and
/// returns their sizes.
pub(super) fn remove_parts<T: Number>(basis: &[T], target: &mut [T]) -> Vec<T> {
    let length = target.len();
    let piece = |k: usize| Piece {
        basis,
        length,
        start: k * PIECE,
    };
    // A small model takes many short passes, which then need no lists of pieces.
    if length <= PIECE {
        let parts = piece(0).overlaps(target);
        piece(0).subtract(&parts, target);
        return parts;
    }
    let overlaps = |(k, target): (usize, &[T])| piece(k).overlaps(target);
    let is_shared = basis.len() > SHARED_FROM;
    let shares: Vec<_> = if is_shared {
        target.par_chunks(PIECE).enumerate().map(overlaps).collect()
    } else {
        target.chunks(PIECE).enumerate().map(overlaps).collect()
    };
    let mut shares = shares.into_iter();
    let mut parts = shares.next().unwrap_or_default();
    for share in shares {
        for (part, share) in parts.iter_mut().zip(share) {
            *part += share;
        }
    }
    let subtract = |(k, target): (usize, &mut [T])| piece(k).subtract(&parts, target);
    if is_shared {
        target.par_chunks_mut(PIECE).enumerate().for_each(subtract);
    } else {
        target.chunks_mut(PIECE).enumerate().for_each(subtract);
    }
    parts
}

/// The same entries of each vector of a basis.
struct Piece<'a, T> {
    basis: &'a [T],
    length: usize,
    start: usize,
}

impl<T: Number> Piece<'_, T> {
    /// `size` entries of the vectors from number `first` on.
    #[inline(always)]
    fn vectors<const COUNT: usize>(&self, first: usize, size: usize) -> [&[T]; COUNT] {
        let mut vectors = [self.basis; COUNT];
        for (k, vector) in vectors.iter_mut().enumerate() {
            *vector = &self.basis[(first + k) * self.length + self.start..][..size];
        }
        vectors
    }

    fn overlaps(&self, target: &[T]) -> Vec<T> {
        let count = self.basis.len() / self.length;
        let mut parts = Vec::with_capacity(count);
        vectorised(
            #[inline(always)]
            || {
                while parts.len() + ABREAST <= count {
                    let vectors = self.vectors::<ABREAST>(parts.len(), target.len());
                    parts.extend(inner_products(vectors, target));
                }
                while parts.len() < count {
                    let vectors = self.vectors::<1>(parts.len(), target.len());
                    parts.extend(inner_products(vectors, target));
                }
            },
        );
        parts
    }

    fn subtract(&self, parts: &[T], target: &mut [T]) {
        let (groups, rest) = parts.as_chunks::<ABREAST>();
        vectorised(
            #[inline(always)]
            || {
                for (group, &parts) in groups.iter().enumerate() {
                    take_away(self.vectors(group * ABREAST, target.len()), parts, target);
                }
                for (k, &part) in (groups.len() * ABREAST..).zip(rest) {
                    take_away(self.vectors(k, target.len()), [part], target);
                }
            },
        );
    }
}

#[inline(always)]
fn inner_products<T: Number, const COUNT: usize>(
    vectors: [&[T]; COUNT],
    target: &[T],
) -> [T; COUNT] {
    let (wide_target, rest) = target.as_chunks::<LANES>();
    let mut wide = [wide_target; COUNT];
    for k in 0..COUNT {
        wide[k] = &vectors[k].as_chunks().0[..wide_target.len()];
    }
    let mut sums = [[T::from(0.0); LANES]; COUNT];
    for i in 0..wide_target.len() {
        for k in 0..COUNT {
            for j in 0..LANES {
                sums[k][j] += wide[k][i][j].conjugate() * wide_target[i][j];
            }
        }
    }
    // Without this the compiler runs its vectors across the sums, and transposes what it loads.
    let sums = std::hint::black_box(sums);
    let mut products = sums.map(|[a, b, c, d]| (a + b) + (c + d));
    for i in target.len() - rest.len()..target.len() {
        for k in 0..COUNT {
            products[k] += vectors[k][i].conjugate() * target[i];
        }
    }
    products
}

#[inline(always)]
fn take_away<T: Number, const COUNT: usize>(
    vectors: [&[T]; COUNT],
    parts: [T; COUNT],
    target: &mut [T],
) {
    for i in 0..target.len() {
        let mut left = target[i];
        for k in 0..COUNT {
            left -= parts[k] * vectors[k][i];
        }
        target[i] = left;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_complex::Complex64;
    use std::f64::consts::TAU;

    /// The waves of different frequencies are orthogonal.
    #[test]
    fn the_parts_along_a_basis_are_found_and_removed() {
        for (length, count) in [(2, 1), (11, 7), (PIECE + 3, 4), (5 * PIECE + 1, 25)] {
            let wave = |k: usize, i: usize| {
                Complex64::cis(TAU * (k * i) as f64 / length as f64) / (length as f64).sqrt()
            };
            let size = |k: usize| Complex64::new(k as f64, 1.0);
            let basis: Vec<_> = (0..count * length)
                .map(|i| wave(i / length, i % length))
                .collect();
            let mut target: Vec<Complex64> = (0..length)
                .map(|i| (0..=count).map(|k| size(k) * wave(k, i)).sum())
                .collect();
            let parts = remove_parts(&basis, &mut target);
            assert_eq!(parts.len(), count);
            assert!((0..count).all(|k| (parts[k] - size(k)).norm() < 1e-10));
            assert!((0..length).all(|i| (target[i] - size(count) * wave(count, i)).norm() < 1e-10));
        }
    }
}
