//! Costs and solutions of any size.

use crate::{Desk, exact, measured};
use serde_json::json;

/// Three nodes whose costs have the sum `steepness`·3(x − optimum)², but for a constant.
fn write_problem(desk: &Desk, steepness: f64, optimum: f64, size: f64) {
    let cost = |(hessian, offset): (f64, f64)| json!({"hessian": [[steepness * hessian]], "linear": [-steepness * (hessian * optimum + offset * size)]});
    let costs = [(1.0, 2.0), (2.0, -3.0), (3.0, 1.0)].map(cost);
    desk.write(
        "p.json",
        json!({"version": 1, "nodes": 3, "edges": [[0, 1], [1, 2]], "costs": costs}).to_string(),
    );
}

#[test]
fn scaling_the_costs_or_x_changes_neither_the_steps_nor_the_digits() {
    let desk = Desk::new();
    let mut counts = Vec::new();
    for (steepness, size) in [
        (1.0, 1.0),
        (1e-12, 1.0),
        (1e12, 1.0),
        (1.0, 1e9),
        (1.0, 1e-12),
        (1e-9, 1e30),
    ] {
        write_problem(&desk, steepness, 4.0 * size, size);
        let solve = format!(
            "solve --problem p.json --algorithm admm-gt --delta {:e}",
            1.0 / steepness
        );
        let report = desk.json(&solve);
        let error = (measured(&report["solution"][0]) - 4.0 * size).abs();
        let bound = measured(&report["error_bound"]);
        assert!(error <= bound && bound <= 4e-8 * size, "{solve} at {size}");
        let text = desk.exits(0, &solve).0;
        assert!(
            text.contains("4.00000") || text.contains("3.99999"),
            "{text}"
        );
        counts.push(measured(&report["steps"]));
    }
    assert!(
        counts.iter().all(|count| (count - counts[0]).abs() <= 10.0),
        "{counts:?}"
    );
}

#[test]
fn small_gradients_are_no_sign_of_convergence() {
    let desk = Desk::new();
    write_problem(&desk, 1e-12, 4.0, 1.0);
    let report = desk.report(1, "solve --problem p.json --algorithm admm-gt --steps 1000");
    assert!(report["solution"].is_null() && measured(&report["error_bound"]) > 3.9);
}

#[test]
fn an_optimum_at_zero_is_reached() {
    let desk = Desk::new();
    write_problem(&desk, 1.0, 0.0, 1.0);
    let report = desk.json("solve --problem p.json --algorithm admm-gt");
    assert!(measured(&report["solution"][0]).abs() <= measured(&report["error_bound"]).min(1e-8));
}

#[test]
fn the_admm_family_gets_a_proof_however_wide_the_range_of_curvature() {
    let desk = Desk::new();
    for (ratio, flags) in [
        (1e4, "admm-gt"),
        (1e6, "admm-gt"),
        (1e4, "a2dmm-gt --budget 20"),
    ] {
        let class = format!("--graph ring:6 --curvature 1:{ratio}");
        let tuned = desk.json(&format!(
            "tune --guaranteed {class} --algorithm {flags} --out results"
        ));
        assert!(exact(&tuned["rate_bound"]) < 1.0 - 0.01 / ratio, "{class}");
        desk.exits(
            0,
            "verify results/certificates/guarantee.json --parameters results/tune.json",
        );
    }
}

#[test]
fn a_large_unstable_setting_stops_early_and_says_so() {
    let desk = Desk::new();
    let setting = "--costs paper-quadratic --gamma 0.0469 --rho 5.03 --alpha 0.567 \
                   --epsilon 0.961 --mu 1.35 --delta 0.0157 --lambda 0.695";
    let command = format!("rate --graph ring:1000 {setting}");
    let early = desk.json(&command);
    assert_eq!(early["rate_is_lower_bound"], true);
    assert_eq!(early["stable"], false);
    assert!(early["guard_radius"].is_null());
    let (text, _) = desk.exits(0, &command);
    assert!(text.contains("UNSTABLE, rate at least 1.02") && text.contains("--outermost"));

    let whole = desk.json(&format!("{command} --outermost"));
    assert_eq!(whole["rate_is_lower_bound"], false);
    assert!((1.0..=measured(&whole["guard_radius"])).contains(&measured(&early["rate"])));
    let small = desk.json(&format!("rate --graph ring:160 {setting}"));
    assert_eq!(small["rate_is_lower_bound"], false);
    assert_eq!(small["stable"], false);
}
