//! Fills a report with a proof, or with a counterexample.

use crate::certificate::Certificate;
use crate::exact::{Exact, Interval, Rational};
use crate::failure::Result;
use crate::input::problem_file::ProblemFile;
use crate::json;
use crate::prove;
use crate::prove::class::{Class, check_curvature};
use crate::prove::proof::Proof;
use crate::prove::refutation::{self, Graphs};
use crate::report::guarantee::GuaranteeReport;
use crate::report::steps::StepsReport;
use crate::request::{Guarantee, Verdict};
use crate::session::Session;
use crate::tasks::advice;
use a2dmm_solver::{Graph, Quadratic, Setting};

/// A report lists each node's range on up to this many nodes.
const LISTED_RANGES: usize = 256;

/// With linear terms that differ, so that a simulation of it has somewhere to go.
pub(super) fn problem_file(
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
    pub(super) fn open(setting: &Setting<Rational>, curvature: &Interval) -> Self {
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
            faults: None,
            steps: StepsReport::default(),
            limit: None,
            cause: None,
            note: None,
            advice: Vec::new(),
        }
    }

    /// The same for the class of a problem, or of one graph.
    pub(super) fn of_class(
        request: &Guarantee,
        class: &Class,
        setting: &Setting<Rational>,
        session: &Session,
    ) -> Result<Self> {
        let ends = check_curvature(&class.curvature)?;
        Ok(Self {
            note: advice::standardizing(&request.problem, ends, session),
            problem: Some(class.summary.clone()),
            node_curvatures: class
                .own_ranges()
                .filter(|ranges| ranges.len() <= LISTED_RANGES),
            ..Self::open(setting, &class.curvature)
        })
    }

    pub(super) fn prove(&mut self, proof: Option<Proof>, session: &mut Session) -> Result<()> {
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

    pub(super) fn refute(&mut self, certificate: Certificate, session: &mut Session) -> Result<()> {
        self.verdict = Verdict::Refuted;
        self.certificate = session.add_checked("instability", certificate)?;
        Ok(())
    }

    /// Without a proof, tries real graphs and costs of the class.
    pub(super) fn try_to_refute(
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
