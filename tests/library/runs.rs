//! Runs against direct solves, printed recursions and predicted rates.

use crate::{lollipop, on_threads, problem, setting};
use a2dmm_analysis::Analyser;
use a2dmm_solver::algorithms::{A2DMM_GT, A2GT, ADMM_GT, ALL, DIGING, EXTRA, NIDS};
use a2dmm_solver::*;
use faer::{Col, Mat, Scale};

fn options(steps: usize, faults: Faults) -> RunOptions {
    let mut options = RunOptions::default();
    options.steps = steps;
    options.faults = faults;
    options
}

fn scalar_problem() -> Problem {
    let costs = Quadratic::new(
        1,
        vec![1.0, 2.0, 3.0, 4.0, 5.0],
        vec![4.0, -1.0, 7.0, 2.0, 18.0],
    )
    .unwrap();
    Problem::new(lollipop(), costs).unwrap()
}

#[test]
fn every_method_decays_at_its_rate_to_the_direct_solution() {
    let problem = scalar_problem();
    for setting in ALL.iter().map(|algorithm| Setting::new(algorithm)) {
        let rate = Analyser::new(&problem)
            .unwrap()
            .rates(&setting)
            .unwrap()
            .rate();
        let outcome = run(&problem, &setting, &options(4000, Faults::default()));
        assert!(
            (outcome.observed_rate().unwrap() - rate).abs() < 0.03 * (1.0 - rate),
            "{setting:?}"
        );
        assert!((outcome.solution().unwrap()[0] + 30.0 / 15.0).abs() < 1e-10);
    }
}

#[test]
fn the_rivals_follow_their_printed_recursions() {
    let problem = scalar_problem();
    let graph = lollipop();
    let mut w = Mat::<f64>::identity(5, 5);
    for (i, j) in graph.edges() {
        let weight = 1.0 / (1 + graph.degree(i).max(graph.degree(j))) as f64;
        (w[(i, j)], w[(j, i)], w[(i, i)], w[(j, j)]) =
            (weight, weight, w[(i, i)] - weight, w[(j, j)] - weight);
    }
    let lazy = (Mat::<f64>::identity(5, 5) + &w) * Scale(0.5);
    let g = |x: &Col<f64>| {
        Col::from_fn(5, |i| {
            (i + 1) as f64 * x[i] + [4.0, -1.0, 7.0, 2.0, 18.0][i]
        })
    };
    let step = Scale(0.05);
    let zero = Col::zeros(5);
    let agrees = |setting: Setting, x: &Col<f64>| {
        let mut simulation = Simulation::new(
            &graph,
            problem.costs(),
            setting.with("step", 0.05).unwrap().method(),
        );
        for _ in 0..10 {
            simulation.step();
        }
        simulation
            .estimates()
            .iter()
            .zip(x.iter())
            .all(|(a, b)| (a - b).abs() < 1e-12)
    };
    let mut x = zero.clone();
    let mut before = zero.clone();
    let mut u = zero.clone();
    let mut y = g(&zero);
    for _ in 0..10 {
        let next = &w * &u - step * &y + Scale(0.7) * (&x - &before);
        let ahead = &next + Scale(0.2) * (&next - &x);
        y = &w * &y + g(&ahead) - g(&u);
        u = ahead;
        before = x;
        x = next;
    }
    assert!(agrees(Setting::new(&A2GT), &x));
    for algorithm in [&EXTRA, &NIDS] {
        let mut x = -(step * g(&zero));
        let mut before = zero.clone();
        for _ in 1..10 {
            let change = step * (g(&x) - g(&before));
            let next = if algorithm == &EXTRA {
                &x + &w * &x - &lazy * &before - change
            } else {
                &lazy * (&x + &x - &before - change)
            };
            before = x;
            x = next;
        }
        assert!(agrees(Setting::new(algorithm), &x), "{}", algorithm.name());
    }
}

#[test]
fn a_run_that_does_not_converge_has_no_solution() {
    let problem = scalar_problem();
    let short = run(
        &problem,
        &Setting::new(&ADMM_GT),
        &options(3, Faults::default()),
    );
    assert_eq!(
        (short.solution(), &short.status),
        (None, &Status::NotConverged)
    );
    let wild = run(
        &problem,
        &setting(&ADMM_GT, &[("gamma", 3.0)]),
        &options(5000, Faults::default()),
    );
    assert!(
        matches!(wild.status, Status::Diverged { step } if step == wild.errors.len() - 1 && step < 100)
    );
}

#[test]
fn traffic_is_counted_and_lost_messages_bias_only_gradient_tracking() {
    let problem = scalar_problem();
    let lossy = Faults::new(5).with_drop(0.25).unwrap();
    let admm = run(&problem, &Setting::new(&ADMM_GT), &options(2000, lossy));
    assert_eq!(
        (admm.traffic.numbers_sent, admm.traffic.gradient_calls),
        (2000 * 10 * 2, 2000 * 5)
    );
    assert!(
        (admm.traffic.messages_lost as f64 / 20_000.0 - 0.25).abs() < 0.01
            && admm.solution().is_some()
    );
    assert!(
        run(&problem, &Setting::new(&DIGING), &options(2000, lossy))
            .solution()
            .is_none()
    );
    let sleepy = run(
        &problem,
        &Setting::new(&ADMM_GT),
        &options(2000, Faults::new(5).with_activation(0.5).unwrap()),
    );
    assert!((sleepy.traffic.gradient_calls as f64 / 10_000.0 - 0.5).abs() < 0.02);
}

#[test]
fn a_faulty_run_is_the_same_on_any_number_of_threads() {
    let problem = problem(Graph::grid(100, 101).unwrap(), 2, 1);
    let faults = Faults::new(9)
        .with_drop(0.1)
        .and_then(|f| f.with_noise(0.01))
        .and_then(|f| f.with_activation(0.9))
        .unwrap();
    for algorithm in [&A2DMM_GT, &NIDS] {
        let go = |threads| {
            on_threads(threads, || {
                run(&problem, &Setting::new(algorithm), &options(5, faults))
            })
        };
        assert_eq!(go(1), go(3));
    }
}

#[test]
fn logistic_costs_have_the_right_derivatives_and_survive_huge_margins() {
    let mut data = Dataset::new(1, 1).unwrap();
    for &(point, label) in [(2.0, 1.0), (-1.0, 1.0), (0.5, -1.0)].iter() {
        data.push(0, &[point], label).unwrap();
    }
    let costs = Logistic::new(data, 0.5).unwrap();
    let value = |w: f64| {
        [2.0 * w + 0.2, 0.2 - w, -0.5 * w - 0.2]
            .map(|m| (-m).exp().ln_1p())
            .iter()
            .sum::<f64>()
            + 0.5 * w * w
    };
    let mut gradient = [0.0; 2];
    let mut hessian = [0.0; 4];
    costs.gradient(0, &[0.3, 0.2], &mut gradient);
    costs.hessian(0, &[0.3, 0.2], &mut hessian);
    assert!((gradient[0] - (value(0.3001) - value(0.2999)) / 2e-4).abs() < 1e-7);
    assert!((hessian[0] - (value(0.3001) - 2.0 * value(0.3) + value(0.2999)) / 1e-8).abs() < 1e-5);
    costs.gradient(0, &[1e6, 0.0], &mut gradient);
    assert_eq!(gradient, [1e6 + 1.5, 0.0]);
    let problem = Problem::new(Graph::path(1).unwrap(), costs).unwrap();
    problem
        .costs()
        .gradient(0, problem.optimum(), &mut gradient);
    assert!(gradient.iter().all(|g| g.abs() < 1e-14));
}
