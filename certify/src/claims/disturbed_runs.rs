//! Robustness: A2DMM-GT "preserves the robustness from ADMM", which gradient tracking lacks.
//!
//! Each method runs under each disturbance on 20 small proximity graphs. It *tolerates* one if its
//! error ends below 1e-6 of the first, or below 1 % under noise, which leaves a floor.

use super::experiments::{SEEDS, median, relative_error, setting};
use super::finding::Measurements;
use super::{Claim, Finding, Inquiry};
use crate::failure::Result;
use crate::render::lines::{self, Panel};
use a2dmm_solver::algorithms::{A2DMM_GT, ADMM_GT, Algorithm, DIGING};
use a2dmm_solver::{Faults, Graph, Outcome, Problem, Quadratic, RunOptions, Start, run};
use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub static CLAIM: Claim = Claim {
    name: "robustness",
    statement: "A2DMM-GT keeps ADMM-GT's tolerance of faults.",
    sides: &[],
    decide,
    slow: false,
};

const NODES: usize = 10;
const STEPS: usize = 5000;

type Contender = (&'static str, &'static Algorithm, &'static [(&'static str, f64)]);
/// Both settings of A2DMM-GT lie in the claimed box and in the safe region. γ and ρ are the same for all three.
static CONTENDERS: [Contender; 4] = [
    (
        "A2DMM-GT, μ = 1.1",
        &A2DMM_GT,
        &[("gamma", 0.1), ("rho", 3.0), ("lambda", 1.1), ("mu", 1.1), ("epsilon", 0.6), ("alpha", 0.75)],
    ),
    (
        "A2DMM-GT, μ = 1.4",
        &A2DMM_GT,
        &[("gamma", 0.1), ("rho", 3.0), ("lambda", 1.1), ("mu", 1.4), ("epsilon", 0.2), ("alpha", 0.75)],
    ),
    ("ADMM-GT", &ADMM_GT, &[("gamma", 0.1), ("rho", 3.0), ("alpha", 0.75)]),
    ("DIGing", &DIGING, &[("step", 0.0127)]),
];
const PLAIN: usize = 2;

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Disturbance {
    name: String,
    seeds: u64,
    /// The share of the first error below which a run must end.
    tolerance: f64,
    methods: Vec<Tolerance>,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
struct Tolerance {
    method: String,
    /// Runs that ended within the tolerance.
    tolerated: usize,
    /// The last error over the first.
    median_error: f64,
}

impl Disturbance {
    pub fn rows(&self) -> impl Iterator<Item = Vec<String>> {
        self.methods.iter().map(|m| {
            vec![
                self.name.clone(),
                m.method.clone(),
                format!("{} of {}", m.tolerated, self.seeds),
                format!("{:.1e}", m.median_error),
            ]
        })
    }
}

fn conditions(seed: u64) -> Result<[(&'static str, RunOptions); 6]> {
    let (none, with) = (Faults::new(seed), |faults, start, tolerance| {
        let mut options = RunOptions::default();
        (options.steps, options.faults, options.start, options.tolerance) = (STEPS, faults, start, tolerance);
        options
    });
    // A link works only when both its ends are awake, so this needs four times the steps.
    let mut sleepy = with(none.with_activation(0.5)?, Start::Zero, 1e-6);
    sleepy.steps *= 4;
    Ok([
        ("no disturbance", with(none, Start::Zero, 1e-6)),
        ("--drop 0.3", with(none.with_drop(0.3)?, Start::Zero, 1e-6)),
        ("--activation 0.5", sleepy),
        ("--init random", with(none, Start::Random(seed), 1e-6)),
        ("--noise 0.001", with(none.with_noise(0.001)?, Start::Zero, 1e-2)),
        ("--gradient-noise 0.01", with(none.with_gradient_noise(0.01)?, Start::Zero, 1e-2)),
    ])
}

fn decide(inquiry: &mut Inquiry) -> Result<Finding> {
    let (mut disturbances, mut panels, mut kept, first_seed) = (Vec::new(), Vec::new(), true, inquiry.seed);
    for (index, (name, options)) in conditions(first_seed)?.into_iter().enumerate() {
        let race = |seed: u64| -> Result<Vec<Outcome>> {
            let (problem, all) = (
                Problem::new(Graph::proximity(NODES, 0.17, seed)?, Quadratic::paper(NODES, seed)?)?,
                conditions(seed)?,
            );
            CONTENDERS
                .iter()
                .map(|(_, algorithm, values)| Ok(run(&problem, &setting(algorithm, values)?, &all[index].1)))
                .collect()
        };
        let races: Vec<Vec<Outcome>> =
            (0..SEEDS).into_par_iter().map(|k| race(first_seed.wrapping_add(k))).collect::<Result<_>>()?;
        kept &= races.iter().all(|race| {
            race[PLAIN].solution().is_none() || race[..PLAIN].iter().all(|outcome| outcome.solution().is_some())
        });
        let tolerance = |(k, (method, ..)): (usize, &Contender)| Tolerance {
            method: method.to_string(),
            tolerated: races.iter().filter(|race| race[k].solution().is_some()).count(),
            median_error: median(races.iter().map(|race| relative_error(&race[k]))),
        };
        disturbances.push(Disturbance {
            name: name.into(),
            seeds: SEEDS,
            tolerance: options.tolerance,
            methods: CONTENDERS.iter().enumerate().map(tolerance).collect(),
        });
        panels.push(Panel {
            title: name.into(),
            curves: CONTENDERS.iter().zip(&races[0]).map(|(c, outcome)| (c.0.into(), outcome.errors.clone())).collect(),
        });
    }
    let counts = |over: &[Disturbance]| {
        let count = |(k, (method, ..)): (usize, &Contender)| {
            format!("{} for {method}", over.iter().map(|d| d.methods[k].tolerated).sum::<usize>())
        };
        CONTENDERS.iter().enumerate().map(count).collect::<Vec<_>>().join("; ")
    };
    let summary = format!(
        "Disturbed runs tolerated, of {}: {}.",
        SEEDS as usize * (disturbances.len() - 1),
        counts(&disturbances[1..])
    );
    let caption =
        format!("A proximity graph of {NODES} nodes with the paper's quadratic costs, for the first of {SEEDS} seeds.");
    let picture =
        inquiry.outputs.add("robustness.svg", || lines::errors("Robustness", &caption, "‖x − 1x*‖", &panels))?;
    Ok(Finding { picture, ..Finding::measured(kept, summary, Measurements::Disturbances(disturbances)) })
}
