//! Algorithms from files, and changing graphs.

use crate::{Desk, exact, measured};

const PROBLEM: &str = "--graph erdos-renyi:7:0.5 --costs random:2:1:5";

#[test]
fn a_built_in_method_as_a_file_has_the_same_iterates_and_rate() {
    let desk = Desk::new();
    for name in [
        "a2dmm-gt", "admm-gt", "diging", "agt", "a2gt", "extra", "nids",
    ] {
        desk.write("m.toml", desk.exits(0, &format!("algorithms {name}")).0);
        let report = desk.json(&format!(
            "simulate {PROBLEM} --algorithm {name},m.toml --steps 60"
        ));
        let [built_in, written] = [0, 1].map(|k| &report["runs"][k]);
        for step in 0..=60 {
            assert!(
                (measured(&built_in["errors"][step]) - measured(&written["errors"][step])).abs()
                    < 1e-10,
                "{name}"
            );
        }
        assert!(
            (measured(&built_in["predicted_rate"]) - measured(&written["predicted_rate"])).abs()
                < 1e-8,
            "{name}"
        );
    }
}

#[test]
fn each_method_in_the_catalogue_ends_where_it_is_said_to() {
    let desk = Desk::new();
    for method in desk.json("algorithms").as_array().unwrap() {
        let flags = format!("{PROBLEM} --algorithm {}", method["name"].as_str().unwrap());
        let rate = desk.json(&format!("rate {flags}"));
        let run = desk.json(&format!("simulate {flags} --steps 20000"));
        assert!(measured(&rate["rate"]) < 1.0, "{flags}");
        assert_eq!(
            (&rate["stable"], &rate["reaches_optimum"]),
            (&run["runs"][0]["converged"], &rate["stable"]),
            "{flags}"
        );
    }
}

#[test]
fn a_mistake_gets_its_place_and_its_cause() {
    let desk = Desk::new();
    for (equation, place, cause) in [
        ("x' = W(x) - stpe*grad(x)", "line 4, column 13", "step"),
        ("x' = W(x) - x*grad(x)", "line 4", "product"),
        (
            "x' = W(x) - step*g\ng = grad(x)",
            "line 4, column 18",
            "before",
        ),
        ("x' = W(x) - grad(x)/(1 - 1)", "line 4", "zero"),
    ] {
        let head = "version = 1\nname = \"m\"\nupdate = \"\"\"";
        desk.write(
            "m.toml",
            format!("{head}\n{equation}\n\"\"\"\n[parameters]\nstep = {{ default = 0.1 }}\n"),
        );
        let error = desk.exits(2, "rate --algorithm m.toml").1;
        assert!(
            error.contains("m.toml") && error.contains(place) && error.contains(cause),
            "{error}"
        );
    }
}

#[test]
fn reports_and_certificates_stand_without_the_file() {
    let desk = Desk::new();
    desk.write(
        "m.toml",
        desk.exits(0, "algorithms aug-dgm")
            .0
            .replace("aug-dgm", "mine"),
    );
    let tuned = desk
        .json("tune --graph ring:4 --curvature 1:5 --guaranteed --algorithm m.toml --out results");
    desk.write("m.toml", "");
    desk.exits(
        0,
        &format!("verify results/{}", tuned["certificate"].as_str().unwrap()),
    );
    let rate =
        desk.json("rate --graph ring:4 --costs equal:3 --parameters results/tune.json --certify");
    assert!(
        rate["algorithm"] == "mine" && exact(&rate["rate_lower"]) <= exact(&tuned["rate_bound"])
    );
}

#[test]
fn svl_reaches_the_lower_limit_and_runs_on_redrawn_links_obey_their_bound() {
    let desk = Desk::new();
    let tuned = desk.json("tune --changing --sigma 0.3 --curvature 1:10 --algorithm svl");
    assert!((0.0..1e-3).contains(&(exact(&tuned["rate_bound"]) - 9.0 / 11.0)));
    for method in [
        "svl --step 0.05 --beta 0.3",
        "nids --step 0.05",
        "diging --step 0.004",
    ] {
        let run = desk.json(&format!(
            "simulate --graph complete:10 --costs random:2:1:5 --redraw 0.98 --algorithm {method}"
        ));
        let sigma = measured(&run["largest_sigma"]);
        let proof = desk.json(&format!(
            "guarantee --changing --sigma {sigma} --curvature 1:5 --algorithm {method}"
        ));
        assert!(
            measured(&run["runs"][0]["observed_rate"]) <= exact(&proof["rate_bound"]),
            "{method}"
        );
    }
    assert!(
        desk.exits(2, "guarantee --changing --sigma 0.5 --curvature 1:10")
            .1
            .contains("--drop")
    );
}
