//! Losses that come in runs.

use a2dmm_solver::{Faults, Network};

#[test]
fn bursts_have_the_stated_share_and_length() {
    let steps = 400_000;
    for (drop, length) in [(0.2, 8.0), (0.05, 30.0), (0.3, 1.0), (0.6, 2.0)] {
        let faults = Faults::new(5)
            .with_drop(drop)
            .unwrap()
            .with_burst(length)
            .unwrap();
        let lost: Vec<bool> = (0..steps).map(|step| !faults.delivers(step, 3)).collect();
        let losses = lost.iter().filter(|is_lost| **is_lost).count() as f64;
        let runs = lost.windows(2).filter(|pair| !pair[0] && pair[1]).count() as f64;
        // About four standard deviations of the rarest case.
        let tolerance = 4.0 * (2.0 / runs).sqrt();
        assert!(
            (losses / steps as f64 / drop - 1.0).abs() < tolerance,
            "{drop}, {length}"
        );
        assert!(
            (losses / runs / length - 1.0).abs() < tolerance,
            "{drop}, {length}"
        );
    }
}

#[test]
fn bursts_too_short_for_their_share_are_refused_in_either_order() {
    assert!(
        Faults::new(1)
            .with_drop(0.8)
            .unwrap()
            .with_burst(2.0)
            .is_err()
    );
    assert!(
        Faults::new(1)
            .with_burst(2.0)
            .unwrap()
            .with_drop(0.8)
            .is_err()
    );
    assert!(Faults::new(1).with_burst(0.5).is_err());
    assert!(Faults::new(1).with_burst(f64::NAN).is_err());
}
