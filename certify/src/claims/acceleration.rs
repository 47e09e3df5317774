//! Acceleration: thanks to momentum, "γ, ρ and α can be increased …, improving the convergence
//! speed".
//!
//! Tuned against tuned, with δ free. The speed-up is the ratio of the steps that a digit takes. The
//! claim is observed if, inside the claimed box, it is above 1 % on most of the problems.

use super::inquiry::{Claim, Inquiry};
use crate::failure::Result;
use crate::report::claims::Finding;
use crate::report::claims::{Best, Gain, Measurements};
use crate::request::Problem;
use a2dmm_analysis::tune::{self, Options};
use a2dmm_solver::algorithms::{A2DMM_GT, ADMM_GT};

pub static CLAIM: Claim = Claim {
    name: "acceleration",
    statement: "Tuned against tuned, momentum makes A2DMM-GT faster than ADMM-GT.",
    sides: &[],
    decide,
    slow: true,
};

/// The paper's costs on eight graphs, then costs whose curvatures span three orders of magnitude.
const PROBLEMS: [(&str, &str); 12] = [
    ("path:12", PAPER),
    ("ring:12", PAPER),
    ("star:12", PAPER),
    ("complete:12", PAPER),
    ("grid:4x5", PAPER),
    ("erdos-renyi:20:0.2", PAPER),
    ("proximity:50", PAPER),
    ("proximity:200", PAPER),
    ("ring:6", STIFF),
    ("path:8", STIFF),
    ("star:8", STIFF),
    ("erdos-renyi:12:0.3", STIFF),
];
const PAPER: &str = "paper-quadratic";
const STIFF: &str = "stiff:2:1:1000";

fn decide(inquiry: &mut Inquiry) -> Result<Finding> {
    let mut gains = Vec::new();
    for (graph, costs) in PROBLEMS {
        let problem = Problem::generated(graph, costs)
            .load(inquiry.session)?
            .problem;
        let progress = inquiry.session.progress(graph);
        let tuned = |algorithm, claimed_box| {
            let mut options = Options::default();
            options.seed = inquiry.session.seed;
            options.claimed_box = claimed_box;
            tune::tune(&problem, algorithm, &options, &progress)
        };
        inquiry.session.begin(graph)?;
        let all = [
            tuned(&ADMM_GT, false)?,
            tuned(&A2DMM_GT, true)?,
            tuned(&A2DMM_GT, false)?,
        ];
        let [admm_gt, claimed_box, lambda_free] = all.each_ref().map(|tuned| Best {
            parameters: tuned
                .setting
                .iter()
                .map(|(parameter, value)| (parameter.name.into(), *value))
                .collect(),
            rate: tuned.rates.rate(),
            speed_up: tuned.rates.rate().ln() / all[0].rates.rate().ln(),
        });
        gains.push(Gain {
            graph: graph.into(),
            costs: Some(costs.into()),
            admm_gt,
            claimed_box,
            lambda_free,
        });
    }
    inquiry.session.begin("the verdict")?;
    let span = |best: fn(&Gain) -> &Best| {
        let (low, high) = gains
            .iter()
            .map(|gain| best(gain).speed_up)
            .fold((f64::MAX, 0.0f64), |(low, high), v| {
                (low.min(v), high.max(v))
            });
        format!("{low:.2} to {high:.2}")
    };
    let faster = gains
        .iter()
        .filter(|gain| gain.claimed_box.speed_up > 1.01)
        .count();
    let summary = format!(
        "Inside the claimed box momentum gains over 1 % on {faster} of {} problems (speed-ups \
         {}); with λ free, the speed-ups are {}.",
        gains.len(),
        span(|gain| &gain.claimed_box),
        span(|gain| &gain.lambda_free)
    );
    Ok(Finding::measured(
        2 * faster > gains.len(),
        summary,
        Measurements::Gains(gains),
    ))
}
