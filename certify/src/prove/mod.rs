//! Searches for certificates. They may be clever and wrong: the checker has the last word, and
//! they derive their polynomials apart from it.

pub mod any_graph;
pub mod enclosure;
pub mod fractions;
pub mod guarantee;
pub mod identities;
pub mod instability;
pub mod subdivision;

use crate::certificate::{Instance, Network, Parameters};
use crate::exact::{Exact, Rational};
use a2dmm_solver::{Costs, Graph, Quadratic, Setting};

pub fn exact(values: &[Rational]) -> Vec<Exact> {
    values.iter().cloned().map(Exact).collect()
}

pub fn network(graph: &Graph) -> Network {
    Network { nodes: graph.nodes(), edges: graph.edges().collect() }
}

pub fn instance(graph: &Graph, costs: &Quadratic<Rational>) -> Instance {
    Instance {
        graph: network(graph),
        dimension: costs.dimension(),
        hessians: exact(costs.hessians()),
        linear: exact(costs.linear()),
    }
}

pub fn parameters(setting: &Setting<Rational>) -> Parameters {
    setting.iter().map(|(parameter, value)| (parameter.name.into(), Exact(value.clone()))).collect()
}

pub fn parameters_without_gamma(setting: &Setting<Rational>) -> Parameters {
    parameters(setting).into_iter().filter(|(name, _)| name != "gamma").collect()
}

/// The largest multiple of 1/`parts` that is not above `value`.
pub fn round_down(value: f64, parts: u64) -> Rational {
    let scaled = Rational::try_from(value).unwrap_or_default() * Rational::from(parts);
    Rational::from_parts(scaled.floor(), parts.into())
}
