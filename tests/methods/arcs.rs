//! The sparse solver on long graphs, whose outer eigenvalues form arcs along the circle.

use a2dmm_analysis::{Analyser, Computation, Route};
use a2dmm_solver::algorithms::{A2DMM_GT, Search};
use a2dmm_solver::{Graph, Quadratic, Setting};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

/// From the whole ranges that `tune` searches, for a curvature of 3.
fn setting(seed: u64) -> Setting {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let values = A2DMM_GT.parameters().iter().map(|parameter| {
        let value = match parameter.search {
            Search::Linear(low, high) => rng.random_range(low..high),
            Search::Logarithmic(low, high) => rng.random_range(low.ln()..high.ln()).exp(),
            Search::PerCurvature(low, high) => rng.random_range(low.ln()..high.ln()).exp() / 3.0,
        };
        (parameter.name, value)
    });
    Setting::new(&A2DMM_GT).with_all(values).unwrap()
}

/// With equal Hessians on a ring there is a closed form, which shares no code with the solver.
#[test]
fn a_verdict_on_a_ring_is_the_closed_forms_and_a_lower_bound_is_one() {
    let graph = Graph::ring(1001).unwrap();
    let costs = Quadratic::homogeneous(1, vec![3.0; 1001]).unwrap();
    let analyser = Analyser::of_quadratic(&graph, costs).unwrap();
    let case = |seed: u64| {
        let setting = setting(seed);
        let exact = analyser.rates(&setting).unwrap();
        assert_eq!(exact.closed_loop.computation, Computation::ClosedForm);
        let found = analyser.verdict(&setting, Route::Sparse).unwrap();
        assert_eq!(found.stable(), exact.stable(), "seed {seed}");
        assert!(!found.stable() || !found.has_lower_bound(), "seed {seed}");
        let trackers = found.tracker.zip(exact.tracker).unwrap();
        for (found, exact) in [(found.closed_loop, exact.closed_loop), trackers] {
            let excess = found.value / exact.value - 1.0;
            let is_right = excess < 1e-8 && (found.is_lower_bound() || excess > -2e-7);
            assert!(is_right, "seed {seed}: {found:?} against {exact:?}");
        }
        assert!(!found.closed_loop.is_lower_bound() || found.rate() > 1.0);
        found
    };
    let all: Vec<_> = (0..60).into_par_iter().map(case).collect();
    let stable = all.iter().filter(|rates| rates.stable()).count();
    let stopped = all.iter().filter(|rates| rates.has_lower_bound()).count();
    assert!(stable >= 10 && stopped >= 3, "{stable} and {stopped}");
}

/// A small δ makes the slow modes oscillate. Unequal Hessians scatter them, so that any of the
/// first dozen may be the outermost.
#[test]
fn no_outer_eigenvalue_hides_in_an_arc() {
    let case = |seed: u64| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let graph = Graph::path(rng.random_range(90..110)).unwrap();
        let costs = Quadratic::random(graph.nodes(), 1, (1.0, 9.0), seed).unwrap();
        let analyser = Analyser::of_quadratic(&graph, costs).unwrap();
        let ranges = [
            ("rho", 0.5, 50.0),
            ("mu", 1.0, 1.3),
            ("lambda", 0.3, 1.0),
            ("delta", 0.01, 0.05),
        ];
        let values = ranges.map(|(name, low, high)| (name, rng.random_range(low..high)));
        let setting = Setting::new(&A2DMM_GT).with_all(values).unwrap();
        let [sparse, dense] = [Route::Sparse, Route::Dense]
            .map(|route| analyser.rates_by(&setting, route).unwrap().closed_loop);
        assert!((sparse.value - dense.value).abs() < 2e-7, "seed {seed}");
        dense.value < 1.0 && dense.eigenvalue.im > 1e-4
    };
    let in_an_arc = (0..24).into_par_iter().filter(|&seed| case(seed)).count();
    assert!(in_an_arc >= 8, "{in_an_arc}");
}
