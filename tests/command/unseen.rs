//! Written methods that store more than x sees, or ask for what a node already has.

use crate::{Desk, exact, measured};

const PROBLEM: &str = "--graph grid:2x3 --costs random:2:1:5";

fn method(start: &str, update: &str) -> String {
    let parameters = "[parameters]\nstep = { default = 0.02, range = [1e-5, 1] }";
    format!("version = 1\nname = \"m\"\nstart = \"{start}\"\nupdate = \"{update}\"\n{parameters}\n")
}

#[test]
fn another_form_of_a_method_has_its_rate_and_its_guarantee() {
    for (built_in, start, update) in [
        (
            "extra",
            "",
            "x' = W(x) - step*grad(x) - (y - W(y))/2; y' = y + x",
        ),
        (
            "extra",
            "x = -step*grad(old)",
            "x' = x + W(x) - (old + W(old))/2 - step*(grad(x) - grad(old)); old' = x",
        ),
        (
            "diging",
            "v = grad(x); y = v",
            "x' = W(x) - step*y; v' = v + grad(x') - grad(x); y' = W(y) + v' - v",
        ),
        (
            "diging",
            "y = grad(x)",
            "x' = W(x) - step*y; y' = W(y) + grad(x') - grad(x); total' = total + x",
        ),
    ] {
        let desk = Desk::new();
        desk.write("m.toml", method(start, update));
        let both = |task: &str| {
            [built_in, "m.toml"].map(|name| {
                desk.json(&format!(
                    "{task} --algorithm {name} --step 0.02 --out results"
                ))
            })
        };
        let [known, written] = both(&format!("rate {PROBLEM} --certify"));
        assert_eq!(written["stable"], true, "{update}");
        let enclosure = exact(&written["rate_lower"])..exact(&written["rate_upper"]);
        assert!(enclosure.contains(&measured(&known["rate"])), "{update}");
        desk.exits(0, "verify results/certificates/rate.json");
        let [known, written] = both("guarantee --graph grid:2x3 --curvature 1:5");
        assert!(
            (exact(&known["rate_bound"]) - exact(&written["rate_bound"])).abs() < 1e-4,
            "{update}"
        );
        desk.exits(0, "verify results/certificates/guarantee.json");
    }
}

#[test]
fn an_average_that_a_node_has_is_not_sent_again() {
    let desk = Desk::new();
    let update = "x' = x + W(x) - (old + W(old))/2 - step*(grad(x) - grad(old)); old' = x";
    desk.write("m.toml", method("x = -step*grad(old)", update));
    let report = desk.json(&format!(
        "simulate {PROBLEM} --algorithm extra,m.toml --step 0.02"
    ));
    let [known, written] = [0, 1].map(|k| &report["runs"][k]);
    // Its start is the other's first step.
    for step in 0..50 {
        assert!(
            (measured(&known["errors"][step + 1]) - measured(&written["errors"][step])).abs()
                < 1e-10
        );
    }
    assert_eq!(
        known["total"]["numbers_sent"].as_u64().unwrap(),
        written["total"]["numbers_sent"]
    );
}

#[test]
fn a_value_that_overflows_unseen_is_not_stable() {
    let desk = Desk::new();
    desk.write(
        "m.toml",
        method(
            "",
            "x' = W(x) - step*grad(x) - w; w' = w + (x - W(x))/2; h' = 2*h + x",
        ),
    );
    let report = desk.json(&format!("rate {PROBLEM} --algorithm m.toml"));
    assert!(report["stable"] == false && report["cause"].as_str().unwrap().contains("overflows"));
    desk.exits(
        1,
        "guarantee --graph ring:4 --curvature 1:5 --algorithm m.toml",
    );
}

#[test]
fn diffusion_is_exact_on_a_complete_graph_only() {
    let desk = Desk::new();
    for (graph, is_exact) in [("complete:4", true), ("ring:3", true), ("ring:4", false)] {
        let flags = format!("--graph {graph} --costs random:2:1:5 --algorithm atc-diffusion");
        assert_eq!(
            desk.json(&format!("rate {flags}"))["stable"],
            is_exact,
            "{graph}"
        );
        assert_eq!(
            desk.json(&format!("simulate {flags} --steps 5000"))["runs"][0]["converged"],
            is_exact,
            "{graph}"
        );
        desk.exits(i32::from(!is_exact), &format!("guarantee {flags}"));
        assert_eq!(
            desk.json(&format!("rate {flags} --drop 0.1"))["stable"],
            false,
            "{graph}"
        );
    }
}

#[test]
fn a_method_that_can_rest_anywhere_is_not_stable_under_faults_either() {
    let desk = Desk::new();
    let update = "x' = x + W(x) - (y + W(y))/2 - step*(grad(x) - grad(y)); y' = x + (x - W(x))/4";
    desk.write("m.toml", method("x = -step*grad(y)", update));
    for faults in ["", "--drop 0.2", "--activation 0.8"] {
        let flags = format!("{PROBLEM} --algorithm m.toml {faults}");
        assert_eq!(
            desk.json(&format!("rate {flags}"))["stable"],
            false,
            "{faults}"
        );
        assert_eq!(
            desk.json(&format!("simulate {flags} --steps 5000"))["runs"][0]["converged"],
            false,
            "{faults}"
        );
    }
}
