//! A true certificate, held against what it does and does not cover.

use crate::{Desk, exact, measured};
use serde_json::Value;

/// Runs a command that proves something, and returns the command that verifies it.
fn proved(desk: &Desk, arguments: &str) -> String {
    let report = desk.json(&format!("{arguments} --out results"));
    format!("verify results/{}", report["certificate"].as_str().unwrap())
}

fn mentions(list: &Value, words: &str) -> bool {
    list.as_array()
        .unwrap()
        .iter()
        .any(|text| text.as_str().unwrap().contains(words))
}

#[test]
fn each_kind_of_certificate_is_rejected_outside_each_of_its_hypotheses() {
    let cases: [(&str, &str, &[&str]); 7] = [
        (
            "guarantee --changing --sigma 2/3 --curvature 1:2 --algorithm nids --step 0.3",
            "--graph ring:6 --costs equal:2 --algorithm nids --step 0.3",
            &[
                "--graph ring:7",
                "--graph ring:6 --costs equal:2.001",
                "--algorithm nids",
                "--drop 0.1",
            ],
        ),
        (
            "guarantee --any-graph --degrees 2:3 --gap 1 --curvature 2:4 --algorithm admm-gt",
            "--graph ring:6 --costs equal:4 --algorithm admm-gt --drop 0",
            &[
                "--graph ring:7",
                "--graph complete:5",
                "--graph ring:6 --costs equal:1",
                "--activation 0.9",
            ],
        ),
        (
            "guarantee --any-graph --degrees 1:3 --curvature 2:4 --algorithm admm-gt",
            "--graph path:9 --costs equal:3",
            &[
                "--graph star:9",
                "--graph path:9 --costs paper-logistic",
                "--algorithm admm-gt --rho 2",
            ],
        ),
        (
            "guarantee --graph ring:5 --curvature 2:4 --algorithm extra",
            "--graph ring:5 --costs random:2:2.1:3.9",
            &[
                "--graph path:5",
                "--graph ring:5 --costs equal:5",
                "--algorithm nids --step 0.03",
                "--drop 0.1",
            ],
        ),
        (
            "guarantee --graph ring:4 --curvature 2:4 --algorithm admm-gt --max-gamma",
            "--algorithm admm-gt --gamma 0.001",
            &[
                "--algorithm admm-gt --gamma 3",
                "--algorithm admm-gt --gamma 0.001 --rho 2",
            ],
        ),
        (
            "rate --graph ring:4 --costs equal:2 --certify",
            "--graph ring:4 --costs equal:2",
            &[
                "--graph ring:4 --costs equal:3",
                "--graph ring:4 --costs random:2:2:2",
                "--drop 0.1",
            ],
        ),
        (
            "rate --graph ring:3 --costs equal:2 --algorithm admm-gt --drop 1/4 --certify",
            "--graph ring:3 --costs equal:2 --drop 0.25",
            &[
                "--drop 0.2",
                "--drop 0.25 --activation 0.9",
                "--graph path:3",
            ],
        ),
    ];
    for (proof, covered, outside) in cases {
        let desk = Desk::new();
        let verify = proved(&desk, proof);
        desk.exits(0, &format!("{verify} {covered}"));
        for flags in outside {
            desk.exits(1, &format!("{verify} {flags}"));
        }
    }
}

#[test]
fn what_was_not_given_is_named_as_not_checked() {
    let desk = Desk::new();
    let verify = proved(
        &desk,
        "guarantee --changing --sigma 0.1 --curvature 1:2 --algorithm diging --step 0.15",
    );
    let result = &desk.json(&format!("{verify} --graph complete:6"))["results"][0];
    assert!(mentions(&result["checked"], "σ") && !mentions(&result["checked"], "curvature"));
    for words in ["curvature", "parameters", "own start", "rounds"] {
        assert!(mentions(&result["unchecked"], words), "{words}");
    }
    assert!(
        desk.exits(1, &format!("{verify} --graph ring:6 --costs equal:2"))
            .0
            .contains("σ")
    );
}

#[test]
fn a_rate_that_leads_elsewhere_carries_a_warning() {
    for (method, leads_elsewhere) in [
        ("dgd", true),
        ("wang-elia --drop 0.2", true),
        ("diging --drop 0.2", true),
        ("wang-elia", false),
        ("admm-gt --drop 0.2", false),
    ] {
        let desk = Desk::new();
        let verify = proved(
            &desk,
            &format!("rate --graph ring:4 --costs random:1:1:5 --certify --algorithm {method}"),
        );
        let result = &desk.json(&verify)["results"][0];
        let statement = result["statement"].as_str().unwrap();
        assert_eq!(result["warning"].is_string(), leads_elsewhere, "{method}");
        assert_eq!(
            statement.contains("x approaches the optimum"),
            !leads_elsewhere,
            "{method}"
        );
    }
}

#[test]
fn a_certificate_past_the_limits_is_checked_only_on_request() {
    let desk = Desk::new();
    let verify = proved(
        &desk,
        "rate --graph complete:4 --costs equal:2 --algorithm admm-gt --certify",
    );
    let name = verify.strip_prefix("verify ").unwrap();
    let mut stored: Value = serde_json::from_str(&desk.read(name)).unwrap();
    let nodes = 128;
    let rate = desk.json(&format!(
        "rate --graph complete:{nodes} --costs equal:2 --algorithm admm-gt"
    ));
    let edges: Vec<[usize; 2]> = (0..nodes)
        .flat_map(|i| (0..i).map(move |j| [j, i]))
        .collect();
    stored["problem"]["graph"] = serde_json::json!({"nodes": nodes, "edges": edges});
    stored["problem"]["hessians"] = vec!["2"; nodes].into();
    stored["problem"]["linear"] = vec!["0"; nodes].into();
    stored["rate_lower"] = "1/2".into();
    stored["rate_upper"] = "1".into();
    assert!((0.5..1.0).contains(&measured(&rate["rate"])));
    desk.write(name, stored.to_string());
    assert!(desk.exits(1, &verify).0.contains("--no-limits"));
    desk.exits(0, &format!("{verify} --no-limits"));
}

#[test]
fn a_class_that_holds_an_unstable_problem_is_refuted() {
    for class in [
        "--any-graph --degrees 2:2",
        "--any-graph --degrees 2:2 --gap 1",
        "--changing --sigma 0.7",
    ] {
        let desk = Desk::new();
        let method = "--algorithm diging --step 0.04";
        let report = desk.report(
            1,
            &format!("guarantee {class} --curvature 1:10 {method} --out results"),
        );
        assert_eq!(report["verdict"], "refuted", "{class}");
        desk.exits(
            0,
            &format!("verify results/{}", report["certificate"].as_str().unwrap()),
        );
        let run = desk.json(&format!(
            "simulate --problem results/worst-problem.json {method} --steps 100000"
        ));
        assert_eq!(run["runs"][0]["diverged"], true, "{class}");
    }
}

#[test]
fn the_limit_on_changing_graphs_binds_that_proof_for_any_number_of_rounds() {
    let desk = Desk::new();
    for (method, limit) in [("nids --step 0.6", 0.5), ("aug-dgm --step 0.1", 1.0 / 3.0)] {
        let report = desk.json(&format!(
            "guarantee --changing --sigma 0.5 --curvature 1:2 --algorithm {method}"
        ));
        assert!(
            (measured(&report["rate_limit"]) - limit).abs() < 1e-12,
            "{method}"
        );
        assert!(limit <= exact(&report["rate_bound"]), "{method}");
    }
}
