//! A convex function near a point, by its Hessian there: how far its minimum is, given its
//! gradient.

use crate::spectrum::symmetric::Symmetric;
use faer::{Col, ColRef, Mat, MatRef};

/// Along a flat direction, a gradient this far below the sizes of its terms is taken for rounding.
const LEVEL: f64 = 1e3 * f64::EPSILON;

/// The Hessian is scaled to a unit diagonal first, so that the variables' units do not matter.
pub struct LocalModel {
    hessian: Vec<f64>,
    units: Vec<f64>,
    /// The eigenvectors, the flat ones first.
    axes: Mat<f64>,
    curvatures: Vec<f64>,
    flat: usize,
}

impl LocalModel {
    /// A direction is flat if its curvature is within the share `flat` of the largest from zero.
    /// `None` if one is lower.
    pub fn new(hessian: Vec<f64>, n: usize, flat: f64) -> Option<Self> {
        let units: Vec<f64> = hessian
            .iter()
            .step_by(n + 1)
            .map(|&h| if h == 0.0 { 1.0 } else { h.sqrt() })
            .collect();
        let scaled = Mat::from_fn(n, n, |i, j| hessian[i * n + j] / units[i] / units[j]);
        let eigen = Symmetric::of(scaled.as_ref())?;
        let curvatures: Vec<f64> = eigen.values.iter().copied().collect();
        let threshold = flat * curvatures[n - 1];
        let flat = curvatures
            .iter()
            .filter(|curvature| **curvature <= threshold)
            .count();
        (curvatures[0] >= -threshold).then(|| Self {
            hessian,
            units,
            axes: eigen.vectors,
            curvatures,
            flat,
        })
    }

    /// Whether some direction is flat.
    pub fn is_flat(&self) -> bool {
        self.flat > 0
    }

    fn along_axes(&self, gradient: &[f64]) -> Col<f64> {
        self.axes.transpose() * Col::from_fn(gradient.len(), |k| gradient[k] / self.units[k])
    }

    /// Newton's step, without its sign, along the directions that are not flat.
    pub fn step(&self, gradient: &[f64]) -> Vec<f64> {
        let slopes = self.along_axes(gradient);
        let lengths = Col::from_fn(gradient.len(), |k| {
            if k < self.flat {
                0.0
            } else {
                slopes[k] / self.curvatures[k]
            }
        });
        (&self.axes * lengths)
            .iter()
            .zip(&self.units)
            .map(|(entry, unit)| entry / unit)
            .collect()
    }

    /// Whether the gradient at `point` has no part along a flat direction, where the function would
    /// fall without end. `sizes` are those of the terms that it is the sum of.
    pub fn is_level_where_flat(&self, point: &[f64], gradient: &[f64], sizes: &[f64]) -> bool {
        let n = point.len();
        let hessian = MatRef::from_row_major_slice(&self.hessian, n, n);
        let terms = |k: usize| {
            hessian
                .row(k)
                .iter()
                .zip(point)
                .map(|(h, x)| (h * x).abs())
                .sum::<f64>()
                + sizes[k]
        };
        !self.is_flat() || {
            let scaled: Vec<f64> = (0..n).map(|k| terms(k) / self.units[k]).collect();
            self.along_axes(gradient).get(..self.flat).norm_l2()
                <= LEVEL * ColRef::from_slice(&scaled).norm_l2()
        }
    }
}
