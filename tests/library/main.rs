//! The solver and the analysis, each against something independent of it.

mod matrices;
mod runs;
mod sparse;
mod tuning;

use a2dmm_solver::algorithms::Algorithm;
use a2dmm_solver::{Graph, Problem, Quadratic, Setting};

fn setting(algorithm: &'static Algorithm, values: &[(&str, f64)]) -> Setting {
    values
        .iter()
        .fold(Setting::new(algorithm), |setting, (name, value)| {
            setting.with(name, *value).unwrap()
        })
}

fn problem(graph: Graph, dimension: usize, seed: u64) -> Problem {
    let costs = Quadratic::random(graph.nodes(), dimension, (1.0, 5.0), seed).unwrap();
    Problem::new(graph, costs).unwrap()
}

/// A triangle with a tail: irregular, and not bipartite.
fn lollipop() -> Graph {
    Graph::new(5, &[(0, 1), (1, 2), (0, 2), (2, 3), (3, 4)]).unwrap()
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap()
        .install(work)
}
