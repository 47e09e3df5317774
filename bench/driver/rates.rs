//! Single rates.

use crate::problems::{described, linearised, problem, timed};
use a2dmm_analysis::{Analyser, Error, Radius, Route};
use a2dmm_solver::algorithms::{A2DMM_GT, Algorithm, Declared, Definition, Search};
use a2dmm_solver::{Dataset, Graph, Logistic, Problem, Setting};
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

/// Twenty seeded settings of A2DMM-GT, stable and unstable.
pub fn rates() -> Result<Value, Error> {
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
pub fn tail() -> Result<Value, Error> {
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
pub fn one_way() -> Result<Value, Error> {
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
pub fn one_hot() -> Result<Value, Error> {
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

pub fn long(graph: Graph) -> Result<Value, Error> {
    cases(&problem(graph)?.0, vec![Setting::new(&A2DMM_GT)])
}
