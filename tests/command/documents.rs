//! What is written down: stored files, schemas, and the commands that the manual shows.

use crate::{Desk, checkout, files_in};
use serde_json::Value;

/// Whether `new` holds everything that `old` does. Later releases may add fields.
fn keeps(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => old
            .iter()
            .all(|(key, old)| new.get(key).is_some_and(|new| keeps(new, old))),
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| keeps(new, old))
        }
        _ => new == old,
    }
}

#[test]
fn files_stored_in_version_1_open_whole() {
    let desk = Desk::new();
    let stored = checkout().join("tests/stored/v1");
    let copy = |path: &std::path::Path| {
        let content = std::fs::read_to_string(path).unwrap();
        desk.write("stored.json", &content);
        serde_json::from_str::<Value>(&content).unwrap()
    };
    for path in files_in(stored.join("reports")) {
        let old = copy(&path);
        assert!(
            keeps(&desk.json("show stored.json"), &old),
            "{}",
            path.display()
        );
    }
    for path in files_in(stored.join("certificates")) {
        copy(&path);
        desk.exits(0, "verify stored.json");
    }
    copy(&stored.join("reports/tune.json"));
    desk.exits(0, "rate --parameters stored.json");
    std::fs::copy(
        stored.join("problem.json"),
        desk.0.path().join("problem.json"),
    )
    .unwrap();
    copy(&stored.join("baseline.json"));
    desk.exits(0, "regress stored.json");
}

#[test]
fn the_published_schemas_are_those_of_the_types() {
    for format in ["problem", "baseline", "report", "certificate"] {
        let published =
            std::fs::read_to_string(checkout().join(format!("docs/schemas/{format}.json")))
                .unwrap();
        assert!(
            Desk::new().exits(0, &format!("schema {format}")).0 == published,
            "run `certify schema {format}` again"
        );
    }
}

pub fn desk_with_examples() -> Desk {
    let desk = Desk::new();
    std::fs::create_dir(desk.0.path().join("examples")).unwrap();
    for path in files_in(checkout().join("examples")) {
        desk.write(
            &format!("examples/{}", path.file_name().unwrap().display()),
            std::fs::read(&path).unwrap(),
        );
    }
    desk
}

/// Its flags are all read before the output folder is looked at. `--help` would return sooner, with
/// any values.
fn only_parse(desk: &Desk, arguments: &str) {
    let before_out = arguments.split(" --out ").next().unwrap();
    let error = desk
        .exits(2, &format!("{before_out} --out examples/robots.csv"))
        .1;
    assert!(
        error.contains("--out must be a folder"),
        "certify {arguments}\n{error}"
    );
}

/// A search ends on another setting where the processor rounds differently, so a figure in the
/// manual may be off by this share.
const FIGURES: f64 = 0.08;

/// Whether a printed line is the one that is shown. That may end early, with "…".
fn is_shown_as(printed: &str, shown: &str) -> bool {
    let number = |word: &str| word.trim_end_matches([',', ':']).parse::<f64>().ok();
    let mut printed = printed.split_whitespace();
    for word in shown.split_whitespace() {
        let is_same = |other: &str| match (number(word), number(other)) {
            (Some(a), Some(b)) => (a - b).abs() <= FIGURES * a.abs(),
            _ => word == other,
        };
        if word == "…" {
            return true;
        } else if !printed.next().is_some_and(is_same) {
            return false;
        }
    }
    printed.next().is_none()
}

/// A line that starts with `certify ` is run. It may end with `# exits 1`, or with `# slow` to be
/// only parsed. The lines of an `output` block must be among those of the last command, in order.
#[test]
fn the_commands_in_the_manual_work_and_print_what_it_shows() {
    let mut commands = 0;
    let mut shown_lines = 0;
    for page in files_in(checkout().join("docs"))
        .into_iter()
        .chain([checkout().join("README.md")])
    {
        let desk = desk_with_examples();
        let mut output = String::new();
        let mut lines_passed = 0;
        let mut is_output = false;
        for line in std::fs::read_to_string(&page).unwrap().lines() {
            if line.starts_with("```") {
                is_output = line == "```output";
            } else if is_output && !line.is_empty() {
                let mut later = output.lines().skip(lines_passed);
                let place = later.position(|printed| is_shown_as(printed, line));
                assert!(
                    place.is_some(),
                    "{} shows\n{line}\nfor\n{output}",
                    page.display()
                );
                lines_passed += 1 + place.unwrap();
                shown_lines += 1;
            } else if let Some(line) = line.strip_prefix("certify ") {
                let (arguments, note) = line.split_once('#').unwrap_or((line, ""));
                if note.contains("slow") {
                    only_parse(&desk, arguments);
                } else {
                    output = desk.exits(i32::from(note.contains("exits 1")), arguments).0;
                    lines_passed = 0;
                }
                commands += 1;
            }
        }
    }
    assert!(commands > 25 && shown_lines > 20);
}

#[test]
fn every_command_has_examples_that_work() {
    let desk = desk_with_examples();
    let overview = desk.exits(0, "--help").0;
    let listed = overview
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    let mut count = 0;
    for name in names.filter(|name| *name != "help") {
        let help = desk.exits(0, &format!("{name} --help")).0;
        let examples: Vec<&str> = help
            .lines()
            .filter_map(|line| line.strip_prefix("  certify "))
            .collect();
        assert!(!examples.is_empty(), "{name}");
        for example in examples {
            // These take minutes.
            if name == "report" || example == "check all" {
                only_parse(&desk, example);
            } else {
                desk.exits(0, example);
            }
            count += 1;
        }
    }
    assert!(count > 25);
}
