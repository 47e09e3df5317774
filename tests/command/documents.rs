//! What is written down: stored files, schemas, and the commands that the manual shows.

use crate::{Desk, checkout, files_in};
use serde_json::Value;

/// Whether `new` holds everything that `old` does. Later releases may add fields.
fn keeps(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| keeps(new, old)))
        }
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| keeps(new, old))
        }
        _ => new == old,
    }
}

#[test]
fn files_stored_in_version_1_open_whole() {
    let (desk, stored) = (Desk::new(), checkout().join("tests/stored/v1"));
    let copy = |path: &std::path::Path| {
        let content = std::fs::read_to_string(path).unwrap();
        desk.write("stored.json", &content);
        serde_json::from_str::<Value>(&content).unwrap()
    };
    for path in files_in(stored.join("reports")) {
        let old = copy(&path);
        assert!(keeps(&desk.json("show stored.json"), &old), "{}", path.display());
    }
    for path in files_in(stored.join("certificates")) {
        copy(&path);
        desk.exits(0, "verify stored.json");
    }
    copy(&stored.join("reports/tune.json"));
    desk.exits(0, "rate --parameters stored.json");
    std::fs::copy(stored.join("problem.json"), desk.0.path().join("problem.json")).unwrap();
    copy(&stored.join("baseline.json"));
    desk.exits(0, "regress stored.json");
}

#[test]
fn the_published_schemas_are_those_of_the_types() {
    for format in ["problem", "baseline", "report", "certificate"] {
        let published = std::fs::read_to_string(checkout().join(format!("docs/schemas/{format}.json"))).unwrap();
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
        desk.write(&format!("examples/{}", path.file_name().unwrap().display()), std::fs::read(&path).unwrap());
    }
    desk
}

/// A line that starts with `certify ` is run. It may end with `# exits 1`, or with `# slow` to be only parsed.
#[test]
fn the_commands_in_the_manual_work() {
    let mut count = 0;
    for page in files_in(checkout().join("docs")).into_iter().chain([checkout().join("README.md")]) {
        let desk = desk_with_examples();
        for line in std::fs::read_to_string(page).unwrap().lines().filter_map(|line| line.strip_prefix("certify ")) {
            let (arguments, note) = line.split_once('#').unwrap_or((line, ""));
            desk.exits(
                i32::from(note.contains("exits 1")),
                &format!("{arguments} {}", if note.contains("slow") { "--help" } else { "" }),
            );
            count += 1;
        }
    }
    assert!(count > 25);
}

#[test]
fn every_command_has_examples_that_parse() {
    let desk = Desk::new();
    let overview = desk.exits(0, "--help").0;
    let listed = overview.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    for name in listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
    {
        let help = desk.exits(0, &format!("{name} --help")).0;
        let examples: Vec<&str> = help.lines().filter_map(|line| line.strip_prefix("  certify ")).collect();
        assert!(!examples.is_empty(), "{name}");
        examples.iter().for_each(|example| drop(desk.exits(0, &format!("{example} --help"))));
    }
}
