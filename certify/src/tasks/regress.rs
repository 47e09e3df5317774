//! `certify regress`: checks that a baseline's figures have not moved.

use crate::failure::{Failure, Result, quoted};
use crate::input::baseline::{self, Baseline, Case};
use crate::input::json;
use crate::outputs::{self, Outputs};
use crate::render::summary::{Summary, or_dash};
use crate::report::Findings;
use a2dmm_analysis::{Analyser, Rates};
use a2dmm_solver::{Setting, algorithms};
use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const BUILT_IN: &str = include_str!("../../baseline.json");
/// Where the built-in baseline stands, from the root of a checkout.
const IN_CHECKOUT: &str = "certify/baseline.json";

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A baseline file (default: the built-in one)
    baseline: Option<PathBuf>,
    /// Write today's figures into the baseline. Without a file, into the checkout's, or else into baseline.json
    #[arg(long)]
    bless: bool,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct RegressReport {
    cases: usize,
    blessed: bool,
    passed: bool,
    failures: Vec<Moved>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
struct Moved {
    case: String,
    figure: String,
    old: serde_json::Value,
    new: serde_json::Value,
}

fn measure(case: &Case, folder: &Path) -> Result<Rates> {
    if case.tolerance < 0.0 {
        return Err(Failure::input("the tolerance is negative"));
    }
    let mut setting = Setting::new(algorithms::by_name(&case.algorithm)?);
    for (name, value) in &case.parameters {
        setting = setting.with(name, value.exact())?;
    }
    Ok(Analyser::new(&case.problem.load_from(case.seed, folder)?.problem)?.rates(&setting.to_f64())?)
}

fn compare(case: &Case, rates: &Rates) -> Vec<Moved> {
    let moved = |figure: &str, old: serde_json::Value, new: serde_json::Value| Moved {
        case: case.name.clone(),
        figure: figure.into(),
        old,
        new,
    };
    let figures = [
        ("rate", case.rate, Some(rates.rate())),
        ("tracker_rate", case.tracker_rate, rates.tracker.map(|radius| radius.value)),
    ];
    let drifted = figures
        .into_iter()
        .filter(|(_, old, new)| old.is_some_and(|old| new.is_none_or(|new| (new - old).abs() > case.tolerance)));
    let flipped =
        case.stable.filter(|&old| old != rates.stable()).map(|old| moved("stable", old.into(), rates.stable().into()));
    let now = if rates.stable() { rates.rate() } else { rates.largest() };
    let too_slow = case
        .rate_below
        .filter(|&bound| now >= bound || !rates.stable())
        .map(|bound| moved("rate_below", bound.into(), now.into()));
    drifted.map(|(figure, old, new)| moved(figure, old.into(), new.into())).chain(flipped).chain(too_slow).collect()
}

pub fn run(args: &Args, outputs: &mut Outputs) -> Result<RegressReport> {
    let target = args
        .baseline
        .clone()
        .unwrap_or_else(|| if Path::new(IN_CHECKOUT).exists() { IN_CHECKOUT } else { "baseline.json" }.into());
    // Blessing starts from the file that it replaces, so that no case is lost.
    let mut baseline: Baseline = if args.baseline.is_some() || args.bless && target.exists() {
        json::read(&target, "baseline", baseline::VERSION)?
    } else {
        json::parse_versioned(BUILT_IN, "baseline", baseline::VERSION)?
    };
    let empty = |case: &&Case| case.rate.or(case.tracker_rate).or(case.rate_below).is_none() && case.stable.is_none();
    if baseline.cases.is_empty() {
        return Err(Failure::input("there are no cases").in_file(&target));
    } else if let Some(case) = baseline.cases.iter().find(empty).filter(|_| !args.bless) {
        return Err(Failure::input(format!("the case {} has no figure to check", quoted(&case.name)))
            .in_file(&target)
            .help("--bless records today's figures"));
    }
    let folder = target.parent().unwrap_or(Path::new(""));
    let in_case = |case: &Case| {
        measure(case, folder).map_err(|failure| failure.within(format!("case {}", quoted(&case.name))).in_file(&target))
    };
    let measured: Vec<Rates> =
        baseline.cases.par_iter().map(in_case).collect::<Vec<_>>().into_iter().collect::<Result<_>>()?;
    if args.bless {
        for (case, rates) in baseline.cases.iter_mut().zip(&measured) {
            (case.rate, case.tracker_rate, case.stable) =
                (Some(rates.rate()), rates.tracker.map(|radius| radius.value), Some(rates.stable()));
        }
        outputs.add_at(target, outputs::json(&baseline));
    }
    let failures: Vec<Moved> =
        baseline.cases.iter().zip(&measured).flat_map(|(case, rates)| compare(case, rates)).collect();
    Ok(RegressReport { cases: measured.len(), blessed: args.bless, passed: failures.is_empty(), failures })
}

impl Findings for RegressReport {
    fn summary(&self) -> Summary {
        if self.passed {
            return Summary::new(format!(
                "Spectral regression: {} cases {}",
                self.cases,
                if self.blessed { "blessed" } else { "PASSED" }
            ));
        }
        let row = |moved: &Moved| {
            vec![
                moved.case.clone(),
                moved.figure.clone(),
                moved.old.to_string(),
                or_dash(Some(&moved.new).filter(|new| !new.is_null())),
            ]
        };
        Summary::new(format!("Spectral regression over {} cases: FAILED", self.cases))
            .table(&["case", "figure", "old", "new"], self.failures.iter().map(row))
    }

    fn failure(&self) -> Option<String> {
        self.failures.first().map(|moved| {
            format!("in the case {}, {} was {} and is now {}", quoted(&moved.case), moved.figure, moved.old, moved.new)
        })
    }
}
