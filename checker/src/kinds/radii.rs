//! Statements about the spectral radius on one problem.

use crate::certificate::{Instance, Part};
use crate::dynamics;
use crate::exact::schur::{self, Table};
use crate::exact::{Interval, Polynomial, Rational, characteristic};
use crate::given;
use crate::limits::Limits;
use crate::polynomials::{SIGMA, q_plus, sigma};
use crate::verdict::{Checked, Rejection, require};
use crate::wording;
use a2dmm_solver::algorithms::{Admm, Method};
use a2dmm_solver::internal::Links;
use a2dmm_solver::{Costs, Graph, Quadratic, Setting};
use dashu_int::IBig;

/// The Schur–Cohn table on a circle. No root lies inside a circle of radius zero.
pub fn on_circle(polynomial: &[IBig], radius: &Rational) -> Result<Table, Rejection> {
    if *radius <= Rational::ZERO {
        return Ok(Table { inside: false, reflections: Vec::new() });
    }
    schur::table(polynomial, radius)
        .ok_or(format!("a root is too close to the circle of radius {radius} to tell its side"))
}

/// q₊ if `oscillating`, times σ − μ + 1 if `cyclic`.
pub fn edge_polynomial(mu: &Rational, kappa: &Rational, oscillating: bool, cyclic: bool) -> Vec<IBig> {
    let factors = [oscillating.then(|| q_plus(&mu.into(), &kappa.into())), cyclic.then(|| sigma() - mu + 1)];
    let product = factors.into_iter().flatten().fold(Polynomial::from(1), |product, factor| product * factor);
    characteristic::whole(&product.coefficients(SIGMA).iter().map(|c| c.at(&[])).collect::<Vec<_>>()).0
}

/// The characteristic polynomial of the tracker, or of the edge modes that the graph has.
pub fn hidden_part(part: Part, rule: &Admm<Rational>, graph: &Graph) -> Result<Vec<IBig>, Rejection> {
    if part == Part::Tracker {
        return Ok(characteristic::of_matrix(&dynamics::tracker(rule, graph)?)?);
    }
    let (edges, nodes) = (graph.edge_count(), graph.nodes());
    Ok(edge_polynomial(&rule.mu, &rule.kappa, edges + usize::from(graph.sides().is_some()) > nodes, edges >= nodes))
}

/// Of the closed loop.
fn polynomial(
    method: Method<Rational>,
    graph: &Graph,
    costs: &Quadratic<Rational>,
    limits: Limits,
) -> Result<Vec<IBig>, Rejection> {
    let matrix = dynamics::closed_loop(method, graph, costs.hessians(), costs.dimension())?;
    let most = if limits == Limits::Usual { characteristic::MOST_WORK } else { usize::MAX };
    let too_long = "the numbers are past the checker's limit for a matrix of this size; `verify --no-limits` checks it all the same";
    Ok(characteristic::within(&matrix, most).ok_or(too_long)?)
}

/// The pen-and-paper step that says which states the closed loop has.
fn model_of(setting: &Setting<Rational>) -> &'static [&'static str] {
    if setting.structure().is_some() { &["What x sees", "Where a method rests"] } else { &["The reduced model"] }
}

pub fn enclosure(
    problem: &Instance,
    setting: &Setting<Rational>,
    lower: &Rational,
    upper: &Rational,
    limits: Limits,
) -> Result<Checked, Rejection> {
    let (graph, costs) = given::problem(problem)?;
    let polynomial = polynomial(setting.seen(Links::Fixed), &graph, &costs, limits)?;
    let (below, above) = rayon::join(|| on_circle(&polynomial, lower), || on_circle(&polynomial, upper));
    require(!below?.inside, format!("the rate is below {lower}"))?;
    require(above?.inside, format!("the rate is not below {upper}"))?;
    let warning = wording::no_convergence(setting, &graph, &costs, Links::Fixed, Some(lower), Some(upper));
    let statement = format!(
        "{lower} ≤ rate < {upper} for {} on the certificate's problem (N = {}, E = {}, n = {}), {}. It is the rate of {}. \
         The upper bound holds {}, and the lower {}; {}",
        wording::method_with_weights(setting),
        graph.nodes(),
        graph.edge_count(),
        costs.dimension(),
        wording::PERFECT_NETWORK,
        wording::closed_loop(setting),
        wording::start(setting),
        wording::almost_every_start(setting),
        wording::destination(setting, warning.as_deref())
    );
    Ok(Checked { warning, ..Checked::new(statement, model_of(setting)) })
}

pub fn instability(
    problem: &Instance,
    setting: &Setting<Rational>,
    curvature: &Interval,
    degrees: &Interval,
    part: Part,
    radius: &Rational,
    limits: Limits,
) -> Result<Checked, Rejection> {
    let (graph, costs) = given::problem(problem)?;
    given::curvature(curvature)?;
    let in_class =
        costs.dimension() == 1 && costs.hessians().iter().all(|h| curvature.low.0 <= *h && *h <= curvature.high.0);
    require(in_class, "the costs are not scalar with curvature in the range")?;
    let (least, most) = graph.degree_range();
    require(degrees.covers(&Interval::new(least, most)), "a degree is outside the range")?;
    require(*radius >= Rational::ONE, "a radius below 1 shows no instability")?;
    let (polynomial, name) = match part {
        Part::ClosedLoop => {
            (polynomial(setting.seen(Links::Fixed), &graph, &costs, limits)?, wording::closed_loop(setting))
        }
        _ => (hidden_part(part, &given::admm(setting)?, &graph)?, part.name()),
    };
    require(!on_circle(&polynomial, radius)?.inside, format!("the radius of {} is below {radius}", part.name()))?;
    let statement = format!(
        "{} is not stable on the certificate's graph (N = {}, degrees in [{degrees}]) with its quadratic costs \
         (curvature in [{curvature}]), {}: {}, an error does not decay, since the radius is at least {radius} for {name}",
        wording::method_with_weights(setting),
        graph.nodes(),
        wording::PERFECT_NETWORK,
        wording::almost_every_start(setting)
    );
    Ok(Checked::new(statement, model_of(setting)))
}
