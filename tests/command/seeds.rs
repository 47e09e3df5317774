//! A seed must keep its meaning, since reports and baselines name their problems by it.

use crate::{Desk, measured};

/// The figures are those of the first release. A run of twenty steps depends on every edge and
/// cost.
#[test]
fn seeded_graphs_costs_and_faults_stay_as_released() {
    for (flags, edges, optimum, error) in [
        (
            "--graph erdos-renyi:12:0.3 --costs equal:2",
            24,
            -1.3631521619163687,
            0.6970638057414301,
        ),
        (
            "--graph proximity:30 --costs paper-quadratic",
            38,
            -1.193094754704483,
            3.6237052782686554,
        ),
        (
            "--graph proximity:250:0.2 --costs random:3:1:5 --seed 7",
            665,
            -1.741112033548347,
            14.549499354460021,
        ),
        (
            "--graph ring:5 --costs paper-logistic --seed 3",
            5,
            -0.09497223158612608,
            0.11995970938190084,
        ),
        (
            "--graph ring:5 --costs equal:1 --drop 0.3 --activation 0.8 --noise 0.1 \
             --gradient-noise 0.1 --init random",
            5,
            -3.6316961929220275,
            3.0580034853380744,
        ),
    ] {
        let report = Desk::new().json(&format!("simulate --steps 20 {flags}"));
        let close = |found, pinned: f64| (measured(found) / pinned - 1.0).abs() < 1e-10;
        assert_eq!(report["problem"]["edges"], edges, "{flags}");
        assert!(
            close(&report["optimum"][0], optimum) && close(&report["runs"][0]["errors"][20], error),
            "{flags}"
        );
    }
}
