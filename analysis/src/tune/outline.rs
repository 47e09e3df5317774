//! A stand-in with two variables for a problem with many, on which a search can roam cheaply.
//!
//! The rate is mostly decided by the flattest direction of the summed costs, and stability by each
//! node's steepest. The outline only proposes where to start: every result is scored on the problem
//! itself.

use crate::Analyser;
use crate::spectrum::symmetric::Symmetric;
use a2dmm_solver::internal::extreme_eigenvalues;
use a2dmm_solver::{Costs, Quadratic};
use faer::{Mat, MatRef};

/// With fewer variables the problem itself is cheap enough.
const FROM_VARIABLES: usize = 5;

pub(super) fn of<'a>(analyser: &Analyser<'a>) -> Option<Analyser<'a>> {
    let n = Some(analyser.costs.dimension()).filter(|&n| n >= FROM_VARIABLES)?;
    let blocks = || analyser.costs.hessians().chunks_exact(n * n);
    let sum = blocks().fold(Mat::zeros(n, n), |sum, block| {
        sum + MatRef::from_row_major_slice(block, n, n)
    });
    let eigen = Symmetric::of(sum.as_ref())?;
    let flattest = eigen.vectors.col(0);
    let ends = |block: &[f64]| {
        let flat = flattest.transpose() * MatRef::from_row_major_slice(block, n, n) * flattest;
        [flat, 0.0, 0.0, extreme_eigenvalues(block, n).1]
    };
    Analyser::of_quadratic(
        analyser.graph,
        Quadratic::homogeneous(2, blocks().flat_map(ends).collect()).ok()?,
    )
    .ok()
}
