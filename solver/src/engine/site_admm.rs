//! The ADMM family on the nodes of one site.

use super::round::{Traffic, transmit};
use super::wiring::Wiring;
use crate::algorithms::Admm;
use crate::{Costs, Network, Scalar};

pub(super) struct AdmmSite<S> {
    pub rule: Admm<S>,
    n: usize,
    pub x: Vec<S>,
    gradients: Vec<S>,
    /// (y, s), by node.
    pub tracked: Vec<S>,
    pub z: Vec<S>,
    pub earlier: Vec<S>,
    /// What each arc sends, then what has come from other sites.
    pub messages: Vec<S>,
}

impl<S: Scalar> AdmmSite<S> {
    pub fn new(rule: Admm<S>, wiring: &Wiring, n: usize) -> Self {
        let (zeros, nodes, arcs) = (|count: usize| vec![S::int(0); count * n], wiring.nodes.len(), wiring.ports.len());
        let messages = zeros(2 * (arcs + wiring.crossing.len()));
        Self {
            rule,
            n,
            x: zeros(nodes),
            gradients: zeros(nodes),
            tracked: zeros(2 * nodes),
            z: zeros(2 * arcs),
            earlier: zeros(2 * arcs),
            messages,
        }
    }

    pub fn send(&mut self, wiring: &Wiring, step: u64, costs: &dyn Costs<S>, network: &impl Network<S>) -> Traffic {
        let (rule, n, mut traffic) = (&self.rule, self.n, Traffic::default());
        costs.gradients(0, &self.x, &mut self.gradients);
        for (node, (x, tracked)) in self.x.chunks_exact_mut(n).zip(self.tracked.chunks_exact_mut(2 * n)).enumerate() {
            let (number, arcs) = (wiring.nodes[node].0 as usize, wiring.arcs(node));
            if !network.awake(step, number) {
                continue;
            }
            traffic.gradient_calls += 1;
            let (weight, span) = (rule.weight(arcs.len()), 2 * n * arcs.start..2 * n * arcs.end);
            let links = self.z[span.clone()].chunks_exact(2 * n);
            let sum = |k: usize| links.clone().fold(S::int(0), |sum, link| sum + &link[k]);
            for k in 0..n {
                let gradient = network.measured(step, number * n + k, self.gradients[node * n + k].clone());
                tracked[k] = rule.track(&tracked[k], x[k].clone(), &sum(k), &weight);
                tracked[n + k] = rule.track(&tracked[n + k], gradient, &sum(n + k), &weight);
                x[k] = rule.descend(&x[k], &tracked[k], &tracked[n + k]);
            }
            for (message, link) in self.messages[span].chunks_exact_mut(2 * n).zip(links) {
                message.iter_mut().zip(tracked.iter().zip(link)).for_each(|(m, (own, z))| *m = rule.message(own, z));
            }
        }
        traffic
    }

    pub fn receive(&mut self, wiring: &Wiring, step: u64, network: &impl Network<S>) -> Traffic {
        let (width, mut traffic) = (2 * self.n, Traffic::default());
        let mut links = self.z.chunks_exact(width).zip(self.earlier.chunks_exact_mut(width));
        for (number, ports) in (0..wiring.nodes.len()).map(|node| wiring.links(node)) {
            let listening = network.awake(step, number);
            for ((arc, port), (link, next)) in ports.zip(&mut links) {
                if transmit(network, [step; 2], [port.neighbour as usize, number], arc, listening, width, &mut traffic)
                {
                    for (k, sent) in self.messages[port.from_arc as usize * width..][..width].iter().enumerate() {
                        next[k] =
                            self.rule.absorb(&link[k], &next[k], network.received(step, arc * width + k, sent.clone()));
                    }
                } else {
                    next.clone_from_slice(link);
                }
            }
        }
        std::mem::swap(&mut self.z, &mut self.earlier);
        traffic
    }
}
