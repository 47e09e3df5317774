//! Acceleration: thanks to momentum, "γ, ρ and α can be increased …, improving the convergence speed".
//!
//! Tuned against tuned, with δ free. The speed-up is the ratio of the steps that a digit takes. The
//! claim is observed if, inside the claimed box, it is above 1 % on most of the problems.

use super::finding::Measurements;
use super::{Claim, Finding, Inquiry};
use crate::failure::Result;
use crate::input::ProblemArgs;
use crate::terminal::Progress;
use a2dmm_analysis::tune::{self, Options};
use a2dmm_solver::algorithms::{A2DMM_GT, ADMM_GT};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

pub static CLAIM: Claim = Claim {
    name: "acceleration",
    statement: "Tuned against tuned, momentum makes A2DMM-GT faster than ADMM-GT.",
    sides: &[],
    decide,
    slow: true,
};

const GRAPHS: [&str; 8] =
    ["path:12", "ring:12", "star:12", "complete:12", "grid:4x5", "erdos-renyi:20:0.2", "proximity:50", "proximity:200"];

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Gain {
    /// With `--costs paper-quadratic`.
    graph: String,
    admm_gt: Best,
    claimed_box: Best,
    lambda_free: Best,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
struct Best {
    parameters: BTreeMap<String, f64>,
    rate: f64,
    /// Over ADMM-GT, in steps a digit.
    speed_up: f64,
}

impl Gain {
    pub fn row(&self) -> Vec<String> {
        let [inside, free] =
            [&self.claimed_box, &self.lambda_free].map(|best| format!("{:.4} ({:.2})", best.rate, best.speed_up));
        vec![self.graph.clone(), format!("{:.4}", self.admm_gt.rate), inside, free]
    }
}

fn decide(inquiry: &mut Inquiry) -> Result<Finding> {
    let mut gains = Vec::new();
    for graph in GRAPHS {
        let (problem, progress) =
            (ProblemArgs::generated(graph, "paper-quadratic").load(inquiry.seed)?.problem, Progress::new(graph));
        let tuned = |algorithm, claimed_box| {
            let mut options = Options::default();
            (options.seed, options.claimed_box) = (inquiry.seed, claimed_box);
            tune::tune(&problem, algorithm, &options, &progress)
        };
        let all = [tuned(&ADMM_GT, false)?, tuned(&A2DMM_GT, true)?, tuned(&A2DMM_GT, false)?];
        let [admm_gt, claimed_box, lambda_free] = all.each_ref().map(|tuned| Best {
            parameters: tuned.setting.iter().map(|(parameter, value)| (parameter.name.into(), *value)).collect(),
            rate: tuned.rates.rate(),
            speed_up: tuned.rates.rate().ln() / all[0].rates.rate().ln(),
        });
        gains.push(Gain { graph: graph.into(), admm_gt, claimed_box, lambda_free });
    }
    let span = |best: fn(&Gain) -> &Best| {
        let (low, high) = gains
            .iter()
            .map(|gain| best(gain).speed_up)
            .fold((f64::MAX, 0.0f64), |(low, high), v| (low.min(v), high.max(v)));
        format!("{low:.2} to {high:.2}")
    };
    let faster = gains.iter().filter(|gain| gain.claimed_box.speed_up > 1.01).count();
    let summary = format!(
        "Inside the claimed box momentum gains over 1 % on {faster} of {} problems (speed-ups {}); with λ free, the speed-ups are {}.",
        gains.len(),
        span(|gain| &gain.claimed_box),
        span(|gain| &gain.lambda_free)
    );
    Ok(Finding::measured(2 * faster > gains.len(), summary, Measurements::Gains(gains)))
}
