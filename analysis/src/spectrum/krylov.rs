//! An Arnoldi decomposition B·V = V·H + h·v·eᵀ, grown a vector at a time.
//!
//! faer's partial eigensolver returns Ritz pairs only. The guard against a missed eigenvalue
//! needs H and its subdiagonal, so the recurrence is kept here.

use super::dense;
use super::orthogonal::remove_parts;
use crate::Error;
use crate::number::Number;
use a2dmm_solver::internal::Streamed;
use faer::{ColMut, ColRef, Mat, MatMut, MatRef, Scale};
use num_complex::Complex64;
use pulp::bytemuck::cast_slice;

/// As a share of the matrix's largest entry: the size of rounding.
const LEAST_PIVOT: f64 = 1e-16;
/// Stands in for the size of a matrix that is zero.
const LEAST_SIZE: f64 = 1e-100;
/// A product with less than this share outside the basis calls for a look at the Ritz values.
pub(super) const NEARLY_EXHAUSTED: f64 = 1e-8;
/// The basis holds at most this many numbers (560 MB).
pub(super) const BASIS_NUMBERS: usize = 70_000_000;
/// So many numbers do not fit in the nearer caches.
const LONG_BASIS: usize = 100_000;

pub(crate) struct Krylov<T = f64> {
    length: usize,
    /// The orthonormal vectors, end to end.
    basis: Streamed<T>,
    hessenberg: Mat<T>,
    steps: usize,
}

/// An approximate eigenpair.
pub(crate) struct RitzPair<T = f64> {
    pub value: Complex64,
    pub residual: f64,
    /// The vector in the basis, or in a real basis its real part.
    pub coordinates: Vec<T>,
}

pub(crate) fn norm<T: Number>(vector: &[T]) -> f64 {
    // The plain sum of squares is several times quicker than one that guards against overflow.
    let column = ColRef::<f64>::from_slice(cast_slice(vector));
    let safe = 1e-250..1e250;
    Some(column.transpose() * column)
        .filter(|square| safe.contains(square))
        .map_or_else(|| column.norm_l2(), f64::sqrt)
}

/// Scales to length 1, and returns the former length.
pub(crate) fn normalise<T: Number>(vector: &mut [T]) -> f64 {
    let length = norm(vector);
    if length > f64::MIN_POSITIVE {
        scale(vector, length.recip());
    }
    length
}

pub(crate) fn scale<T: Number>(vector: &mut [T], factor: f64) {
    for v in vector.iter_mut() {
        *v = v.times(factor);
    }
}

impl<T: Number> Krylov<T> {
    /// `start` has length 1. At most `capacity` steps follow.
    pub fn new(start: &[T], capacity: usize) -> Self {
        let mut basis = Streamed::with_capacity(start.len() * (capacity + 1));
        basis.extend_from_slice(start);
        Self {
            length: start.len(),
            basis,
            hessenberg: Mat::zeros(capacity + 1, capacity),
            steps: 0,
        }
    }

    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Adds B·(the last vector). Returns the share of it that is new, which is NaN after an
    /// overflow.
    pub fn extend(&mut self, apply: impl FnOnce(&mut [T])) -> f64 {
        let j = self.steps;
        let length = self.length;
        self.basis.resize((j + 2) * length);
        let (known, fresh) = self.basis.split_at_mut((j + 1) * length);
        fresh.copy_from_slice(&known[j * length..]);
        apply(fresh);
        let whole = norm(fresh);
        let mut orthogonalise = |first: usize| {
            for (i, part) in (first..).zip(remove_parts(&known[first * length..], fresh)) {
                self.hessenberg[(i, j)] += part;
            }
            norm(fresh)
        };
        // Much cancels against the last vectors, and a long basis is bound by memory.
        let mut left = if j * length > LONG_BASIS {
            orthogonalise(j.saturating_sub(1))
        } else {
            whole
        };
        // Gram–Schmidt is repeated while a pass cancels enough to lose orthogonality.
        for _ in 0..3 {
            let before = std::mem::replace(&mut left, orthogonalise(0));
            if left > 0.5 * before {
                break;
            }
        }
        self.hessenberg[(j + 1, j)] = normalise(fresh).into();
        self.steps += 1;
        if whole == 0.0 { 0.0 } else { left / whole }
    }

    /// The vector that the next step would start from.
    pub fn last(&self) -> &[T] {
        &self.basis[self.steps * self.length..]
    }

    /// The square matrix H.
    pub fn projected(&self) -> MatRef<'_, T> {
        self.hessenberg.get(..self.steps, ..self.steps)
    }

    /// ln ‖χ(B)·start‖ for H's characteristic polynomial χ: the product of the subdiagonal.
    pub fn log_leftover(&self) -> f64 {
        if self.steps == self.length {
            // The basis spans everything, so the last entry is only rounding.
            return f64::NEG_INFINITY;
        }
        (0..self.steps).map(|j| self.entry(j + 1, j).re.ln()).sum()
    }

    /// The Ritz pair for an eigenvalue of H, by inverse iteration. A second step helps a simple
    /// eigenvalue but spoils a defective one, so the better of the two is kept.
    pub fn ritz_pair(&self, value: Complex64) -> RitzPair<T> {
        let mut vector = vec![Complex64::ONE; self.steps];
        let [first, second] = [(); 2].map(|()| {
            solve_shifted(self.projected(), value, &mut vector);
            let largest = vector
                .iter()
                .copied()
                .max_by(|a, b| a.norm_sqr().total_cmp(&b.norm_sqr()))
                .unwrap_or_default();
            for v in vector.iter_mut() {
                *v /= largest;
            }
            RitzPair {
                value,
                residual: self.residual(value, &vector),
                coordinates: vector.iter().map(|&v| T::nearest(v)).collect(),
            }
        });
        if second.residual < first.residual {
            second
        } else {
            first
        }
    }

    pub fn entry(&self, i: usize, j: usize) -> Complex64 {
        self.hessenberg[(i, j)].into()
    }

    fn residual(&self, value: Complex64, vector: &[Complex64]) -> f64 {
        let row = |i: usize| {
            let image: Complex64 = (i.saturating_sub(1)..self.steps)
                .map(|j| self.entry(i, j) * vector[j])
                .sum();
            (image - value * vector.get(i).unwrap_or(&Complex64::ZERO)).norm_sqr()
        };
        ((0..=self.steps).map(row).sum::<f64>()
            / vector.iter().map(Complex64::norm_sqr).sum::<f64>())
        .sqrt()
    }

    /// The vector with these coordinates.
    pub fn combine(&self, coordinates: &[T]) -> Vec<T> {
        let basis = MatRef::from_column_major_slice(
            &self.basis[..self.length * coordinates.len()],
            self.length,
            coordinates.len(),
        );
        (basis * ColRef::from_slice(coordinates))
            .iter()
            .copied()
            .collect()
    }

    /// B^steps·start, without applying B again: its direction, and the logarithm of its length.
    pub fn power(&self) -> (Vec<T>, f64) {
        let mut coordinates = vec![T::from(1.0)];
        let mut log_length = 0.0;
        for j in 1..=self.steps {
            coordinates = (self.hessenberg.get(..j + 1, ..j) * ColRef::from_slice(&coordinates))
                .iter()
                .copied()
                .collect();
            log_length += normalise(&mut coordinates).ln();
        }
        let mut vector = self.combine(&coordinates);
        log_length += normalise(&mut vector).ln();
        (vector, log_length)
    }
}

impl Krylov {
    pub fn ritz_values(&self) -> Result<Vec<Complex64>, Error> {
        dense::of_hessenberg(self.projected())
    }

    /// Shrinks the basis to the span of these Ritz pairs and their conjugates. The decomposition
    /// then grows on from the same last vector (a thick restart).
    pub fn keep(&mut self, pairs: &[RitzPair]) {
        let steps = self.steps;
        let projected = self.projected().to_owned();
        let mut columns = Vec::new();
        for pair in pairs {
            let real = ColRef::from_slice(&pair.coordinates);
            columns.push(real.to_owned());
            if pair.value.im != 0.0 {
                columns.push(&projected * real - real * Scale(pair.value.re));
            }
        }
        let kept = columns.len();
        let span = Mat::from_fn(steps, kept, |i, j| columns[j][i]);
        let span = span.qr().compute_thin_Q();

        // Arnoldi's method on the transpose, from the last row, restores the Hessenberg form.
        let transposed = span.transpose() * projected.transpose() * &span;
        let mut last_row: Vec<f64> = span.row(steps - 1).iter().copied().collect();
        normalise(&mut last_row);
        let mut small = Self::new(&last_row, kept);
        for _ in 1..kept {
            small.extend(|vector| {
                let image = &transposed * ColRef::from_slice(vector);
                ColMut::from_slice_mut(vector).copy_from(image);
            });
        }
        let turn = span * MatRef::from_column_major_slice(&small.basis, kept, kept).reverse_cols();

        let coupling = self.hessenberg[(steps, steps - 1)] * turn[(steps - 1, kept - 1)];
        self.hessenberg.fill(0.0);
        self.hessenberg[(kept, kept - 1)] = coupling;
        let projected = turn.transpose() * projected * &turn;
        for j in 0..kept {
            for i in 0..kept.min(j + 2) {
                self.hessenberg[(i, j)] = projected[(i, j)];
            }
        }
        let length = self.length;
        let basis = MatRef::from_column_major_slice(&self.basis[..steps * length], length, steps);
        let basis = basis * turn;
        MatMut::from_column_major_slice_mut(&mut self.basis[..kept * length], length, kept)
            .copy_from(basis);
        self.basis.copy_within(steps * length.., kept * length);
        self.basis.resize((kept + 1) * length);
        self.steps = kept;
    }
}

/// Solves (H − shift)·x = b in place for a Hessenberg H. The matrix is singular on purpose, so a
/// vanishing pivot is replaced by one of the size of rounding.
fn solve_shifted<T: Number>(h: MatRef<T>, shift: Complex64, b: &mut [Complex64]) {
    let m = b.len();
    let floor = LEAST_PIVOT * h.norm_max().max(LEAST_SIZE);
    let shifted =
        |i: usize, j: usize| Into::<Complex64>::into(h[(i, j)]) - shift * f64::from(i == j);
    let mut rows = vec![Complex64::ZERO; m * m];
    for j in 0..m {
        for i in 0..m.min(j + 2) {
            rows[i * m + j] = shifted(i, j);
        }
    }
    for k in 0..m {
        let (pivot, rest) = rows[k * m..].split_at_mut(m);
        let below = rest.get_mut(k..m).unwrap_or_default();
        if below
            .first()
            .is_some_and(|entry| entry.l1_norm() > pivot[k].l1_norm())
        {
            pivot[k..].swap_with_slice(below);
            b.swap(k, k + 1);
        }
        if pivot[k].l1_norm() < floor {
            pivot[k] = floor.into();
        }
        if let Some(entry) = below.first() {
            let factor = entry / pivot[k];
            for (entry, above) in below.iter_mut().zip(&pivot[k..]) {
                *entry -= factor * above;
            }
            let change = factor * b[k];
            b[k + 1] -= change;
        }
    }
    for (k, row) in rows.chunks_exact(m).enumerate().rev() {
        let known: Complex64 = (k + 1..m).map(|j| row[j] * b[j]).sum();
        b[k] = (b[k] - known) / row[k];
    }
}
