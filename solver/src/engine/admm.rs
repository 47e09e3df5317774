//! Runs the [`Admm`] rule on every node.

use super::admm_passes::{Compute, Exchange};
use super::blocks::for_blocks;
use super::round::{Round, Traffic};
use crate::algorithms::Admm;
use crate::{Graph, Network, Scalar};

pub(super) struct AdmmEngine<S> {
    rule: Admm<S>,
    n: usize,
    /// 1 / (1 + ρd), by degree.
    weights: Vec<S>,
    x: Vec<S>,
    gradients: Vec<S>,
    /// (y, s), by node.
    tracked: Vec<S>,
    /// Σ_j z_ij, by node. Kept from the step that wrote z, which saves a pass over z.
    sums: Vec<S>,
    z: Vec<S>,
    earlier: Vec<S>,
}

impl<S: Scalar> AdmmEngine<S> {
    pub fn new(rule: Admm<S>, graph: &Graph, n: usize) -> Self {
        let zeros = |count: usize| vec![S::int(0); count * n];
        let nodes = graph.nodes();
        let arcs = 2 * graph.edge_count();
        Self {
            weights: (0..=graph.degree_range().1)
                .map(|d| rule.weight(d))
                .collect(),
            rule,
            n,
            x: zeros(nodes),
            gradients: zeros(nodes),
            tracked: zeros(2 * nodes),
            sums: zeros(2 * nodes),
            z: zeros(2 * arcs),
            earlier: zeros(2 * arcs),
        }
    }

    pub fn step<N: Network<S>>(&mut self, round: &Round<S, N>) -> Traffic {
        let graph = round.graph;
        let n = self.n;
        let rule = &self.rule;
        let sums = &self.sums[..];
        let weights = &self.weights[..];
        let by_node = [
            &mut self.x[..],
            &mut self.tracked[..],
            &mut self.gradients[..],
        ];
        let computed = for_blocks(
            graph,
            0..graph.nodes(),
            by_node,
            &mut [],
            &|nodes, own, _| {
                pulp::Arch::new().dispatch(Compute {
                    rule: rule.clone(),
                    round,
                    n,
                    nodes,
                    own,
                    sums,
                    weights,
                })
            },
        );
        let tracked = &self.tracked[..];
        let z = &self.z[..];
        let exchanged = for_blocks(
            graph,
            0..graph.nodes(),
            [&mut self.sums[..]],
            &mut self.earlier,
            &|nodes, [sums], next| {
                pulp::Arch::new().dispatch(Exchange {
                    rule: rule.clone(),
                    round,
                    n,
                    nodes,
                    tracked,
                    z,
                    sums,
                    next,
                })
            },
        );
        std::mem::swap(&mut self.z, &mut self.earlier);
        computed.plus(exchanged)
    }

    pub fn estimates(&self) -> &[S] {
        &self.x
    }

    pub fn state(&self) -> Vec<S> {
        [&self.x[..], &self.tracked, &self.z, &self.earlier].concat()
    }

    pub fn set_state(&mut self, graph: &Graph, mut state: &[S]) {
        for part in [
            &mut self.x,
            &mut self.tracked,
            &mut self.z,
            &mut self.earlier,
        ] {
            let (head, rest) = state.split_at(part.len());
            part.clone_from_slice(head);
            state = rest;
        }
        assert!(state.is_empty(), "the state is too long");
        let width = 2 * self.n;
        for (index, sum) in self.sums.iter_mut().enumerate() {
            *sum = graph.arcs(index / width).fold(S::int(0), |sum, arc| {
                sum + &self.z[arc * width + index % width]
            });
        }
    }

    pub fn stored(&self, degree: usize) -> usize {
        self.rule.memory(degree)
    }
}
