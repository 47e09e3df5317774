//! Proposition 1: for ρ > 0, α and ε in (0, 1), and λ and μ in (1, 2), there is a γ̄ > 0 such that
//! A2DMM-GT converges linearly for every γ in (0, γ̄), from any start.

use super::inquiry::{Claim, Inquiry};
use super::smtlib::Query;
use crate::certificate::Certificate;
use crate::exact::{Exact, Interval, Polynomial, Rational, ratio};
use crate::failure::{Failure, Result};
use crate::prove::any_graph::tracker_polynomials;
use crate::prove::{self, fractions, instability};
use crate::report::claims::Finding;
use a2dmm_analysis::Analyser;
use a2dmm_solver::algorithms::A2DMM_GT;
use a2dmm_solver::{Graph, Quadratic, Setting};
use proptest::prelude::*;
use proptest::sample::Index;

/// A radius this far above 1 leaves room for an exact bound.
const CLEARLY: f64 = 1e-6;
pub const SIDES: [&str; 5] = ["lambda", "mu", "epsilon", "alpha", "rho"];
pub static CLAIM: Claim = Claim {
    name: "proposition1",
    statement: "A2DMM-GT converges for every sufficiently small γ.",
    sides: &SIDES,
    decide,
    slow: false,
};

/// A graph, costs and parameters, drawn together.
#[derive(Debug, Clone)]
pub struct Case {
    pub graph: Graph,
    pub costs: Quadratic<Rational>,
    pub setting: Setting<Rational>,
}

/// Each node after the first hangs on an earlier one, and some more edges are added. So every graph
/// on the way down to one edge is connected. Graphs grow with the pool of fractions, up to 8 nodes.
pub fn cases(sides: &[Interval; 5], pool: usize) -> impl Strategy<Value = Case> + use<> {
    let later_nodes =
        prop::collection::vec((any::<Index>(), 1..6i32), 1..(pool / 2 + 1).clamp(2, 8));
    let more_edges = prop::collection::vec(any::<(Index, Index)>(), 0..6);
    (
        later_nodes,
        more_edges,
        sides.each_ref().map(|side| fractions::simple(side, pool)),
    )
        .prop_filter_map("valid", |(later, more, values)| {
            let nodes = later.len() + 1;
            let tree = later
                .iter()
                .zip(1..)
                .map(|((parent, _), node)| (parent.index(node), node));
            let edges: Vec<_> = tree
                .chain(more.iter().map(|(i, j)| (i.index(nodes), j.index(nodes))))
                .collect();
            let hessians = std::iter::once(1)
                .chain(later.iter().map(|node| node.1))
                .map(Rational::from)
                .collect();
            let setting = Setting::new(&A2DMM_GT).with_all(SIDES.into_iter().zip(values));
            let setting = setting
                .and_then(|setting| setting.with("gamma", ratio(1, 10_000)))
                .ok()?;
            Some(Case {
                graph: Graph::new(nodes, &edges).ok()?,
                costs: Quadratic::homogeneous(1, hessians).ok()?,
                setting,
            })
        })
}

impl Case {
    /// The tracker's radius, if it is measured to be unstable and the closed loop at a tiny γ is
    /// too.
    pub fn unstable_radius(&self) -> Option<f64> {
        let rates = Analyser::of_quadratic(&self.graph, self.costs.to_f64())
            .ok()?
            .rates(&self.setting.to_f64())
            .ok()?;
        rates
            .tracker
            .map(|radius| radius.value)
            .filter(|&radius| radius > 1.0 + CLEARLY && rates.rate() > 1.0)
    }
}

fn decide(inquiry: &mut Inquiry) -> Result<Finding> {
    let sides = inquiry.ranges.sides(SIDES)?;
    let searched = fractions::search(
        inquiry.session.seed,
        inquiry.cases,
        |pool| cases(&sides, pool),
        |case| case.unstable_radius().is_some(),
    );
    let Some((measured, case)) = searched
        .found
        .and_then(|case| Some((case.unstable_radius()?, case)))
    else {
        return Ok(Finding::not_refuted(searched.cases));
    };
    let radius = instability::radius_below(measured);
    let table = prove::exact(
        &a2dmm_checker::internal::proposition1_table(&case.graph, &case.setting, &radius)
            .map_err(Failure::no_answer)?
            .reflections,
    );
    let parameters = prove::parameters_without_gamma(&case.setting);
    let values = crate::render::summary::setting(
        A2DMM_GT.name(),
        parameters
            .iter()
            .filter(|(name, _)| *name != "delta")
            .map(|(name, value)| (name, value.to_string())),
    );
    let network = if case.graph.nodes() == 2 {
        "one edge".into()
    } else {
        format!("{} nodes", case.graph.nodes())
    };
    let summary = format!(
        "On {network} with {values} the tracker's radius is {measured:.4}, so every small γ \
         diverges."
    );
    let certificate = Certificate::Proposition1Counterexample {
        problem: prove::instance(&case.graph, &case.costs),
        parameters,
        radius: Exact(radius),
        table,
    };
    let finding =
        Finding::certified(inquiry, CLAIM.name, certificate, summary)?.after(searched.cases);

    // On one edge the polynomial is exact, with θ = ±1 for its two modes.
    let [lambda, mu, epsilon, alpha, rho, _, square, sigma] = &Polynomial::variables();
    let modes = [-1, 1].map(|theta| {
        tracker_polynomials([lambda, mu, &(epsilon * alpha)], rho, &theta.into(), sigma)[2].clone()
    });
    let query = Query::new(
        &["lambda_", "mu", "epsilon", "alpha", "rho", "re", "modulus2"],
        &sides,
    )
    .has_root(&modes)
    .such_that(">", &(square - 1));
    let on_one_edge = if case.graph.nodes() == 2 {
        finding.verdict
    } else {
        crate::report::claims::Verdict::NotRefuted
    };
    query.write(
        inquiry,
        CLAIM.name,
        "has the tracker on one edge an eigenvalue of modulus > 1? (unsat speaks of one edge only)",
        on_one_edge,
    )?;
    Ok(finding)
}
