//! `certify rate`: the rate of one setting on one problem.

use crate::certificate::{Parameters, Part};
use crate::checker::MOST_STATES;
use crate::cli::SettingArgs;
use crate::exact::{Exact, Rational};
use crate::failure::{Failure, Result};
use crate::input::{Loaded, ProblemArgs, ProblemSummary};
use crate::outputs::Outputs;
use crate::prove::{self, enclosure, instability};
use crate::render::spectrum;
use crate::render::summary::{self, Summary, exact_setting, title};
use crate::report::Findings;
use a2dmm_analysis::{Analyser, Computation, Rates, Route, iteration_matrix, region};
use a2dmm_solver::algorithms::Method;
use a2dmm_solver::{Scalar, Setting};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// The picture shows the whole spectrum up to this many eigenvalues.
const PLOTTED: usize = 1300;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Prove an enclosure of the rate, at most 1e-6 wide, in exact arithmetic
    #[arg(long)]
    certify: bool,
    /// Write the full iteration matrix in Matrix Market format
    #[arg(long, value_name = "FILE")]
    export_matrix: Option<PathBuf>,
    /// Force an eigenvalue solver (default: chosen from the problem)
    #[arg(long)]
    method: Option<Forced>,
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    setting: SettingArgs,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Forced {
    Dense,
    Sparse,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Solver {
    ClosedForm,
    Dense,
    Sparse,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
struct Eigenvalue {
    re: f64,
    im: f64,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct RateReport {
    problem: ProblemSummary,
    algorithm: String,
    parameters: Parameters,
    /// The spectral radius without the structural eigenvalues at 1.
    rate: f64,
    /// Whether the rate holds only near the optimum, because the costs are not quadratic.
    local: bool,
    /// Whether the closed loop, the tracker and the edge modes are all stable.
    stable: bool,
    unstable_parts: Vec<Part>,
    tracker_rate: Option<f64>,
    edge_mode_rate: Option<f64>,
    steps_for_six_digits: Option<f64>,
    dominant_eigenvalue: Eigenvalue,
    method: Solver,
    /// Of the sparse solver's eigenpair.
    residual: Option<f64>,
    /// The sparse solver's guard: no eigenvalue lies beyond this, but with probability 1e-6.
    guard_radius: Option<f64>,
    in_claimed_box: Option<bool>,
    /// The parameters that lie outside it.
    outside_claimed_box: Vec<String>,
    /// Whether the tracker is proved stable on every connected graph for every ρ > 0.
    in_safe_region: Option<bool>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rate_lower: Option<Exact>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rate_upper: Option<Exact>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    certificate: Option<String>,
    pub picture: Option<String>,
}

fn check_certifiable(loaded: &Loaded, setting: &Setting<Rational>) -> Result<()> {
    if !loaded.summary.quadratic {
        return Err(
            Failure::input("--certify needs quadratic costs").help("`certify guarantee` proves a rate for other costs")
        );
    }
    let blocks = match setting.method() {
        Method::Admm(rule) => 3 + usize::from(!rule.lambda.is_one()) + 2 * usize::from(!rule.mu.is_one()),
        Method::Mixing(rule) => rule.shape().stored,
    };
    match loaded.summary.nodes * loaded.summary.dimension {
        size if size * blocks > MOST_STATES => Err(Failure::input(format!(
            "--certify: N·n = {size} is past the limit of {} for this algorithm",
            MOST_STATES / blocks
        ))),
        _ => Ok(()),
    }
}

fn matrix_market(loaded: &Loaded, setting: &Setting) -> Result<String> {
    let matrix = iteration_matrix(loaded.problem.graph(), &loaded.problem.linearised()?, setting)?;
    let states = match setting.method() {
        Method::Admm(_) => {
            "x (n a node), (y, s) (2n a node), z and the previous z (2n an arc, by owner and then neighbour)"
        }
        Method::Mixing(_) => "one block for each number that a node stores, x first, with n entries a node",
    };
    let (name, size, count) = (setting.algorithm().title(), matrix.size, matrix.entries.len());
    let head = format!(
        "%%MatrixMarket matrix coordinate real general\n% One step of {name}, with its eigenvalues at 1.\n% States: {states}.\n{size} {size} {count}\n"
    );
    Ok(matrix
        .entries
        .iter()
        .fold(head, |text, (row, column, value)| text + &format!("{} {} {value:?}\n", row + 1, column + 1)))
}

fn picture(analyser: &Analyser, setting: &Setting, rates: &Rates, caption: String) -> Result<String> {
    let pair = |radius: a2dmm_analysis::Radius| vec![radius.eigenvalue, radius.eigenvalue.conj()];
    let (groups, note) = match analyser.spectrum(setting, PLOTTED)? {
        Some(all) => ([all.closed_loop, all.tracker, all.edge_modes], "The structural eigenvalues at 1 are removed."),
        None => (
            [pair(rates.closed_loop), rates.tracker.map_or(Vec::new(), pair), Vec::new()],
            "At this size only the outermost eigenvalues are computed.",
        ),
    };
    let groups: Vec<_> = ["closed loop", "tracker", "edge modes"].into_iter().zip(groups).collect();
    spectrum::in_unit_circle(
        &format!("The spectrum of {}", setting.algorithm().title()),
        &format!("{caption} {note}"),
        rates.rate(),
        &groups,
    )
}

pub fn run(args: &Args, seed: u64, outputs: &mut Outputs) -> Result<RateReport> {
    let (exact, loaded) = (args.setting.one()?, args.problem.load(seed)?);
    let (setting, algorithm, parameters) = (exact.to_f64(), exact.algorithm().name(), prove::parameters(&exact));
    if args.certify {
        check_certifiable(&loaded, &exact)?;
    }
    if let Some(path) = &args.export_matrix {
        outputs.add_at(path.clone(), matrix_market(&loaded, &setting)?);
    }
    let analyser = Analyser::new(&loaded.problem)?;
    let route = args
        .method
        .map_or(Route::Automatic, |forced| if matches!(forced, Forced::Dense) { Route::Dense } else { Route::Sparse });
    let rates = analyser.rates_by(&setting, route)?;
    let (mut enclosed, mut certificate) = (None, None);
    if args.certify {
        let (range, proof) = enclosure::enclose(loaded.problem.graph(), &loaded.exact_costs()?, &exact, rates.rate())?;
        (enclosed, certificate) = (Some(range), outputs.add_checked("rate", proof)?);
    }
    let caption = format!("On {}, with {}.", loaded.summary, exact_setting(algorithm, &parameters));
    let (method, residual, guard_radius) = match rates.closed_loop.computation {
        Computation::ClosedForm => (Solver::ClosedForm, None, None),
        Computation::Sparse { residual, upper_bound } => (Solver::Sparse, Some(residual), Some(upper_bound)),
        _ => (Solver::Dense, None, None),
    };
    let outside = region::outside_claimed_box(&exact);
    Ok(RateReport {
        picture: outputs.add("spectrum.svg", || picture(&analyser, &setting, &rates, caption))?,
        local: !loaded.summary.quadratic,
        problem: loaded.summary,
        algorithm: algorithm.into(),
        parameters,
        rate: rates.rate(),
        stable: rates.stable(),
        unstable_parts: instability::unstable_parts(&rates),
        tracker_rate: rates.tracker.map(|radius| radius.value),
        edge_mode_rate: rates.edge_modes,
        steps_for_six_digits: rates.steps_for_digits(6.0).map(|steps| steps.ceil().max(1.0)),
        dominant_eigenvalue: Eigenvalue { re: rates.closed_loop.eigenvalue.re, im: rates.closed_loop.eigenvalue.im },
        method,
        residual,
        guard_radius,
        in_claimed_box: outside.as_ref().map(Vec::is_empty),
        outside_claimed_box: outside.into_iter().flatten().map(Into::into).collect(),
        in_safe_region: region::is_safe(&exact),
        rate_lower: enclosed.as_ref().map(|range| range.low.clone()),
        rate_upper: enclosed.map(|range| range.high),
        certificate,
    })
}

impl Findings for RateReport {
    fn summary(&self) -> Summary {
        let state = if self.stable { "STABLE" } else { "UNSTABLE" };
        let kind = if self.local { "local rate at the optimum" } else { "rate" };
        let method = match self.method {
            Solver::ClosedForm => "the closed form".into(),
            Solver::Dense => "dense eigenvalues".into(),
            Solver::Sparse => format!(
                "sparse Arnoldi, residual {:.1e}, nothing beyond {:.9}",
                self.residual.unwrap_or(0.0),
                self.guard_radius.unwrap_or(0.0)
            ),
        };
        let parts = self.unstable_parts.iter().map(|part| part.name()).collect::<Vec<_>>().join(" and ");
        let hidden = if self.unstable_parts.contains(&Part::ClosedLoop) {
            ""
        } else {
            ": x never sees this in exact arithmetic, but a real run overflows"
        };
        let claimed = |inside| {
            if inside { "inside".into() } else { format!("outside, in {}", self.outside_claimed_box.join(", ")) }
        };
        let safe = |inside| {
            if inside {
                "inside: the tracker is proved stable on every graph"
            } else {
                "outside: the tracker is not proved stable on other graphs, or for other ρ"
            }
        };
        let enclosure = self.rate_lower.as_ref().zip(self.rate_upper.as_ref());
        Summary::new(format!("{}: {state}, {kind} {}", title(&self.algorithm), summary::rate(self.rate)))
            .row_if("unstable part", (!self.stable).then(|| parts + hidden))
            .row("problem", &self.problem)
            .row("parameters", exact_setting(&self.algorithm, &self.parameters))
            .row_if("six digits in", self.steps_for_six_digits.map(|steps| format!("{steps} steps")))
            .row(
                "dominant eigenvalue",
                format!("{:.6} ± {:.6}i", self.dominant_eigenvalue.re, self.dominant_eigenvalue.im),
            )
            .row_if("tracker rate", self.tracker_rate.map(summary::rate))
            .row_if("edge modes", self.edge_mode_rate.map(summary::rate))
            .row_if("claimed box", self.in_claimed_box.map(claimed))
            .row_if("safe region", self.in_safe_region.map(safe))
            .row("measured by", method)
            .row_if(
                "proved",
                enclosure.map(|(low, high)| {
                    format!("{low} ≤ rate < {high}   ({:.8} to {:.8})", low.0.float(), high.0.float())
                }),
            )
            .row_if(
                "certificate",
                enclosure.map(|_| self.certificate.as_deref().unwrap_or("checked; pass --out DIR to keep it")),
            )
    }
}
