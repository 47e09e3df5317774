//! Counterexamples to the paper's claims.

use super::radii::{edge_polynomial, hidden_part, on_circle};
use crate::certificate::{Instance, Named, Network, Parameters, Part, RunClaim};
use crate::exact::schur::Table;
use crate::exact::{Exact, Rational, ratio};
use crate::given;
use crate::verdict::{Checked, Rejection, require};
use crate::wording;
use a2dmm_solver::algorithms::{ADMM_GT, Admm};
use a2dmm_solver::{Costs, Graph, Quadratic, Setting, Simulation};
use dashu_base::Abs;

const MOMENTUM: [&str; 3] = ["mu", "epsilon", "alpha"];

/// The table shows a root on or outside its circle, and the certificate's copy is right to 1e-6.
fn confirm(found: Table, given: &[Exact]) -> Result<(), Rejection> {
    require(!found.inside, "all roots lie inside the circle, so this is no counterexample")?;
    let close =
        found.reflections.iter().zip(given).all(|(found, given)| (found - &given.0).abs() <= ratio(1, 1_000_000));
    require(close && found.reflections.len() == given.len(), "the Schur–Cohn table is not that of the polynomial")
}

pub fn lemma1(lambda: &Rational) -> Result<Checked, Rejection> {
    require((Rational::ONE - lambda).abs() >= Rational::ONE, "the boundary layer contracts there")?;
    Ok(Checked::new(
        format!("the boundary layer does not contract at λ = {lambda}, which is outside Lemma 1's range"),
        &[],
    ))
}

/// L maps (z, z⁻) to (μFz + (1 − μ)z⁻, z), with F = (1 − εα)I − εαP. The vector has one entry an arc.
pub fn lemma2(
    graph: &Network,
    point: [&Rational; 3],
    eigenvalue: &Rational,
    vector: &[Exact],
) -> Result<Checked, Rejection> {
    given::within_claim(MOMENTUM.into_iter().zip(point))?;
    let ([mu, epsilon, alpha], graph, one) = (point, given::graph(graph)?, &Rational::ONE);
    require(
        vector.len() == 4 * graph.edge_count() && vector.iter().any(|entry| !entry.0.is_zero()),
        "the eigenvector is zero or of another size",
    )?;
    let ((z, earlier), kappa) = (vector.split_at(vector.len() / 2), &(epsilon * alpha));
    for (arc, &back) in (0..graph.nodes()).flat_map(|node| graph.reverse_arcs(node)).enumerate() {
        let next = mu * ((one - kappa) * &z[arc].0 - kappa * &z[back as usize].0) + (one - mu) * &earlier[arc].0;
        require(
            next == eigenvalue * &z[arc].0 && z[arc].0 == eigenvalue * &earlier[arc].0,
            "the vector is no eigenvector for that eigenvalue",
        )?;
    }
    require(eigenvalue.clone().abs() >= *one, "the eigenvalue lies inside the unit circle")?;
    let statement =
        format!("Lemma 2 is false: at μ = {mu}, ε = {epsilon}, α = {alpha}, L has the eigenvalue {eigenvalue}");
    Ok(Checked::new(statement, &[]))
}

/// The table of q₊·(σ − μ + 1), whose radius is β₂, on the circle of radius β₁ = |1 − 2α|.
pub fn theorem2_table([mu, epsilon, alpha]: [&Rational; 3]) -> Result<Table, Rejection> {
    on_circle(&edge_polynomial(mu, &(epsilon * alpha), true, true), &(Rational::ONE - alpha - alpha).abs())
}

pub fn theorem2(point: [&Rational; 3], table: &[Exact]) -> Result<Checked, Rejection> {
    given::within_claim(MOMENTUM.into_iter().zip(point))?;
    confirm(theorem2_table(point)?, table)?;
    let [mu, epsilon, alpha] = point;
    let statement = format!(
        "Theorem 2 is false: β₂ ≥ β₁ at μ = {mu}, ε = {epsilon}, α = {alpha}, with the root at 1 set aside for both"
    );
    Ok(Checked::new(statement, &["The eigenvalues of L"]))
}

/// A2DMM-GT with δ = 1 and the parameters not `exempt` in the paper's ranges.
pub fn claimed_setting(
    parameters: &Parameters,
    absent: &[&str],
    exempt: &[&str],
) -> Result<Setting<Rational>, Rejection> {
    let setting = given::setting(&Named::BuiltIn("a2dmm-gt".into()), parameters, absent)?;
    require(given::admm(&setting)?.delta.is_one(), "the paper has δ = 1")?;
    let boxed = |name: &&str| (MOMENTUM.contains(name) || *name == "lambda") && !exempt.contains(name);
    given::within_claim(
        setting.iter().map(|(parameter, value)| (parameter.name, value)).filter(|(name, _)| boxed(name)),
    )?;
    Ok(setting)
}

/// The table of the tracker's characteristic polynomial on a circle.
pub fn proposition1_table(graph: &Graph, setting: &Setting<Rational>, radius: &Rational) -> Result<Table, Rejection> {
    on_circle(&hidden_part(Part::Tracker, &given::admm(setting)?, graph)?, radius)
}

pub fn proposition1(
    problem: &Instance,
    parameters: &Parameters,
    radius: &Rational,
    table: &[Exact],
) -> Result<Checked, Rejection> {
    let ((graph, costs), setting) = (given::problem(problem)?, claimed_setting(parameters, &["gamma"], &[])?);
    require(
        costs.dimension() == 1 && costs.hessians().iter().all(|h| *h > Rational::ZERO),
        "the costs are not scalar and strongly convex",
    )?;
    // Strictly outside: a root on the circle could move inwards as γ grows.
    require(*radius > Rational::ONE, "the radius is not above 1")?;
    confirm(proposition1_table(&graph, &setting, radius)?, table)?;
    let statement = format!(
        "Proposition 1 is false: on the certificate's graph (N = {}), the tracker of {} has a radius of at least {radius}, \
         so for every sufficiently small γ, x diverges from almost every start, {}",
        graph.nodes(),
        wording::method(&setting, &["gamma"]),
        wording::PERFECT_NETWORK
    );
    Ok(Checked::new(statement, &["Continuity in γ"]))
}

/// Algorithm 2 as printed, for n = 1: line 8 drives z_ij by the node's own y and s.
fn printed_listing(rule: &Admm<Rational>, graph: &Graph, costs: &Quadratic<Rational>, steps: usize) -> Vec<Rational> {
    let pairs = |count: usize| vec![[Rational::ZERO, Rational::ZERO]; count];
    let (mut x, mut tracked) = (vec![Rational::ZERO; graph.nodes()], pairs(graph.nodes()));
    let (mut z, mut earlier) = (pairs(2 * graph.edge_count()), pairs(2 * graph.edge_count()));
    for _ in 0..steps {
        for (i, (x, own)) in x.iter_mut().zip(&mut tracked).enumerate() {
            for (k, signal) in [x.clone(), &costs.hessians()[i] * &*x + &costs.linear()[i]].into_iter().enumerate() {
                let sum = graph.arcs(i).fold(Rational::ZERO, |sum, arc| sum + &z[arc][k]);
                own[k] = rule.track(&own[k], signal, &sum, &rule.weight(graph.degree(i)));
                for (arc, &back) in graph.arcs(i).zip(graph.reverse_arcs(i)) {
                    earlier[arc][k] =
                        rule.absorb(&z[arc][k], &earlier[arc][k], rule.message(&own[k], &z[back as usize][k]));
                }
            }
            *x = rule.descend(x, &own[0], &own[1]);
        }
        std::mem::swap(&mut z, &mut earlier);
    }
    x
}

/// ADMM-GT with the γ, ρ, α and δ of a setting of A2DMM-GT.
pub fn without_momentum(setting: &Setting<Rational>) -> Setting<Rational> {
    setting.iter().fold(Setting::new(&ADMM_GT), |plain, (parameter, value)| {
        plain.clone().with(parameter.name, value.clone()).unwrap_or(plain)
    })
}

/// The estimates after `steps` steps from the zero state: of A2DMM-GT, and of what is said to be the same.
pub fn both_runs(
    claim: RunClaim,
    problem: &Instance,
    setting: &Setting<Rational>,
    steps: usize,
) -> Result<[Vec<Rational>; 2], Rejection> {
    let (graph, costs) = given::problem(problem)?;
    require(costs.dimension() == 1 && steps <= 20, "a run needs n = 1 and at most 20 steps")?;
    let solve = |setting: &Setting<Rational>| {
        let mut solver = Simulation::new(&graph, &costs, setting.method());
        (0..steps).for_each(|_| solver.step());
        solver.estimates().to_vec()
    };
    let other = match claim {
        RunClaim::SpecialCase => solve(&without_momentum(setting)),
        RunClaim::Listing => printed_listing(&given::admm(setting)?, &graph, &costs, steps),
    };
    Ok([solve(setting), other])
}

pub fn different_runs(
    claim: RunClaim,
    problem: &Instance,
    parameters: &Parameters,
    steps: usize,
    node: usize,
    values: &[Exact; 2],
) -> Result<Checked, Rejection> {
    let (exempt, other): (&[&str], _) = match claim {
        RunClaim::SpecialCase => (&["mu", "epsilon"], "ADMM-GT with the same γ, ρ and α"),
        RunClaim::Listing => (&[], "the printed listing"),
    };
    let setting = claimed_setting(parameters, &[], exempt)?;
    require(exempt.iter().all(|name| setting.get(name) == Some(&Rational::ONE)), "the special case has μ = ε = 1")?;
    let runs = both_runs(claim, problem, &setting, steps)?;
    require(
        runs.iter().zip(values).all(|(run, value)| run.get(node) == Some(&value.0)),
        "the runs do not give those values",
    )?;
    require(values[0] != values[1], "the runs agree")?;
    let statement = format!(
        "the algorithms differ: on the certificate's problem, at step {steps} from the zero state, node {node} has x = {} under {}, and x = {} under {other}",
        values[0],
        wording::method(&setting, &[]),
        values[1]
    );
    Ok(Checked::new(statement, &[]))
}
