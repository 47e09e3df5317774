//! Runs the [`Admm`] rule on every node.

use super::blocks::for_blocks;
use super::{Round, Traffic};
use crate::algorithms::Admm;
use crate::{Graph, Network, Scalar};
use std::ops::Range;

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
        let (nodes, arcs) = (graph.nodes(), 2 * graph.edge_count());
        Self {
            weights: (0..=graph.degree_range().1).map(|d| rule.weight(d)).collect(),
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
        let (graph, n) = (round.graph, self.n);
        let pass = Pass { rule: &self.rule, round };
        let by_node = [&mut self.x[..], &mut self.tracked[..], &mut self.gradients[..]];
        // A literal n lets the compiler unroll and vectorise the loops for the common sizes.
        let computed = for_blocks(graph, 0..graph.nodes(), by_node, &mut [], &|nodes, own, _| match n {
            1 => pass.compute(1, nodes, own, &self.sums, &self.weights),
            2 => pass.compute(2, nodes, own, &self.sums, &self.weights),
            _ => pass.compute(n, nodes, own, &self.sums, &self.weights),
        });
        let (tracked, z) = (&self.tracked[..], &self.z[..]);
        let exchanged = for_blocks(
            graph,
            0..graph.nodes(),
            [&mut self.sums[..]],
            &mut self.earlier,
            &|nodes, [sums], next| match n {
                1 => pass.exchange(2, nodes, tracked, z, sums, next),
                2 => pass.exchange(4, nodes, tracked, z, sums, next),
                _ => pass.exchange(2 * n, nodes, tracked, z, sums, next),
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
        for part in [&mut self.x, &mut self.tracked, &mut self.z, &mut self.earlier] {
            let (head, rest) = state.split_at(part.len());
            part.clone_from_slice(head);
            state = rest;
        }
        assert!(state.is_empty(), "the state is too long");
        let width = 2 * self.n;
        for (index, sum) in self.sums.iter_mut().enumerate() {
            *sum = graph.arcs(index / width).fold(S::int(0), |sum, arc| sum + &self.z[arc * width + index % width]);
        }
    }

    /// With λ = 1 a node need not remember y and s, and with μ = 1 it need not remember z⁻.
    pub fn stored(&self, degree: usize) -> usize {
        let needs = |parameter: &S| usize::from(*parameter != S::int(1));
        1 + 2 * needs(&self.rule.lambda) + 2 * degree * (1 + needs(&self.rule.mu))
    }
}

struct Pass<'a, S, N> {
    rule: &'a Admm<S>,
    round: &'a Round<'a, S, N>,
}

impl<S: Scalar, N: Network<S>> Pass<'_, S, N> {
    /// Each node updates y, s and x from what it holds.
    #[inline(always)]
    fn compute(&self, n: usize, nodes: Range<usize>, own: [&mut [S]; 3], sums: &[S], weights: &[S]) -> Traffic {
        let (rule, round, [x, tracked, gradients]) = (self.rule.clone(), self.round, own);
        round.costs.gradients(nodes.start, x, gradients);
        let mut traffic = Traffic::default();
        let inputs = gradients.chunks_exact(n).zip(sums[nodes.start * 2 * n..].chunks_exact(2 * n));
        let states = x.chunks_exact_mut(n).zip(tracked.chunks_exact_mut(2 * n));
        for (node, ((x, tracked), (gradient, sum))) in nodes.zip(states.zip(inputs)) {
            if !round.awake(node) {
                continue;
            }
            traffic.gradient_calls += 1;
            let weight = &weights[round.graph.degree(node)];
            for k in 0..n {
                let gradient = round.network.measured(round.step, node * n + k, gradient[k].clone());
                let y = rule.track(&tracked[k], x[k].clone(), &sum[k], weight);
                let s = rule.track(&tracked[n + k], gradient, &sum[n + k], weight);
                x[k] = rule.descend(&x[k], &y, &s);
                (tracked[k], tracked[n + k]) = (y, s);
            }
        }
        traffic
    }

    /// Each node takes in its neighbours' messages. `next` holds z⁻ and is overwritten with z⁺.
    ///
    /// A message is formed from the sender's state as it is delivered, so it is never stored.
    #[inline(always)]
    fn exchange(
        &self,
        width: usize,
        nodes: Range<usize>,
        tracked: &[S],
        z: &[S],
        sums: &mut [S],
        next: &mut [S],
    ) -> Traffic {
        let (rule, round) = (self.rule.clone(), self.round);
        let (graph, mut traffic) = (round.graph, Traffic::default());
        let first_arc = graph.arcs(nodes.start).start;
        let mut links = (first_arc..).zip(z[first_arc * width..].chunks_exact(width).zip(next.chunks_exact_mut(width)));
        for (node, sum) in nodes.zip(sums.chunks_exact_mut(width)) {
            let listening = round.awake(node);
            sum.fill(S::int(0));
            let senders = graph.neighbours(node).iter().zip(graph.reverse_arcs(node));
            for ((&sender, &back), (arc, (link, next))) in senders.zip(&mut links) {
                if round.transmit(sender as usize, arc, listening, width, &mut traffic) {
                    let estimate = &tracked[sender as usize * width..][..width];
                    let their_link = &z[back as usize * width..][..width];
                    for k in 0..width {
                        let sent = rule.message(&estimate[k], &their_link[k]);
                        next[k] =
                            rule.absorb(&link[k], &next[k], round.network.received(round.step, arc * width + k, sent));
                    }
                } else {
                    next.clone_from_slice(link);
                }
                for k in 0..width {
                    sum[k] = sum[k].clone() + &next[k];
                }
            }
        }
        traffic
    }
}
