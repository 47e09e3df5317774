//! The commands that the product suggests.

use crate::documents::desk_with_examples;

#[test]
fn a_suggested_command_runs_as_printed_on_the_same_problem_and_method() {
    let problem = "--graph ring:4 --costs random:1:1:5 --seed 3";
    for (code, task, method) in [
        (0, "rate --algorithm nids --step 5", "nids"),
        (
            0,
            "rate --algorithm examples/tracking.toml --set step=5",
            "my-tracking",
        ),
        (
            0,
            "rate --parameters tuned/tune.json --set step=5",
            "my-tracking",
        ),
        (0, "rate --algorithm diging --drop 0.1", "admm-gt"),
        (1, "solve --algorithm extra --step 5", "extra"),
        (1, "guarantee --algorithm diging --step 5", "diging"),
    ] {
        let desk = desk_with_examples();
        let tuned = desk.json(&format!(
            "tune {problem} --algorithm examples/tracking.toml --out tuned"
        ));
        let report = desk.report(code, &format!("{task} {problem}"));
        let advice = report["advice"][0]
            .as_str()
            .unwrap()
            .strip_prefix("certify ")
            .unwrap();
        let followed = desk.json(advice);
        assert_eq!(followed["algorithm"], method, "{advice}");
        assert_eq!(
            (&followed["problem"], &followed["seed"]),
            (&tuned["problem"], &tuned["seed"]),
            "{advice}"
        );
    }
}

#[test]
fn standardizing_is_pointed_out_where_it_gains_orders_of_magnitude() {
    let desk = desk_with_examples();
    let rows: Vec<String> = (0..24)
        .map(|k| format!("{},{},{}", k % 5, 300 * (k % 7), k % 3))
        .collect();
    desk.write("raw.csv", format!("a,b,target\n{}\n", rows.join("\n")));
    let tune = "tune --graph ring:3 --data raw.csv --loss least-squares --algorithm admm-gt \
         --guaranteed --budget 200";
    assert!(desk.exits(0, tune).0.contains("--standardize would gain"));
    assert!(
        !desk
            .exits(0, &format!("{tune} --standardize"))
            .0
            .contains("would gain")
    );
}

#[test]
fn a_failed_trial_gives_a_command_that_passes_it() {
    let desk = desk_with_examples();
    let tuned = desk
        .json("tune --graph ring:4 --costs random:1:1:5 --seed 3 --algorithm nids --guaranteed");
    let trials = tuned["trials"].as_array().unwrap();
    let lossy = trials
        .iter()
        .find(|trial| trial["name"].as_str().unwrap().contains("lost"))
        .unwrap();
    let followed = desk.json(
        lossy["command"]
            .as_str()
            .unwrap()
            .strip_prefix("certify ")
            .unwrap(),
    );
    assert_eq!(
        (&followed["problem"], &followed["seed"]),
        (&tuned["problem"], &tuned["seed"])
    );
    assert!(followed["stable"] == true && followed["mean_square_rate"].is_number());
}
