//! Turns what a certificate gives into valid graphs, costs, settings and boxes.

use crate::certificate::{Certificate as C, Instance, Named, Network, Parameters, Triangle};
use crate::exact::{Exact, Interval, Matrix, Rational};
use crate::verdict::{Rejection, require};
use a2dmm_solver::algorithms::{self, Admm, Algorithm, Method};
use a2dmm_solver::internal::{Links, Table};
use a2dmm_solver::{Costs, Graph, Quadratic, Setting};
use std::collections::BTreeMap;

fn text(error: a2dmm_solver::Error) -> Rejection {
    error.to_string()
}

pub fn graph(network: &Network) -> Result<Graph, Rejection> {
    Graph::new(network.nodes, &network.edges).map_err(text)
}

pub fn problem(instance: &Instance) -> Result<(Graph, Quadratic<Rational>), Rejection> {
    let values = |numbers: &[Exact]| numbers.iter().map(|number| number.0.clone()).collect();
    let costs =
        Quadratic::new(instance.dimension, values(&instance.hessians), values(&instance.linear)).map_err(text)?;
    require(costs.nodes() == instance.graph.nodes, "there is not one cost for each node")?;
    Ok((graph(&instance.graph)?, costs))
}

/// Every parameter must be given, but for those in `absent`, on which the statement does not depend.
pub fn setting(algorithm: &Named, parameters: &Parameters, absent: &[&str]) -> Result<Setting<Rational>, Rejection> {
    let algorithm = match algorithm {
        Named::BuiltIn(name) => algorithms::by_name(name),
        Named::Written(definition) => Algorithm::define(definition),
    }
    .map_err(text)?;
    for name in algorithm.parameters().iter().map(|parameter| parameter.name) {
        require(
            parameters.contains_key(name) != absent.contains(&name),
            format!("the parameter {name} is missing or out of place"),
        )?;
    }
    let values = parameters.iter().map(|(name, value)| (name.as_str(), value.0.clone()));
    Setting::new(algorithm).with_all(values).map_err(text)
}

/// The setting of a certificate that names its method. One about every small γ has the default there.
pub fn setting_of(certificate: &C) -> Result<Option<Setting<Rational>>, Rejection> {
    match certificate {
        C::MaxGamma { algorithm, parameters, .. } => setting(algorithm, parameters, &["gamma"]).map(Some),
        C::Rate { algorithm, parameters, .. }
        | C::Instability { algorithm, parameters, .. }
        | C::Guarantee { algorithm, parameters, .. }
        | C::SpectralGuarantee { algorithm, parameters, .. }
        | C::AnyGraphGuarantee { algorithm, parameters, .. }
        | C::AnyGraph { algorithm, parameters, .. }
        | C::Changing { algorithm, parameters, .. }
        | C::MeanSquare { algorithm, parameters, .. } => setting(algorithm, parameters, &[]).map(Some),
        _ => Ok(None),
    }
}

pub fn admm(setting: &Setting<Rational>) -> Result<Admm<Rational>, Rejection> {
    match setting.method() {
        Method::Admm(rule) => Ok(rule),
        Method::Mixing(_) => Err("the statement is about the ADMM family only".into()),
    }
}

/// What x sees of a mixing method. It must rest at the optimum on the graph, or without one on all, and take one
/// new gradient in a step.
pub fn exact_method<'a>(
    setting: &'a Setting<Rational>,
    graph: Option<&Graph>,
    links: Links,
) -> Result<&'a Table<Rational>, Rejection> {
    let structure = setting.structure().ok_or("the theorem does not cover a method with state on its links")?;
    if let Some(cause) = structure.misses_optimum(graph, links) {
        return Err(format!("the method does not come to rest at the optimum: {cause}"));
    }
    let table = structure.seen(links);
    require(table.step.gradients().count() == 1, "the method takes more than one new gradient in a step")?;
    Ok(table)
}

/// The symmetric matrix with this lower triangle, which must have `size` rows.
pub fn symmetric(triangle: &Triangle, size: usize) -> Result<Matrix, Rejection> {
    require(
        triangle.len() == size && triangle.iter().enumerate().all(|(i, row)| row.len() == i + 1),
        format!("a matrix is not a lower triangle of {size} rows"),
    )?;
    Ok((0..size).map(|i| (0..size).map(|j| triangle[i.max(j)][i.min(j)].0.clone()).collect()).collect())
}

pub fn rate(rate: &Rational, multiplier: &Rational) -> Result<(), Rejection> {
    require(Interval::new(0, 1).surrounds(rate), "the rate must lie between 0 and 1")?;
    require(
        Rational::ZERO <= *multiplier && *multiplier <= rate * rate,
        "the multiplier must lie between 0 and the rate squared",
    )
}

/// The open interval that the paper allows a parameter.
pub fn claimed(name: &str) -> Interval {
    if matches!(name, "lambda" | "mu") { Interval::new(1, 2) } else { Interval::new(0, 1) }
}

pub fn within_claim<'a>(values: impl IntoIterator<Item = (&'a str, &'a Rational)>) -> Result<(), Rejection> {
    values.into_iter().try_for_each(|(name, value)| {
        require(
            claimed(name).surrounds(value),
            format!("{name} = {value} is outside the claim's domain ({})", claimed(name)),
        )
    })
}

/// The sides of a box, which must be exactly `names` and not empty.
pub fn ranges(ranges: &BTreeMap<String, Interval>, names: &[&str]) -> Result<Vec<Interval>, Rejection> {
    require(ranges.len() == names.len(), format!("the box must have the sides {}", names.join(", ")))?;
    let side = |name: &&str| {
        ranges.get(*name).filter(|r| r.low < r.high).cloned().ok_or(format!("the side {name} is missing or empty"))
    };
    names.iter().map(side).collect()
}

/// The sides μ, ε, α of a box within the claimed one.
pub fn momentum_box(given: &BTreeMap<String, Interval>) -> Result<(Vec<Interval>, String), Rejection> {
    let names = ["mu", "epsilon", "alpha"];
    let sides = ranges(given, &names)?;
    require(
        names.iter().zip(&sides).all(|(name, side)| claimed(name).covers(side)),
        "the box leaves the claim's domain",
    )?;
    let words = format!("μ in ({}), ε in ({}), α in ({})", sides[0], sides[1], sides[2]);
    Ok((sides, words))
}

pub fn curvature(range: &Interval) -> Result<(), Rejection> {
    require(Rational::ZERO < range.low.0 && range.low <= range.high, "the curvature needs 0 < c ≤ L")
}
