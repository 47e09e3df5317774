//! Shares a pass over the nodes between threads, without allocating.

use super::round::Traffic;
use crate::Graph;
use std::ops::Range;

/// Below this many nodes, handing work to another thread costs more than it saves.
const BLOCK: usize = 4096;

/// Calls `work` on blocks of nodes, each with its own part of the arrays. `by_node` and `by_arc`
/// hold the same number of entries for each node and each arc.
pub(super) fn for_blocks<S: Send, const K: usize>(
    graph: &Graph,
    nodes: Range<usize>,
    by_node: [&mut [S]; K],
    by_arc: &mut [S],
    work: &(impl Fn(Range<usize>, [&mut [S]; K], &mut [S]) -> Traffic + Sync),
) -> Traffic {
    if nodes.len() <= BLOCK {
        return work(nodes, by_node, by_arc);
    }
    let middle = nodes.start + nodes.len() / 2;
    let mut halves =
        by_node.map(|array| array.split_at_mut(array.len() / nodes.len() * (middle - nodes.start)));
    let left = halves.each_mut().map(|half| std::mem::take(&mut half.0));
    let right = halves.map(|half| half.1);
    let first_arc = graph.arcs(nodes.start).start;
    let width = by_arc.len() / (graph.arcs(nodes.end - 1).end - first_arc);
    let (left_arcs, right_arcs) =
        by_arc.split_at_mut(width * (graph.arcs(middle).start - first_arc));
    let (a, b) = rayon::join(
        || for_blocks(graph, nodes.start..middle, left, left_arcs, work),
        || for_blocks(graph, middle..nodes.end, right, right_arcs, work),
    );
    a.plus(b)
}
