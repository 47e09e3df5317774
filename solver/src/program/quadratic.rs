//! The gradients of quadratic costs, as linear maps.

use super::evaluate::{Field, Linear};
use super::operator::Operator;
use crate::definite::Factored;
use crate::{Error, Scalar};

/// The matrix from a gradient's argument to its result, for each node: the Hessian H, or (I +
/// tH)⁻¹H for an implicit one. `hessians` has n² entries for each of the `degrees`.
pub fn gradient_slopes<S: Scalar>(
    gradient: &Operator,
    hessians: &[S],
    n: usize,
    degrees: impl Iterator<Item = usize>,
) -> Result<Vec<S>, Error> {
    let mut slopes = hessians.to_vec();
    let Operator::ImplicitGradient(step) = gradient else {
        return Ok(slopes);
    };
    let mut factored = Factored::new(n);
    for (slope, step) in slopes
        .chunks_exact_mut(n * n)
        .zip(step.at_each::<S>(degrees)?)
    {
        factored.matrix().clone_from_slice(slope);
        if !factored.factorise_identity_plus(&step) {
            let cause =
                "argmin(v, t) has no minimum at a node whose cost curves down by 1/t or more";
            return Err(Error::Parameter(cause.into()));
        }
        // The result is symmetric, so its rows are its columns.
        for row in slope.chunks_exact_mut(n) {
            factored.solve(row);
        }
    }
    Ok(slopes)
}

impl<V> Field<V> {
    /// The product with an n × n matrix at each node.
    pub(crate) fn times_blocks<S>(self, blocks: &[S], n: usize) -> Self
    where
        V: Linear<S>,
    {
        let entries = self.entries(blocks.len() / n);
        let mut product = vec![V::default(); entries.len()];
        for (index, row) in blocks.chunks_exact(n).enumerate() {
            for (factor, entry) in row.iter().zip(&entries[index - index % n..]) {
                product[index].add(factor, entry);
            }
        }
        Field(product)
    }
}
