//! A stored value that x never sees, and that grows exponentially. It overflows a run, so the
//! setting is unstable.

use crate::model::modal::Modes;
use crate::spectrum::{dense, lanczos};
use crate::system::ON_THE_CIRCLE;
use crate::{Computation, Error, Radius};
use a2dmm_solver::{Graph, Setting};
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

fn samples(low: f64, high: f64) -> Vec<f64> {
    (0..=SAMPLES)
        .map(|k| low + (high - low) * k as f64 / SAMPLES as f64)
        .collect()
}

/// `eigenvalues` gives those of W but for the one at 1. It is called only where they matter.
fn growth(
    setting: &Setting,
    eigenvalues: impl FnOnce() -> Option<Vec<f64>>,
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
            all.extend(roots(&hidden.along(&w))?);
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
        Some(modes) => Some(modes.all_but_the_constant().to_vec()),
        None => lanczos::metropolis_range(graph).map(|(gap, top)| samples(1.0 - top, 1.0 - gap)),
    })
}

/// The fastest such growth on graphs whose W has its other eigenvalues between these two.
pub fn hidden_growth(setting: &Setting, low: f64, high: f64) -> Result<Option<f64>, Error> {
    Ok(growth(setting, || Some(samples(low, high)))?.map(|radius| radius.value))
}
