//! Iteration matrices against the running solver and against closed forms.

use crate::{lollipop, problem, setting};
use a2dmm_analysis::{Analyser, Axis, Computation, Part, Route, iteration_matrix};
use a2dmm_solver::algorithms::{A2DMM_GT, ADMM_GT, ALL};
use a2dmm_solver::{Graph, Problem, Quadratic, Rational, Setting, Simulation, parse_rational};
use num_complex::Complex64;

#[test]
fn the_full_matrix_predicts_the_running_solver_exactly() {
    let graph = lollipop();
    let hessians = (0..5)
        .flat_map(|i| [2 + i, 1, 1, 7 - i])
        .map(Rational::from)
        .collect();
    let costs = Quadratic::new(
        2,
        hessians,
        (0..10).map(|k| Rational::from(k * k - 20)).collect(),
    )
    .unwrap();
    for algorithm in ALL {
        let setting = Setting::<Rational>::new(algorithm);
        let matrix = iteration_matrix(&graph, &costs, &setting).unwrap();
        let mut run = Simulation::new(&graph, &costs, setting.method());
        run.set_state(&vec![Rational::ZERO; matrix.size]);
        run.step();
        let offset = run.state();
        let mut predicted: Vec<Rational> = (0..matrix.size)
            .map(|k| Rational::from(k * k % 11))
            .collect();
        run.set_state(&predicted);
        for _ in 0..6 {
            let mut next = offset.clone();
            for (row, column, value) in matrix.entries.iter() {
                next[*row] += value * &predicted[*column];
            }
            predicted = next;
            run.step();
            assert_eq!(run.state(), predicted, "{}", algorithm.name());
        }
    }
}

#[test]
fn the_full_spectrum_is_the_stated_union() {
    let values = [
        ("gamma", 0.31),
        ("rho", 0.83),
        ("alpha", 0.71),
        ("lambda", 0.77),
        ("mu", 1.23),
        ("epsilon", 0.57),
        ("delta", 0.9),
    ];
    let setting = setting(&A2DMM_GT, &values);
    let mu = 1.23;
    let kappa = 0.71 * 0.57;
    let n = 2;
    for graph in [
        Graph::path(4),
        Graph::ring(5),
        Graph::grid(2, 3),
        Graph::complete(4),
        Ok(lollipop()),
    ] {
        let problem = problem(graph.unwrap(), n, 3);
        let graph = problem.graph();
        let spectrum = Analyser::new(&problem)
            .unwrap()
            .spectrum(&setting, 1000)
            .unwrap()
            .unwrap();
        let cycles = graph.edge_count() + 1 - graph.nodes();
        let even_cycles = cycles + usize::from(graph.sides().is_some()) - 1;
        let middle = mu * (1.0 - 2.0 * kappa) / 2.0;
        let spread = Complex64::from(middle * middle - mu + 1.0).sqrt();
        let mut expected = [spectrum.closed_loop, spectrum.tracker.repeat(n)].concat();
        expected.extend([Complex64::ONE, (mu - 1.0).into()].repeat(2 * n * cycles));
        expected.extend([middle + spread, middle - spread].repeat(2 * n * even_cycles));

        let full = iteration_matrix(graph, &problem.linearised().unwrap(), &setting).unwrap();
        assert_eq!(
            (full.size, expected.len()),
            (
                3 * graph.nodes() * n + 8 * graph.edge_count() * n,
                full.size
            )
        );
        let mut matrix = faer::Mat::<f64>::zeros(full.size, full.size);
        for &(row, column, value) in full.entries.iter() {
            matrix[(row, column)] = value;
        }
        for found in matrix.eigenvalues().unwrap() {
            let twin = expected
                .iter()
                .position(|value| (value - found).norm() < 1e-6);
            expected.swap_remove(
                twin.unwrap_or_else(|| panic!("{found} is not expected, or not that often")),
            );
        }
    }
}

#[test]
fn a_long_path_keeps_its_true_mode_next_to_one() {
    let setting = setting(&ADMM_GT, &[("gamma", 0.1), ("rho", 0.1), ("alpha", 0.5)]);
    let problem = Problem::new(
        Graph::path(200).unwrap(),
        Quadratic::random(200, 1, (2.0, 2.0), 1).unwrap(),
    )
    .unwrap();
    let rates = Analyser::new(&problem).unwrap().rates(&setting).unwrap();
    // Slow diffusion: the tracker loses αρθ a step and x loses that over h, for the Laplacian's gap
    // θ.
    let loss = 0.5 * 0.1 * (2.0 - 2.0 * (std::f64::consts::PI / 200.0).cos());
    assert!(rates.stable());
    assert!(((1.0 - rates.tracker.unwrap().value) / loss - 1.0).abs() < 1e-3);
    assert!(((1.0 - rates.rate()) / (loss / 2.0) - 1.0).abs() < 1e-3);
}

#[test]
fn the_closed_form_agrees_with_the_dense_solver() {
    let cube: Vec<_> = (0..8)
        .flat_map(|i| [1, 2, 4].map(|bit| (i, i ^ bit)))
        .collect();
    for graph in [
        Graph::ring(7),
        Graph::ring(8),
        Graph::complete(5),
        Graph::path(2),
        Graph::new(8, &cube),
    ] {
        let graph = graph.unwrap();
        let costs = Quadratic::homogeneous(2, [3.0, 1.0, 1.0, 2.0].repeat(graph.nodes())).unwrap();
        let analyser = Analyser::of_quadratic(&graph, costs).unwrap();
        for setting in ALL.iter().map(|algorithm| Setting::new(algorithm)) {
            let quick = analyser.rates(&setting).unwrap();
            let dense = analyser.rates_by(&setting, Route::Dense).unwrap();
            assert_eq!(quick.closed_loop.computation, Computation::ClosedForm);
            assert!((quick.rate() - dense.rate()).abs() < 1e-7);
            assert!(
                (quick.tracker.map_or(0.0, |r| r.value) - dense.tracker.map_or(0.0, |r| r.value))
                    .abs()
                    < 1e-7
            );
        }
    }
}

#[test]
fn a_single_node_is_gradient_descent() {
    let problem = Problem::new(
        Graph::path(1).unwrap(),
        Quadratic::new(1, vec![3.0], vec![1.0]).unwrap(),
    )
    .unwrap();
    let rates = Analyser::new(&problem)
        .unwrap()
        .rates(&setting(&ADMM_GT, &[("gamma", 0.1)]))
        .unwrap();
    assert!((rates.rate() - 0.7).abs() < 1e-14 && rates.stable());
}

#[test]
fn an_unstable_tracker_is_unstable_whatever_the_rate() {
    let values = [
        ("gamma", 0.01),
        ("rho", 2.0),
        ("alpha", 0.5),
        ("lambda", 1.75),
        ("mu", 1.5),
        ("epsilon", 0.5),
    ];
    let problem = problem(Graph::path(2).unwrap(), 1, 1);
    let rates = Analyser::new(&problem)
        .unwrap()
        .rates(&setting(&A2DMM_GT, &values))
        .unwrap();
    assert!((rates.tracker.unwrap().value - 1.054698600744).abs() < 1e-11);
    assert!(rates.unstable_parts().contains(&Part::Tracker) && !rates.stable());
}

#[test]
fn a_surface_solves_equal_products_once_and_matches_single_rates() {
    let problem = problem(Graph::star(9).unwrap(), 1, 2);
    let analyser = Analyser::new(&problem).unwrap();
    let axis = |name| {
        Axis::even(
            name,
            &parse_rational("0.2").unwrap(),
            &parse_rational("0.6").unwrap(),
            3,
        )
        .unwrap()
    };
    let surface = analyser
        .surface(
            &Setting::new(&A2DMM_GT),
            &[axis("epsilon"), axis("alpha")],
            &(),
        )
        .unwrap();
    assert_eq!((surface.cells.len(), surface.solved), (9, 6));
    let single = analyser
        .rates(&setting(&A2DMM_GT, &[("epsilon", 0.4), ("alpha", 0.6)]))
        .unwrap();
    assert!((surface.cells[5].rate - single.rate()).abs() < 1e-9);
}
