//! The experiments: with the published parameters, A2DMM-GT is the fastest of five methods in both
//! set-ups, over 500 steps.
//!
//! The paper states neither the link radius nor the weights, so this is a measurement on graphs
//! made as it describes, and not on its own.

use super::inquiry::{Claim, Inquiry};
use crate::failure::Result;
use crate::render::lines::{self, Panel};
use crate::report::claims::Finding;
use crate::report::claims::{Measurements, Setup, Tally};
use a2dmm_solver::algorithms::{A2DMM_GT, A2GT, ADMM_GT, AGT, Algorithm, DIGING};
use a2dmm_solver::{Graph, Logistic, Outcome, Problem, Quadratic, RunOptions, Setting, run};
use rayon::prelude::*;

pub static CLAIM: Claim = Claim {
    name: "experiments",
    statement: "With the published parameters, A2DMM-GT is the fastest of five methods in both \
         set-ups.",
    sides: &[],
    decide,
    slow: false,
};

pub const SEEDS: u64 = 20;
const SETUPS: [&str; 3] = ["quadratic, Hessian 2B", "quadratic, Hessian B", "logistic"];
static PUBLISHED: [(&Algorithm, &[(&str, f64)]); 5] = [
    (
        &A2DMM_GT,
        &[
            ("gamma", 1.6),
            ("alpha", 0.9924),
            ("rho", 3.028),
            ("lambda", 0.2),
            ("mu", 1.6),
            ("epsilon", 0.6),
        ],
    ),
    (
        &ADMM_GT,
        &[("gamma", 0.4865), ("alpha", 0.8924), ("rho", 0.528)],
    ),
    (&DIGING, &[("step", 0.0127)]),
    (&AGT, &[("step", 0.001), ("beta", 0.9)]),
    (&A2GT, &[("step", 0.0008), ("beta", 0.7), ("nesterov", 0.2)]),
];

pub fn setting(algorithm: &'static Algorithm, values: &[(&str, f64)]) -> Result<Setting> {
    Ok(Setting::new(algorithm).with_all(values.iter().copied())?)
}

pub fn relative_error(outcome: &Outcome) -> f64 {
    outcome.errors[outcome.errors.len() - 1] / outcome.errors[0]
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

fn problem(setup: usize, seed: u64) -> Result<Problem> {
    Ok(match setup {
        0 => Problem::new(
            Graph::proximity(200, 0.17, seed)?,
            Quadratic::paper(200, seed)?,
        ),
        1 => Problem::new(
            Graph::proximity(200, 0.17, seed)?,
            Quadratic::random(200, 2, (1.0, 5.0), seed)?,
        ),
        _ => Problem::new(
            Graph::proximity(50, 0.17, seed)?,
            Logistic::paper(50, 1.0, seed)?,
        ),
    }?)
}

fn decide(inquiry: &mut Inquiry) -> Result<Finding> {
    let settings: Vec<Setting> = PUBLISHED
        .iter()
        .map(|(algorithm, values)| setting(algorithm, values))
        .collect::<Result<_>>()?;
    let mut setups = Vec::new();
    let mut panels = Vec::new();
    let first_seed = inquiry.session.seed;
    for (setup, name) in SETUPS.into_iter().enumerate() {
        let race = |k: u64| {
            problem(setup, first_seed.wrapping_add(k)).map(|problem| {
                settings
                    .iter()
                    .map(|s| run(&problem, s, &RunOptions::default()))
                    .collect()
            })
        };
        let races: Vec<Vec<Outcome>> = (0..SEEDS)
            .into_par_iter()
            .map(race)
            .collect::<Result<_>>()?;
        let tally = |(k, setting): (usize, &Setting)| Tally {
            algorithm: setting.algorithm().name().into(),
            fastest: races
                .iter()
                .filter(|race| {
                    race.iter()
                        .all(|other| relative_error(&race[k]) <= relative_error(other))
                })
                .count(),
            diverged: races
                .iter()
                .filter(|race| relative_error(&race[k]) > 1e6)
                .count(),
            median_error: median(races.iter().map(|race| relative_error(&race[k]))),
        };
        setups.push(Setup {
            name: name.into(),
            seeds: SEEDS,
            methods: settings.iter().enumerate().map(tally).collect(),
        });
        let curves = settings
            .iter()
            .zip(&races[0])
            .map(|(setting, outcome)| (setting.algorithm().title().into(), outcome.errors.clone()));
        panels.push(Panel {
            title: name.into(),
            curves: curves.collect(),
        });
    }
    // Either reading of the Hessian will do, and so will a majority of the seeds.
    let wins = |setup: usize| 2 * setups[setup].methods[0].fastest as u64 > SEEDS;
    let seen = (wins(0) || wins(1)) && wins(2);
    let total = |count: fn(&Tally) -> usize| {
        setups
            .iter()
            .map(|setup| count(&setup.methods[0]))
            .sum::<usize>()
    };
    let summary = format!(
        "{} as printed: A2DMM-GT was fastest in {} of {} runs, and diverged in {}.",
        if seen { "Reproduced" } else { "Not reproduced" },
        total(|tally| tally.fastest),
        SEEDS as usize * SETUPS.len(),
        total(|tally| tally.diverged)
    );
    let caption = format!(
        "The published parameters, on proximity graphs made as described, for the first of \
         {SEEDS} seeds."
    );
    let picture = inquiry.session.add("experiments.svg", || {
        lines::errors("The paper's experiments", &caption, "‖x − 1x*‖", &panels)
    })?;
    Ok(Finding {
        picture,
        ..Finding::measured(seen, summary, Measurements::Setups(setups))
    })
}
