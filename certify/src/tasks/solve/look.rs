//! What sums over the network tell of a run. Every rank gets the same numbers.

use crate::ranks::Run;

/// Without squares, which would overflow or vanish on very large or very small scales.
pub fn length(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |length, value| value.hypot(length))
}

pub struct Look {
    /// The mean of the nodes' estimates.
    pub mean: Vec<f64>,
    /// For each variable, the largest distance of a node's estimate from the mean.
    pub spread: Vec<f64>,
    /// The largest distance of a node's estimate from the mean.
    pub farthest: f64,
    /// The sum of the nodes' gradients at the mean.
    pub gradient: Vec<f64>,
    /// The sum of their sizes, entry by entry.
    pub gradient_sizes: Vec<f64>,
}

impl Look {
    pub fn at(run: &Run) -> Self {
        let mean = run.mean();
        let mut spread = vec![0.0f64; mean.len()];
        let mut offset = vec![0.0; mean.len()];
        let mut farthest = 0.0f64;
        for estimate in run.site.estimates().chunks_exact(mean.len()) {
            for (k, entry) in estimate.iter().enumerate() {
                offset[k] = (entry - mean[k]).abs();
                spread[k] = spread[k].max(offset[k]);
            }
            // The sum is at least the length, and far quicker.
            if offset.iter().sum::<f64>() > farthest {
                farthest = farthest.max(length(&offset));
            }
        }
        let (gradient, gradient_sizes) = run.share.gradient(&mean);
        let team = run.share.team;
        Self {
            spread: team.largest(&spread),
            farthest: team.largest(&[farthest])[0],
            mean,
            gradient,
            gradient_sizes,
        }
    }

    pub fn is_finite(&self) -> bool {
        self.mean
            .iter()
            .chain(&self.spread)
            .chain(&self.gradient)
            .all(|value| value.is_finite())
    }

    /// No node's estimate is farther than this from zero.
    pub fn reach(&self) -> f64 {
        length(&self.mean) + self.farthest
    }
}
