//! Two settings of A2DMM-GT in the safe region, beside ADMM-GT and DIGing, under every disturbance.
//!
//! Each method runs under each disturbance on 20 small proximity graphs. It *tolerates* one if its
//! error ends below 1e-6 of the first, or below 1 % under noise, which leaves a floor.

use super::experiments::{SEEDS, median, relative_error, setting};
use super::inquiry::Inquiry;
use crate::failure::Result;
use crate::render::lines::{self, Panel};
use crate::report::claims::{Disturbance, Measurements, Tolerance};
use a2dmm_solver::algorithms::{A2DMM_GT, ADMM_GT, Algorithm, DIGING};
use a2dmm_solver::{Faults, Graph, Outcome, Problem, Quadratic, RunOptions, Start, run};
use rayon::prelude::*;

/// The share of its first error that a run must reach,
const CONVERGED: f64 = 1e-6;
/// or this one, where noise leaves a floor.
const CONVERGED_UNDER_NOISE: f64 = 1e-2;
const NODES: usize = 10;
const STEPS: usize = 5000;

type Contender = (
    &'static str,
    &'static Algorithm,
    &'static [(&'static str, f64)],
);
/// Both settings of A2DMM-GT lie in the claimed box and in the safe region. γ and ρ are the same
/// for all three.
static CONTENDERS: [Contender; 4] = [
    (
        "A2DMM-GT, μ = 1.1",
        &A2DMM_GT,
        &[
            ("gamma", 0.1),
            ("rho", 3.0),
            ("lambda", 1.1),
            ("mu", 1.1),
            ("epsilon", 0.6),
            ("alpha", 0.75),
        ],
    ),
    (
        "A2DMM-GT, μ = 1.4",
        &A2DMM_GT,
        &[
            ("gamma", 0.1),
            ("rho", 3.0),
            ("lambda", 1.1),
            ("mu", 1.4),
            ("epsilon", 0.2),
            ("alpha", 0.75),
        ],
    ),
    (
        "ADMM-GT",
        &ADMM_GT,
        &[("gamma", 0.1), ("rho", 3.0), ("alpha", 0.75)],
    ),
    ("DIGing", &DIGING, &[("step", 0.0127)]),
];

fn conditions(seed: u64) -> Result<[(&'static str, RunOptions); 6]> {
    let none = Faults::new(seed);
    let with = |faults, start, tolerance| {
        let mut options = RunOptions::default();
        options.steps = STEPS;
        options.faults = faults;
        options.start = start;
        options.tolerance = tolerance;
        options
    };
    // A link works only when both its ends are awake, so this needs four times the steps.
    let mut sleepy = with(none.with_activation(0.5)?, Start::Zero, CONVERGED);
    sleepy.steps *= 4;
    Ok([
        ("no disturbance", with(none, Start::Zero, CONVERGED)),
        (
            "--drop 0.3",
            with(none.with_drop(0.3)?, Start::Zero, CONVERGED),
        ),
        ("--activation 0.5", sleepy),
        ("--init random", with(none, Start::Random(seed), CONVERGED)),
        (
            "--noise 0.001",
            with(none.with_noise(0.001)?, Start::Zero, CONVERGED_UNDER_NOISE),
        ),
        (
            "--gradient-noise 0.01",
            with(
                none.with_gradient_noise(0.01)?,
                Start::Zero,
                CONVERGED_UNDER_NOISE,
            ),
        ),
    ])
}

/// The counts. The runs of the first seed are drawn as `robustness.svg`.
pub fn measure(inquiry: &mut Inquiry) -> Result<Measurements> {
    let mut disturbances = Vec::new();
    let mut panels = Vec::new();
    let first_seed = inquiry.session.seed;
    for (index, (name, options)) in conditions(first_seed)?.into_iter().enumerate() {
        let race = |seed: u64| -> Result<Vec<Outcome>> {
            let problem = Problem::new(
                Graph::proximity(NODES, 0.17, seed)?,
                Quadratic::paper(NODES, seed)?,
            )?;
            let all = conditions(seed)?;
            CONTENDERS
                .iter()
                .map(|(_, algorithm, values)| {
                    Ok(run(&problem, &setting(algorithm, values)?, &all[index].1))
                })
                .collect()
        };
        let races: Vec<Vec<Outcome>> = (0..SEEDS)
            .into_par_iter()
            .map(|k| race(first_seed.wrapping_add(k)))
            .collect::<Result<_>>()?;
        let tolerance = |(k, (method, ..)): (usize, &Contender)| Tolerance {
            method: method.to_string(),
            tolerated: races
                .iter()
                .filter(|race| race[k].solution().is_some())
                .count(),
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
            curves: CONTENDERS
                .iter()
                .zip(&races[0])
                .map(|(c, outcome)| (c.0.into(), outcome.errors.clone()))
                .collect(),
        });
    }
    let caption = format!(
        "A proximity graph of {NODES} nodes with the paper's quadratic costs, for the first of \
         {SEEDS} seeds."
    );
    inquiry.session.add("robustness.svg", || {
        lines::errors(
            "Robustness in the safe region",
            &caption,
            "‖x − 1x*‖",
            &panels,
        )
    })?;
    Ok(Measurements::Disturbances(disturbances))
}
