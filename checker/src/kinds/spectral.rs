//! Guarantees that need only a few numbers of the graph, and so have no limit on its size.

use super::{boxes, four_numbers, modal};
use crate::certificate::{Network, ScalarWitness};
use crate::exact::inertia::negative_eigenvalues;
use crate::exact::{Interval, Rational, ratio};
use crate::given;
use crate::verdict::{Checked, Rejection, require};
use a2dmm_solver::algorithms::Method;
use a2dmm_solver::{Graph, Setting};

const MOST_EDGES: usize = 1_000_000;

/// All eigenvalues but the first of the Laplacian with these weights on its arcs lie in `spectrum`.
pub fn within_spectrum(graph: &Graph, weights: &[Rational], spectrum: &Interval) -> Result<(), Rejection> {
    let degree = |i: usize| weights[graph.arcs(i)].iter().fold(Rational::ZERO, |sum, weight| sum + weight);
    // Whether at most `allowed` eigenvalues of sign·(Laplacian − end) are negative. A margin absorbs the rounding.
    let beyond = |end: &Rational, sign: Rational, allowed: usize| {
        let (margin, sign) = (end * ratio(1, 10_000), &sign);
        let row = |i: usize| {
            let links = graph.arcs(i).zip(graph.neighbours(i)).filter(move |(_, j)| i < **j as usize);
            links.map(move |(arc, &j)| (i, j as usize, -(sign * &weights[arc]))).chain([(
                i,
                i,
                sign * (degree(i) - end) - &margin,
            )])
        };
        let found = negative_eigenvalues(graph.nodes(), (0..graph.nodes()).flat_map(row));
        found.is_some_and(|(count, error)| count <= allowed && error <= margin)
    };
    // Gershgorin's discs end at twice the largest degree.
    let is_trivial = (0..graph.nodes()).all(|i| degree(i) * ratio(2, 1) <= spectrum.high.0);
    let (low, high) = rayon::join(
        || beyond(&spectrum.low.0, Rational::ONE, 1),
        || is_trivial || beyond(&spectrum.high.0, Rational::NEG_ONE, 0),
    );
    require(low && high, format!("the graph's eigenvalues are not shown to lie in [{spectrum}]"))
}

fn rate_holds(
    setting: &Setting<Rational>,
    degrees: &Interval,
    spectrum: &Interval,
    curvature: &Interval,
    rate: &Rational,
    witness: &ScalarWitness,
) -> Result<&'static [&'static str], Rejection> {
    given::curvature(curvature)?;
    given::rate(rate, &witness.multiplier.0)?;
    require(
        Rational::ZERO < spectrum.low.0 && spectrum.low <= spectrum.high,
        "the spectrum needs a positive gap below its top",
    )?;
    match (setting.method(), &witness.subdivisions[..]) {
        (Method::Admm(rule), [tracker]) if witness.multiplier.0.is_zero() => {
            boxes::stable_tracker(&rule, degrees, tracker)?;
            four_numbers::check(&rule, degrees, spectrum, curvature, rate)?;
            Ok(&[
                "The reduced model",
                "The Rayleigh quotient",
                "The root at 1",
                "The gradient inequality",
                "From frequencies to a matrix",
                "Four numbers",
            ])
        }
        (Method::Mixing(rule), [others, constant]) => {
            modal::check(
                &given::exact_method(&*rule)?,
                spectrum,
                curvature,
                rate,
                &witness.multiplier.0,
                [others, constant],
            )?;
            Ok(&[
                "Where a method rests",
                "The gradient inequality",
                "From frequencies to a matrix",
                "One problem for each eigenvalue",
            ])
        }
        _ => Err("the witness does not fit the method".into()),
    }
}

fn statement(setting: &Setting<Rational>, graphs: String, curvature: &Interval, rate: &Rational) -> String {
    let (method, c, l) = (given::describe(setting, &[]), &curvature.low, &curvature.high);
    format!(
        "‖xᵗ − 1x*‖ ≤ C·({rate})ᵗ for {method} on {graphs}, for all {c}-strongly convex, {l}-smooth costs in any dimension"
    )
}

pub fn on_one_graph(
    network: &Network,
    spectrum: &Interval,
    setting: &Setting<Rational>,
    curvature: &Interval,
    rate: &Rational,
    witness: &ScalarWitness,
) -> Result<Checked, Rejection> {
    require(
        network.nodes.max(network.edges.len()) <= MOST_EDGES,
        format!("the graph is past the checker's limit of {MOST_EDGES} edges"),
    )?;
    let graph = Graph::new(network.nodes, &network.edges).map_err(|error| error.to_string())?;
    let (least, most) = graph.degree_range();
    let weights = match setting.method() {
        Method::Admm(_) => vec![Rational::ONE; 2 * graph.edge_count()],
        Method::Mixing(_) => graph.metropolis_weights(),
    };
    let rests_on = rate_holds(setting, &Interval::new(least, most), spectrum, curvature, rate, witness)?;
    within_spectrum(&graph, &weights, spectrum)?;
    let graphs = format!("the certificate's graph (N = {}, E = {})", graph.nodes(), graph.edge_count());
    Ok(Checked { statement: statement(setting, graphs, curvature, rate), rests_on })
}

pub fn on_all_graphs(
    degrees: &Interval,
    gap: &Rational,
    setting: &Setting<Rational>,
    curvature: &Interval,
    rate: &Rational,
    witness: &ScalarWitness,
) -> Result<Checked, Rejection> {
    require(Rational::ONE <= degrees.low.0 && degrees.low <= degrees.high, "the degrees need 1 ≤ A ≤ B")?;
    // A Metropolis weight is at least 1/(1 + B), and those of a node sum to at most B/(1 + B).
    let scale = match setting.method() {
        Method::Admm(_) => Rational::ONE,
        Method::Mixing(_) => Rational::ONE / (Rational::ONE + &degrees.high.0),
    };
    let spectrum = Interval::new(gap * &scale, &degrees.high.0 * ratio(2, 1) * scale);
    let rests_on = rate_holds(setting, degrees, &spectrum, curvature, rate, witness)?;
    let graphs = format!(
        "every connected graph with degrees in [{degrees}] whose Laplacian's second eigenvalue is at least {gap}"
    );
    Ok(Checked { statement: statement(setting, graphs, curvature, rate), rests_on })
}
