//! `certify tune`: the stable parameters with the best rate.

use crate::cli::{algorithms_named, real};
use crate::exact::{Exact, Interval};
use crate::failure::{Failure, Result};
use crate::input::{ProblemArgs, ProblemSummary};
use crate::prove::guarantee;
use crate::render::summary::{self, Summary, or_dash, title};
use crate::report::Findings;
use crate::terminal::{self, Progress};
use a2dmm_analysis::lyapunov::CostClass;
use a2dmm_analysis::tune::{self, Options, Tuned};
use a2dmm_analysis::{Analyser, Monitor, region};
use a2dmm_solver::algorithms::Algorithm;
use a2dmm_solver::{Problem, Quadratic, Scalar, Simulation};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// a2dmm-gt, admm-gt, diging, agt, a2gt, extra or nids; a list, or all, to rank them
    #[arg(long, value_name = "NAME", value_delimiter = ',', default_value = "a2dmm-gt")]
    algorithm: Vec<String>,
    /// Hold a parameter at a value
    #[arg(long, value_name = "NAME=VALUE", value_parser = fixed, num_args = 1..)]
    fix: Vec<(String, f64)>,
    /// Stay inside the paper's box: λ and μ in (1, 2), ε and α in (0, 1)
    #[arg(long)]
    claimed_box: bool,
    /// Stay where the tracker is proved stable on every graph
    #[arg(long)]
    safe: bool,
    /// Tune the worst rate within this share of the parameters, such as 0.02 or 2%
    #[arg(long, value_name = "M", value_parser = share, conflicts_with = "curvature")]
    margin: Option<f64>,
    /// Tune the rate that is guaranteed on the graph for all costs with curvature in this range
    #[arg(long, value_name = "c:L", conflicts_with_all = ["problem", "costs", "data"])]
    curvature: Option<Interval>,
    /// The most settings to evaluate for each algorithm (default: until the search settles)
    #[arg(long, visible_alias = "evaluations", value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    budget: Option<u32>,
    /// How many of the best samples are polished (default 3, or 1 with --curvature)
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u16).range(1..=1000))]
    restarts: Option<u16>,
    #[command(flatten)]
    problem: ProblemArgs,
}

fn fixed(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE")?;
    Ok((name.into(), real(value)?))
}

fn share(text: &str) -> Result<f64, String> {
    let value = text.strip_suffix('%').map_or_else(|| real(text), |percent| Ok(real(percent)? / 100.0))?;
    if value > 0.0 && value < 1.0 {
        Ok(value)
    } else {
        Err("a margin is a share between 0 and 1, such as 0.02 or 2%".into())
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Entry {
    pub algorithm: String,
    pub parameters: BTreeMap<String, f64>,
    /// Of the parameters as printed. With a range of curvatures it is the guaranteed rate.
    rate: f64,
    /// With a range of curvatures: the same, exactly, as the checker has confirmed it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rate_bound: Option<Exact>,
    tracker_rate: Option<f64>,
    stable: bool,
    /// The highest rate found with each parameter off by up to `margin`. Not sought with a range of curvatures.
    worst_rate: Option<f64>,
    /// Whether all those settings are stable.
    worst_stable: Option<bool>,
    pub steps_per_digit: f64,
    numbers_per_digit: f64,
    in_claimed_box: Option<bool>,
    in_safe_region: Option<bool>,
    evaluations: usize,
}

/// The fields of the best entry stand at the top level too.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct TuneReport {
    problem: ProblemSummary,
    #[serde(flatten)]
    pub best: Entry,
    margin: f64,
    /// Whether Ctrl-C cut the search short.
    interrupted: bool,
    /// By steps a digit, the best first.
    pub ranking: Vec<Entry>,
    /// Algorithms for which no stable setting was found.
    unranked: Vec<String>,
    /// The command that tries the result.
    next: String,
}

impl Entry {
    pub fn flags(&self) -> Vec<String> {
        let values = self.parameters.iter().flat_map(|(name, value)| [format!("--{name}"), format!("{value:?}")]);
        ["--algorithm".into(), self.algorithm.clone()].into_iter().chain(values).collect()
    }
}

fn options(args: &Args, algorithm: &Algorithm, several: bool, seed: u64) -> Options {
    let (mut options, applies) = (Options::default(), |name: &str| !several || algorithm.position(name).is_ok());
    options.fixed = args.fix.iter().filter(|(name, _)| applies(name)).cloned().collect();
    (options.claimed_box, options.safe) = (args.claimed_box && applies("alpha"), args.safe && applies("alpha"));
    (options.margin, options.seed) = (args.margin, seed);
    options.budget = args.budget.map_or(options.budget, |budget| budget as usize);
    options.restarts = args.restarts.map_or(if args.curvature.is_some() { 1 } else { options.restarts }, Into::into);
    options
}

fn entry(args: &Args, problem: &Problem, tuned: &Tuned, margin: f64) -> Result<Entry> {
    let (setting, exact, graph) = (&tuned.setting, tuned.setting.to_exact(), problem.graph());
    let (nearby, rate_bound) = match &args.curvature {
        None => (Analyser::new(problem)?.neighbourhood(setting, margin).ok(), None),
        Some(range) => {
            let class = CostClass::new(graph, (range.low.0.float(), range.high.0.float()))?;
            let proved = guarantee::rate(&class, graph, &exact, range, &class.estimate(setting)?)?;
            (None, Some(Exact(proved.ok_or_else(|| Failure::no_answer("no rate below 1 could be guaranteed"))?.0)))
        }
    };
    let mut one_step = Simulation::new(graph, problem.costs(), setting.method());
    one_step.step();
    let rate = rate_bound.as_ref().map_or(tuned.rates.rate(), |bound| bound.0.float());
    let steps_per_digit = -1.0 / rate.log10();
    Ok(Entry {
        algorithm: setting.algorithm().name().into(),
        parameters: setting.iter().map(|(parameter, value)| (parameter.name.into(), *value)).collect(),
        rate,
        rate_bound,
        tracker_rate: tuned.rates.tracker.map(|radius| radius.value),
        stable: tuned.rates.stable(),
        worst_rate: nearby.map(|nearby| nearby.worst_rate.max(rate)),
        worst_stable: nearby.map(|nearby| nearby.stable),
        steps_per_digit,
        numbers_per_digit: steps_per_digit * one_step.traffic().numbers_sent as f64,
        in_claimed_box: region::outside_claimed_box(&exact).map(|outside| outside.is_empty()),
        in_safe_region: region::is_safe(&exact),
        evaluations: tuned.evaluations,
    })
}

fn load(args: &Args, seed: u64) -> Result<(Problem, ProblemSummary)> {
    let Some(range) = &args.curvature else {
        return args.problem.load(seed).map(|loaded| (loaded.problem, loaded.summary));
    };
    let network = args.problem.network.load(seed, Path::new(""))?;
    let summary = args.problem.network.summary_of_class(&network, range);
    let costs = Quadratic::homogeneous(1, vec![1.0; summary.nodes])?;
    Ok((Problem::new(network.graph, costs)?, summary))
}

pub fn run(args: &Args, command: &[String], seed: u64) -> Result<TuneReport> {
    let algorithms = algorithms_named(&args.algorithm)?;
    for (name, _) in
        args.fix.iter().filter(|(name, _)| algorithms.iter().all(|algorithm| algorithm.position(name).is_err()))
    {
        algorithms[0].position(name)?;
    }
    let ((problem, summary), margin) = (load(args, seed)?, args.margin.unwrap_or(0.02));
    terminal::catch_interrupts();
    let (mut ranking, mut unranked, mut interrupted) = (Vec::new(), Vec::new(), false);
    for &algorithm in &algorithms {
        let (options, progress) =
            (options(args, algorithm, algorithms.len() > 1, seed), Progress::new(algorithm.title()));
        let tuned = match &args.curvature {
            Some(range) => tune::tune_guarantee(
                problem.graph(),
                (range.low.0.float(), range.high.0.float()),
                algorithm,
                &options,
                &progress,
            ),
            None => tune::tune(&problem, algorithm, &options, &progress),
        };
        interrupted = progress.interrupted();
        match tuned {
            Err(a2dmm_analysis::Error::NothingStable) => unranked.push(algorithm.name().into()),
            tuned => ranking.push(entry(args, &problem, &tuned?, margin)?),
        }
        if interrupted {
            break;
        }
    }
    ranking.sort_by(|a, b| a.rate.total_cmp(&b.rate));
    let best = ranking
        .first()
        .ok_or_else(|| Failure::from(a2dmm_analysis::Error::NothingStable).help("free a parameter, or raise --budget"))?
        .clone();
    let trial = match &args.curvature {
        Some(range) => ["guarantee".into(), "--curvature".into(), format!("{}:{}", range.low, range.high)],
        None => [
            "simulate".into(),
            "--steps".into(),
            ((best.steps_per_digit * 10.0) as usize + 20).min(a2dmm_solver::limits::STEPS).to_string(),
        ],
    };
    let next = summary::command(&[&trial[..], &super::problem_words(command), &best.flags()].concat());
    Ok(TuneReport { problem: summary, best, margin, interrupted, ranking, unranked, next })
}

impl Findings for TuneReport {
    fn summary(&self) -> Summary {
        let values = |entry: &Entry| {
            summary::setting(&entry.algorithm, |name| entry.parameters.get(name).map(|value| format!("{value:?}")))
        };
        let worst = |entry: &Entry| {
            entry
                .worst_rate
                .map(|rate| summary::rate(rate) + if entry.worst_stable == Some(true) { "" } else { " (unstable)" })
        };
        let (best, nearby) = (&self.best, format!("worst within ±{} %", (self.margin * 1e6).round() / 1e4));
        let kind = if best.rate_bound.is_some() { "guaranteed rate" } else { "rate" };
        let mut summary =
            Summary::new(format!("{}: best {kind} found {}", title(&best.algorithm), summary::rate(best.rate)));
        if self.ranking.len() > 1 {
            let place = |entry: &Entry| {
                1 + self.ranking.iter().filter(|other| other.numbers_per_digit < entry.numbers_per_digit).count()
            };
            let row = |entry: &Entry| {
                let costs = [
                    format!("{:.1}", entry.steps_per_digit),
                    format!("{:.0} (#{})", entry.numbers_per_digit, place(entry)),
                ];
                [
                    [title(&entry.algorithm).into(), summary::rate(entry.rate)],
                    costs,
                    [or_dash(worst(entry)), values(entry)],
                ]
                .concat()
            };
            summary = summary.table(
                &["method", kind, "steps/digit", "numbers sent/digit", &nearby, "parameters"],
                self.ranking.iter().map(row),
            );
        }
        let side = |inside: bool| if inside { "inside" } else { "outside" };
        summary
            .row("problem", &self.problem)
            .row("parameters", values(best))
            .row(
                "a digit takes",
                format!("{:.1} steps and {:.0} numbers sent", best.steps_per_digit, best.numbers_per_digit),
            )
            .row_if(&nearby, worst(best))
            .row_if(
                "regions",
                best.in_claimed_box.zip(best.in_safe_region).map(|(claimed, safe)| {
                    format!("{} the claimed box, {} the safe region", side(claimed), side(safe))
                }),
            )
            .row(
                "search",
                format!(
                    "{} evaluations{}",
                    best.evaluations,
                    if self.interrupted { ", interrupted: this is the best so far" } else { "" }
                ),
            )
            .row_if("nothing stable for", (!self.unranked.is_empty()).then(|| self.unranked.join(", ")))
            .row("try it", &self.next)
    }
}
