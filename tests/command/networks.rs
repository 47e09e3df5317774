//! The commands that speak of a user's problem.

use crate::{Desk, checkout, exact, measured};
use serde_json::{Value, json};

#[test]
fn a_certified_rate_encloses_the_closed_form() {
    let desk = Desk::new();
    // On one node the method is gradient descent, with the rate |1 − γh| = 8/9 exactly.
    let report = desk.json(
        "rate --graph path:1 --costs equal:1/3 --algorithm admm-gt --gamma 1/3 --certify --out o",
    );
    let lower = exact(&report["rate_lower"]);
    let upper = exact(&report["rate_upper"]);
    assert!(lower <= 8.0 / 9.0 && 8.0 / 9.0 < upper && upper - lower <= 1e-6);
    assert!(
        desk.read("o/certificates/rate.json")
            .contains("\"hessians\":[\"1/3\"]")
            || desk
                .read("o/certificates/rate.json")
                .contains("\"hessians\": [\"1/3\"]")
    );
    for algorithm in [
        "a2dmm-gt", "admm-gt", "diging", "agt", "a2gt", "extra", "nids",
    ] {
        let report = desk.json(&format!(
            "rate --graph star:4 --costs random:2:1:5 --algorithm {algorithm} --certify --out o"
        ));
        assert!(
            (exact(&report["rate_lower"])..exact(&report["rate_upper"]))
                .contains(&measured(&report["rate"]))
        );
        desk.exits(0, "verify o/certificates/rate.json");
    }
}

#[test]
fn without_a_folder_nothing_is_written_and_threads_change_nothing() {
    let desk = Desk::new();
    for command in [
        "rate --certify",
        "surface --sweep mu=1:2:4 --sweep gamma=0.1:1:3",
        "simulate --algorithm all --drop 0.1 --noise 0.01",
        "tune --budget 300",
        "guarantee --curvature 1:5",
    ] {
        assert_eq!(
            desk.json(&format!("{command} --threads 1")),
            desk.json(&format!("{command} --threads 3"))
        );
    }
    assert!(desk.is_empty());
}

#[test]
fn a_surface_lists_its_cells_with_the_last_axis_fastest() {
    let desk = Desk::new();
    let surface =
        desk.json("surface --algorithm agt --sweep step=0.01:0.03:3 --sweep beta=0:0.5:2 --out o");
    let single = desk.json("rate --algorithm agt --step 0.02 --beta 0.5");
    assert!((measured(&surface["rates"][3]) - measured(&single["rate"])).abs() < 1e-9);
    assert_eq!(desk.read("o/surface.csv").lines().count(), 7);
}

#[test]
fn the_exported_matrix_has_the_full_size() {
    let desk = Desk::new();
    desk.exits(
        0,
        "rate --graph ring:5 --costs random:2:1:5 --export-matrix a.mtx",
    );
    assert!(
        desk.read("a.mtx")
            .lines()
            .find(|line| !line.starts_with('%'))
            .unwrap()
            .starts_with("110 110 ")
    );
}

#[test]
fn tuned_parameters_give_their_rate_and_their_command_runs() {
    let desk = Desk::new();
    let tuned = desk.json(
        "tune --graph path:4 --costs random:1:1:5 --algorithm admm-gt,nids --fix delta=1 --out o",
    );
    assert_eq!(
        desk.json("rate --graph path:4 --costs random:1:1:5 --parameters o/tune.json")["rate"],
        tuned["rate"]
    );
    assert!(measured(&tuned["worst_rate"]) > measured(&tuned["rate"]));
    assert_eq!(
        desk.json(
            tuned["next"]
                .as_str()
                .unwrap()
                .strip_prefix("certify ")
                .unwrap()
        )["runs"][0]["converged"],
        true
    );
    desk.exits(1, "tune --algorithm diging --fix step=50");
}

#[test]
fn least_squares_on_owned_rows_reaches_the_normal_equations() {
    let desk = Desk::new();
    desk.write("net.txt", "north south\n");
    desk.write(
        "rows.csv",
        "y,site,x\n1,north,0\n3,south,1\n5,south,2\n7,north,3\n",
    );
    let flags = "--graph net.txt --data rows.csv --loss least-squares --target y --node-column site \
         --regularization 0";
    let report = desk.json(&format!("simulate {flags} --steps 2000"));
    for found in [&report["optimum"], &report["runs"][0]["solution"]] {
        assert!(
            (measured(&found[0]) - 2.0).abs() < 1e-9 && (measured(&found[1]) - 1.0).abs() < 1e-9
        );
    }
    desk.write("few.csv", "x,y\n0,1\n1,3\n");
    assert!(
        desk.exits(0, "rate --graph ring:9 --data few.csv --loss least-squares")
            .1
            .contains("fewer rows than nodes")
    );
}

#[test]
fn guarantees_are_proved_refuted_or_left_open() {
    let desk = Desk::new();
    let setting = "--gamma 0.4 --rho 3 --alpha 0.8 --epsilon 0.9 --lambda 0.75 --mu 1.1";
    let report = desk.json(&format!(
        "guarantee --graph ring:6 --curvature 1:5 {setting}"
    ));
    assert!(
        (measured(&report["circle_rate"]) - 0.9423).abs() < 1e-4
            && (measured(&report["rate_attained"]) - 0.8820).abs() < 1e-4
    );
    assert!(
        (0.0..1e-3).contains(&(exact(&report["rate_bound"]) - measured(&report["rate_attained"])))
    );
    assert_eq!(
        desk.report(
            1,
            &format!("guarantee --graph ring:6 --curvature 0.1:10 --circle-only {setting}")
        )["verdict"],
        "not-refuted"
    );
    for class in ["--graph ring:4", "--any-graph --degrees 2:5"] {
        assert_eq!(
            desk.report(
                1,
                &format!("guarantee {class} --curvature 2:10 --gamma 1 --out o")
            )["verdict"],
            "refuted"
        );
        desk.exits(0, "verify o/certificates/instability.json");
        assert_eq!(
            desk.json("simulate --problem o/worst-problem.json --gamma 1 --steps 3000")["runs"][0]
                ["diverged"],
            true
        );
    }
    assert!(
        exact(
            &desk.json("tune --graph path:3 --curvature 1:5 --algorithm admm-gt --budget 400")["rate_bound"]
        ) < 0.85
    );
}

#[test]
fn the_regression_passes_and_fails_when_a_figure_moves() {
    let desk = Desk::new();
    assert!(desk.json("regress")["cases"].as_u64().unwrap() >= 30);
    let baseline: Value = serde_json::from_str(
        &std::fs::read_to_string(checkout().join("certify/baseline.json")).unwrap(),
    )
    .unwrap();
    let case = &baseline["cases"][1];
    let rate = measured(&baseline["cases"][1]["rate"]);
    for (figure, value) in [
        ("rate", json!(rate + 1e-7)),
        ("tracker_rate", json!(0.1)),
        ("stable", json!(false)),
        ("rate_below", json!(0.5)),
    ] {
        let mut moved = case.clone();
        moved[figure] = value.clone();
        desk.write(
            "mine.json",
            json!({"version": 1, "cases": [moved]}).to_string(),
        );
        let message = desk.exits(1, "regress mine.json").1;
        assert!(
            message.contains(case["name"].as_str().unwrap())
                && message.contains(&format!("{figure} was {value}")),
            "{message}"
        );
        // Blessing records new figures, but does not loosen a bound.
        desk.exits(
            i32::from(figure == "rate_below"),
            "regress mine.json --bless",
        );
        desk.exits(i32::from(figure == "rate_below"), "regress mine.json");
    }
}

#[test]
fn names_stay_text_in_a_report() {
    let desk = Desk::new();
    desk.write("<b>.csv", "<script>,=1+1\n=1+1,c\n");
    desk.exits(
        0,
        "report --graph <b>.csv --costs equal:2 --budget 60 --out o",
    );
    assert!(
        desk.read("o/network.svg").contains("&lt;script&gt;")
            && !desk.read("o/network.svg").contains("<script")
    );
    assert!(
        desk.read("o/index.html").contains("&lt;b&gt;.csv")
            && !desk.read("o/index.html").contains("<b>")
    );
    assert!(desk.read("o/nodes.csv").contains(",'=1+1,"));
}

#[test]
fn a_name_cannot_steer_the_terminal() {
    let steering = ['\u{1b}', '\u{7}', '\u{7f}', '\u{9b}', '\u{202e}'];
    let name = String::from_iter(steering) + "[2J";
    let desk = Desk::new();
    desk.write("g\u{1b}.csv", format!("from,to\na{name},b\nb,c\nc,c\n"));
    desk.write(
        "d.csv",
        format!("x{name},id {name},kind,y{name}\n1,1,k{name},2\n3,2,m,1\n2,3,m,5\n"),
    );
    let problem = "--graph g\u{1b}.csv --data d.csv --loss least-squares";
    let mut texts = vec![desk.exits(2, &format!("rate {problem}")).1];
    for task in [
        "inspect",
        "inspect --json",
        "solve --algorithm admm-gt",
        "rate --certify",
        "report --budget 60",
    ] {
        let output = desk
            .command(&format!("{task} {problem} --one-hot kind --out o"))
            .output()
            .unwrap();
        assert!(!output.stdout.is_empty(), "{task}");
        texts.extend([output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap()));
        texts.extend(
            crate::files_in(desk.0.path().join("o"))
                .iter()
                .map(|path| std::fs::read_to_string(path).unwrap()),
        );
    }
    for text in texts {
        assert!(!text.contains(steering), "{text:?}");
    }
    assert!(
        desk.read("o/nodes.csv")
            .contains(r"a\u{1b}\u{7}\u{7f}\u{9b}\u{202e}[2J")
    );
    let report = desk.json(&format!("inspect {problem} --one-hot kind"));
    assert_eq!(report["data"]["features"][0], format!("x{name}"));
}
