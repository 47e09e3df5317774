//! Forward and back substitution in faer's supernodal LDLᵀ factor, for one right side.
//!
//! faer's own calls its matrix kernels four times for each supernode. A graph's supernodes are
//! mostly tiny, and there these plain loops are quicker.

use faer::sparse::linalg::cholesky::supernodal::SupernodalLdltRef;

/// Replaces `x` by (LDLᵀ)⁻¹x.
pub(super) fn solve(factor: SupernodalLdltRef<usize, f64>, x: &mut [f64]) {
    pulp::Arch::new().dispatch(
        #[inline(always)]
        || {
            let mut front = vec![0.0; x.len()];
            forward(factor, x, &mut front);
            backward(factor, x, &mut front);
        },
    );
}

/// A supernode's first column, its number of columns, its rows below those, and its entries by
/// column.
#[inline(always)]
fn supernode<'a>(
    factor: SupernodalLdltRef<'a, usize, f64>,
    k: usize,
) -> (usize, usize, &'a [usize], &'a [f64]) {
    let node = factor.supernode(k);
    let starts = factor.symbolic().col_ptr_for_val();
    (
        node.start(),
        node.val().ncols(),
        node.pattern(),
        &factor.values()[starts[k]..starts[k + 1]],
    )
}

#[inline(always)]
fn forward(factor: SupernodalLdltRef<usize, f64>, x: &mut [f64], front: &mut [f64]) {
    for k in 0..factor.symbolic().n_supernodes() {
        let (first, width, below, entries) = supernode(factor, k);
        let front = &mut front[..width + below.len()];
        for (entry, row) in front
            .iter_mut()
            .zip((first..first + width).chain(below.iter().copied()))
        {
            *entry = x[row];
        }
        for (j, column) in entries.chunks_exact(front.len()).enumerate() {
            let known = front[j];
            x[first + j] = known / column[j];
            for (entry, factor) in front[j + 1..].iter_mut().zip(&column[j + 1..]) {
                *entry -= factor * known;
            }
        }
        for (&row, entry) in below.iter().zip(&front[width..]) {
            x[row] = *entry;
        }
    }
}

#[inline(always)]
fn backward(factor: SupernodalLdltRef<usize, f64>, x: &mut [f64], front: &mut [f64]) {
    for k in (0..factor.symbolic().n_supernodes()).rev() {
        let (first, width, below, entries) = supernode(factor, k);
        let front = &mut front[..width + below.len()];
        for (entry, &row) in front[width..].iter_mut().zip(below) {
            *entry = x[row];
        }
        for (j, column) in entries.chunks_exact(front.len()).enumerate().rev() {
            front[j] = x[first + j] - dot(&column[j + 1..], &front[j + 1..]);
            x[first + j] = front[j];
        }
    }
}

/// Eight separate sums, so that it vectorises.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_head, a) = a.as_rchunks::<8>();
    let (b_head, b) = b.as_rchunks::<8>();
    let sums = a.iter().zip(b).fold([0.0; 8], |sums, (a, b)| {
        std::array::from_fn(|k| sums[k] + a[k] * b[k])
    });
    let sum =
        ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
    a_head
        .iter()
        .zip(b_head)
        .rev()
        .fold(sum, |sum, (a, b)| sum + a * b)
}
