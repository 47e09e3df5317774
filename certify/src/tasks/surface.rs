//! `certify surface`: the rate over a grid of parameters.

use super::surface_pictures;
use crate::certificate::Parameters;
use crate::cli::SettingArgs;
use crate::exact::{Exact, Interval, Rational};
use crate::failure::{Failure, Result};
use crate::input::{ProblemArgs, ProblemSummary};
use crate::outputs::Outputs;
use crate::prove;
use crate::render::csv;
use crate::render::summary::{self, Summary, exact_setting, percent, title};
use crate::report::Findings;
use crate::terminal::Progress;
use a2dmm_analysis::{Analyser, Axis, Cell};
use a2dmm_solver::algorithms::{A2DMM_GT, ADMM_GT, Search};
use a2dmm_solver::{Scalar, Setting};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const DEFAULT_SWEEPS: [&str; 3] = ["mu=1.05:1.95:19", "epsilon=0.05:0.95:19", "alpha=0.1:0.9:9"];

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A parameter and its values, both ends included; up to three (default: μ, ε and α over the claimed box)
    #[arg(long, value_name = "NAME=A:B:COUNT", value_parser = sweep, num_args = 1..)]
    sweep: Vec<Axis>,
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    setting: SettingArgs,
}

fn sweep(text: &str) -> Result<Axis, String> {
    let parts = text.split_once('=').and_then(|(name, rest)| Some((name, rest.rsplit_once(':')?)));
    let (name, (range, count)) =
        parts.filter(|(_, (range, _))| range.contains(':')).ok_or("write a sweep as NAME=A:B:COUNT")?;
    let (range, count): (Interval, u128) =
        (range.parse()?, count.parse().map_err(|_| "the count must be a whole number")?);
    Axis::even(name, &range.low.0, &range.high.0, count.try_into().unwrap_or(usize::MAX))
        .map_err(|error| error.to_string())
}

/// (μ, ε, α) where the algorithm has them. Otherwise its first two parameters, from a tenth to three times their values.
fn default_axes(setting: &Setting<Rational>, args: &SettingArgs) -> Result<Vec<Axis>> {
    let free = |name: &str| args.given().all(|(given, _)| given != name);
    if setting.algorithm() == &A2DMM_GT {
        return Ok(DEFAULT_SWEEPS.iter().filter_map(|text| sweep(text).ok()).filter(|axis| free(&axis.name)).collect());
    }
    let axis = |(parameter, value): (&a2dmm_solver::algorithms::Parameter, &Rational)| match parameter.search {
        Search::Linear(..) => Axis::even(parameter.name, &Rational::ZERO, &crate::exact::ratio(19, 20), 20),
        _ => Axis::even(parameter.name, &(value / Rational::from(10)), &(value * Rational::from(3)), 30),
    };
    Ok(setting.iter().filter(|(parameter, _)| free(parameter.name)).take(2).map(axis).collect::<Result<_, _>>()?)
}

/// ADMM-GT with the γ, ρ, α and δ of a setting of A2DMM-GT.
pub fn without_momentum(setting: &Setting<Rational>) -> Result<Setting<Rational>> {
    let shared = setting.iter().filter(|(parameter, _)| ADMM_GT.position(parameter.name).is_ok());
    Ok(Setting::new(&ADMM_GT).with_all(shared.map(|(parameter, value)| (parameter.name, value.clone())))?)
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct SweptAxis {
    pub name: String,
    pub symbol: String,
    pub values: Vec<f64>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Best {
    pub index: usize,
    parameters: Parameters,
    rate: f64,
}

/// The lists of cells are flat, with the last axis changing fastest.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct SurfaceReport {
    pub problem: ProblemSummary,
    pub algorithm: String,
    /// Those that are not swept.
    pub parameters: Parameters,
    pub axes: Vec<SweptAxis>,
    pub rates: Vec<f64>,
    tracker_rates: Option<Vec<f64>>,
    pub stable: Vec<bool>,
    /// For A2DMM-GT: the rate of ADMM-GT with the same γ, ρ, α and δ.
    pub admm_gt_rates: Option<Vec<f64>>,
    /// The stable cell with the lowest rate.
    pub best: Option<Best>,
    /// How many different settings there were to solve.
    solved: usize,
    pub pictures: Vec<String>,
}

/// The index along each axis of a cell.
pub fn position(counts: &[usize], cell: usize) -> Vec<usize> {
    (0..counts.len()).map(|k| cell / counts[k + 1..].iter().product::<usize>() % counts[k]).collect()
}

fn rival_rates(analyser: &Analyser, base: &Setting<Rational>, axes: &[Axis], counts: &[usize]) -> Result<Vec<f64>> {
    let shared: Vec<usize> = (0..axes.len()).filter(|&k| ADMM_GT.position(&axes[k].name).is_ok()).collect();
    let own: Vec<Axis> = shared.iter().map(|&k| axes[k].clone()).collect();
    let cells = analyser.surface(&without_momentum(base)?, &own, &Progress::new("ADMM-GT"))?.cells;
    let rival = |cell: usize| {
        let place = position(counts, cell);
        cells[shared.iter().fold(0, |index, &k| index * counts[k] + place[k])].rate
    };
    Ok((0..counts.iter().product()).map(rival).collect())
}

pub fn run(args: &Args, seed: u64, outputs: &mut Outputs) -> Result<SurfaceReport> {
    let base = args.setting.one()?;
    let axes = if args.sweep.is_empty() { default_axes(&base, &args.setting)? } else { args.sweep.clone() };
    if axes.is_empty() {
        return Err(Failure::input("nothing is left to sweep").help("name a parameter with --sweep NAME=A:B:COUNT"));
    }
    let (algorithm, loaded) = (base.algorithm(), args.problem.load(seed)?);
    let analyser = Analyser::new(&loaded.problem)?;
    let surface = analyser.surface(&base, &axes, &Progress::new("surface"))?;
    let counts: Vec<usize> = axes.iter().map(|axis| axis.values.len()).collect();
    let swept = |axis: &Axis| {
        let symbol = algorithm.parameters()[algorithm.position(&axis.name)?].symbol.into();
        Ok(SweptAxis { name: axis.name.clone(), symbol, values: axis.values.iter().map(Scalar::float).collect() })
    };
    let best = |index: usize| {
        let parameters = axes
            .iter()
            .zip(position(&counts, index))
            .map(|(axis, k)| (axis.name.clone(), Exact(axis.values[k].clone())));
        Best { index, parameters: parameters.collect(), rate: surface.cells[index].rate }
    };
    let mut report = SurfaceReport {
        problem: loaded.summary.clone(),
        algorithm: algorithm.name().into(),
        parameters: prove::parameters(&base)
            .into_iter()
            .filter(|(name, _)| axes.iter().all(|axis| axis.name != *name))
            .collect(),
        axes: axes.iter().map(swept).collect::<Result<_>>()?,
        rates: surface.cells.iter().map(|cell| cell.rate).collect(),
        tracker_rates: surface.cells.iter().map(|cell| cell.tracker_rate).collect(),
        stable: surface.cells.iter().map(|cell| cell.stable).collect(),
        admm_gt_rates: (algorithm == &A2DMM_GT).then(|| rival_rates(&analyser, &base, &axes, &counts)).transpose()?,
        best: surface.best().map(best),
        solved: surface.solved,
        pictures: Vec::new(),
    };
    outputs.add("surface.csv", || {
        let heads =
            axes.iter().map(|axis| &*axis.name).chain(["rate", "tracker_rate", "stable"]).map(Into::into).collect();
        let row = |(index, cell): (usize, &Cell)| {
            let place = report.axes.iter().zip(position(&counts, index)).map(|(axis, k)| Some(axis.values[k]));
            place
                .chain([Some(cell.rate), cell.tracker_rate])
                .map(csv::number)
                .chain([cell.stable.to_string()])
                .collect()
        };
        csv::table(heads, surface.cells.iter().enumerate().map(row))
    })?;
    report.pictures.extend(outputs.add("surface.svg", || surface_pictures::rates(&report))?);
    if let Some(rivals) = &report.admm_gt_rates {
        let picture = outputs.add("surface-versus-admm-gt.svg", || surface_pictures::versus(&report, rivals))?;
        report.pictures.extend(picture);
    }
    Ok(report)
}

impl Findings for SurfaceReport {
    fn summary(&self) -> Summary {
        let share = |count: usize| format!("{} of the cells", percent(count as f64 / self.rates.len() as f64));
        let wins = |rivals: &Vec<f64>| {
            self.rates
                .iter()
                .zip(&self.stable)
                .zip(rivals)
                .filter(|((rate, stable), rival)| **stable && **rate + 1e-9 < **rival)
                .count()
        };
        let best = |best: &Best| {
            format!("best rate {} at {}", summary::rate(best.rate), exact_setting(&self.algorithm, &best.parameters))
        };
        let axes: Vec<String> =
            self.axes.iter().map(|axis| format!("{} values of {}", axis.values.len(), axis.symbol)).collect();
        Summary::new(format!(
            "{}: {}",
            title(&self.algorithm),
            self.best.as_ref().map_or("no cell is stable".into(), best)
        ))
        .row("problem", &self.problem)
        .row("grid", format!("{}: {} cells, {} different settings", axes.join(" × "), self.rates.len(), self.solved))
        .row_if("held at", (!self.parameters.is_empty()).then(|| exact_setting(&self.algorithm, &self.parameters)))
        .row("stable", share(self.stable.iter().filter(|stable| **stable).count()))
        .row_if("beats ADMM-GT", self.admm_gt_rates.as_ref().map(|rivals| share(wins(rivals))))
        .row_if("next", self.pictures.is_empty().then_some("pass --out DIR for heatmaps and CSV"))
    }
}
