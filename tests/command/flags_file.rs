//! A problem's flags, kept in a file.

use crate::Desk;
use crate::documents::desk_with_examples;
use serde_json::Value;

const FLAGS: &str =
    "--graph examples/robots.csv --data examples/readings.csv --loss logistic --standardize";

fn without_the_command(mut report: Value) -> Value {
    report["command"].take();
    report
}

#[test]
fn a_file_does_what_its_flags_do_in_every_command() {
    let desk = desk_with_examples();
    for command in [
        "inspect",
        "rate",
        "surface --sweep gamma=0.1:0.2:2",
        "simulate --steps 20",
        "solve",
        "guarantee --algorithm admm-gt",
        "check-theorem2 --cases 10",
    ] {
        let by_file = desk.json(&format!("{command} --problem examples/robots.toml"));
        let by_flags = desk.json(&format!("{command} {FLAGS}"));
        assert!(
            without_the_command(by_file) == without_the_command(by_flags),
            "{command}"
        );
    }
    let tuned = desk.json("tune --problem examples/robots.toml --budget 30 --regularization 2");
    let next = tuned["next"].as_str().unwrap();
    assert!(
        next.contains("--problem examples/robots.toml --regularization 2"),
        "{next}"
    );
    desk.exits(0, next.strip_prefix("certify ").unwrap());
}

#[test]
fn a_flag_overrides_the_file() {
    let desk = desk_with_examples();
    let overridden =
        desk.json("rate --problem examples/robots.toml --graph ring:4 --loss logistic");
    let direct = desk.json(&format!(
        "rate {}",
        FLAGS.replace("examples/robots.csv", "ring:4")
    ));
    assert_eq!(overridden["rate"], direct["rate"]);
}

#[test]
fn values_are_taken_as_people_write_them() {
    let desk = desk_with_examples();
    desk.write(
        "examples/own.TOML",
        "\u{feff}version = 1\r\ngraph = 'ring:3'\r\ndata = 'readings.csv'\r\nloss = 'logistic'\r\n\
         target = 3\r\nignore = 'heat'\r\nheader = true\r\nregularization = '1/2'\r\n",
    );
    let direct = "--graph ring:3 --data examples/readings.csv --loss logistic --ignore heat \
                  --regularization 0.5";
    assert_eq!(
        desk.json("rate --problem examples/own.TOML")["rate"],
        desk.json(&format!("rate {direct}"))["rate"]
    );
    desk.write(
        "examples/pinned.json",
        r#"{"version": 1, "cases": [{"name": "own", "problem": {"problem": "own.TOML"},
            "algorithm": "admm-gt"}]}"#,
    );
    desk.exits(0, "regress examples/pinned.json --bless");
}

#[test]
fn a_wrong_line_is_named() {
    let desk = Desk::new();
    for (line, cause) in [
        ("standardise = true", "did you mean standardize?"),
        ("node-column = 'site'", "did you mean node_column?"),
        ("drop = 0.2", "give --drop on the command line"),
        ("loss = 'hinge'", "logistic"),
        ("standardize = 'yes'", "expected a boolean"),
        ("regularization = nan", "finite"),
        ("problem = 'p.toml'", "cannot name another"),
        ("[costs]\nname = 'equal:2'", "costs: invalid type"),
        ("graph = 'ring:4'", "duplicate"),
    ] {
        desk.write("p.toml", format!("version = 1\ngraph = 'ring:3'\n{line}\n"));
        let error = desk.exits(2, "rate --problem p.toml").1;
        assert!(
            error.contains("p.toml: line 3") && error.contains(cause),
            "{line}: {error}"
        );
    }
    for (text, cause) in [
        ("graph = 'ring:3'", "version = 1 is missing"),
        ("version = 2", "reads version 1"),
        ("version = 1", "names no graph"),
    ] {
        desk.write("p.toml", text);
        assert!(
            desk.exits(2, "rate --problem p.toml").1.contains(cause),
            "{text}"
        );
    }
}
