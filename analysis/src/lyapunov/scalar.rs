//! Guarantees from scalar problems, whose cost does not depend on the size of the graph.
//!
//! The ADMM family needs four numbers: the least and largest degree, and bounds on the Laplacian's
//! other eigenvalues. A mixing method splits into one problem for each eigenvalue of W.

use super::frequency;
use crate::model::{Coupling, Plant};
use crate::spectrum::{dense, lanczos};
use crate::system;
use crate::{Error, region};
use a2dmm_solver::{Graph, Setting};
use num_complex::Complex64;

/// What is known of the graphs.
#[derive(Debug, Clone, Copy)]
pub struct Graphs {
    /// The least and the largest degree.
    pub degrees: (usize, usize),
    /// Holds the eigenvalues of D − Adj but for the one at 0.
    pub laplacian: (f64, f64),
    /// The same for I − W, if W is symmetric.
    pub mixing: Option<(f64, f64)>,
}

impl Graphs {
    /// One graph. `None` for a single node, or if its spectrum was not found.
    pub fn of(graph: &Graph) -> Option<Self> {
        let (laplacian, mixing) = rayon::join(
            || lanczos::laplacian_range(graph),
            || lanczos::mixing_range(graph),
        );
        Some(Self {
            degrees: graph.degree_range(),
            laplacian: laplacian?,
            mixing,
        })
    }

    /// Every graph with these degrees whose Laplacian's second eigenvalue is at least `gap`, with
    /// Metropolis weights.
    pub fn all(degrees: (usize, usize), gap: f64) -> Self {
        let most = degrees.1 as f64;
        Self {
            degrees,
            laplacian: (gap, 2.0 * most),
            mixing: Some((gap / (1.0 + most), 2.0 * most / (1.0 + most))),
        }
    }
}

/// All costs with curvature in a range, on such graphs.
#[derive(Debug, Clone, Copy)]
pub struct ScalarClass {
    /// The graphs.
    pub graphs: Graphs,
    /// c and L.
    pub curvature: (f64, f64),
}

/// The eigenvalue 0, then others that cover a range both evenly and by their logarithms.
fn samples((low, high): (f64, f64), count: usize) -> impl Iterator<Item = f64> + Clone {
    let share = move |k: usize| k as f64 / count as f64;
    [0.0]
        .into_iter()
        .chain((0..=count).map(move |k| low * (high / low).powf(share(k))))
        .chain((1..count).map(move |k| low + (high - low) * share(k)))
}

fn plant<'a>(degree: usize, eigenvalue: f64, curvature: &'a f64, constant: bool) -> Plant<'a> {
    Plant {
        packed: None,
        prox_slopes: &[],
        coupling: Coupling::mode(degree, eigenvalue),
        n: 1,
        hessians: std::slice::from_ref(curvature),
        ones: constant.then_some(&[1.0]),
        sides: None,
    }
}

fn radius(roots: &[Complex64]) -> f64 {
    roots.iter().map(|root| root.norm()).fold(0.0, f64::max)
}

/// How far 0 is from a segment.
fn distance(from: Complex64, to: Complex64) -> f64 {
    let along = to - from;
    (from
        + along
            * (-(from * along.conj()).re / along.norm_sqr().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0))
    .norm_sqr()
    .sqrt()
}

pub(super) fn is_mixing(setting: &Setting) -> bool {
    setting.admm().is_none()
        && setting
            .own_structure()
            .is_none_or(|structure| structure.whole().is_mixing())
}

/// Whether the method has scalar problems.
fn covers(setting: &Setting) -> bool {
    setting.admm().is_some() || is_mixing(setting)
}

/// Whether the ADMM family's tracker looks stable on every graph with these degrees, on a grid of
/// the checker's polytope.
pub(super) fn has_stable_tracker(setting: &Setting, (least, most): (usize, usize)) -> bool {
    let trackers = system::trackers(setting);
    let is_stable = |(degree, k): (usize, i32)| {
        let mode = plant(
            degree,
            degree as f64 * (1.0 - f64::from(k) / 4.0),
            &0.0,
            k == 0,
        );
        let roots = trackers[0]
            .model(mode)
            .and_then(|mut model| dense::eigenvalues(model.dense()));
        roots.is_ok_and(|roots| radius(&roots) < 1.0)
    };
    let in_range = setting
        .admm()
        .is_some_and(|rule| rule.kappa > 0.0 && rule.kappa < 1.0 && rule.mu < 2.0);
    region::is_safe(&setting.to_exact()) == Some(true)
        || in_range
            && [least, most]
                .into_iter()
                .flat_map(|d| (0..=8).map(move |k| (d, k)))
                .all(is_stable)
}

impl ScalarClass {
    /// For each sampled eigenvalue of the graph, the closed loop's eigenvalues with the curvatures
    /// c and L.
    fn modes(&self, setting: &Setting, count: usize) -> Result<Vec<[Vec<Complex64>; 2]>, Error> {
        let most = self.graphs.degrees.1;
        let (range, degree, top) = match setting.admm() {
            Some(_) => (self.graphs.laplacian, most, most as f64),
            None => (self.graphs.mixing.ok_or(Error::NO_ANSWER)?, 0, 1.0),
        };
        let closed_loop = system::closed_loop(setting);
        let roots = |ell: f64, h: f64| {
            dense::eigenvalues(
                closed_loop
                    .model(plant(degree, top - ell, &h, ell == 0.0))?
                    .dense(),
            )
        };
        samples(range, count)
            .map(|ell| Ok([roots(ell, self.curvature.0)?, roots(ell, self.curvature.1)?]))
            .collect()
    }

    /// Whether the least singular value of a·I + b·D + k·Lap + (L + c)/2 is above (L − c)/2.
    fn is_far_from_singular(&self, [a, b, k]: [Complex64; 3]) -> bool {
        let (c, l) = self.curvature;
        let (gap, top) = self.graphs.laplacian;
        let least = self.graphs.degrees.0 as f64;
        let most = self.graphs.degrees.1 as f64;
        let at = |degree: f64, ell: f64| a + (l + c) / 2.0 + b * degree + k * ell;
        let middle = (least + most) / 2.0;
        let reach = (l - c) / 2.0;
        let by_spectrum = at(middle, 0.0)
            .norm()
            .min(distance(at(middle, gap), at(middle, top)))
            - b.norm() * (most - least) / 2.0;
        by_spectrum > reach || {
            let corners = [
                at(least, 0.0),
                at(most, 0.0),
                at(most, 2.0 * most),
                at(least, 2.0 * least),
            ];
            let sides = (0..4).map(|k| (corners[k], corners[(k + 1) % 4]));
            let turns = || sides.clone().map(|(from, to)| (from.conj() * to).im);
            turns().any(|turn| turn > 0.0) == turns().any(|turn| turn < 0.0)
                && sides.clone().all(|(from, to)| distance(from, to) > reach)
        }
    }

    /// The lowest rate, which may be above 1, and the multiplier as a share of r². `density`
    /// refines the grids.
    pub fn estimate(
        &self,
        setting: &Setting,
        circle_only: bool,
        density: usize,
    ) -> Option<(f64, f64)> {
        let modes = covers(setting).then(|| self.modes(setting, 5 * density).ok())??;
        let floor = modes
            .iter()
            .flatten()
            .map(|roots| radius(roots))
            .fold(0.0, f64::max);
        match &setting.admm() {
            _ if floor >= 1.0 => Some((1.0 + floor, 0.0)),
            Some(_) if !has_stable_tracker(setting, self.graphs.degrees) => None,
            Some(rule) => {
                let holds =
                    |sigma, _| self.is_far_from_singular(frequency::coefficients(rule, sigma));
                frequency::with_multiplier(floor.max(rule.mu - 1.0), density, &[0.0], holds)
            }
            None => frequency::with_multiplier(
                floor,
                density,
                if circle_only {
                    &[0.0]
                } else {
                    &[0.0, 0.6, 0.9]
                },
                |sigma, multiplier| {
                    let value = |roots: &Vec<Complex64>| {
                        roots.iter().map(|root| sigma - root).product::<Complex64>()
                    };
                    modes.iter().all(|[flat, steep]| {
                        (multiplier * value(flat).conj() * value(steep)).re > 0.0
                    })
                },
            ),
        }
    }
}
