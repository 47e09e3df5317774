//! The links of the nodes that one site holds.

use crate::Graph;
use std::ops::Range;

/// One arc of a held node.
#[derive(Debug, Clone, Copy)]
pub(super) struct Port {
    /// The neighbour's number in the whole network, and its degree.
    pub neighbour: u32,
    pub degree: u32,
    /// Where its messages are found: among those by node, and among those by arc. Messages from
    /// other sites come after the site's own.
    pub from_node: u32,
    pub from_arc: u32,
}

/// Some nodes of a network, with their links. Faults strike by the numbers in the whole network, so
/// a run does not depend on how the nodes are shared out.
#[derive(Debug, Clone, Default)]
pub struct Wiring {
    /// Each node's number in the whole network, and that of its first arc.
    pub(super) nodes: Vec<(u32, u32)>,
    offsets: Vec<u32>,
    pub(super) ports: Vec<Port>,
    /// The arcs that leave the site, each with its node.
    pub(super) crossing: Vec<(u32, u32)>,
}

impl Wiring {
    /// The nodes of `graph` that are `held`, in increasing order.
    pub fn of(graph: &Graph, held: impl Fn(usize) -> bool) -> Self {
        let mut wiring = Self { offsets: vec![0], ..Self::default() };
        let (mut place, mut arcs) = (vec![None; graph.nodes()], 0);
        for node in (0..graph.nodes()).filter(|&node| held(node)) {
            place[node] = Some(wiring.nodes.len() as u32);
            wiring.nodes.push((node as u32, graph.arcs(node).start as u32));
            arcs += graph.degree(node) as u32;
            wiring.offsets.push(arcs);
        }
        wiring.ports.reserve_exact(arcs as usize);
        for (own, &(node, _)) in (0..).zip(&wiring.nodes) {
            for (&neighbour, &back) in graph.neighbours(node as usize).iter().zip(graph.reverse_arcs(node as usize)) {
                let slot = wiring.crossing.len() as u32;
                let (from_node, from_arc) = match place[neighbour as usize] {
                    Some(k) => (k, wiring.offsets[k as usize] + back - wiring.nodes[k as usize].1),
                    None => {
                        wiring.crossing.push((wiring.ports.len() as u32, own));
                        (wiring.nodes.len() as u32 + slot, arcs + slot)
                    }
                };
                wiring.ports.push(Port {
                    neighbour,
                    degree: graph.degree(neighbour as usize) as u32,
                    from_node,
                    from_arc,
                });
            }
        }
        wiring
    }

    /// One node, whose neighbours have these degrees.
    pub(super) fn alone(degrees: &[u32]) -> Self {
        let count = degrees.len() as u32;
        let port = |(k, &degree): (u32, &u32)| Port { neighbour: k + 1, degree, from_node: 1 + k, from_arc: count + k };
        Self {
            nodes: vec![(0, 0)],
            offsets: vec![0, count],
            ports: (0..).zip(degrees).map(port).collect(),
            crossing: (0..count).map(|arc| (arc, 0)).collect(),
        }
    }

    /// For each link that leaves the site, the node here and the node there.
    pub fn crossing(&self) -> impl Iterator<Item = (usize, usize)> {
        let ends = |&(arc, own): &(u32, u32)| {
            (self.nodes[own as usize].0 as usize, self.ports[arc as usize].neighbour as usize)
        };
        self.crossing.iter().map(ends)
    }

    #[inline]
    pub(super) fn arcs(&self, node: usize) -> Range<usize> {
        self.offsets[node] as usize..self.offsets[node + 1] as usize
    }

    /// A held node's number in the whole network, and its ports with the numbers of their arcs there.
    #[inline]
    pub(super) fn links(&self, node: usize) -> (usize, impl Iterator<Item = (usize, &Port)>) {
        let (number, first_arc) = self.nodes[node];
        (number as usize, (first_arc as usize..).zip(&self.ports[self.arcs(node)]))
    }
}
