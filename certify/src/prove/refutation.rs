//! Looks in a class of graphs and costs for a real problem on which a setting is unstable.

use super::instability;
use super::small_graphs::{self, Sample};
use crate::certificate::Certificate;
use crate::exact::{Interval, Rational, ratio};
use crate::failure::Result;
use crate::session::Session;
use a2dmm_analysis::lyapunov::CostClass;
use a2dmm_analysis::{Analyser, Rates};
use a2dmm_checker::internal::{has_gap, has_sigma};
use a2dmm_solver::{Graph, Quadratic, Scalar, Setting};
use rayon::prelude::*;

/// If no simple pattern of costs fails, they are varied node by node on this many of the slowest
/// graphs,
const CLIMBED: usize = 3;
/// among those of at most this many nodes.
const CLIMBED_UP_TO: usize = 12;

pub enum Graphs<'a> {
    /// With degrees in a range, and perhaps a least second eigenvalue of the Laplacian.
    WithDegrees(&'a Interval, Option<&'a Rational>),
    /// With ‖W − 11ᵀ/N‖ ≤ σ. A graph that stays as it is counts as a changing one.
    WithSigma(&'a Rational),
}

impl Graphs<'_> {
    /// Those of the small graphs that are in the class. That is decided exactly.
    fn samples(&self, seed: u64) -> Vec<Sample> {
        let all = match self {
            Self::WithDegrees(range, _) => small_graphs::with_degrees(
                range.low.0.float() as usize,
                range.high.0.float() as usize,
                seed,
            ),
            Self::WithSigma(_) => small_graphs::with_degrees(1, usize::MAX, seed),
        };
        let is_member = |sample: &Sample| match self {
            Self::WithDegrees(_, gap) => gap.is_none_or(|gap| has_gap(&sample.graph, gap).is_ok()),
            Self::WithSigma(sigma) => has_sigma(&sample.graph, sigma).is_ok(),
        };
        all.into_par_iter().filter(is_member).collect()
    }
}

/// A problem of the class.
pub struct Found {
    pub name: String,
    pub graph: Graph,
    pub costs: Quadratic<Rational>,
    pub rates: Rates,
    /// That it is unstable, if the checker has confirmed that.
    pub certificate: Option<Certificate>,
}

struct Search<'a> {
    setting: &'a Setting<Rational>,
    float: Setting,
    curvature: &'a Interval,
}

impl Search<'_> {
    /// Each node's Hessian lies so many quarters of the way from c to L.
    fn measure(&self, name: &str, graph: &Graph, quarters: &[u8]) -> Option<Found> {
        let hessians = quarters
            .iter()
            .map(|&quarters| self.curvature.at(&ratio(quarters.into(), 4)))
            .collect();
        let costs = Quadratic::homogeneous(1, hessians).ok()?;
        let rates = Analyser::of_quadratic(graph, costs.to_f64())
            .ok()?
            .rates(&self.float)
            .ok()?;
        Some(Found {
            name: name.into(),
            graph: graph.clone(),
            costs,
            rates,
            certificate: None,
        })
    }

    fn by_patterns(&self, Sample { name, graph }: &Sample) -> Option<Found> {
        let nodes = graph.nodes();
        let patterns: [fn(usize, usize) -> bool; 6] = [
            |_, _| true,
            |_, _| false,
            |i, _| i % 2 == 0,
            |i, nodes| 2 * i < nodes,
            |i, _| i > 0,
            |i, _| i == 0,
        ];
        let measure = |is_steep: &fn(usize, usize) -> bool| {
            self.measure(
                name,
                graph,
                &(0..nodes)
                    .map(|i| if is_steep(i, nodes) { 4 } else { 0 })
                    .collect::<Vec<_>>(),
            )
        };
        patterns
            .par_iter()
            .filter_map(measure)
            .max_by(|a, b| a.rates.largest().total_cmp(&b.rates.largest()))
    }

    fn by_climbing(&self, from: &Found, seed: u64) -> Option<Found> {
        let class = CostClass::new(
            &from.graph,
            (self.curvature.low.0.float(), self.curvature.high.0.float()),
        )
        .ok()?;
        self.measure(
            &from.name,
            &from.graph,
            &class.worst_quadratic(&self.float, seed).ok()?.quarters,
        )
    }

    fn certified(&self, found: Found, graphs: &Graphs) -> Found {
        let (least, most) = found.graph.degree_range();
        let own = Interval::new(least, most);
        let degrees = if let Graphs::WithDegrees(range, _) = graphs {
            range
        } else {
            &own
        };
        let certificate = instability::certify(
            &found.graph,
            &found.costs,
            self.setting,
            &found.rates,
            self.curvature,
            degrees,
        );
        Found {
            certificate,
            ..found
        }
    }
}

/// The smallest problem found that is certified to be unstable, or else the slowest. `None` if no
/// graph fits.
pub fn worst(
    setting: &Setting<Rational>,
    graphs: &Graphs,
    curvature: &Interval,
    session: &Session,
) -> Result<Option<Found>> {
    let search = Search {
        setting,
        float: setting.to_f64(),
        curvature,
    };
    let mut tried = Vec::new();
    for sample in graphs.samples(session.seed) {
        session.begin("looking for a graph that fails")?;
        match search
            .by_patterns(&sample)
            .map(|found| search.certified(found, graphs))
        {
            Some(found) if found.certificate.is_some() => return Ok(Some(found)),
            found => tried.extend(found),
        }
    }
    tried.sort_by(|a, b| b.rates.rate().total_cmp(&a.rates.rate()));
    let small = tried
        .iter()
        .filter(|found| found.graph.nodes() <= CLIMBED_UP_TO)
        .take(CLIMBED);
    let climbed: Vec<Found> = small
        .filter_map(|found| search.by_climbing(found, session.seed))
        .collect();
    tried.extend(
        climbed
            .into_iter()
            .map(|found| search.certified(found, graphs)),
    );
    let badness = |found: &Found| {
        if found.certificate.is_some() {
            f64::INFINITY
        } else {
            found.rates.rate()
        }
    };
    Ok(tried
        .into_iter()
        .max_by(|a, b| badness(a).total_cmp(&badness(b))))
}
