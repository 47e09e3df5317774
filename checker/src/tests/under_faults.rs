//! The guarantees under faults and the numbers of steps, with each field made false.

use super::{is_accepted, rejects, stored};
use serde_json::{Value, json};

#[test]
fn altered_guarantees_under_faults_are_rejected() {
    rejects(
        "under-faults",
        json!([
            ["/graph/nodes", 4],
            ["/graph/edges", [[0, 1], [1, 2]]],
            ["/algorithm", "a2dmm-gt"],
            ["/parameters/gamma", "1/5"],
            ["/parameters/rho", "3"],
            ["/parameters/alpha", "1/4"],
            ["/parameters/delta", "1/2"],
            ["/curvature/low", "2"],
            ["/curvature/high", "2"],
            ["/node_curvatures/0/low", "1/2"],
            ["/node_curvatures/0/high", "3"],
            ["/node_curvatures", null],
            ["/faults/drop", "1/4"],
            ["/faults/drop", "1"],
            ["/faults/drop", "-1/5"],
            ["/faults/activation", "4/5"],
            ["/faults/activation", "2"],
            ["/rate_bound", "82/100"],
            ["/rate_bound", "1"],
            ["/lyapunov/multiplier", "7/10"],
            ["/lyapunov/multiplier", "1/10"],
            ["/lyapunov/multiplier", "0"],
            ["/lyapunov/scale", "1"],
            ["/lyapunov/matrix/0/0", "1"],
            ["/lyapunov/matrix/4/3", "0"],
            ["/lyapunov/matrix", []],
            ["/lyapunov/weights/0", "0"],
            ["/lyapunov/weights/2", "5"],
            ["/tracker", null],
            ["/tracker/matrix/0/0", "1"],
            ["/tracker/matrix", [["1"]]],
            ["/tracker/multiplier", "-1"],
            ["/tracker/scale", "-1"]
        ]),
    );
    rejects(
        "under-sleep",
        json!([
            ["/faults/drop", "1/100"],
            ["/faults/activation", "7/10"],
            ["/algorithm/start", "x = 2; y = 2*grad(x)"],
            [
                "/algorithm/update",
                "x' = W(x - y/10)\ny' = W(y + 2*grad(x') - grad(x))"
            ],
            ["/lyapunov/weights/5", "100"],
            ["/lyapunov/weights/5", "1/1000000"],
            ["/lyapunov/weights", ["1/2", "1/2", "1"]]
        ]),
    );
}

#[test]
fn altered_numbers_of_steps_are_rejected() {
    for name in ["steps", "under-faults", "under-sleep"] {
        let steps = stored(name)["lyapunov"]["steps"]["steps_bound"]
            .as_u64()
            .unwrap();
        let changes = json!([
            ["/steps_bound", steps - 1],
            ["/steps_bound", 0],
            ["/accuracy", "1/2000000"],
            ["/accuracy", "0"],
            ["/accuracy", "-1/1000000"],
            ["/constant", "10"],
            ["/constant", "-11"],
            ["/constant", "1000000"],
            ["/weight_of_x", "2"],
            ["/weight_of_x", "1/10000000000"],
            ["/weight_of_x", "0"],
            ["/premises/gradients/1", "10"],
            ["/premises/gradients/1", "-1"],
            ["/premises/gradients", ["1"]],
            ["/premises/gradient_sum", "10"],
            ["/premises/gradient_sum", "-1"]
        ]);
        let in_the_steps = |change: &Value| {
            json!([
                format!("/lyapunov/steps{}", change[0].as_str().unwrap()),
                change[1]
            ])
        };
        rejects(
            name,
            changes
                .as_array()
                .unwrap()
                .iter()
                .map(in_the_steps)
                .collect(),
        );
    }
    rejects(
        "under-faults",
        json!([
            ["/lyapunov/steps/confidence", "9999/10000"],
            ["/lyapunov/steps/confidence", "1"],
            ["/lyapunov/steps/confidence", "0"],
            ["/lyapunov/steps/confidence", null]
        ]),
    );
    rejects(
        "under-sleep",
        json!([
            ["/algorithm/start", "x = 200; y = grad(x)"],
            ["/lyapunov/steps/premises/dimension", 1000],
            ["/lyapunov/steps/premises/dimension", null]
        ]),
    );
}

#[test]
fn a_number_of_steps_is_rejected_where_it_would_not_be_checked() {
    let steps = stored("steps")["lyapunov"]["steps"].clone();
    let mut of_the_tracker = stored("under-faults");
    of_the_tracker["tracker"]["steps"] = steps.clone();
    assert!(!is_accepted(&of_the_tracker));
    let mut of_an_interval = stored("max-gamma");
    of_an_interval["intervals"][0]["lyapunov"]["steps"] = steps;
    assert!(!is_accepted(&of_an_interval));
}
