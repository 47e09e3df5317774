//! Shares out a graph's nodes so that few links cross, by halving it again and again.

use a2dmm_solver::Graph;

/// The nodes of one part, breadth first from `start`. What cannot be reached inside the part
/// follows.
fn breadth_first(graph: &Graph, nodes: &[u32], start: u32, part: &[u32]) -> Vec<u32> {
    let mut order = Vec::with_capacity(nodes.len());
    let mut met = vec![false; graph.nodes()];
    let mut next = 0;
    for &root in std::iter::once(&start).chain(nodes) {
        order.extend((!std::mem::replace(&mut met[root as usize], true)).then_some(root));
        while let Some(&node) = order.get(next) {
            let inside = graph
                .neighbours(node as usize)
                .iter()
                .filter(|&&j| part[j as usize] == part[start as usize]);
            order.extend(inside.filter(|&&j| !std::mem::replace(&mut met[j as usize], true)));
            next += 1;
        }
    }
    order
}

/// Gives the ranks from `first` on to `nodes`, which all have the part `first` so far.
fn halve(graph: &Graph, nodes: Vec<u32>, first: u32, ranks: u32, part: &mut [u32]) {
    if ranks < 2 {
        return;
    }
    // A cut across the levels from a node at the rim is short on most graphs, and the user's own
    // order often is too.
    let rim = breadth_first(graph, &nodes, nodes[0], part)[nodes.len() - 1];
    let middle = first + ranks / 2;
    let size = nodes.len() * (ranks / 2) as usize / ranks as usize;
    let crossing = |order: &Vec<u32>| {
        let mut is_second = vec![false; graph.nodes()];
        for &node in order[size..].iter() {
            is_second[node as usize] = true;
        }
        order[..size]
            .iter()
            .flat_map(|&node| graph.neighbours(node as usize))
            .filter(|&&j| is_second[j as usize])
            .count()
    };
    let by_levels = breadth_first(graph, &nodes, rim, part);
    let mut left = if crossing(&by_levels) < crossing(&nodes) {
        by_levels
    } else {
        nodes
    };
    let mut right = left.split_off(size);
    for &node in right.iter() {
        part[node as usize] = middle;
    }
    left.sort_unstable();
    right.sort_unstable();
    halve(graph, left, first, ranks / 2, part);
    halve(graph, right, middle, ranks - ranks / 2, part);
}

/// The rank of each node. There are at least as many nodes as ranks, and each rank gets one.
pub fn partition(graph: &Graph, ranks: usize) -> Vec<u32> {
    let mut part = vec![0; graph.nodes()];
    halve(
        graph,
        (0..graph.nodes() as u32).collect(),
        0,
        ranks as u32,
        &mut part,
    );
    part
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shuffled_ring_is_cut_once_for_each_rank() {
        let ring = Graph::new(
            101,
            &(0..101)
                .map(|k| (k * 37 % 101, (k + 1) * 37 % 101))
                .collect::<Vec<_>>(),
        )
        .unwrap();
        for ranks in 2..8 {
            let part = partition(&ring, ranks);
            assert_eq!(
                ring.edges().filter(|&(i, j)| part[i] != part[j]).count(),
                ranks
            );
            assert!((0..ranks as u32).all(|rank| {
                part.iter()
                    .filter(|own| **own == rank)
                    .count()
                    .abs_diff(101 / ranks)
                    <= 1
            }));
        }
    }
}
