//! The sparse solver against the dense one, on the crowded spectra of real data and long graphs.

use a2dmm_analysis::{Analyser, Rates, Route};
use a2dmm_solver::algorithms::{A2DMM_GT, A2GT, ADMM_GT, AGT, DIGING, EXTRA, NIDS};
use a2dmm_solver::{Dataset, Graph, Problem, Quadratic, Setting};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

/// By the seed: one-hot features with rare values, duplicated features, or features in very
/// different units.
fn features(seed: u64, rng: &mut ChaCha8Rng) -> Vec<f64> {
    match seed % 3 {
        0 => [(); 2]
            .map(|()| (rng.random::<f64>().powi(3) * 5.0) as i32)
            .iter()
            .flat_map(|&value| (0..5).map(move |k| f64::from(k == value)))
            .collect(),
        1 => [rng.random_range(-1.0..1.0), rng.random_range(-1.0..1.0)].repeat(5),
        _ => (0..10)
            .map(|k| rng.random_range(-1.0..1.0) * 10f64.powi(k % 4 - 1))
            .collect(),
    }
}

fn data_problem(seed: u64, rng: &mut ChaCha8Rng, nodes: std::ops::Range<usize>) -> Problem {
    let graph = Graph::erdos_renyi(rng.random_range(nodes), 0.6, seed).unwrap();
    let mut data = Dataset::new(graph.nodes(), 10).unwrap();
    for row in 0..40 {
        data.push(row % graph.nodes(), &features(seed, rng), 1.0)
            .unwrap();
    }
    Problem::new(graph, data.least_squares(1.0).unwrap()).unwrap()
}

/// The dense solver's rates, with which the sparse one must agree.
fn agreed(problem: &Problem, setting: &Setting, seed: u64) -> Rates {
    let analyser = Analyser::new(problem).unwrap();
    let [sparse, dense] =
        [Route::Sparse, Route::Dense].map(|route| analyser.rates_by(setting, route));
    let sparse = sparse.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    let dense = dense.unwrap();
    let close = |a: f64, b: f64| (a - b).abs() < 2e-7 * b;
    assert!(
        close(sparse.rate(), dense.rate())
            && close(sparse.largest(), dense.largest())
            && sparse.stable() == dense.stable(),
        "seed {seed}: {sparse:?} against {dense:?}"
    );
    dense
}

/// Each kind of case must be among them: stable, and unstable through the negative axis.
fn assert_varied(all: &[Rates]) {
    let stable = all.iter().filter(|rates| rates.stable()).count();
    let negative = all
        .iter()
        .filter(|rates| rates.closed_loop.eigenvalue.re < -1.0)
        .count();
    assert!(
        5 * stable >= all.len() && 15 * negative >= all.len(),
        "{stable} and {negative} of {}",
        all.len()
    );
}

fn admm(seed: u64, rng: &mut ChaCha8Rng, problem: &Problem) -> Setting {
    let momentum = [
        ("lambda", rng.random_range(0.5..1.6)),
        ("mu", rng.random_range(1.0..1.5)),
    ];
    let setting = if seed.is_multiple_of(4) {
        Setting::new(&ADMM_GT)
    } else {
        Setting::new(&A2DMM_GT).with_all(momentum).unwrap()
    };
    let values = [
        ("gamma", rng.random_range(0.05..0.8)),
        ("rho", rng.random_range(-1.0..3.0f64).exp()),
        (
            "delta",
            rng.random_range(-3.0..3.0f64).exp() / problem.curvature().1,
        ),
    ];
    setting.with_all(values).unwrap()
}

fn mixing(seed: u64, rng: &mut ChaCha8Rng, problem: &Problem) -> Setting {
    let algorithm = [&DIGING, &EXTRA, &NIDS, &AGT, &A2GT][seed as usize % 5];
    Setting::new(algorithm)
        .with(
            "step",
            rng.random_range(-3.0..1.5f64).exp() / problem.curvature().1,
        )
        .unwrap()
}

/// Compares the solvers on 150 data problems, each with a setting from `draw`.
fn agree_on_data(draw: fn(u64, &mut ChaCha8Rng, &Problem) -> Setting) -> Vec<Rates> {
    let case = |seed: u64| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let problem = data_problem(seed, &mut rng, 3..6);
        agreed(&problem, &draw(seed, &mut rng, &problem), seed)
    };
    (0..150).into_par_iter().map(case).collect()
}

#[test]
fn no_outer_eigenvalue_hides_behind_a_cluster() {
    let all = agree_on_data(admm);
    assert_varied(&all);
    let count = all.iter().filter(|rates| rates.stable()).count();
    assert!((30..140).contains(&count), "{count} are stable");
}

#[test]
fn nor_behind_a_cluster_of_a_mixing_method() {
    assert_varied(&agree_on_data(mixing));
}

#[test]
fn nor_on_a_long_graph() {
    let case = |seed: u64| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let nodes = rng.random_range(70..110);
        let graph = if seed.is_multiple_of(3) {
            Graph::ring(nodes)
        } else {
            Graph::path(nodes)
        }
        .unwrap();
        let curvatures = (0..nodes).map(|_| rng.random_range(1.0..1.2)).collect();
        let problem = Problem::new(
            graph,
            Quadratic::new(1, curvatures, vec![0.0; nodes]).unwrap(),
        )
        .unwrap();
        let setting = if seed % 7 < 4 {
            admm(seed, &mut rng, &problem)
        } else {
            mixing(seed, &mut rng, &problem)
        };
        agreed(&problem, &setting, seed)
    };
    assert_varied(&(0..60).into_par_iter().map(case).collect::<Vec<_>>());
}

#[test]
fn the_worst_rate_nearby_is_a_true_radius_with_many_variables_too() {
    let problem = data_problem(0, &mut ChaCha8Rng::seed_from_u64(0), 10..11);
    let analyser = Analyser::new(&problem).unwrap();
    let share = 0.02;
    let centre = [
        ("gamma", 0.15),
        ("rho", 300.0),
        ("alpha", 0.55),
        ("delta", 10.0),
    ];
    let setting = |signs: [f64; 4]| {
        let moved = centre
            .into_iter()
            .zip(signs)
            .map(|((name, value), sign)| (name, value * (1.0 + share * sign)));
        Setting::new(&ADMM_GT).with_all(moved).unwrap()
    };
    let corner = |bits: usize| setting(std::array::from_fn(|k| [-1.0, 1.0][bits >> k & 1]));
    let rate = |bits| {
        analyser
            .rates_by(&corner(bits), Route::Dense)
            .unwrap()
            .rate()
    };
    let worst = (0..16).into_par_iter().map(rate).reduce(|| 0.0, f64::max);
    let found = analyser
        .neighbourhood(&setting([0.0; 4]), share)
        .unwrap()
        .worst_rate;
    assert!((found - worst).abs() < 1e-5, "{found} against {worst}");
}

#[test]
fn nor_behind_a_cluster_off_the_real_axis() {
    let case = |seed: u64| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let problem = data_problem(seed, &mut rng, 4..7);
        let ranges = [
            ("gamma", 0.1, 0.5),
            ("rho", 10.0, 30.0),
            ("lambda", 1.2, 1.5),
            ("mu", 1.2, 1.5),
            ("epsilon", 0.6, 1.0),
        ];
        let setting = Setting::new(&A2DMM_GT)
            .with_all(ranges.map(|(name, low, high)| (name, rng.random_range(low..high))));
        let delta = rng.random_range(-7.0..-2.0f64).exp() / problem.curvature().1;
        agreed(
            &problem,
            &setting.unwrap().with("delta", delta).unwrap(),
            seed,
        )
        .closed_loop
        .eigenvalue
        .im > 0.01
    };
    // Seed 5 has a rate within 3e-9 of 1, and 183 has repeated pairs on which a blocked QR
    // iteration can cycle.
    let complex = (0..60)
        .into_par_iter()
        .chain([183])
        .filter(|&seed| case(seed))
        .count();
    assert!(complex >= 20, "{complex} are complex");
}

/// The slowest modes of a ring come in pairs, here 2 % apart and within 2e-9 of 1. Turning the
/// ring changes no eigenvalue, but gives each another share in the random start.
#[test]
fn the_slower_of_two_modes_next_to_one_is_found_however_the_ring_is_numbered() {
    for nodes in [2080, 2570] {
        let graph = Graph::ring(nodes).unwrap();
        let gap = |turn: usize| {
            let mut hessians = Quadratic::paper(nodes, 1).unwrap().hessians().to_vec();
            hessians.rotate_left(4 * turn);
            let costs = Quadratic::homogeneous(2, hessians).unwrap();
            let analyser = Analyser::of_quadratic(&graph, costs).unwrap();
            1.0 - analyser.closed_loop(&Setting::new(&A2GT)).unwrap().value
        };
        let ratio = gap(0) / gap(nodes / 5);
        assert!((ratio - 1.0).abs() < 2e-3, "{nodes}: {ratio}");
    }
}
