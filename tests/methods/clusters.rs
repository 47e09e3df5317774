//! The sparse solver against the dense one, on the crowded spectra of real data.

use a2dmm_analysis::{Analyser, Route};
use a2dmm_solver::algorithms::{A2DMM_GT, ADMM_GT};
use a2dmm_solver::{Dataset, Graph, Problem, Setting};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

/// By the seed: one-hot features with rare values, duplicated features, or features in very different units.
fn features(seed: u64, rng: &mut ChaCha8Rng) -> Vec<f64> {
    match seed % 3 {
        0 => [(); 2]
            .map(|()| (rng.random::<f64>().powi(3) * 5.0) as i32)
            .iter()
            .flat_map(|&value| (0..5).map(move |k| f64::from(k == value)))
            .collect(),
        1 => [rng.random_range(-1.0..1.0), rng.random_range(-1.0..1.0)].repeat(5),
        _ => (0..10).map(|k| rng.random_range(-1.0..1.0) * 10f64.powi(k % 4 - 1)).collect(),
    }
}

#[test]
fn no_outer_eigenvalue_hides_behind_a_cluster() {
    let stable = |seed: u64| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let graph = Graph::erdos_renyi(rng.random_range(3..6), 0.6, seed).unwrap();
        let mut data = Dataset::new(graph.nodes(), 10).unwrap();
        (0..40).for_each(|row| data.push(row % graph.nodes(), &features(seed, &mut rng), 1.0).unwrap());
        let problem = Problem::new(graph, data.least_squares(1.0).unwrap()).unwrap();
        let momentum = [("lambda", rng.random_range(0.5..1.6)), ("mu", rng.random_range(1.0..1.5))];
        let setting = if seed.is_multiple_of(4) {
            Setting::new(&ADMM_GT)
        } else {
            Setting::new(&A2DMM_GT).with_all(momentum).unwrap()
        };
        let values = [
            ("gamma", rng.random_range(0.05..0.8)),
            ("rho", rng.random_range(-1.0..3.0f64).exp()),
            ("delta", rng.random_range(-3.0..3.0f64).exp() / problem.curvature().1),
        ];
        let (setting, analyser) = (setting.with_all(values).unwrap(), Analyser::new(&problem).unwrap());
        let [sparse, dense] = [Route::Sparse, Route::Dense].map(|route| analyser.rates_by(&setting, route));
        let (sparse, dense) = (sparse.unwrap_or_else(|error| panic!("seed {seed}: {error}")), dense.unwrap());
        let gap = (sparse.rate() - dense.rate()).abs();
        assert!(
            gap < 2e-7 * dense.rate() && sparse.stable() == dense.stable(),
            "seed {seed}: {sparse:?} against {dense:?}"
        );
        dense.stable()
    };
    let count = (0..150).into_par_iter().filter(|&seed| stable(seed)).count();
    assert!((30..140).contains(&count), "{count} are stable");
}
