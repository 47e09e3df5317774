//! Convergence for a whole class of costs: on one graph, on all graphs, or on changing ones.

use super::{advice, cause};
use crate::certificate::Certificate;
use crate::defaults::Known;
use crate::exact::{Exact, Interval, Rational, ratio};
use crate::failure::{Failure, Result};
use crate::input::algorithm::Chosen;
use crate::input::problem_file::ProblemFile;
use crate::json;
use crate::prove::any_graph::{self, Decision};
use crate::prove::changing::Sequences;
use crate::prove::class::{Class, check_curvature};
use crate::prove::proof::Proof;
use crate::prove::refutation::{self, Graphs};
use crate::prove::{self, guarantee, instability, spectral};
use crate::render::summary;
use crate::report::guarantee::GuaranteeReport;
use crate::request::rules::Given;
use crate::request::{Guarantee, Range, Verdict};
use crate::session::Session;
use a2dmm_analysis::internal::{Abilities, MATRIX_NODES, MATRIX_STATES, misses_optimum};
use a2dmm_analysis::lyapunov::CostClass;
use a2dmm_analysis::{Analyser, Part};
use a2dmm_solver::internal::Links;
use a2dmm_solver::{Graph, Quadratic, Scalar, Setting, limits};

/// A smaller spectral gap is lost in rounding.
const LEAST_GAP: f64 = 1e-12;

/// With linear terms that differ, so that a simulation of it has somewhere to go.
fn problem_file(
    session: &mut Session,
    graph: &Graph,
    names: Option<Vec<String>>,
    costs: &Quadratic<Rational>,
) -> Result<Option<String>> {
    let costs = Quadratic::new(
        1,
        costs.hessians().to_vec(),
        (1..=graph.nodes()).map(Rational::from).collect(),
    )?;
    session.add("worst-problem.json", || {
        Ok(json::pretty(&ProblemFile::new(graph, names, &costs)))
    })
}

impl GuaranteeReport {
    fn open(setting: &Setting<Rational>, curvature: &Interval) -> Self {
        Self {
            verdict: Verdict::NotRefuted,
            problem: None,
            degrees: None,
            curvature: curvature.clone(),
            algorithm: setting.algorithm().name().into(),
            definition: setting.algorithm().definition().cloned(),
            parameters: prove::parameters(setting),
            rate_bound: None,
            rate_attained: None,
            worst_problem: None,
            circle_rate: None,
            zames_falb_rate: None,
            max_gamma: None,
            unstable_point: None,
            certificate: None,
            node_curvatures: None,
            gap: None,
            sigma: None,
            rate_limit: None,
            covers: None,
            cause: None,
            note: None,
            advice: Vec::new(),
        }
    }

    fn prove(&mut self, proof: Option<Proof>, session: &mut Session) -> Result<()> {
        if let Some(Proof {
            rate,
            certificate,
            statement,
        }) = proof
        {
            self.verdict = Verdict::Proved;
            self.rate_bound = Some(Exact(rate));
            self.covers = Some(statement);
            self.certificate = session.add_checked("guarantee", certificate)?;
        }
        Ok(())
    }

    fn refute(&mut self, certificate: Certificate, session: &mut Session) -> Result<()> {
        self.verdict = Verdict::Refuted;
        self.certificate = session.add_checked("instability", certificate)?;
        Ok(())
    }

    /// Without a proof, tries real graphs and costs of the class.
    fn try_to_refute(
        &mut self,
        setting: &Setting<Rational>,
        graphs: &Graphs,
        session: &mut Session,
    ) -> Result<()> {
        if self.verdict == Verdict::Proved {
            return Ok(());
        }
        let Some(found) = refutation::worst(setting, graphs, &self.curvature, session)? else {
            return Ok(());
        };
        self.rate_attained = Some(found.rates.rate());
        self.worst_problem = problem_file(session, &found.graph, None, &found.costs)?;
        if let Some(certificate) = found.certificate {
            self.cause = Some(format!(
                "it is unstable on {}, which is in the class",
                found.name
            ));
            self.unstable_point = None;
            self.refute(certificate, session)?;
        }
        Ok(())
    }
}

fn on_all_graphs(
    request: &Guarantee,
    chosen: &Chosen,
    degrees: &Interval,
    curvature: &Interval,
    session: &mut Session,
) -> Result<GuaranteeReport> {
    check_curvature(curvature)?;
    let setting = &Known::of_range(curvature).setting(chosen)?;
    refuse_unprovable(setting, None, Links::Fixed)?;
    if !(degrees.low.0.is_int()
        && degrees.high.0.is_int()
        && Interval::new(1, limits::NODES).covers(degrees))
    {
        return Err(Failure::input(format!(
            "--degrees needs whole numbers with 1 ≤ A ≤ B ≤ {}",
            limits::NODES
        )));
    }
    let mut report = GuaranteeReport {
        degrees: Some(degrees.clone()),
        ..GuaranteeReport::open(setting, curvature)
    };
    if let Some(gap) = request.gap.as_ref().map(|gap| gap.exact()) {
        if gap.float() < LEAST_GAP || gap > &degrees.high.0 + Rational::ONE {
            return Err(Failure::input(
                "--gap must be at least 1e-12, and no graph has one above its largest degree \
                 plus 1",
            ));
        }
        report.prove(
            spectral::on_all_graphs(degrees, &gap, curvature, setting, request.circle_only),
            session,
        )?;
        report.try_to_refute(setting, &Graphs::WithDegrees(degrees, Some(&gap)), session)?;
        return Ok(GuaranteeReport {
            gap: Some(Exact(gap)),
            ..report
        });
    }
    match any_graph::decide(setting, degrees, curvature) {
        Decision::Proved(certificate) => {
            (report.verdict, report.certificate) =
                (Verdict::Proved, session.certify("any-graph", *certificate)?)
        }
        Decision::Open(point) => report.unstable_point = point.as_deref().map(prove::exact),
    }
    report.try_to_refute(setting, &Graphs::WithDegrees(degrees, None), session)?;
    if report.verdict == Verdict::NotRefuted && !Abilities::of(setting).is_admm {
        return Err(Failure::input(
            "no small graph fails, but without a bound on the gap only the ADMM family has a proof",
        )
        .help("pass --gap G, which also gives a rate"));
    }
    Ok(report)
}

/// Whether every γ up to some bound was proved, for the one range that holds all the nodes'.
fn small_steps(
    report: &mut GuaranteeReport,
    class: &Class,
    setting: &Setting<Rational>,
    session: &mut Session,
) -> Result<bool> {
    if !Abilities::of(setting).is_admm {
        return Err(
            Failure::input("--max-gamma is for the ADMM family, by its built-in names")
                .help("`tune --guaranteed` finds a step for the others"),
        );
    }
    let whole = CostClass::new(&class.graph, check_curvature(&class.curvature)?)
        .map_err(|error| Failure::from(error).help("without --max-gamma there is no such limit"))?;
    report.parameters = prove::parameters_without_gamma(setting);
    report.node_curvatures = None;
    let Some((bound, certificate)) =
        guarantee::max_gamma(&whole, &class.graph, setting, &class.curvature)?
    else {
        return Ok(false);
    };
    report.verdict = Verdict::Proved;
    report.max_gamma = Some(Exact(bound));
    report.certificate = session.add_checked("max-gamma", certificate)?;
    Ok(true)
}

fn on_one_graph(
    request: &Guarantee,
    chosen: &Chosen,
    session: &mut Session,
) -> Result<GuaranteeReport> {
    let class = Class::of(&request.problem, request.curvature.as_ref(), session)?;
    let setting = &Known::of_class(&class).setting(chosen)?;
    refuse_unprovable(setting, Some(&class.graph), Links::Fixed)?;
    let float = class.float()?;
    let graph = &class.graph;
    let mut report = GuaranteeReport::open(setting, &class.curvature);
    report.note = advice::standardizing(
        &request.problem,
        check_curvature(&class.curvature)?,
        session,
    );
    report.problem = Some(class.summary.clone());
    report.node_curvatures = class.own_ranges().filter(|ranges| ranges.len() <= 256);
    if request.max_gamma && small_steps(&mut report, &class, setting, session)? {
        return Ok(report);
    }
    session.begin("the worst quadratic problem")?;
    let worst = float.worst_quadratic(&setting.to_f64(), session.seed)?;
    // An unstable tracker rules out every small γ. An unstable closed loop at one γ does not.
    if request.max_gamma && !worst.rates.unstable_parts().contains(&Part::Tracker) {
        return Ok(report);
    }
    let costs = Quadratic::homogeneous(
        1,
        worst
            .quarters
            .iter()
            .zip(&class.ranges)
            .map(|(&quarters, range)| range.at(&ratio(quarters.into(), 4)))
            .collect(),
    )?;
    report.rate_attained = Some(worst.rates.rate());
    report.worst_problem = problem_file(session, graph, class.summary.node_names.clone(), &costs)?;
    if !worst.rates.stable() {
        let analyser = Analyser::of_quadratic(graph, costs.to_f64())?;
        report.cause = cause::of_instability(
            &analyser,
            &setting.to_f64(),
            &worst.rates,
            graph.nodes(),
            class.curvature.high.0.float(),
        );
        let certificate = instability::certify(
            graph,
            &costs,
            setting,
            &worst.rates,
            &class.curvature,
            &class.degrees(),
        );
        certificate.map_or(Ok(()), |certificate| report.refute(certificate, session))?;
    } else if !request.max_gamma {
        session.begin("searching for a proof")?;
        let (proof, estimate) = guarantee::Search {
            class: &class,
            float: &float,
            setting,
            circle_only: request.circle_only,
        }
        .rate()?;
        (report.circle_rate, report.zames_falb_rate) =
            estimate.map_or((None, None), |estimate| (estimate.circle, estimate.best));
        report.prove(proof, session)?;
    }
    Ok(report)
}

fn on_changing_graphs(
    request: &Guarantee,
    chosen: &Chosen,
    session: &mut Session,
) -> Result<GuaranteeReport> {
    let class = Sequences::asked(request.sigma.as_ref(), request.curvature.as_ref())?;
    let setting = &Known {
        sigma: Some(class.sigma.float()),
        ..Known::of_range(&class.curvature)
    }
    .setting(chosen)?;
    refuse_unprovable(setting, None, Links::Changing)?;
    let mut report = GuaranteeReport::open(setting, &class.curvature);
    report.sigma = Some(Exact(class.sigma.clone()));
    report.rate_limit = Some(
        class
            .float
            .limit(setting.structure().seen(Links::Changing).step.rounds()),
    );
    report.prove(class.prove(setting), session)?;
    report.try_to_refute(setting, &Graphs::WithSigma(&class.sigma), session)?;
    Ok(report)
}

/// A written method with links, degrees or `argmin` is proved by one matrix, which needs a graph
/// that is not too large.
fn refuse_without_a_matrix(abilities: &Abilities, graph: Option<&Graph>) -> Result<()> {
    let most = MATRIX_NODES.min(MATRIX_STATES / (abilities.blocks + 1));
    let others = "the built-in admm-gt and a2dmm-gt, and every method with only W and grad, have proofs \
         for any graph";
    match graph.map(Graph::nodes) {
        None => Err(Failure::input("its proof needs one graph")
            .help(format!("name one with --graph; {others}"))),
        Some(nodes) if nodes > most => Err(Failure::input(format!(
            "{nodes} nodes are past the limit of {most} for its proof"
        ))
        .help(others)),
        Some(_) => Ok(()),
    }
}

/// Fails if the method has no guarantee on this graph, or without one on graphs in general.
pub fn refuse_unprovable(
    setting: &Setting<Rational>,
    graph: Option<&Graph>,
    links: Links,
) -> Result<()> {
    let abilities = Abilities::of(setting);
    let because = |cause: &str| {
        format!(
            "there is no guarantee for {}: {cause}",
            setting.algorithm().title()
        )
    };
    if links == Links::Changing && !abilities.is_mixing {
        let cause = if abilities.is_admm {
            "the ADMM family keeps state on its links, so the theorem on changing graphs does \
             not cover it"
        } else {
            "the theorem on changing graphs covers only W and grad, and not links, degree or argmin"
        };
        return Err(Failure::input(because(cause)).help(
            "`rate` with --drop gives its rate when links fail at random; or choose a mixing \
             method, such as --algorithm svl",
        ));
    }
    if !abilities.is_mixing && !abilities.is_admm {
        refuse_without_a_matrix(&abilities, graph).map_err(|failure| Failure {
            message: because(&failure.message),
            ..failure
        })?;
    }
    match misses_optimum(setting, graph, links) {
        Some(cause) => Err(Failure::no_answer(because(cause))),
        None if abilities.gradients > 1 => Err(Failure::input(because(
            "a guarantee needs a method with one new gradient in a step",
        ))),
        None => Ok(()),
    }
}

/// The commands that find parameters with a proof for the same class.
fn tuning(request: &Guarantee, chosen: &Chosen, session: &Session) -> Vec<String> {
    let mut flags = match &request.sigma {
        Some(sigma) => {
            advice::words(&["--changing", "--sigma", &summary::readable(&sigma.exact())])
        }
        None => advice::words(&["--guaranteed"]),
    };
    flags.extend(
        request
            .curvature
            .iter()
            .flat_map(|range| ["--curvature".into(), range.clone().into()]),
    );
    let algorithm = advice::algorithm_word(chosen.algorithm, &request.setting, session);
    match request.curvature {
        // Standardized costs need not lie in that range.
        Some(_) => vec![advice::tune(&request.problem, &algorithm, &flags, session)],
        None => advice::tune_commands(&request.problem, &algorithm, &flags, session),
    }
}

/// Proves convergence for a whole class of costs.
pub fn guarantee(request: &Guarantee, session: &mut Session) -> Result<GuaranteeReport> {
    (Given::of(request)
        .needs(&["any_graph"], &["degrees"])?
        .needs(&["degrees", "gap"], &["any_graph"])?
        .needs(&["sigma"], &["changing"])?)
    .needs(&["any_graph"], &["curvature"])?
    .excludes(
        &["any_graph", "changing"],
        &["graph", "problem", "costs", "data", "max_gamma"],
    )?
    .excludes(&["any_graph"], &["changing"])?
    .excludes(&["circle_only"], &["max_gamma", "changing"])?;
    if request.curvature.is_none() && !request.problem.names_costs() && !request.changing {
        return Err(Failure::input("the class of costs is missing")
            .help("pass --curvature c:L, or name costs with --data, --costs or --problem"));
    }
    let chosen = request.setting.one(session)?;
    session.begin("searching for a proof")?;
    let mut report = match (&request.degrees, &request.curvature) {
        _ if request.changing => on_changing_graphs(request, &chosen, session),
        (Some(Range(degrees)), Some(Range(curvature))) => {
            on_all_graphs(request, &chosen, degrees, curvature, session)
        }
        _ => on_one_graph(request, &chosen, session),
    }?;
    if report.verdict != Verdict::Proved && !request.any_graph {
        report.advice = tuning(request, &chosen, session);
    }
    Ok(report)
}
