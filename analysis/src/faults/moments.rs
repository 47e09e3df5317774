//! The map X ↦ E[A·X·Aᵀ] on symmetric matrices, without its Kronecker square.
//!
//! It is Ā·X·Āᵀ plus the covariances of the terms, of which only those that share an event are not
//! zero.

use a2dmm_solver::internal::{FaultyStep, Row};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, Par};
use std::collections::BTreeMap;

pub(super) struct Moments {
    pub size: usize,
    /// The rows of Ā.
    mean: Vec<Row<f64>>,
    /// The terms that are not certain: the state that each moves, its entries, and its covariances
    /// with the others.
    random: Vec<(usize, Row<f64>, Row<f64>)>,
    /// An orthonormal basis of what is factored out.
    removed: Mat<f64>,
    scratch: [Vec<f64>; 2],
}

fn transposed(rows: &[Row<f64>]) -> Vec<Row<f64>> {
    let mut columns = vec![Row::new(); rows.len()];
    for (i, row) in rows.iter().enumerate() {
        for &(j, value) in row.iter() {
            columns[j].push((i, value));
        }
    }
    columns
}

fn dot(row: &Row<f64>, vector: &[f64]) -> f64 {
    row.iter().map(|(k, value)| value * vector[*k]).sum()
}

/// out = Σ coefficient·(that row of `matrix`), over the first entries of the rows.
#[inline(always)]
fn combine(terms: &Row<f64>, matrix: &[f64], size: usize, out: &mut [f64]) {
    let length = out.len();
    let row = |k: usize| &matrix[k * size..][..length];
    out.fill(0.0);
    let (pairs, rest) = terms.as_chunks::<2>();
    for &[(i, a), (j, b)] in pairs {
        for (out, (x, y)) in out.iter_mut().zip(row(i).iter().zip(row(j))) {
            *out += a * x + b * y;
        }
    }
    for &(i, a) in rest {
        for (out, x) in out.iter_mut().zip(row(i)) {
            *out += a * x;
        }
    }
}

/// Visits each entry, or each below the diagonal, with its mirror image. Tiles keep both in the
/// cache.
#[inline(always)]
fn tiles(size: usize, lower_only: bool, mut copy: impl FnMut(usize, usize)) {
    for (top, left) in (0..size).step_by(16).flat_map(|top| {
        (0..if lower_only { top + 1 } else { size })
            .step_by(16)
            .map(move |left| (top, left))
    }) {
        for i in top..size.min(top + 16) {
            for j in left..(left + 16).min(if lower_only { i } else { size }) {
                copy(i * size + j, j * size + i);
            }
        }
    }
}

/// X ← M·X·Mᵀ for a sparse M.
struct Congruence<'a> {
    rows: &'a [Row<f64>],
    x: &'a mut [f64],
    scratch: &'a mut [Vec<f64>; 2],
}

impl pulp::WithSimd for Congruence<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<V: pulp::Simd>(self, _: V) {
        let Self {
            rows,
            x,
            scratch: [product, turned],
        } = self;
        let size = rows.len();
        for (terms, out) in rows.iter().zip(product.chunks_exact_mut(size)) {
            combine(terms, x, size, out);
        }
        tiles(size, false, |from, to| turned[to] = product[from]);
        for (i, (terms, out)) in rows.iter().zip(x.chunks_exact_mut(size)).enumerate() {
            combine(terms, turned, size, &mut out[..=i]);
        }
        tiles(size, true, |from, to| x[to] = x[from]);
    }
}

/// For each term, its covariance with each term that shares an event with it.
fn covariances(
    step: &FaultyStep<f64>,
    terms: &[&a2dmm_solver::internal::Term<f64>],
) -> Vec<Row<f64>> {
    let mut sharing = BTreeMap::<usize, Vec<usize>>::new();
    for (k, term) in terms.iter().enumerate() {
        for event in term.events.iter() {
            sharing.entry(*event).or_default().push(k);
        }
    }
    let with_others = |events: &Vec<usize>| {
        let others: std::collections::BTreeSet<usize> = events
            .iter()
            .flat_map(|event| &sharing[event])
            .copied()
            .collect();
        others
            .into_iter()
            .map(|k| {
                (
                    k,
                    step.chance(events, &terms[k].events)
                        - step.chance(events, &[]) * step.chance(&terms[k].events, &[]),
                )
            })
            .collect()
    };
    terms.iter().map(|term| with_others(&term.events)).collect()
}

impl Moments {
    /// The map with the span of `removed` factored out.
    pub fn new(step: &FaultyStep<f64>, removed: &[Row<f64>]) -> Self {
        let size = step.states;
        let mut mean = vec![BTreeMap::<usize, f64>::new(); step.states];
        let of_states = |entries: &Row<f64>| {
            entries
                .iter()
                .copied()
                .filter(|(column, _)| *column < size)
                .collect::<Row<f64>>()
        };
        for term in &step.terms {
            let chance = step.chance(&term.events, &[]);
            for (column, value) in of_states(&term.entries) {
                *mean[term.row].entry(column).or_default() += chance * value;
            }
        }
        let random: Vec<_> = step
            .terms
            .iter()
            .filter(|term| !term.events.is_empty())
            .collect();
        let mut basis = Mat::zeros(size, removed.len());
        for (j, vector) in removed.iter().enumerate() {
            for &(i, value) in vector.iter() {
                basis[(i, j)] = value;
            }
        }
        Self {
            size,
            mean: mean
                .into_iter()
                .map(|row| row.into_iter().collect())
                .collect(),
            random: random
                .iter()
                .zip(covariances(step, &random))
                .map(|(term, covariances)| (term.row, of_states(&term.entries), covariances))
                .collect(),
            removed: if removed.is_empty() {
                basis
            } else {
                basis.qr().compute_thin_Q()
            },
            scratch: [vec![0.0; size * size], vec![0.0; size * size]],
        }
    }

    /// The identity, without what is factored out.
    pub fn identity(&self) -> Vec<f64> {
        let mut x: Vec<f64> = (0..self.size * self.size)
            .map(|k| f64::from(k % (self.size + 1) == 0))
            .collect();
        self.project(&mut x);
        x
    }

    /// Clears what has gathered along the states that are factored out.
    pub fn project(&self, x: &mut [f64]) {
        let basis = &self.removed;
        let mut x = MatMut::from_column_major_slice_mut(x, self.size, self.size);
        let mut overlap = Mat::zeros(basis.ncols(), self.size);
        for _ in 0..2 {
            matmul(
                &mut overlap,
                Accum::Replace,
                basis.transpose(),
                &x,
                1.0,
                Par::Seq,
            );
            matmul(&mut x, Accum::Add, basis, &overlap, -1.0, Par::Seq);
            x = x.transpose_mut();
        }
    }

    /// X ← E[A·X·Aᵀ].
    pub fn forward(&mut self, x: &mut [f64]) {
        let size = self.size;
        let mut image = vec![0.0; self.size];
        let mut added = Vec::new();
        for (k, (row, entries, covariances)) in self.random.iter().enumerate() {
            combine(entries, x, size, &mut image);
            let earlier = covariances
                .iter()
                .take_while(|(other, _)| *other <= k)
                .map(|&(other, covariance)| (&self.random[other], covariance, other == k));
            added.extend(earlier.map(|((column, entries, _), covariance, same)| {
                (
                    *row,
                    *column,
                    covariance * dot(entries, &image) * if same { 0.5 } else { 1.0 },
                )
            }));
        }
        pulp::Arch::new().dispatch(Congruence {
            rows: &self.mean,
            x,
            scratch: &mut self.scratch,
        });
        for (i, j, value) in added {
            x[i * size + j] += value;
            x[j * size + i] += value;
        }
    }

    /// P ← E[Aᵀ·P·A].
    pub fn backward(&mut self, p: &mut [f64]) {
        let size = self.size;
        let before = p.to_vec();
        pulp::Arch::new().dispatch(Congruence {
            rows: &transposed(&self.mean),
            x: p,
            scratch: &mut self.scratch,
        });
        for (row, entries, covariances) in &self.random {
            let mut image = vec![0.0; size];
            for &(other, covariance) in covariances {
                let (column, others, _) = &self.random[other];
                for (j, value) in others.iter() {
                    image[*j] += covariance * before[row * size + column] * value;
                }
            }
            for (i, value) in entries.iter() {
                for (p, image) in p[i * size..][..size].iter_mut().zip(&image) {
                    *p += value * image;
                }
            }
        }
    }
}

/// What one step adds to X from noise of these standard deviations, on the gradients and on the
/// messages.
pub(super) fn noise(step: &FaultyStep<f64>, deviations: [f64; 2]) -> Vec<f64> {
    let mut added = vec![0.0; step.states * step.states];
    let mut fed = BTreeMap::<usize, Vec<_>>::new();
    for term in &step.terms {
        for &(column, value) in term
            .entries
            .iter()
            .filter(|(column, _)| *column >= step.states)
        {
            fed.entry(column).or_default().push((
                term,
                value * deviations[usize::from(column >= step.message_noise)],
            ));
        }
    }
    for ((a, x), (b, y)) in fed.values().flat_map(|terms| {
        terms
            .iter()
            .flat_map(move |a| terms.iter().map(move |b| (a, b)))
    }) {
        added[a.row * step.states + b.row] += step.chance(&a.events, &b.events) * x * y;
    }
    added
}
