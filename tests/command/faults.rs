//! Rates, proofs and tuning on a network that loses messages.

use crate::{Desk, exact, measured};

const BOLD: &str = "--graph ring:3 --costs equal:1 --gamma 0.01 --rho 4 --alpha 3/4 --epsilon 8/9 --lambda 7/4 \
     --mu 5/4";

#[test]
fn a_setting_that_loss_breaks_is_unstable_with_a_proof_and_diverges() {
    let desk = Desk::new();
    assert_eq!(desk.json(&format!("rate {BOLD}"))["stable"], true);
    let report = desk.json(&format!("rate {BOLD} --drop 1/4 --certify --out results"));
    let rate = measured(&report["mean_square_rate"]);
    let lower = exact(&report["mean_square_lower"]);
    assert!(
        report["stable"] == false
            && 1.0 < lower
            && lower <= rate
            && rate < exact(&report["mean_square_upper"])
    );
    desk.exits(
        0,
        &format!("verify results/{}", report["certificate"].as_str().unwrap()),
    );
    let run = &desk.json(&format!("simulate {BOLD} --drop 1/4 --steps 2000"))["runs"][0];
    assert!(run["diverged"] == true && (measured(&run["predicted_rate"]) - rate).abs() < 1e-8);
}

#[test]
fn a_method_that_settles_elsewhere_is_not_stable() {
    let desk = Desk::new();
    let flags = "--graph ring:4 --costs random:1:1:5 --algorithm diging --drop 0.2";
    let report = desk.json(&format!("rate {flags}"));
    assert!(
        measured(&report["mean_square_rate"]) < 1.0
            && report["reaches_optimum"] == false
            && report["stable"] == false
    );
    assert_eq!(
        desk.json(&format!("simulate {flags} --steps 5000"))["runs"][0]["converged"],
        false
    );
}

#[test]
fn a_sweep_over_loss_starts_at_the_perfect_networks_rate() {
    let report = Desk::new().json(&format!("surface {BOLD} --sweep drop=0:0.5:3"));
    assert!((measured(&report["rates"][0]) - 0.99).abs() < 1e-6);
    assert_eq!(
        (&report["stable"][0], &report["stable"][1]),
        (&true.into(), &false.into())
    );
}

#[test]
fn tuning_for_loss_beats_tuning_without_it_under_loss() {
    let desk = Desk::new();
    let problem = "--graph path:4 --costs random:1:1:5 --algorithm admm-gt";
    desk.exits(0, &format!("tune {problem} --fix delta=1 --out plain"));
    let tuned = desk.json(&format!(
        "tune {problem} --fix delta=1 --drop 0.4 --out lossy"
    ));
    let [plain, lossy] = ["plain", "lossy"].map(|folder| {
        measured(
            &desk.json(&format!(
                "rate {problem} --drop 0.4 --parameters {folder}/tune.json"
            ))["mean_square_rate"],
        )
    });
    assert!(lossy < plain && (lossy - measured(&tuned["mean_square_rate"])).abs() < 1e-7);
}

#[test]
fn a_baseline_holds_a_rate_under_faults() {
    let desk = Desk::new();
    let case = r#"{"name": "lossy", "problem": {"graph": "ring:4", "costs": "equal:2"}, "algorithm": "admm-gt", "drop": 0.25}"#;
    desk.write("b.json", format!(r#"{{"version": 1, "cases": [{case}]}}"#));
    desk.exits(0, "regress b.json --bless");
    desk.exits(0, "regress b.json");
    desk.write(
        "b.json",
        desk.read("b.json")
            .replace("\"drop\": 0.25", "\"drop\": 0.3"),
    );
    desk.exits(1, "regress b.json");
}
