//! A stored value that x never sees, and that grows exponentially. It overflows a run, so the
//! setting is unstable.

use crate::model::modal::{DENSE_NODES, Modes};
use crate::rates::ON_THE_CIRCLE;
use crate::spectrum::{dense, lanczos};
use crate::{Computation, Error, Radius};
use a2dmm_solver::internal::{Hidden, Matrix};
use a2dmm_solver::{Graph, Rational, Scalar, Setting};
use faer::Mat;
use num_complex::Complex64;

/// The points that stand for a range of eigenvalues of W.
const SAMPLES: usize = 64;

fn roots(monic: &[f64]) -> Result<Vec<Complex64>, Error> {
    let degree = monic.len() - 1;
    dense::eigenvalues(Mat::from_fn(degree, degree, |i, j| {
        if j + 1 == degree {
            -monic[i]
        } else {
            f64::from(i == j + 1)
        }
    }))
}

/// Those along an eigenvector of W, and along its conjugate.
fn roots_along(hidden: &Hidden, w: Complex64) -> Result<Vec<Complex64>, Error> {
    if w.im == 0.0 {
        return roots(&hidden.along(&w.re));
    }
    let at_w = |entry: &[Rational]| {
        entry
            .iter()
            .rfold(Complex64::ZERO, |sum, c| sum * w + c.float())
    };
    let monic: Vec<Complex64> = hidden.in_the_eigenvalue().map(at_w).collect();
    let mut product = vec![0.0; 2 * monic.len() - 1];
    for (i, one) in monic.iter().enumerate() {
        for (j, other) in monic.iter().enumerate() {
            product[i + j] += (one * other.conj()).re;
        }
    }
    roots(&product)
}

fn samples(low: f64, high: f64) -> Vec<Complex64> {
    (0..=SAMPLES)
        .map(|k| (low + (high - low) * k as f64 / SAMPLES as f64).into())
        .collect()
}

/// The eigenvalues of any doubly stochastic W on the vectors that sum to zero.
fn by_dense(graph: &Graph) -> Option<Vec<Complex64>> {
    let last = Some(graph.nodes() - 1).filter(|&last| last < DENSE_NODES)?;
    let weights = graph.weights::<f64>(Matrix::W);
    let mut w = Mat::<f64>::zeros(last, last + 1);
    for node in 0..last {
        w[(node, node)] = graph.own_weight(Matrix::W, &weights, node);
        for (arc, other) in graph.sources(node) {
            w[(node, other)] = weights[arc];
        }
    }
    dense::eigenvalues(Mat::from_fn(last, last, |i, j| w[(i, j)] - w[(i, last)])).ok()
}

/// `eigenvalues` gives those of W but for the one at 1. It is called only where they matter.
fn growth(
    setting: &Setting,
    eigenvalues: impl FnOnce() -> Option<Vec<Complex64>>,
) -> Result<Option<Radius>, Error> {
    let Some(hidden) = setting
        .own_structure()
        .and_then(|structure| structure.hidden())
    else {
        return Ok(None);
    };
    let mut all = roots(&hidden.along_the_mean::<f64>())?;
    if hidden.depends_on_the_graph() {
        for w in eigenvalues().ok_or(Error::NO_ANSWER)? {
            all.extend(roots_along(hidden, w)?);
        }
    }
    Ok(Some(Radius::of(all, Computation::ClosedForm))
        .filter(|radius| radius.value > 1.0 + ON_THE_CIRCLE))
}

/// The fastest such growth on one graph, given W's eigenvalues where they are known.
pub(crate) fn on_graph<'a>(
    setting: &Setting,
    graph: &Graph,
    modes: impl FnOnce() -> Option<&'a Modes>,
) -> Result<Option<Radius>, Error> {
    growth(setting, || match modes() {
        Some(modes) => Some(
            modes
                .all_but_the_constant()
                .iter()
                .map(Into::into)
                .collect(),
        ),
        None if !graph.has_symmetric_weights() => by_dense(graph),
        None => lanczos::mixing_range(graph).map(|(gap, top)| samples(1.0 - top, 1.0 - gap)),
    })
}

/// The fastest such growth on graphs whose W has its other eigenvalues between these two.
pub fn hidden_growth(setting: &Setting, low: f64, high: f64) -> Result<Option<f64>, Error> {
    Ok(growth(setting, || Some(samples(low, high)))?.map(|radius| radius.value))
}
