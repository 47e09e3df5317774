//! Our side of the benchmark. `driver TASK` prints the problem, the answers and the times as JSON.
//! `RAYON_NUM_THREADS` sets the threads.

use a2dmm_analysis::{Analyser, Axis, Error, Radius, Route, tune};
use a2dmm_solver::algorithms::{A2DMM_GT, ADMM_GT, Algorithm, Declared, Definition, Search};
use a2dmm_solver::{
    BoundedL1, Costs, Dataset, Graph, Logistic, Penalised, Problem, Quadratic, Setting, Simulation,
    parse_rational,
};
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
    let described = json!({"edges": graph.edges().collect::<Vec<_>>(), "hessians": costs.hessians(), "linear": costs.linear()});
    Ok((Problem::new(graph, costs)?, described))
}

fn described(setting: &Setting) -> Value {
    setting
        .iter()
        .map(|(parameter, value)| (parameter.name, *value))
        .collect()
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
            .try_fold(Setting::new(&A2DMM_GT), |s, &(name, low, high)| {
                s.with(name, rng.random_range(low..high))
            })?;
        let (radius, seconds) = timed(5, || Analyser::new(&problem)?.closed_loop(&setting));
        cases.push(
            json!({"setting": described(&setting), "rate": radius?.value, "seconds": seconds}),
        );
    }
    Ok(json!({"problem": data, "cases": cases}))
}

/// A hundred seeded settings from the whole ranges that `tune` searches, dealt to eight graphs.
fn tail() -> Result<Value, Error> {
    let graphs = [
        (Graph::ring(3001)?, false),
        (Graph::ring(4999)?, false),
        (Graph::grid(55, 55)?, false),
        (Graph::grid(70, 70)?, false),
        (Graph::proximity(3000, 0.17, 1)?, false),
        (Graph::proximity(5000, 0.17, 1)?, false),
        (Graph::erdos_renyi(3000, 0.004, 1)?, true),
        (Graph::erdos_renyi(5000, 0.0025, 1)?, true),
    ];
    let count = graphs.len();
    let found = |radius: Radius| {
        let eigenvalue = [radius.eigenvalue.re, radius.eigenvalue.im];
        json!({"value": radius.value, "eigenvalue": eigenvalue, "is_lower_bound": radius.is_lower_bound()})
    };
    let mut all = Vec::new();
    for (first, (graph, is_random)) in graphs.into_iter().enumerate() {
        let (problem, data) = problem(graph)?;
        let mut cases = Vec::new();
        for seed in (first..100).step_by(count) {
            let setting = anywhere(seed as u64, problem.curvature().1)?;
            let (rates, seconds) = timed(1, || {
                Analyser::new(&problem)?.verdict(&setting, Route::Automatic)
            });
            let rates = rates?;
            cases.push(json!({
                "setting": described(&setting),
                "loop": found(rates.closed_loop),
                "tracker": rates.tracker.map(found),
                "stable": rates.stable(),
                "seconds": seconds,
            }));
        }
        all.push(json!({"problem": data, "is_random": is_random, "cases": cases}));
    }
    Ok(all.into())
}

fn anywhere(seed: u64, curvature: f64) -> Result<Setting, Error> {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
    let values = A2DMM_GT.parameters().iter().map(|parameter| {
        let value = match parameter.search {
            Search::Linear(low, high) => rng.random_range(low..high),
            Search::Logarithmic(low, high) => rng.random_range(low.ln()..high.ln()).exp(),
            Search::PerCurvature(low, high) => {
                rng.random_range(low.ln()..high.ln()).exp() / curvature
            }
        };
        (parameter.name, value)
    });
    Ok(Setting::new(&A2DMM_GT).with_all(values)?)
}

/// AB on 10,000 nodes with one-way links: the exponential graph, and a ring with random shortcuts.
fn one_way() -> Result<Value, Error> {
    const NODES: usize = 10_000;
    let mut definition =
        Definition::new("ab", "x' = R(x) - step*y; y' = C(y) + grad(x') - grad(x)");
    definition.version = 2;
    definition.start = "y = grad(x)".into();
    definition.parameters.push(Declared::new("step", "0.01"));
    let ab = Setting::new(Algorithm::define(&definition)?);
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let mut links = Vec::new();
    for node in 0..NODES {
        let [to, from] = [(); 2].map(|()| rng.random_range(0..NODES));
        links.extend([(node, (node + 1) % NODES), (node, to), (from, node)]);
    }
    let graphs = [
        ("`exponential:10000`", Graph::exponential(NODES)?),
        (
            "a random directed graph of 10,000 nodes",
            Graph::directed(NODES, &links)?,
        ),
    ];
    let mut all = Vec::new();
    for (name, graph) in graphs {
        let links: Vec<_> = graph.links().collect();
        let (problem, data) = problem(graph)?;
        let mut cases = Vec::new();
        for step in [0.002, 0.005, 0.01, 0.02, 0.1] {
            let setting = ab.clone().with("step", step)?;
            let (radius, seconds) = timed(3, || Analyser::new(&problem)?.closed_loop(&setting));
            cases.push(json!({"step": step, "rate": radius?.value, "seconds": seconds}));
        }
        all.push(
            json!({"name": name, "links": links, "hessians": data["hessians"], "cases": cases}),
        );
    }
    Ok(all.into())
}

/// The grid of `certify surface`.
fn surface() -> Result<Value, Error> {
    let (problem, data) = problem(Graph::proximity(20, 0.17, 1)?)?;
    let axis = |name, low, high, count| {
        Axis::even(name, &parse_rational(low)?, &parse_rational(high)?, count)
    };
    let axes = [
        axis("mu", "1.05", "1.95", 19)?,
        axis("epsilon", "0.05", "0.95", 19)?,
        axis("alpha", "0.1", "0.9", 9)?,
    ];
    let (surface, seconds) = timed(3, || {
        Analyser::new(&problem)?.surface(&Setting::new(&A2DMM_GT), &axes, &())
    });
    let rates: Vec<_> = surface?
        .cells
        .iter()
        .map(|cell| (cell.rate, cell.tracker_rate))
        .collect();
    Ok(
        json!({"problem": data, "setting": described(&Setting::new(&A2DMM_GT)), "rates": rates, "seconds": seconds}),
    )
}

/// Steps on a grid with four neighbours a node.
fn steps(rows: usize, columns: usize, with_problem: bool) -> Result<Value, Error> {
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
fn penalised_steps() -> Result<Value, Error> {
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

fn search() -> Result<Value, Error> {
    let (problem, _) = problem(Graph::proximity(100, 0.17, 1)?)?;
    let (tuned, seconds) = timed(2, || {
        tune::tune(&problem, &ADMM_GT, &tune::Options::default(), &())
    });
    Ok(json!({"rate": tuned?.rates.rate(), "seconds": seconds}))
}

/// The graph and the Hessians at the optimum.
fn linearised(problem: &Problem) -> Result<Value, Error> {
    let edges = problem.graph().edges().collect::<Vec<_>>();
    let costs = problem.linearised()?;
    Ok(
        json!({"edges": edges, "hessians": costs.hessians(), "linear": costs.linear(), "n": problem.dimension()}),
    )
}

fn cases(problem: &Problem, settings: Vec<Setting>) -> Result<Value, Error> {
    let case = |setting: &Setting| {
        let (radius, seconds) = timed(2, || Analyser::new(problem)?.closed_loop(setting));
        Ok(json!({"setting": described(setting), "rate": radius?.value, "seconds": seconds}))
    };
    Ok(
        json!({"problem": linearised(problem)?, "cases": settings.iter().map(case).collect::<Result<Vec<_>, Error>>()?}),
    )
}

/// The shape of LIBSVM's a1a: 1,605 rows of 14 categories, one-hot in 119 features, some values
/// rare.
fn one_hot() -> Result<Value, Error> {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let mut data = Dataset::new(6, 119)?;
    for row in 0..1605 {
        let mut first = 0;
        let mut features = Vec::new();
        for values in [5, 8, 5, 16, 5, 7, 14, 6, 5, 2, 2, 2, 5, 37] {
            features.push((
                first + (rng.random::<f64>().powi(4) * f64::from(values)) as u32,
                1.0,
            ));
            first += values;
        }
        let chance = if features[0].0 == 0 { 0.1 } else { 0.5 };
        data.push_sparse(
            row % 6,
            &features,
            if rng.random_bool(chance) { 1.0 } else { -1.0 },
        )?;
    }
    let ranges = [
        ("gamma", 0.05, 0.3),
        ("rho", 0.5, 3.0),
        ("alpha", 0.4, 0.9),
        ("mu", 1.0, 1.2),
        ("delta", 0.002, 0.008),
    ];
    let setting = |_| {
        Setting::new(&A2DMM_GT)
            .with_all(ranges.map(|(name, low, high)| (name, rng.random_range(low..high))))
    };
    cases(
        &Problem::new(Graph::ring(6)?, Logistic::new(data, 1.0)?)?,
        (0..10).map(setting).collect::<Result<_, _>>()?,
    )
}

fn long(graph: Graph) -> Result<Value, Error> {
    cases(&problem(graph)?.0, vec![Setting::new(&A2DMM_GT)])
}

/// Rows of correlated features with noisy labels, dealt to the nodes in turn. The last entry of a
/// row is its label.
fn rows(nodes: usize, count: usize, features: usize) -> Result<(Dataset, Vec<Vec<f64>>), Error> {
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

fn tune_wide() -> Result<Value, Error> {
    let problem = Problem::new(Graph::ring(11)?, rows(11, 569, 30)?.0.least_squares(1.0)?)?;
    let (tuned, seconds) = timed(1, || {
        tune::tune(&problem, &A2DMM_GT, &tune::Options::default(), &())
    });
    let tuned = tuned?;
    let setting = described(&tuned.setting);
    let rate = tuned.rates.rate();
    Ok(
        json!({"problem": linearised(&problem)?, "setting": setting, "rate": rate, "seconds": seconds}),
    )
}

/// A step on 100,000 rows of 100 features, and the gradient at one point for the peer to check.
fn logistic() -> Result<Value, Error> {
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
    let seconds = timed(20, || simulation.step()).1;
    Ok(json!({"rows": rows, "gradient": gradient, "seconds": seconds}))
}

/// Bytes a second for a += b on arrays far larger than the caches: two reads and a write.
fn bandwidth() -> Value {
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

fn main() -> Result<(), Error> {
    let result = match std::env::args().nth(1).as_deref() {
        Some("rates") => rates()?,
        Some("tail") => tail()?,
        Some("one-way") => one_way()?,
        Some("surface") => surface()?,
        Some("step") => steps(250, 400, true)?,
        Some("large") => steps(1000, 1000, false)?,
        Some("penalty") => penalised_steps()?,
        Some("search") => search()?,
        Some("one-hot") => one_hot()?,
        Some("path") => long(Graph::path(8000)?)?,
        Some("proximity") => long(Graph::proximity(20_000, 0.17, 1)?)?,
        Some("tune") => tune_wide()?,
        Some("logistic") => logistic()?,
        Some("bandwidth") => bandwidth(),
        _ => json!("there is no such task"),
    };
    println!("{result}");
    Ok(())
}
