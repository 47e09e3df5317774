//! The inequality at one frequency, on the graph itself and with each node's own range.
//!
//! With G_c and G_L the matrices a·I + b·D + k·Lap plus the lower and the upper curvatures, the
//! Hermitian part of (1 − β/σ)·G_c*·Δ⁻¹·G_L must be positive definite. It links nodes two hops
//! apart.

use crate::factor::{Definiteness, Places};
use a2dmm_solver::Graph;
use num_complex::Complex64;
use std::collections::BTreeSet;

pub(super) struct Sweep {
    definiteness: Definiteness,
    /// For each node, every pair i ≤ j of itself and its neighbours, with its position among the
    /// values.
    pairs: Vec<Vec<(usize, usize, usize)>>,
}

impl Sweep {
    pub fn new(graph: &Graph) -> Option<Self> {
        let around = |node: usize| {
            graph
                .neighbours(node)
                .iter()
                .map(|&j| j as usize)
                .chain([node])
        };
        let places = Places::new((0..graph.nodes()).map(|j| {
            let rows = around(j).flat_map(around).filter(|&i| i <= j);
            rows.collect::<BTreeSet<_>>()
        }));
        let pairs = |node: usize| {
            let all = around(node)
                .flat_map(|j| around(node).map(move |i| (i, j)))
                .filter(|(i, j)| i <= j);
            all.map(|(i, j)| (i, j, places.position(i, j))).collect()
        };
        Some(Self {
            pairs: (0..graph.nodes()).map(pairs).collect(),
            definiteness: Definiteness::new(places)?,
        })
    }

    /// No range in `ranges` is a single point.
    pub fn holds(
        &self,
        graph: &Graph,
        ranges: &[(f64, f64)],
        [a, b, k]: [Complex64; 3],
        multiplier: Complex64,
    ) -> bool {
        let mut values = vec![Complex64::ZERO; self.definiteness.places.len()];
        for (node, (pairs, &(low, high))) in self.pairs.iter().zip(ranges).enumerate() {
            let own = a + (b + k) * graph.degree(node) as f64;
            let weight = multiplier / (high - low);
            let term = |flat: Complex64, steep: Complex64| weight * flat.conj() * steep;
            let across = term(own + low, -k) + term(-k, own + high).conj();
            let [both, neither] = [term(own + low, own + high), term(k, k)]
                .map(|term| Complex64::from(2.0 * term.re));
            for &(i, j, position) in pairs {
                values[position] += match (i == node, j == node) {
                    (true, true) => both,
                    (true, false) => across,
                    (false, true) => across.conj(),
                    (false, false) => neither,
                };
            }
        }
        self.definiteness.holds_for(&values)
    }
}
