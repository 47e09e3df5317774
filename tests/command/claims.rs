//! Verdicts on the paper's claims.

use crate::{Desk, exact, measured};

#[test]
fn theorem2_is_refuted_by_small_fractions() {
    let desk = Desk::new();
    let report = desk.json("check-theorem2 --expect refuted");
    assert!(!report["counterexamples"].as_array().unwrap().is_empty());
    for found in report["counterexamples"].as_array().unwrap() {
        let mu = exact(&found["mu"]);
        let alpha = exact(&found["alpha"]);
        // The product of the two roots is μ − 1, which bounds the larger from below.
        assert!(
            measured(&found["beta2"]) >= (mu - 1.0).sqrt().max((1.0 - 2.0 * alpha).abs()) - 1e-12
        );
        assert!(
            ["mu", "epsilon", "alpha"]
                .iter()
                .all(|name| found[name].as_str().unwrap().len() <= 3)
        );
    }
    let lower = exact(&report["holds_fraction_lower"]);
    let upper = exact(&report["holds_fraction_upper"]);
    assert!(
        (measured(&report["holds_fraction"]) - 0.229).abs() < 1e-3
            && lower < 0.229
            && 0.229 < upper
            && upper - lower <= 0.01
    );
    assert!(desk.read("reports/theorem2.svg").starts_with("<svg"));
    desk.exits(
        0,
        "verify reports/certificates/theorem2.json reports/certificates/theorem2-fraction.json",
    );
    desk.exits(1, "check-theorem2 --expect proved");
}

#[test]
fn theorem2_is_proved_on_a_box_up_to_the_boundary_and_refuted_a_hair_beyond() {
    let desk = Desk::new();
    desk.exits(
        0,
        "check-theorem2 --mu 1.05:1.3 --epsilon 0.5:0.7 --alpha 0.9:0.99 --expect proved",
    );
    // At α = 0.9 the boundary is μ = 1 + 0.8².
    desk.exits(
        0,
        "check theorem2 --mu 1.5:1.64 --epsilon 0.5:0.6 --alpha 0.9:1 --expect proved",
    );
    desk.exits(
        0,
        "check theorem2 --mu 1.5:1.64001 --epsilon 0.5:0.6 --alpha 0.9:1 --expect refuted",
    );
}

#[test]
fn every_claim_has_its_verdict_and_every_certificate_verifies() {
    let desk = Desk::new();
    let report = desk.json("check all --smtlib");
    let claims = report["claims"].as_array().unwrap();
    let verdicts: Vec<String> = claims
        .iter()
        .map(|claim| format!("{} {}", claim["name"], claim["verdict"]).replace('"', ""))
        .collect();
    assert_eq!(
        verdicts.join(", "),
        "lemma1 proved, lemma2 refuted, proposition1 refuted, theorem2 refuted, \
         theorem2-repaired proved, proposition1-repaired proved, special-case refuted, listing \
         refuted, experiments not-observed, robustness refuted, robustness-repaired not-refuted"
    );
    for claim in &claims[..8] {
        desk.exits(
            0,
            &format!("verify reports/{}", claim["certificate"].as_str().unwrap()),
        );
        assert!(
            desk.read(&format!(
                "reports/smtlib/{}.smt2",
                claim["name"].as_str().unwrap()
            ))
            .ends_with("(check-sat)\n")
        );
    }
    assert!(
        desk.exits(0, "verify reports/certificates/robustness.json")
            .0
            .contains("ADMM-GT with the same")
    );
    assert!(
        desk.exits(0, "verify reports/certificates/proposition1.json")
            .0
            .contains("Continuity in γ")
    );
}

#[test]
fn a_search_that_finds_nothing_says_how_many_cases_it_drew() {
    let report = Desk::new().json(
        "check proposition1 --lambda 1:1.1 --mu 1:1.1 --epsilon 0:0.3 --cases 64 --expect \
             not-refuted",
    );
    assert_eq!(report["claims"][0]["cases"], 64);
    assert!(report["claims"][0]["certificate"].is_null());
}
