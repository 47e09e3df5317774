//! The graphs on which a counterexample is sought.

use a2dmm_solver::{Error, Graph};

const MOST_NODES: usize = 64;
/// Up to this many nodes, every size of each family is taken.
const ALL_SIZES_UP_TO: usize = 12;

/// A graph, with words for it.
pub struct Sample {
    pub name: String,
    pub graph: Graph,
}

/// Nodes are linked if they lie in different parts.
fn multipartite(sizes: &[usize]) -> Result<Graph, Error> {
    let parts: Vec<usize> = sizes
        .iter()
        .enumerate()
        .flat_map(|(part, &size)| vec![part; size])
        .collect();
    let pairs = (0..parts.len()).flat_map(|i| (0..i).map(move |j| (j, i)));
    Graph::new(
        parts.len(),
        &pairs
            .filter(|&(i, j)| parts[i] != parts[j])
            .collect::<Vec<_>>(),
    )
}

/// A ring with each node linked to the nearest others, and for an odd degree to the opposite one.
fn circulant(nodes: usize, degree: usize) -> Result<Graph, Error> {
    let jumps = (1..=degree / 2).chain((degree % 2 == 1).then_some(nodes / 2));
    Graph::new(
        nodes,
        &jumps
            .flat_map(|jump| (0..nodes).map(move |i| (i, (i + jump) % nodes)))
            .collect::<Vec<_>>(),
    )
}

/// Graphs with degrees in a range, the smallest first. Bipartite ones have the lowest eigenvalues
/// of W, long ones the highest, and those of many parts lie near the complete graph.
pub fn with_degrees(least: usize, most: usize, seed: u64) -> Vec<Sample> {
    let top = most.min(MOST_NODES - 1);
    let sizes = || (2..=ALL_SIZES_UP_TO).chain([16, 24, 48]);
    let mut all: Vec<(String, Result<Graph, Error>)> = Vec::new();
    for nodes in sizes() {
        all.push((format!("path:{nodes}"), Graph::path(nodes)));
        all.push((format!("ring:{nodes}"), Graph::ring(nodes)));
        all.push((format!("star:{nodes}"), Graph::star(nodes)));
    }
    for (rows, columns) in [(2, 3), (2, 6), (3, 3), (4, 4)] {
        all.push((format!("grid:{rows}x{columns}"), Graph::grid(rows, columns)));
    }
    for degree in (least..=top)
        .take(8)
        .chain([(least + top) / 2, top])
        .filter(|degree| (1..=top).contains(degree))
    {
        all.push((
            format!("complete:{}", degree + 1),
            Graph::complete(degree + 1),
        ));
        for other in [degree, least] {
            all.push((
                format!("the complete bipartite graph on {other} and {degree} nodes"),
                multipartite(&[other, degree]),
            ));
        }
        for nodes in sizes().filter(|nodes| *nodes > degree + 1 && nodes * degree % 2 == 0) {
            all.push((
                format!("a circulant graph of {nodes} nodes and degree {degree}"),
                circulant(nodes, degree),
            ));
        }
    }
    for size in 2..=4 {
        for parts in (3..=8)
            .chain([10, 12, 16, 24, 32])
            .filter(|parts| parts * size <= MOST_NODES)
        {
            all.push((
                format!("the complete graph on {parts} parts of {size} nodes"),
                multipartite(&vec![size; parts]),
            ));
        }
    }
    for nodes in [6, 8, 12] {
        for density in [0.3, 0.5, 0.7, 0.9] {
            all.push((
                format!("erdos-renyi:{nodes}:{density}"),
                Graph::erdos_renyi(nodes, density, seed),
            ));
        }
    }
    let mut samples: Vec<Sample> = Vec::new();
    for (name, graph) in all
        .into_iter()
        .filter_map(|(name, graph)| Some((name, graph.ok()?)))
    {
        let (low, high) = graph.degree_range();
        if graph.nodes() <= MOST_NODES
            && least <= low
            && high <= most
            && samples.iter().all(|old| old.graph != graph)
        {
            samples.push(Sample { name, graph });
        }
    }
    samples.sort_by_key(|sample| sample.graph.nodes());
    samples
}
