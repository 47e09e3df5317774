//! From a user's graph and data to parameters, a proof and a solution.

use crate::documents::desk_with_examples;
use crate::{Desk, exact, measured};
use serde_json::Value;

const OWN: &str =
    "--graph examples/robots.csv --data examples/readings.csv --loss logistic --standardize";

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(measured).collect()
}

#[test]
fn what_is_tuned_is_what_is_proved_and_run() {
    let desk = desk_with_examples();
    let tuned = desk.json(&format!(
        "tune {OWN} --algorithm admm-gt --guaranteed --out results"
    ));
    let certificate = tuned["certificate"].as_str().unwrap();
    let setting = "--parameters results/tune.json";
    desk.exits(0, &format!("verify results/{certificate} {OWN} {setting}"));
    for other in [
        format!("{OWN} {setting} --gamma 0.01"),
        format!("{OWN} --regularization 0.5"),
        OWN.replace("--standardize", ""),
        OWN.replace("examples/robots.csv", "ring:6"),
    ] {
        desk.exits(1, &format!("verify results/{certificate} {other}"));
    }
    let run = desk.json(&format!("simulate {OWN} {setting} --init random"));
    assert!(measured(&run["runs"][0]["observed_rate"]) <= exact(&tuned["rate_bound"]));
    let solved = desk.json(&format!("solve {OWN} {setting}"));
    for (found, central) in numbers(&solved["solution"])
        .iter()
        .zip(numbers(&run["optimum"]))
    {
        assert!((found - central).abs() < 1e-7);
    }
}

#[test]
fn a_setting_tuned_on_unscaled_data_converges_from_afar() {
    let desk = desk_with_examples();
    let raw = OWN.replace("--standardize", "--regularization 0.1");
    let tuned = desk.json(&format!(
        "tune {raw} --algorithm admm-gt --budget 1500 --out results"
    ));
    assert_eq!(
        (&tuned["local"], &tuned["trials"][0]["passed"]),
        (&true.into(), &true.into())
    );
    let run = desk.json(&format!(
        "simulate {raw} --parameters results/tune.json --steps 200000"
    ));
    assert_eq!(run["runs"][0]["converged"], true);
    assert!(
        desk.exits(0, &format!("rate {raw}"))
            .0
            .contains("times too large")
    );
}

#[test]
fn a_run_that_does_not_converge_gives_no_solution() {
    for flags in ["--gamma 3", "--steps 5", "--algorithm dgd --steps 5000"] {
        let report = Desk::new().report(
            1,
            &format!("solve --graph ring:5 --costs random:2:1:5 {flags}"),
        );
        assert_eq!(
            (&report["converged"], &report["solution"]),
            (&false.into(), &Value::Null),
            "{flags}"
        );
    }
}

#[test]
fn no_logistic_run_is_slower_than_any_kind_of_guarantee() {
    let desk = Desk::new();
    for method in [
        "admm-gt", "a2dmm-gt", "diging", "agt", "a2gt", "extra", "nids", "aug-dgm",
    ] {
        for seed in 1..=2 {
            let problem =
                format!("--graph ring:5 --costs paper-logistic --seed {seed} --algorithm {method}");
            let own = desk.json(&format!("guarantee {problem}"));
            let run = desk.json(&format!("simulate {problem} --steps 3000"));
            let observed = measured(&run["runs"][0]["observed_rate"]);
            assert!(observed <= exact(&own["rate_bound"]), "{problem}");
            let low = exact(&own["curvature"]["low"]).floor();
            let high = exact(&own["curvature"]["high"]).ceil();
            if method == "admm-gt" || method == "nids" {
                let class =
                    format!("--any-graph --degrees 2:2 --gap 1.38 --curvature {low}:{high}");
                let general = desk.json(&format!("guarantee {class} --algorithm {method}"));
                assert!(observed <= exact(&general["rate_bound"]), "{class}");
            }
        }
    }
}
