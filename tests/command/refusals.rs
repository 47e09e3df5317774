//! Bad input exits 2, names its cause, and writes nothing.

use crate::Desk;
use std::process::Stdio;

#[test]
fn bad_flags_are_refused_with_their_cause() {
    let desk = Desk::new();
    for (arguments, cause) in [
        ("rate --rho 0", "rho must be positive"),
        ("rate --rho -1/2", "rho must be positive"),
        ("rate --gamma NaN", "not a number"),
        ("rate --gamma 1/0", "denominator is zero"),
        ("rate --algorithm admm-gt --mu 1.5", "has no parameter mu"),
        ("rate --graph ring:99999999999", "past the limit"),
        ("rate --graph complete:1000000", "past the limit"),
        (
            "rate --graph ring:5 --costs equal:-1",
            "not positive definite",
        ),
        ("rate --graph nowhere.csv", "nowhere.csv: cannot read"),
        (
            "rate --graph ring:99 --costs equal:1 --certify",
            "past the limit",
        ),
        ("check-theorem2 --mu 1.5:1.5", "empty"),
        ("check-theorem2 --alpha 0.9:0.1", "empty"),
        ("check-theorem2 --mu 0.5:3", "leaves the claim's domain"),
        (
            "surface --sweep mu=1:2:100000 --sweep alpha=0:1:1000",
            "past the limit",
        ),
        ("simulate --steps 99999999999", "past the limit"),
        ("simulate --drop 2", "drop must lie between"),
        (
            "tune --claimed-box --fix lambda=0.5",
            "outside the claimed box",
        ),
        ("guarantee --curvature 0:1", "0 < c"),
    ] {
        let (output, message) = desk.exits(2, &format!("{arguments} --out o"));
        assert!(
            output.is_empty() && message.contains(cause),
            "{arguments}: {message}"
        );
    }
    assert!(desk.is_empty());
}

#[test]
fn bad_problem_files_are_refused_with_their_cause() {
    let desk = Desk::new();
    let good = r#"{"version": 1, "nodes": 2, "edges": [[0, 1]], "costs": [{"hessian": [[2, 1], [1, 2]], "linear": [1, 0]}, {"hessian": [[4, 0], [0, 4]], "linear": [0, 3]}]}"#;
    for (old, new, cause) in [
        ("[[0, 1]]", "[]", "not connected"),
        ("[[0, 1]]", "[[0, 2]]", "out of range"),
        ("[1, 2]]", "[0, 2]]", "not symmetric"),
        ("[0, 3]", "[0]", "sizes differ"),
        ("[0, 4]", "[0, -2]", "not positive definite"),
        ("[0, 3]", "[0, NaN]", "line 1, column"),
        (
            "\"edges\"",
            "\"colour\": 1, \"edges\"",
            "unknown field `colour`",
        ),
        ("\"version\": 1", "\"version\": 9", "unknown version 9"),
    ] {
        desk.write("p.json", good.replace(old, new));
        let message = desk.exits(2, "rate --problem p.json").1;
        assert!(
            message.contains("p.json") && message.contains(cause),
            "{message}"
        );
    }
    desk.write("p.json", good.replace("[0, 4]", "[0, -1]"));
    assert!(
        desk.exits(0, "rate --problem p.json")
            .1
            .contains("outside the paper's assumptions")
    );
}

#[test]
fn damaged_certificates_are_refused_and_false_ones_rejected() {
    let desk = Desk::new();
    let with = |lambda: &str| {
        format!(r#"{{"version": 1, "kind": "lemma1-counterexample", "lambda": {lambda}}}"#)
    };
    for (content, code, cause) in [
        (with("\"3\"")[..40].into(), 2, "truncated"),
        (with("\"3\"").replace("1,", "2,"), 2, "unknown version 2"),
        (with("\"3/0\""), 2, "denominator is zero"),
        (
            with(&format!("\"{}\"", "7".repeat(1_000_000))),
            2,
            "too many digits",
        ),
        (
            with(&("[".repeat(100_000) + &"]".repeat(100_000))),
            2,
            "nesting",
        ),
        (with("\"3/2\""), 1, "rejected"),
    ] {
        desk.write("c.json", content);
        let message = desk.exits(code, "verify c.json").1;
        assert!(
            message.contains(cause) && message.len() < 400,
            "{message:.400}"
        );
    }
}

#[test]
fn a_solver_that_fails_gives_no_rate() {
    for method in ["dense", "sparse"] {
        let (output, message) = Desk::new().exits(
            1,
            &format!(
                "rate --gamma 1e100 --delta 1e100 --rho 1e-100 --lambda 1e100 --mu 1e100 \
                 --method {method} --json"
            ),
        );
        assert!(
            output.is_empty() && message.contains("did not converge"),
            "{message}"
        );
    }
}

#[test]
fn a_failed_write_leaves_the_old_files() {
    let desk = Desk::new();
    desk.write("spectrum.svg", "old");
    std::fs::create_dir(desk.0.path().join("rate.json")).unwrap();
    desk.exits(2, "rate --out .");
    assert_eq!(
        (
            desk.read("spectrum.svg").as_str(),
            desk.0.path().read_dir().unwrap().count()
        ),
        ("old", 2)
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let desk = Desk::new();
    let mut child = desk
        .command("simulate --steps 50000 --json")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}
