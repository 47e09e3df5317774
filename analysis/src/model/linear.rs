//! What every model is: a linear map, with the sums that it keeps at zero.

use crate::number::{Number, add_multiple};
use a2dmm_solver::internal::{checkpoint, vectorised};
use faer::Mat;
use pulp::bytemuck::cast_slice_mut;
use std::array::from_fn;

/// A linear map on blocks of N·n numbers, some of which keep a signed sum over the nodes at zero.
pub(crate) trait Model {
    /// The length of a state.
    fn len(&self) -> usize;

    /// Applies the map `times` times, in place.
    fn advance(&mut self, state: &mut [f64], times: usize);

    /// The sums that stay zero. Off them lie the eigenvalues that are removed by structure.
    fn constraints(&self) -> &[Constraint<'_>];

    /// The number of eigenvalues.
    fn order(&self) -> usize {
        self.len() - self.constraints().iter().map(|c| c.n).sum::<usize>()
    }

    /// Removes what rounding has added off the constraints.
    fn project(&self, state: &mut [f64]) {
        for constraint in self.constraints() {
            constraint.project(state);
        }
    }

    /// The matrix on the constrained states. In each constraint the last node's entry is
    /// determined by the others, and is left out.
    fn dense(&mut self) -> Mat<f64> {
        let mut determined = vec![false; self.len()];
        let mut partner = vec![None; self.len()];
        for &Constraint { start, n, signs } in self.constraints() {
            let last_node = signs.len() - 1;
            for entry in 0..signs.len() * n {
                let last = start + last_node * n + entry % n;
                determined[last] = true;
                partner[start + entry] = Some((last, -signs[entry / n] * signs[last_node]));
            }
        }
        let free: Vec<usize> = (0..self.len())
            .filter(|&index| !determined[index])
            .collect();
        let mut matrix = Mat::zeros(free.len(), free.len());
        let mut state = vec![0.0; self.len()];
        for (column, &index) in free.iter().enumerate() {
            state.fill(0.0);
            state[index] = 1.0;
            if let Some((last, value)) = partner[index] {
                state[last] = value;
            }
            self.advance(&mut state, 1);
            for (entry, &row) in matrix.col_as_slice_mut(column).iter_mut().zip(&free) {
                *entry = state[row];
            }
        }
        matrix
    }
}

/// The loops of a model. They must be inlined to be compiled for wide vectors.
pub(super) trait Kernel {
    fn run(&mut self, state: &mut [f64], times: usize);
}

/// Runs a kernel with the widest vectors that the processor has, up to AVX2.
pub(super) fn run_wide(kernel: &mut impl Kernel, state: &mut [f64], times: usize) {
    checkpoint();
    vectorised(
        #[inline(always)]
        || kernel.run(state, times),
    );
}

/// Σ_i signs[i]·state[start + i·n + k] = 0 for each coordinate k.
pub(crate) struct Constraint<'a> {
    pub start: usize,
    pub n: usize,
    pub signs: &'a [f64],
}

impl Constraint<'_> {
    /// Moves a state to the nearest that meets it.
    pub fn project<T: Number>(&self, state: &mut [T]) {
        let block = cast_slice_mut(&mut state[self.start..][..self.signs.len() * self.n]);
        vectorised(
            #[inline(always)]
            || match self.n * T::PARTS {
                1 => centre::<1>(block.as_chunks_mut().0, self.signs),
                2 => centre::<2>(block.as_chunks_mut().0, self.signs),
                4 => centre::<4>(block.as_chunks_mut().0, self.signs),
                n => centre_wide(block, n, self.signs),
            },
        );
    }
}

/// Takes the signed mean from each coordinate.
#[inline(always)]
fn centre<const N: usize>(nodes: &mut [[f64; N]], signs: &[f64]) {
    // Four separate sums, so that an addition need not wait for the one before.
    let mut sums = [[0.0; N]; 4];
    let (fours, rest) = nodes.as_chunks::<4>();
    let (signs_in_fours, other_signs) = signs.as_chunks::<4>();
    for (four, signs) in fours.iter().zip(signs_in_fours) {
        sums = from_fn(|i| from_fn(|k| sums[i][k] + signs[i] * four[i][k]));
    }
    for (node, sign) in rest.iter().zip(other_signs) {
        sums[0] = from_fn(|k| sums[0][k] + sign * node[k]);
    }
    let [a, b, c, d] = sums;
    let mean: [f64; N] = from_fn(|k| ((a[k] + b[k]) + (c[k] + d[k])) / signs.len() as f64);
    for (node, sign) in nodes.iter_mut().zip(signs) {
        *node = from_fn(|k| node[k] - sign * mean[k]);
    }
}

#[inline(always)]
fn centre_wide(block: &mut [f64], n: usize, signs: &[f64]) {
    let mut mean = vec![0.0; n];
    for (node, sign) in block.chunks_exact(n).zip(signs) {
        add_multiple(&mut mean, *sign, node);
    }
    for mean in &mut mean {
        *mean /= signs.len() as f64;
    }
    for (node, sign) in block.chunks_exact_mut(n).zip(signs) {
        add_multiple(node, -sign, &mean);
    }
}
