//! Problems, their descriptions for the peers, and the clock.

use a2dmm_analysis::Error;
use a2dmm_solver::{Dataset, Graph, Problem, Quadratic, Setting};
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};
use std::hint::black_box;
use std::time::Instant;

/// The result, and the shortest time of `repeats`.
pub fn timed<T>(repeats: usize, mut work: impl FnMut() -> T) -> (T, f64) {
    let mut once = || {
        let start = Instant::now();
        (black_box(work()), start.elapsed().as_secs_f64())
    };
    (1..repeats).fold(once(), |best, _| (best.0, best.1.min(once().1)))
}

pub fn problem(graph: Graph) -> Result<(Problem, Value), Error> {
    let costs = Quadratic::paper(graph.nodes(), 1)?;
    let described = json!({"edges": graph.edges().collect::<Vec<_>>(), "hessians": costs.hessians(), "linear": costs.linear()});
    Ok((Problem::new(graph, costs)?, described))
}

pub fn described(setting: &Setting) -> Value {
    setting
        .iter()
        .map(|(parameter, value)| (parameter.name, *value))
        .collect()
}

/// The graph and the Hessians at the optimum.
pub fn linearised(problem: &Problem) -> Result<Value, Error> {
    let edges = problem.graph().edges().collect::<Vec<_>>();
    let costs = problem.linearised()?;
    Ok(
        json!({"edges": edges, "hessians": costs.hessians(), "linear": costs.linear(), "n": problem.dimension()}),
    )
}

/// Rows of correlated features with noisy labels, dealt to the nodes in turn. The last entry of a
/// row is its label.
pub fn rows(
    nodes: usize,
    count: usize,
    features: usize,
) -> Result<(Dataset, Vec<Vec<f64>>), Error> {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let mut data = Dataset::new(nodes, features)?;
    let row = |k: usize| {
        let common: f64 = rng.random_range(-1.0..1.0);
        let mut row: Vec<f64> = (0..features)
            .map(|_| common + rng.random_range(-1.0..1.0))
            .collect();
        let label = (row[0] + rng.random_range(-1.0..1.0)).signum();
        data.push(k % nodes, &row, label)?;
        row.push(label);
        Ok(row)
    };
    let rows = (0..count).map(row).collect::<Result<_, Error>>()?;
    Ok((data, rows))
}
