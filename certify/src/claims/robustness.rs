//! Robustness: A2DMM-GT "preserves the robustness from ADMM", which tolerates lost messages and
//! sleeping nodes.
//!
//! The paper gives no rule for a missing message, so a counterexample must fail under all three
//! natural ones.

use super::disturbed_runs;
use super::inquiry::{Claim, Inquiry};
use super::proposition1::{Case, SIDES};
use crate::certificate::{Certificate, Faults, Moment, Part};
use crate::exact::{Exact, Interval, Rational, ratio};
use crate::failure::Result;
use crate::prove::mean_square::Witnesses;
use crate::prove::{self, fractions, instability};
use crate::render::heatmap::{Axis, Heatmap, Panel, Scale};
use crate::render::summary;
use crate::report::claims::Finding;
use a2dmm_analysis::Analyser;
use a2dmm_analysis::internal::{Loss, Lossy};
use a2dmm_checker::internal::without_momentum;
use a2dmm_solver::algorithms::A2DMM_GT;
use a2dmm_solver::internal::OnMissing;
use a2dmm_solver::{Graph, Quadratic, Scalar, Setting};
use proptest::strategy::Strategy;
use rayon::prelude::*;

pub static CLAIM: Claim = Claim {
    name: "robustness",
    statement: "A2DMM-GT keeps ADMM-GT's tolerance of faults.",
    sides: &SIDES,
    decide,
    slow: false,
};

const RULES: [OnMissing; 3] = [OnMissing::Hold, OnMissing::Freeze, OnMissing::Coast];

/// The mean-square rates under the three rules, if the case is measured to be a counterexample.
fn faulty_rates((case, drop): &(Case, Rational)) -> Option<[f64; 3]> {
    let analyser = Analyser::of_quadratic(&case.graph, case.costs.to_f64()).ok()?;
    let setting = case.setting.to_f64();
    analyser
        .rates(&setting)
        .ok()
        .filter(|rates| rates.largest() < 0.9999)?;
    let lossy = Lossy::new(
        &analyser,
        Loss {
            drop: drop.float(),
            activation: 1.0,
        },
        &(),
    );
    let rate = |on_missing| {
        Lossy {
            on_missing,
            ..lossy
        }
        .mean_square(&setting)
        .ok()
        .map(|found| found.rate)
        .filter(|rate| *rate > 1.01)
    };
    let rates = [rate(RULES[0])?, rate(RULES[1])?, rate(RULES[2])?];
    let plain = lossy
        .mean_square(&without_momentum(&case.setting).to_f64())
        .ok()?;
    (plain.rate.max(plain.tracker?) < 0.9999).then_some(rates)
}

fn certificate(case: &Case, drop: &Rational, rates: [f64; 3]) -> Result<Certificate> {
    let with_drop = |drop: &Rational| Faults {
        drop: Exact(drop.clone()),
        activation: Exact(Rational::ONE),
    };
    let witnesses = Witnesses::new(&case.graph, &case.costs, &())?;
    let faults = with_drop(drop);
    let stable = |setting: &Setting<Rational>, faults: &Faults| -> Result<[Moment; 2]> {
        let below_one = |part| {
            witnesses.bound(
                setting,
                faults,
                (part, OnMissing::Hold),
                Rational::ONE,
                true,
            )
        };
        Ok([below_one(Part::ClosedLoop)?, below_one(Part::Tracker)?])
    };
    let unstable = |k: usize| {
        witnesses.bound(
            &case.setting,
            &faults,
            (Part::ClosedLoop, RULES[k]),
            instability::radius_below(rates[k]),
            false,
        )
    };
    Ok(Certificate::RobustnessCounterexample {
        problem: witnesses.problem.clone(),
        parameters: prove::parameters(&case.setting),
        perfect: stable(&case.setting, &with_drop(&Rational::ZERO))?,
        faulty: [unstable(0)?, unstable(1)?, unstable(2)?],
        admm_gt: stable(&without_momentum(&case.setting), &faults)?,
        faults: faults.clone(),
    })
}

fn picture() -> Result<String> {
    let graph = Graph::ring(3)?;
    let midpoints = (0..28)
        .map(|k| (f64::from(k) + 0.5) / 28.0)
        .collect::<Vec<_>>();
    let analyser = Analyser::of_quadratic(&graph, Quadratic::homogeneous(1, vec![1.0; 3])?)?;
    let cell = |lambda: f64, drop: f64, k: usize| {
        let values = [
            ("rho", 4.0),
            ("lambda", lambda),
            ("mu", 1.0 + midpoints[k / 28]),
            ("epsilon", 1.0),
            ("alpha", midpoints[k % 28]),
        ];
        let setting = Setting::new(&A2DMM_GT).with_all(values).ok()?;
        let tracker = |drop| {
            Lossy::new(
                &analyser,
                Loss {
                    drop,
                    activation: 1.0,
                },
                &(),
            )
            .tracker(&setting)
            .ok()
            .flatten()
        };
        tracker(0.0)
            .filter(|rate| *rate < 1.0)
            .and(tracker(drop))
            .map(|rate| rate - 1.0)
    };
    let panel = |(lambda, drop): (f64, f64)| Panel {
        title: format!("λ = {lambda}, drop {drop}"),
        values: (0..28 * 28)
            .into_par_iter()
            .map(|k| cell(lambda, drop, k))
            .collect(),
        marked: None,
    };
    Heatmap {
        title: "Where lost messages make A2DMM-GT unstable".into(),
        caption:
            "The tracker's mean-square rate less 1, on a triangle with ρ = 4. In the red part \
             it is stable on a perfect network, and unstable under loss. The grey part is \
             unstable even on a perfect network."
                .into(),
        quantity: "rate − 1",
        x: Axis {
            label: "κ = εα".into(),
            values: midpoints.clone(),
        },
        y: Axis {
            label: "μ".into(),
            values: midpoints.iter().map(|mu| 1.0 + mu).collect(),
        },
        scale: Scale::Diverging,
        panels: [1.4, 1.75]
            .into_iter()
            .flat_map(|lambda| [0.05, 0.25, 0.5].map(|drop| (lambda, drop)))
            .map(panel)
            .collect(),
    }
    .draw()
}

/// Small graphs with equal costs. Loss does harm only near the edge of stability, so each parameter
/// but μ is the largest of three draws.
fn bold_cases(sides: &[Interval; 5], pool: usize) -> impl Strategy<Value = Case> + use<> {
    let side = |k: usize| {
        let draws = proptest::collection::vec(
            fractions::simple(&sides[k], pool),
            if SIDES[k] == "mu" { 1 } else { 3 },
        );
        draws.prop_map(|draws| draws.into_iter().max().unwrap_or_default())
    };
    (
        2..=4usize,
        proptest::bool::weighted(0.8),
        [0, 1, 2, 3, 4].map(side),
    )
        .prop_filter_map("valid", |(nodes, complete, values)| {
            Some(Case {
                graph: if complete {
                    Graph::complete(nodes)
                } else {
                    Graph::path(nodes)
                }
                .ok()?,
                costs: Quadratic::homogeneous(1, vec![Rational::ONE; nodes]).ok()?,
                setting: Setting::new(&A2DMM_GT)
                    .with_all(
                        SIDES
                            .into_iter()
                            .zip(values)
                            .chain([("gamma", ratio(1, 100))]),
                    )
                    .ok()?,
            })
        })
}

fn decide(inquiry: &mut Inquiry) -> Result<Finding> {
    let sides = inquiry.ranges.sides(SIDES)?;
    let strategy = |pool| {
        (
            bold_cases(&sides, pool),
            fractions::simple(&Interval::new(0, 1), pool.min(12)),
        )
    };
    let searched = fractions::search(inquiry.session.seed, inquiry.cases, strategy, |case| {
        faulty_rates(case).is_some()
    });
    let mut finding = match searched
        .found
        .and_then(|found| Some((faulty_rates(&found)?, found)))
    {
        Some((rates @ [hold, freeze, coast], (case, drop))) => {
            let shown = case
                .setting
                .iter()
                .filter(|(parameter, _)| parameter.name != "delta")
                .map(|(parameter, value)| (parameter.name, value.to_string()));
            let summary = format!(
                "On {} nodes with {} it is stable, but with {drop} of the messages lost its \
                 mean-square rate is {hold:.3}, {freeze:.3} or {coast:.3} under the three rules \
                 for a missing message. ADMM-GT stays stable there.",
                case.graph.nodes(),
                summary::setting(A2DMM_GT.name(), shown)
            );
            Finding::certified(
                inquiry,
                CLAIM.name,
                certificate(&case, &drop, rates)?,
                summary,
            )?
            .after(searched.cases)
        }
        None => Finding::not_refuted(searched.cases),
    };
    finding.measurements = Some(disturbed_runs::measure(inquiry)?);
    finding.picture = inquiry.session.add("robustness-failure.svg", picture)?;
    Ok(finding)
}
