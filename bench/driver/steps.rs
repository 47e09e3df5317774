//! Steps of the solver.

use crate::problems::{described, problem, rows, timed};
use a2dmm_analysis::Error;
use a2dmm_solver::algorithms::A2DMM_GT;
use a2dmm_solver::{BoundedL1, Costs, Graph, Logistic, Penalised, Quadratic, Setting, Simulation};
use serde_json::{Value, json};
use std::hint::black_box;

/// Steps on a grid with four neighbours a node.
pub fn steps(rows: usize, columns: usize, with_problem: bool) -> Result<Value, Error> {
    let (problem, data) = problem(Graph::grid(rows, columns)?)?;
    let setting = Setting::new(&A2DMM_GT);
    let mut simulation = Simulation::new(problem.graph(), problem.costs(), setting.method());
    for _ in 0..10 {
        simulation.step();
    }
    let after_ten = simulation.estimates()[..1000].to_vec();
    let seconds = timed(10, || (0..10).for_each(|_| simulation.step())).1 / 10.0;
    Ok(
        json!({"problem": with_problem.then_some(data), "setting": described(&setting), "x": after_ten, "seconds": seconds}),
    )
}

/// Steps on a grid of about 100,000 nodes, in turns without and with a penalty.
pub fn penalised_steps() -> Result<Value, Error> {
    let graph = Graph::grid(250, 400)?;
    let mut cases = Vec::new();
    for n in [1, 2, 10] {
        let costs = Quadratic::random(graph.nodes(), n, (1.0, 5.0), 1)?;
        let penalty = BoundedL1::new(&vec![0.1; n], &vec![(-0.2, 0.2); n])?;
        let penalised = Penalised::new(costs.clone(), penalty)?;
        let setting = Setting::new(&A2DMM_GT).with("delta", 0.2)?;
        let mut runs = [
            Simulation::new(&graph, &costs, setting.method()),
            Simulation::new(&graph, &penalised, setting.for_a_penalty()?.method()),
        ];
        let mut seconds = [f64::MAX; 2];
        for _ in 0..20 {
            for (run, best) in runs.iter_mut().zip(&mut seconds) {
                *best = best.min(timed(1, || (0..5).for_each(|_| run.step())).1 / 5.0);
            }
        }
        cases.push(json!({"n": n, "plain": seconds[0], "penalised": seconds[1]}));
    }
    Ok(cases.into())
}

/// A step on 100,000 rows of 100 features, and the gradient at one point for the peer to check.
pub fn logistic() -> Result<Value, Error> {
    let (data, rows) = rows(10, 100_000, 100)?;
    let graph = Graph::ring(10)?;
    let costs = Logistic::new(data, 1.0)?;
    let mut gradient = vec![0.0; 101];
    costs.gradient(0, &[0.01; 101], &mut gradient);
    let mut simulation = Simulation::new(
        &graph,
        &costs,
        Setting::new(&A2DMM_GT).with("delta", 1e-6)?.method(),
    );
    let seconds = timed(300, || simulation.step()).1;
    Ok(json!({"rows": rows, "gradient": gradient, "seconds": seconds}))
}

/// Bytes a second for a += b on arrays far larger than the caches: two reads and a write.
pub fn bandwidth() -> Value {
    let mut a = vec![1.0f64; 1 << 25];
    let b = vec![2.0f64; 1 << 25];
    let seconds = timed(5, || {
        black_box(&mut a)
            .iter_mut()
            .zip(black_box(&b))
            .for_each(|(a, b)| *a += b)
    })
    .1;
    json!({"bytes_per_second": 24.0 * b.len() as f64 / seconds})
}
