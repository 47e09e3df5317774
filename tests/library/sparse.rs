//! The sparse solver against the dense one.

use a2dmm_analysis::{Analyser, Computation, Radius, Route, tune};
use a2dmm_solver::algorithms::{ALL, Search};
use a2dmm_solver::{Graph, Problem, Quadratic, Setting};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

fn draw(seed: u64) -> (Problem, Setting) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let nodes = rng.random_range(6..if seed.is_multiple_of(10) { 10 } else { 28 });
    let graph = match rng.random_range(0..7) {
        0 => Graph::path(nodes),
        1 => Graph::star(nodes),
        2 => Graph::ring(nodes),
        3 => Graph::complete(nodes.min(12)),
        4 => Graph::grid(3, nodes / 3),
        5 => Graph::erdos_renyi(nodes, 0.3, seed),
        _ => Graph::proximity(nodes, 0.17, seed),
    }
    .unwrap();
    // Equal Hessians on a symmetric graph give repeated eigenvalues.
    let curvature = if rng.random_bool(0.25) {
        (3.0, 3.0)
    } else {
        (1.0, 5.0)
    };
    let costs = Quadratic::random(graph.nodes(), rng.random_range(1..=2), curvature, seed).unwrap();
    let algorithm = ALL[rng.random_range(0..10usize).saturating_sub(3)];
    let setting =
        algorithm
            .parameters()
            .iter()
            .fold(Setting::new(algorithm), |setting, parameter| {
                let value = match parameter.search {
                    Search::Linear(low, high) => rng.random_range(low..high),
                    Search::Logarithmic(..) => rng.random_range(-3.0..1.0f64).exp(),
                    Search::PerCurvature(..) => rng.random_range(-5.0..0.0f64).exp(),
                };
                setting.with(parameter.name, value).unwrap()
            });
    (Problem::new(graph, costs).unwrap(), setting)
}

/// The default setting with its first parameter, a step size, just either side of instability.
fn on_the_edge(analyser: &Analyser, setting: &Setting) -> Vec<Setting> {
    let algorithm = setting.algorithm();
    let with = |step: f64| {
        Setting::new(algorithm)
            .with(algorithm.parameters()[0].name, step)
            .unwrap()
    };
    let mut low = 1e-4;
    let mut high = 8.0;
    for _ in 0..22 {
        let middle = (low + high) / 2.0;
        *(if analyser.rates(&with(middle)).unwrap().stable() {
            &mut low
        } else {
            &mut high
        }) = middle;
    }
    vec![with(low), with(high)]
}

/// Whether the sparse solver answered. Any answer must be the dense one.
fn agrees(analyser: &Analyser, setting: &Setting) -> bool {
    let Ok(sparse) = analyser.rates_by(setting, Route::Sparse) else {
        return false;
    };
    let dense = analyser.rates_by(setting, Route::Dense).unwrap();
    let pairs = [(sparse.closed_loop, dense.closed_loop)]
        .into_iter()
        .chain(sparse.tracker.zip(dense.tracker));
    for (
        Radius {
            value, computation, ..
        },
        dense,
    ) in pairs
    {
        assert!(
            (value - dense.value).abs() < 1e-6 * value.max(1.0),
            "{value} against {} for {setting:?}",
            dense.value
        );
        assert!(
            matches!(computation, Computation::Sparse { residual, .. } if residual < 1e-5),
            "{computation:?} for {setting:?}"
        );
    }
    assert_eq!(sparse.stable(), dense.stable());
    true
}

#[test]
fn sparse_and_dense_agree_on_a_thousand_problems() {
    let answered = |seed: u64| {
        let (problem, random) = draw(seed);
        let analyser = Analyser::new(&problem).unwrap();
        let mut settings = if seed.is_multiple_of(10) {
            on_the_edge(&analyser, &random)
        } else {
            Vec::new()
        };
        if seed.is_multiple_of(30) {
            let mut options = tune::Options::default();
            options.restarts = 1;
            settings.push(
                tune::tune(&problem, random.algorithm(), &options, &())
                    .unwrap()
                    .setting,
            );
        }
        settings
            .iter()
            .chain([&random])
            .map(|setting| agrees(&analyser, setting))
            .collect::<Vec<_>>()
    };
    let outcomes: Vec<bool> = (0..1000u64)
        .into_par_iter()
        .flat_map_iter(answered)
        .collect();
    assert_eq!(
        (
            outcomes.len(),
            outcomes.iter().filter(|answered| !**answered).count()
        ),
        (1234, 0)
    );
}
