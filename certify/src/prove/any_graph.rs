//! Stability on every graph with degrees in a range: a proof over the polytope, or a real graph that fails.

use super::subdivision::{Outcome, subdivide};
use super::{instability, parameters};
use crate::certificate::Certificate;
use crate::exact::{Interval, Polynomial, Rational, hurwitz};
use crate::failure::{Failure, Result};
use a2dmm_analysis::Analyser;
use a2dmm_solver::algorithms::Method;
use a2dmm_solver::{Graph, Quadratic, Scalar, Setting};

/// The largest graph that is tried as a counterexample.
const MOST_NODES: usize = 64;

pub enum Decision {
    Proved(Certificate),
    Refuted {
        graph: Graph,
        costs: Quadratic<Rational>,
        rate: f64,
        certificate: Certificate,
    },
    /// With the point (d, θ/d, h) of the polytope that is not stable, if one was met.
    Open(Option<Vec<Rational>>),
}

/// q₊, q₋ and the tracker's polynomial t in σ, as they are derived from the Rayleigh quotient.
pub fn tracker_polynomials(
    [lambda, mu, kappa]: [&Polynomial; 3],
    rho_d: &Polynomial,
    u: &Polynomial,
    sigma: &Polynomial,
) -> [Polynomial; 3] {
    let plus = sigma * sigma - mu * (1 - 2 * kappa) * sigma + mu - 1;
    let minus = sigma * sigma - mu * sigma + mu - 1;
    let feedback = lambda * mu * kappa * rho_d * sigma * sigma * ((1 + u) * &minus - (1 - u) * &plus);
    let tracker = (sigma - 1 + lambda) * (1 + rho_d) * &plus * &minus - feedback;
    [plus, minus, tracker]
}

pub fn decide(setting: &Setting<Rational>, degrees: &Interval, curvature: &Interval) -> Result<Decision> {
    let Method::Admm(rule) = setting.method() else {
        return Err(Failure::input("without a bound on the gap, --any-graph is for the ADMM family")
            .help("pass --gap G, which also gives a rate"));
    };
    let ([d, u, h, sigma], [lambda, mu, kappa]) =
        (&Polynomial::variables(), &[&rule.lambda, &rule.mu, &rule.kappa].map(Polynomial::from));
    let [plus, minus, tracker] = tracker_polynomials([lambda, mu, kappa], &(d * &rule.rho), u, sigma);
    let closed_loop =
        (sigma - 1 + &rule.gamma) * &tracker - lambda * &rule.gamma * (1 - h * &rule.delta) * sigma * &plus * minus;
    let signs = vec![lambda.clone(), mu.clone(), kappa.clone(), 2 - mu, 1 - kappa];
    let conditions = [signs, hurwitz::conditions(&tracker, 3), hurwitz::conditions(&closed_loop, 3)].concat();
    let unstable = match subdivide(&conditions, &[degrees.clone(), Interval::new(-1, 1), curvature.clone()], true) {
        Outcome::Proved(subdivision) => {
            let (algorithm, parameters) = (setting.algorithm().into(), parameters(setting));
            return Ok(Decision::Proved(Certificate::AnyGraph {
                algorithm,
                parameters,
                degrees: degrees.clone(),
                curvature: curvature.clone(),
                subdivision,
            }));
        }
        Outcome::Violated(point) => Some(point),
        Outcome::GaveUp => None,
    };
    // A point of the polytope need not belong to a graph, so only a real graph refutes.
    let (low, high) = (&curvature.low.0, &curvature.high.0);
    for graph in graphs(degrees.low.0.float() as usize, degrees.high.0.float() as usize) {
        let nodes = graph.nodes();
        let patterns: [&dyn Fn(usize) -> bool; 5] =
            [&|_| true, &|_| false, &|i| i % 2 == 0, &|i| 2 * i < nodes, &|i| i > 0];
        for steep in patterns {
            let costs =
                Quadratic::homogeneous(1, (0..nodes).map(|i| if steep(i) { high } else { low }.clone()).collect())?;
            let Ok(rates) = Analyser::of_quadratic(&graph, costs.to_f64())?.rates(&setting.to_f64()) else { continue };
            if let Some(certificate) = instability::certify(&graph, &costs, setting, &rates, curvature, degrees) {
                return Ok(Decision::Refuted { rate: rates.rate(), graph, costs, certificate });
            }
        }
    }
    Ok(Decision::Open(unstable))
}

/// Small graphs with degrees in the range, the smallest first: complete, complete bipartite, paths and circulants.
fn graphs(least: usize, most: usize) -> Vec<Graph> {
    let top = most.min(MOST_NODES - 1);
    let mut degrees: Vec<usize> = (least..=top).take(4).chain([(least + top) / 2, top]).collect();
    degrees.dedup();
    let bipartite = |a: usize, b: usize| Graph::new(a + b, &(0..a * b).map(|k| (k / b, a + k % b)).collect::<Vec<_>>());
    let circulant = |nodes: usize, degree: usize| {
        let jumps = (1..=degree / 2).chain((degree % 2 == 1).then_some(nodes / 2));
        Graph::new(nodes, &jumps.flat_map(|jump| (0..nodes).map(move |i| (i, (i + jump) % nodes))).collect::<Vec<_>>())
    };
    let mut all = vec![Graph::path(4), Graph::path(12)];
    for &degree in degrees.iter().filter(|&&degree| degree <= top) {
        all.extend([Graph::complete(degree + 1), bipartite(degree, degree), bipartite(least, degree)]);
        all.extend([12, 24, 48].map(|nodes| circulant(nodes, degree)));
    }
    let fits = |graph: &Graph| {
        graph.nodes() <= MOST_NODES && graph.degree_range().0 >= least && graph.degree_range().1 <= most
    };
    let mut all: Vec<Graph> = all.into_iter().flatten().filter(fits).collect();
    all.sort_by_key(Graph::nodes);
    all.dedup();
    all
}
