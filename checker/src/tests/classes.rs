//! The certificates for large graphs, faults and changing graphs, with each field made false.

use super::rejects;
use serde_json::json;

#[test]
fn altered_spectral_guarantees_are_rejected() {
    let shared = [
        json!(["/rate_bound", "9/10"]),
        json!(["/curvature/low", "1/1000"]),
        json!(["/curvature/high", "100"]),
        json!(["/witness/multiplier", "-1/2"]),
        json!(["/witness/subdivisions", []]),
        json!(["/witness/subdivisions/0", []]),
        json!(["/algorithm", "diging"]),
    ];
    let graph = [
        json!(["/graph/nodes", 71]),
        // The ring becomes a path, whose gap is a quarter.
        json!(["/graph/edges/1", [0, 1]]),
        json!(["/spectrum/low", "1/100"]),
        json!(["/spectrum/low", "0"]),
        json!(["/spectrum/high", "1"]),
    ];
    let admm = [
        json!(["/parameters/gamma", "2"]),
        json!(["/parameters/rho", "1/100"]),
        json!(["/parameters/alpha", "1/100"]),
        json!(["/parameters/delta", "20"]),
    ];
    let class = [
        json!(["/gap", "1/4"]),
        json!(["/degrees/high", "40"]),
        json!(["/degrees/low", "0"]),
    ];
    rejects("spectral", json!([&shared[..], &graph, &admm].concat()));
    rejects(
        "spectral-mixing",
        json!([&shared[..], &graph, &[json!(["/parameters/step", "1/4"])]].concat()),
    );
    rejects(
        "any-graph-rate",
        json!([&shared[..], &admm, &class].concat()),
    );
}

#[test]
fn altered_ranges_and_weights_are_rejected() {
    rejects(
        "own-ranges",
        json!([
            ["/node_curvatures/1/high", "4"],
            ["/node_curvatures/2/low", "1/10"],
            ["/node_curvatures", []],
            ["/node_curvatures", null],
            ["/curvature/high", "3"],
            ["/lyapunov/weights/0", "0"],
            ["/lyapunov/weights/1", "100"],
            ["/lyapunov/weights", ["1"]]
        ]),
    );
}

#[test]
fn altered_guarantees_on_changing_graphs_are_rejected() {
    rejects(
        "changing",
        json!([
            ["/sigma", "6/10"],
            ["/sigma", "-1/2"],
            ["/algorithm/update", "x' = W(x) - step*grad(x)"],
            ["/algorithm/start", "w = grad(x)"],
            ["/parameters/step", "1/10"],
            ["/parameters/beta", "1/5"],
            ["/curvature/low", "1/2"],
            ["/curvature/high", "13"],
            ["/rate_bound", "83/100"],
            ["/constant/0/0", "1"],
            ["/others/1/0", "0"],
            ["/messages/0/0", "1"],
            ["/messages", []]
        ]),
    );
}

#[test]
fn altered_mean_square_bounds_are_rejected() {
    let shared = [
        json!(["/problem/graph/edges/0", [1, 2]]),
        json!(["/problem/hessians/0", "500"]),
        json!(["/problem/dimension", 2]),
        json!(["/parameters/gamma", "3"]),
        json!(["/parameters/rho", "1/10"]),
        json!(["/parameters/alpha", "1/10"]),
        json!(["/faults/drop", "0"]),
        json!(["/faults/drop", "1"]),
        json!(["/faults/activation", "1/10"]),
    ];
    let enclosure = [
        json!(["/algorithm", "a2dmm-gt"]),
        json!(["/part", "tracker"]),
        json!(["/lower/rate", "92/100"]),
        json!(["/lower/matrix/0/0", "0"]),
        json!(["/lower/vector", []]),
        json!(["/upper/rate", "91/100"]),
        json!(["/upper/matrix/1/0", "0"]),
    ];
    let counterexample = [
        json!(["/parameters/lambda", "11/10"]),
        json!(["/parameters/mu", "1"]),
        json!(["/parameters/epsilon", "1/10"]),
        json!(["/perfect/0/rate", "1/2"]),
        json!(["/perfect/1/rate", "2"]),
        json!(["/faulty/0/rate", "1"]),
        json!(["/faulty/1/rate", "2"]),
        json!(["/faulty/2/vector", []]),
        json!(["/admm_gt/0/matrix/0/0", "-1"]),
        json!(["/admm_gt/1/rate", "1/10"]),
    ];
    rejects("mean-square", json!([&shared[..], &enclosure].concat()));
    rejects("robustness", json!([&shared[..], &counterexample].concat()));
}

#[test]
fn altered_certificates_of_a_method_with_link_values_are_rejected() {
    let with_gradient =
        "x' = sum(z)/(rho*degree) - grad(x)\nz' = (1 - alpha)*z + alpha*swap(2*rho*x' - z)";
    let biased = "x' = argmin(sum(z)/(rho*degree), 1/(rho*degree))\nz' = (1 - alpha)*z + \
         alpha*swap(1.999*rho*x' - z)";
    rejects(
        "links-guarantee",
        json!([
            ["/rate_bound", "1/2"],
            ["/parameters/rho", "20"],
            ["/parameters/rho", "-1"],
            ["/curvature/high", "50"],
            ["/algorithm/update", with_gradient],
            ["/algorithm/update", biased],
            ["/algorithm/links", []],
            ["/algorithm/version", 1],
            ["/algorithm/version", 3],
            ["/graph/edges/0", [1, 2]],
            ["/lyapunov/matrix/0/0", "-1"]
        ]),
    );
    rejects(
        "links-mean-square",
        json!([
            ["/upper/rate", "1/2"],
            ["/lower/rate", "99/100"],
            ["/faults/drop", "1/2"],
            ["/algorithm/update", with_gradient]
        ]),
    );
    // The value that x never sees grows by 6/5. With the factor 1 it only drifts, which refutes
    // nothing.
    rejects(
        "links-instability",
        json!([
            ["/radius", "5/4"],
            ["/radius", "1"],
            ["/part", "closed-loop"],
            ["/parameters/growth", "1"]
        ]),
    );
}
