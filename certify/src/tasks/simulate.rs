//! `certify simulate`: runs algorithms on one problem.

use crate::certificate::Parameters;
use crate::cli::{SettingArgs, real};
use crate::failure::{Failure, Result};
use crate::input::{ProblemArgs, ProblemSummary};
use crate::outputs::Outputs;
use crate::prove;
use crate::render::csv;
use crate::render::lines::{self, Panel};
use crate::render::summary::{self, Summary, exact_setting, or_dash, title};
use crate::report::Findings;
use a2dmm_analysis::Analyser;
use a2dmm_solver::algorithms::Method;
use a2dmm_solver::{Faults, RunOptions, Start, Status, limits};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Beyond this N·n a rate can take much longer than the run, so it is left to `certify rate`.
const PREDICTED_UP_TO: usize = 1200;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The number of steps. Only divergence ends a run earlier
    #[arg(long, value_name = "K", default_value_t = 500)]
    steps: u64,
    /// The goal for the error, as a share of the first error
    #[arg(long, default_value = "1e-6", value_parser = real, allow_hyphen_values = true)]
    tolerance: f64,
    #[command(flatten)]
    conditions: Conditions,
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    pub setting: SettingArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Init {
    Zero,
    Random,
}

#[derive(Debug, Clone, clap::Args, Serialize, Deserialize, JsonSchema)]
#[command(next_help_heading = "Disturbances")]
struct Conditions {
    /// The probability that a message is lost
    #[arg(long, value_name = "P", default_value = "0", value_parser = real, allow_hyphen_values = true)]
    drop: f64,
    /// The standard deviation of Gaussian noise on each number sent
    #[arg(long, value_name = "S", default_value = "0", value_parser = real, allow_hyphen_values = true)]
    noise: f64,
    /// The standard deviation of Gaussian noise on each entry of a gradient
    #[arg(long, value_name = "S", default_value = "0", value_parser = real, allow_hyphen_values = true)]
    gradient_noise: f64,
    /// The probability that a node is awake in a step
    #[arg(long, value_name = "P", default_value = "1", value_parser = real, allow_hyphen_values = true)]
    activation: f64,
    /// The start of every internal state
    #[arg(long, default_value = "zero")]
    init: Init,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct SimulateReport {
    problem: ProblemSummary,
    steps: usize,
    tolerance: f64,
    conditions: Conditions,
    /// From a central Newton solve.
    optimum: Vec<f64>,
    runs: Vec<Run>,
    pub picture: Option<String>,
}

/// What was used, counted at the network.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
struct Usage {
    steps: usize,
    numbers_sent: u64,
    messages_lost: u64,
    gradient_calls: u64,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
struct Run {
    algorithm: String,
    parameters: Parameters,
    converged: bool,
    diverged: bool,
    diverged_at: Option<usize>,
    /// Up to the step from which the error stayed within the tolerance.
    to_tolerance: Option<Usage>,
    total: Usage,
    /// The numbers that the busiest node keeps between steps.
    memory_per_node: usize,
    /// On a perfect network; left out when N·n is above 1,200.
    predicted_rate: Option<f64>,
    observed_rate: Option<f64>,
    on_lost_message: String,
    /// The mean of the nodes' estimates. Only a converged run has one.
    solution: Option<Vec<f64>>,
    /// ‖xᵗ − 1x*‖ from t = 0.
    errors: Vec<f64>,
}

fn usage(steps: usize, traffic: a2dmm_solver::Traffic) -> Usage {
    Usage {
        steps,
        numbers_sent: traffic.numbers_sent,
        messages_lost: traffic.messages_lost,
        gradient_calls: traffic.gradient_calls,
    }
}

fn options(args: &Args, seed: u64) -> Result<RunOptions> {
    if args.tolerance <= 0.0 {
        return Err(Failure::input("--tolerance must be positive"));
    }
    let (given, mut options) = (&args.conditions, RunOptions::default());
    options.steps = limits::check("steps", args.steps.into(), limits::STEPS)?;
    options.tolerance = args.tolerance;
    options.faults = Faults::new(seed)
        .with_drop(given.drop)?
        .with_noise(given.noise)?
        .with_gradient_noise(given.gradient_noise)?
        .with_activation(given.activation)?;
    options.start = if given.init == Init::Random { Start::Random(seed) } else { Start::Zero };
    Ok(options)
}

pub fn run(args: &Args, seed: u64, outputs: &mut Outputs) -> Result<SimulateReport> {
    let (options, settings) = (options(args, seed)?, args.setting.several()?);
    let loaded = args.problem.load(seed)?;
    let analyser = (loaded.summary.nodes * loaded.summary.dimension <= PREDICTED_UP_TO)
        .then(|| Analyser::new(&loaded.problem))
        .transpose()?;
    let mut runs = Vec::new();
    for exact in &settings {
        let setting = exact.to_f64();
        let outcome = a2dmm_solver::run(&loaded.problem, &setting, &options);
        let (to_tolerance, diverged_at) = match &outcome.status {
            Status::Converged { reached, .. } => (Some(usage(reached.step, reached.traffic)), None),
            Status::Diverged { step } => (None, Some(*step)),
            Status::NotConverged => (None, None),
        };
        runs.push(Run {
            algorithm: setting.algorithm().name().into(),
            parameters: prove::parameters(exact),
            converged: to_tolerance.is_some(),
            diverged: diverged_at.is_some(),
            diverged_at,
            to_tolerance,
            total: usage(diverged_at.unwrap_or(options.steps), outcome.traffic),
            memory_per_node: outcome.memory_per_node,
            predicted_rate: analyser
                .as_ref()
                .and_then(|analyser| analyser.closed_loop(&setting).ok())
                .map(|radius| radius.value),
            observed_rate: outcome.observed_rate(),
            on_lost_message: match setting.method() {
                Method::Admm(_) => "keeps that link's z, without momentum".into(),
                Method::Mixing(_) => "averages with its own value in its place".into(),
            },
            solution: outcome.solution().map(Into::into),
            errors: outcome.errors,
        });
    }
    outputs.add("simulate.csv", || {
        let heads = std::iter::once("step".into()).chain(runs.iter().map(|run| run.algorithm.clone())).collect();
        let row = |step: usize| {
            std::iter::once(step.to_string())
                .chain(runs.iter().map(|run| csv::number(run.errors.get(step).copied())))
                .collect()
        };
        csv::table(heads, (0..runs.iter().map(|run| run.errors.len()).max().unwrap_or(0)).map(row))
    })?;
    let picture = outputs.add("simulate.svg", || {
        let curves = runs.iter().map(|run| (title(&run.algorithm).into(), run.errors.clone())).collect();
        lines::errors(
            "Convergence",
            &format!("On {}.", loaded.summary),
            "‖x − 1x*‖",
            &[Panel { title: String::new(), curves }],
        )
    })?;
    let (optimum, conditions) = (loaded.problem.optimum().into(), args.conditions.clone());
    Ok(SimulateReport {
        problem: loaded.summary,
        steps: options.steps,
        tolerance: args.tolerance,
        conditions,
        optimum,
        runs,
        picture,
    })
}

fn vector(values: &[f64]) -> String {
    let shown: Vec<String> = values.iter().take(16).map(|value| format!("{value:.7}")).collect();
    format!("[{}{}]", shown.join(", "), if values.len() > shown.len() { ", …" } else { "" })
}

impl Findings for SimulateReport {
    fn summary(&self) -> Summary {
        let row = |run: &Run| {
            let outcome = match run.diverged_at {
                Some(step) => format!("diverged at step {step}"),
                None => format!(
                    "{}, error {:.1e}",
                    if run.converged { "converged" } else { "not converged" },
                    run.errors.last().unwrap_or(&0.0)
                ),
            };
            let used = run.to_tolerance.as_ref();
            let counts = [
                used.map(|u| u.steps as u64),
                used.map(|u| u.numbers_sent),
                used.map(|u| u.gradient_calls),
                Some(run.memory_per_node as u64),
            ];
            let rates = [run.predicted_rate, run.observed_rate].map(|rate| or_dash(rate.map(summary::rate)));
            [title(&run.algorithm).into(), outcome].into_iter().chain(counts.map(or_dash)).chain(rates).collect()
        };
        let converged = self.runs.iter().filter(|run| run.converged).count();
        let heads = [
            "method",
            "outcome",
            "steps",
            "numbers sent",
            "gradients",
            "memory/node",
            "predicted rate",
            "observed rate",
        ];
        let summary = Summary::new(format!(
            "Runs that cut the error to {:e} of the first in {} steps: {converged} of {}",
            self.tolerance,
            self.steps,
            self.runs.len()
        ))
        .table(&heads, self.runs.iter().map(row))
        .row("problem", &self.problem)
        .row("optimum", vector(&self.optimum))
        .row_if(
            "solution",
            self.runs
                .iter()
                .find_map(|run| Some(format!("{}   ({})", vector(run.solution.as_ref()?), title(&run.algorithm)))),
        );
        self.runs.iter().fold(summary, |summary, run| {
            let lost = if run.total.messages_lost > 0 {
                format!("; for a lost message it {}", run.on_lost_message)
            } else {
                String::new()
            };
            summary.row(title(&run.algorithm), exact_setting(&run.algorithm, &run.parameters) + &lost)
        })
    }
}
