//! Our side of the benchmark. `driver TASK` prints the problem, the answers and the times as JSON.
//! `RAYON_NUM_THREADS` sets the threads.

use a2dmm_analysis::{Analyser, Axis, Error, tune};
use a2dmm_solver::algorithms::{A2DMM_GT, ADMM_GT};
use a2dmm_solver::{Graph, Problem, Quadratic, Setting, Simulation, parse_rational};
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};
use std::hint::black_box;
use std::time::Instant;

/// The result, and the shortest time of `repeats`.
fn timed<T>(repeats: usize, mut work: impl FnMut() -> T) -> (T, f64) {
    let mut once = || {
        let start = Instant::now();
        (black_box(work()), start.elapsed().as_secs_f64())
    };
    (1..repeats).fold(once(), |best, _| (best.0, best.1.min(once().1)))
}

fn problem(graph: Graph) -> Result<(Problem, Value), Error> {
    let costs = Quadratic::paper(graph.nodes(), 1)?;
    let described =
        json!({"edges": graph.edges().collect::<Vec<_>>(), "hessians": costs.hessians(), "linear": costs.linear()});
    Ok((Problem::new(graph, costs)?, described))
}

fn described(setting: &Setting) -> Value {
    setting.iter().map(|(parameter, value)| (parameter.name, *value)).collect()
}

/// Twenty seeded settings of A2DMM-GT, stable and unstable.
fn rates() -> Result<Value, Error> {
    let (problem, data) = problem(Graph::proximity(200, 0.17, 1)?)?;
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let ranges = [
        ("gamma", 0.02, 0.5),
        ("rho", 0.5, 5.0),
        ("alpha", 0.3, 1.0),
        ("lambda", 0.5, 1.3),
        ("mu", 1.0, 1.4),
        ("epsilon", 0.3, 1.0),
    ];
    let mut cases = Vec::new();
    for _ in 0..20 {
        let setting = ranges
            .iter()
            .try_fold(Setting::new(&A2DMM_GT), |s, &(name, low, high)| s.with(name, rng.random_range(low..high)))?;
        let (radius, seconds) = timed(5, || Analyser::new(&problem)?.closed_loop(&setting));
        cases.push(json!({"setting": described(&setting), "rate": radius?.value, "seconds": seconds}));
    }
    Ok(json!({"problem": data, "cases": cases}))
}

/// The grid of `certify surface`.
fn surface() -> Result<Value, Error> {
    let (problem, data) = problem(Graph::proximity(20, 0.17, 1)?)?;
    let axis = |name, low, high, count| Axis::even(name, &parse_rational(low)?, &parse_rational(high)?, count);
    let axes = [axis("mu", "1.05", "1.95", 19)?, axis("epsilon", "0.05", "0.95", 19)?, axis("alpha", "0.1", "0.9", 9)?];
    let (surface, seconds) = timed(3, || Analyser::new(&problem)?.surface(&Setting::new(&A2DMM_GT), &axes, &()));
    let rates: Vec<_> = surface?.cells.iter().map(|cell| (cell.rate, cell.tracker_rate)).collect();
    Ok(json!({"problem": data, "setting": described(&Setting::new(&A2DMM_GT)), "rates": rates, "seconds": seconds}))
}

/// Steps on a grid with four neighbours a node.
fn steps(rows: usize, columns: usize, with_problem: bool) -> Result<Value, Error> {
    let ((problem, data), setting) = (problem(Graph::grid(rows, columns)?)?, Setting::new(&A2DMM_GT));
    let mut simulation = Simulation::new(problem.graph(), problem.costs(), setting.method());
    (0..10).for_each(|_| simulation.step());
    let after_ten = simulation.estimates()[..1000].to_vec();
    let seconds = timed(10, || (0..10).for_each(|_| simulation.step())).1 / 10.0;
    Ok(
        json!({"problem": with_problem.then_some(data), "setting": described(&setting), "x": after_ten, "seconds": seconds}),
    )
}

fn search() -> Result<Value, Error> {
    let (problem, _) = problem(Graph::proximity(100, 0.17, 1)?)?;
    let (tuned, seconds) = timed(2, || tune::tune(&problem, &ADMM_GT, &tune::Options::default(), &()));
    Ok(json!({"rate": tuned?.rates.rate(), "seconds": seconds}))
}

/// Bytes a second for a += b on arrays far larger than the caches: two reads and a write.
fn bandwidth() -> Value {
    let (mut a, b) = (vec![1.0f64; 1 << 25], vec![2.0f64; 1 << 25]);
    let seconds = timed(5, || black_box(&mut a).iter_mut().zip(black_box(&b)).for_each(|(a, b)| *a += b)).1;
    json!({"bytes_per_second": 24.0 * b.len() as f64 / seconds})
}

fn main() -> Result<(), Error> {
    let result = match std::env::args().nth(1).as_deref() {
        Some("rates") => rates()?,
        Some("surface") => surface()?,
        Some("step") => steps(250, 400, true)?,
        Some("large") => steps(1000, 1000, false)?,
        Some("search") => search()?,
        Some("bandwidth") => bandwidth(),
        _ => json!("the tasks are rates, surface, step, large, search and bandwidth"),
    };
    println!("{result}");
    Ok(())
}
