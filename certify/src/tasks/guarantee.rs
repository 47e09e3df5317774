//! `certify guarantee`: convergence for a whole class of costs, on one graph or on all.

use crate::certificate::Parameters;
use crate::claims::Verdict;
use crate::cli::SettingArgs;
use crate::exact::{Exact, Interval, Rational, ratio};
use crate::failure::{Failure, Result};
use crate::input::problem_file::ProblemFile;
use crate::input::{GraphArgs, ProblemSummary};
use crate::outputs::{self, Outputs};
use crate::prove::any_graph::{self, Decision};
use crate::prove::{self, guarantee, instability};
use crate::render::summary::{self, Summary, exact_setting, readable, title};
use crate::report::Findings;
use a2dmm_analysis::lyapunov::CostClass;
use a2dmm_solver::{Graph, Quadratic, Scalar, Setting};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::path::Path;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Every cost is c-strongly convex and L-smooth
    #[arg(long, value_name = "c:L", allow_hyphen_values = true)]
    curvature: Interval,
    /// Find a γ̄ such that every γ in (0, γ̄] is proved to converge
    #[arg(long, conflicts_with = "any_graph")]
    max_gamma: bool,
    /// Use the circle criterion alone, without the Zames–Falb multiplier
    #[arg(long, conflicts_with_all = ["any_graph", "max_gamma"])]
    circle_only: bool,
    /// Prove stability for quadratic costs on every connected graph with degrees in --degrees
    #[arg(long, requires = "degrees", conflicts_with = "graph")]
    any_graph: bool,
    /// The smallest and the largest degree
    #[arg(long, value_name = "A:B", requires = "any_graph")]
    degrees: Option<Interval>,
    #[command(flatten)]
    network: GraphArgs,
    #[command(flatten)]
    setting: SettingArgs,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct GuaranteeReport {
    verdict: Verdict,
    /// The graph, unless the statement is about all graphs.
    problem: Option<ProblemSummary>,
    degrees: Option<Interval>,
    curvature: Interval,
    algorithm: String,
    parameters: Parameters,
    /// The proved rate.
    rate_bound: Option<Exact>,
    /// The rate of the worst quadratic problem found. No bound can be below it.
    rate_attained: Option<f64>,
    /// That problem, as a problem file.
    worst_problem: Option<String>,
    /// Where the plain circle criterion first has a solution, in floating point. It may be above 1.
    circle_rate: Option<f64>,
    /// The same with the best off-by-one Zames–Falb multiplier.
    zames_falb_rate: Option<f64>,
    /// Every γ in (0, max_gamma] is proved to converge.
    max_gamma: Option<Exact>,
    /// A point (d, θ/d, h) of the polytope that is not stable. It need not belong to any graph.
    unstable_point: Option<Vec<Exact>>,
    certificate: Option<String>,
}

/// With linear terms that differ, so that a simulation of it has somewhere to go.
fn problem_file(
    outputs: &mut Outputs,
    graph: &Graph,
    names: Option<Vec<String>>,
    costs: &Quadratic<Rational>,
) -> Result<Option<String>> {
    let costs = Quadratic::new(1, costs.hessians().to_vec(), (1..=graph.nodes()).map(Rational::from).collect())?;
    outputs.add("worst-problem.json", || Ok(outputs::json(&ProblemFile::new(graph, names, &costs))))
}

fn on_all_graphs(
    report: &mut GuaranteeReport,
    setting: &Setting<Rational>,
    degrees: &Interval,
    outputs: &mut Outputs,
) -> Result<()> {
    if !(degrees.low.0.is_int()
        && degrees.high.0.is_int()
        && Interval::new(1, a2dmm_solver::limits::NODES).covers(degrees))
    {
        return Err(Failure::input(format!(
            "--degrees needs whole numbers with 1 ≤ A ≤ B ≤ {}",
            a2dmm_solver::limits::NODES
        )));
    }
    match any_graph::decide(setting, degrees, &report.curvature)? {
        Decision::Proved(certificate) => {
            (report.verdict, report.certificate) = (Verdict::Proved, outputs.certify("any-graph", certificate)?)
        }
        Decision::Refuted { graph, costs, rate, certificate } => {
            (report.verdict, report.certificate) = (Verdict::Refuted, outputs.add_checked("instability", certificate)?);
            (report.rate_attained, report.worst_problem) = (Some(rate), problem_file(outputs, &graph, None, &costs)?);
        }
        Decision::Open(point) => report.unstable_point = point.as_deref().map(prove::exact),
    }
    Ok(())
}

fn on_one_graph(
    report: &mut GuaranteeReport,
    setting: &Setting<Rational>,
    args: &Args,
    seed: u64,
    outputs: &mut Outputs,
) -> Result<()> {
    let (network, curvature) = (args.network.load(seed, Path::new(""))?, &args.curvature);
    report.problem = Some(args.network.summary_of_class(&network, curvature));
    let graph = &network.graph;
    let class = CostClass::new(graph, (curvature.low.0.float(), curvature.high.0.float()))
        .map_err(|error| Failure::from(error).help("--any-graph has no limit on the size"))?;
    if args.max_gamma {
        report.parameters = prove::parameters_without_gamma(setting);
        if let Some((bound, certificate)) = guarantee::max_gamma(&class, graph, setting, curvature)? {
            (report.verdict, report.max_gamma, report.certificate) =
                (Verdict::Proved, Some(Exact(bound)), outputs.add_checked("max-gamma", certificate)?);
            return Ok(());
        }
    }
    let worst = class.worst_quadratic(&setting.to_f64(), seed)?;
    let costs = Quadratic::homogeneous(
        1,
        worst.quarters.iter().map(|&quarters| curvature.at(&ratio(quarters.into(), 4))).collect(),
    )?;
    let (least, most) = graph.degree_range();
    // An unstable tracker rules out every small γ. An unstable closed loop at one γ does not.
    if args.max_gamma && !worst.rates.unstable_parts().contains(&a2dmm_analysis::Part::Tracker) {
        return Ok(());
    }
    report.rate_attained = Some(worst.rates.rate());
    report.worst_problem = problem_file(outputs, graph, network.names.clone(), &costs)?;
    let degrees = Interval::new(least, most);
    if let Some(certificate) = instability::certify(graph, &costs, setting, &worst.rates, curvature, &degrees) {
        (report.verdict, report.certificate) = (Verdict::Refuted, outputs.add_checked("instability", certificate)?);
    } else if !args.max_gamma {
        let mut estimate = class.estimate(&setting.to_f64())?;
        (report.circle_rate, report.zames_falb_rate) = (estimate.circle, estimate.best);
        if args.circle_only {
            (estimate.best, estimate.share) = (estimate.circle, 0.0);
        }
        if let Some((bound, certificate)) = guarantee::rate(&class, graph, setting, curvature, &estimate)? {
            (report.verdict, report.rate_bound, report.certificate) =
                (Verdict::Proved, Some(Exact(bound)), outputs.add_checked("guarantee", certificate)?);
        }
    }
    Ok(())
}

pub fn run(args: &Args, seed: u64, outputs: &mut Outputs) -> Result<GuaranteeReport> {
    let setting = args.setting.one()?;
    if args.curvature.low.0.float() <= 0.0 || args.curvature.high.0.float() > 1e100 {
        return Err(Failure::input("--curvature c:L needs 0 < c ≤ L ≤ 1e100"));
    }
    if setting.get("rho").is_none() {
        return Err(Failure::input("guarantees are for a2dmm-gt and admm-gt"));
    }
    let mut report = GuaranteeReport {
        verdict: Verdict::NotRefuted,
        problem: None,
        degrees: args.degrees.clone(),
        curvature: args.curvature.clone(),
        algorithm: setting.algorithm().name().into(),
        parameters: prove::parameters(&setting),
        rate_bound: None,
        rate_attained: None,
        worst_problem: None,
        circle_rate: None,
        zames_falb_rate: None,
        max_gamma: None,
        unstable_point: None,
        certificate: None,
    };
    match &args.degrees {
        Some(degrees) => on_all_graphs(&mut report, &setting, degrees, outputs)?,
        None => on_one_graph(&mut report, &setting, args, seed, outputs)?,
    }
    Ok(report)
}

impl Findings for GuaranteeReport {
    fn summary(&self) -> Summary {
        let answer = match (self.verdict, &self.rate_bound, &self.max_gamma) {
            (Verdict::Proved, Some(bound), _) => format!("PROVED, rate at most {}", readable(&bound.0)),
            (Verdict::Proved, _, Some(bound)) => {
                format!("PROVED to converge for every γ in (0, {}]", readable(&bound.0))
            }
            (Verdict::Proved, ..) => "PROVED stable".into(),
            (Verdict::Refuted, ..) => "REFUTED: a quadratic problem in the class is unstable".into(),
            _ => "NOT-REFUTED: there is neither a proof nor a counterexample".into(),
        };
        let all = |degrees: &Interval| {
            format!(
                "every connected graph with degrees in [{degrees}], with all quadratic costs of curvature in [{}]",
                self.curvature
            )
        };
        let point = |point: &Vec<Exact>| {
            format!(
                "(d, θ/d, h) = ({}) is not stable, but no graph tried is unstable",
                point.iter().map(|v| readable(&v.0)).collect::<Vec<_>>().join(", ")
            )
        };
        Summary::new(format!("{}: {answer}", title(&self.algorithm)))
            .row_if(
                "for",
                self.problem
                    .as_ref()
                    .map(|problem| format!("{} ({} nodes, {} edges)", problem.name, problem.nodes, problem.edges))
                    .or(self.degrees.as_ref().map(all)),
            )
            .row("parameters", exact_setting(&self.algorithm, &self.parameters))
            .row_if(
                "worst quadratic",
                self.rate_attained.map(|rate| format!("rate {}   (found by a search)", summary::rate(rate))),
            )
            .row_if("circle criterion", self.circle_rate.map(|rate| format!("{}   (measured)", summary::rate(rate))))
            .row_if("with Zames–Falb", self.zames_falb_rate.map(|rate| format!("{}   (measured)", summary::rate(rate))))
            .row_if("polytope", self.unstable_point.as_ref().map(point))
            .row_if(
                "certificate",
                (self.verdict != Verdict::NotRefuted)
                    .then(|| self.certificate.as_deref().unwrap_or("checked; pass --out DIR to keep it")),
            )
    }

    fn failure(&self) -> Option<String> {
        (self.verdict != Verdict::Proved).then(|| format!("no guarantee: the statement is {}", self.verdict))
    }
}
