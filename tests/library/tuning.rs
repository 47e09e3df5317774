//! Tuning against closed forms and its own promises.

use crate::{on_threads, problem};
use a2dmm_analysis::tune::{Options, tune};
use a2dmm_analysis::{Analyser, region};
use a2dmm_solver::algorithms::{A2DMM_GT, ADMM_GT, DIGING};
use a2dmm_solver::{Graph, Problem, Quadratic};

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    options.restarts = 1;
    change(&mut options);
    options
}

#[test]
fn on_one_node_it_finds_the_best_step_of_gradient_descent() {
    let costs = Quadratic::homogeneous(2, vec![1.0, 0.0, 0.0, 9.0]).unwrap();
    let tuned = tune(
        &Problem::new(Graph::path(1).unwrap(), costs).unwrap(),
        &DIGING,
        &Options::default(),
        &(),
    )
    .unwrap();
    assert!(
        (tuned.rates.rate() - 0.8).abs() < 1e-4
            && (tuned.setting.get("step").unwrap() - 0.2).abs() < 1e-4
    );
}

#[test]
fn momentum_is_never_worse_within_any_budget_and_on_any_threads() {
    let problem = problem(Graph::path(4).unwrap(), 1, 4);
    for budget in [30, 400, 3000] {
        let options = options(|o| o.budget = budget);
        let go = |algorithm, threads| {
            on_threads(threads, || {
                tune(&problem, algorithm, &options, &()).unwrap()
            })
        };
        let plain = go(&ADMM_GT, 2);
        let accelerated = go(&A2DMM_GT, 2);
        assert!(
            accelerated.rates.rate() <= plain.rates.rate() && accelerated.evaluations <= budget
        );
        assert_eq!(accelerated.setting, go(&A2DMM_GT, 1).setting);
    }
}

#[test]
fn constraints_and_margins_are_kept() {
    let problem = problem(Graph::ring(5).unwrap(), 1, 4);
    let boxed = tune(
        &problem,
        &A2DMM_GT,
        &options(|o| (o.claimed_box, o.safe) = (true, true)),
        &(),
    )
    .unwrap()
    .setting
    .to_exact();
    assert_eq!(
        (region::outside_claimed_box(&boxed), region::is_safe(&boxed)),
        (Some(vec![]), Some(true))
    );
    let worst = |margin| {
        let tuned = tune(&problem, &ADMM_GT, &options(|o| o.margin = margin), &()).unwrap();
        Analyser::new(&problem)
            .unwrap()
            .neighbourhood(&tuned.setting, 0.05)
            .unwrap()
            .worst_rate
    };
    assert!(worst(Some(0.05)) < worst(None) - 0.01);
}
