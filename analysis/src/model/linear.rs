//! What every model is: a linear map, with the sums that it keeps at zero.

use a2dmm_solver::internal::checkpoint;
use faer::Mat;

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
        self.len() - self.constraints().len()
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
        for constraint in self.constraints() {
            let (last, last_sign) = constraint.terms().last().expect("a graph has a node");
            determined[last] = true;
            for (index, sign) in constraint.terms() {
                partner[index] = Some((last, -sign * last_sign));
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

/// Runs a kernel that pulp has compiled for the widest vectors that the processor has.
pub(super) fn vectorised(kernel: &mut impl Kernel, state: &mut [f64], times: usize) {
    struct Call<'a, K>(&'a mut K, &'a mut [f64], usize);
    impl<K: Kernel> pulp::WithSimd for Call<'_, K> {
        type Output = ();

        #[inline(always)]
        fn with_simd<V: pulp::Simd>(self, _: V) {
            self.0.run(self.1, self.2);
        }
    }
    checkpoint();
    pulp::Arch::new().dispatch(Call(kernel, state, times));
}

/// Σ_i signs[i]·state[start + i·stride] = 0.
pub(crate) struct Constraint<'a> {
    pub start: usize,
    pub stride: usize,
    pub signs: &'a [f64],
}

impl Constraint<'_> {
    /// Moves a state to the nearest that meets it.
    pub fn project(&self, state: &mut [f64]) {
        let excess = self
            .terms()
            .map(|(index, sign)| sign * state[index])
            .sum::<f64>()
            / self.signs.len() as f64;
        for (index, sign) in self.terms() {
            state[index] -= sign * excess;
        }
    }

    fn terms(&self) -> impl Iterator<Item = (usize, f64)> {
        self.signs
            .iter()
            .enumerate()
            .map(|(node, &sign)| (self.start + node * self.stride, sign))
    }
}
