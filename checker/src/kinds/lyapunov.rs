//! Guarantees for all c-strongly convex, L-smooth costs on one graph, from a matrix inequality.
//!
//! With the gradients written as h·x + Δ·w about the optimum, the error obeys ξ⁺ = Aξ + Bw, where ξ
//! ends with ζ, the last x − w, unless β = 0. The inequality is
//!
//! ```text
//! r²·ξᵀPξ − ξ⁺ᵀPξ⁺ − (|x|² − |w|² − β(x + w)ᵀζ) > 0      for all (ξ, w) ≠ 0.
//! ```

use super::radii::{hidden_part, on_circle};
use super::{Checked, Rejection, dynamics, given, require};
use crate::certificate::{Lyapunov, Network, Part, StepInterval};
use crate::exact::definite::is_positive_definite;
use crate::exact::{Interval, Matrix, Rational, ratio};
use a2dmm_solver::algorithms::Admm;
use a2dmm_solver::{Graph, Setting};
use rayon::prelude::*;

/// The columns of [A B], each as its nonzero entries by row.
type Columns = Vec<Vec<(usize, Rational)>>;

/// Every Hessian c is w = −x, and every Hessian L is w = x. So A is their mean and B half their difference.
fn loop_matrix(rule: &Admm<Rational>, graph: &Graph, curvature: &Interval, memory: bool) -> Result<Columns, Rejection> {
    let (flat, steep) =
        (dynamics::uniform(rule, graph, &curvature.low.0)?, dynamics::uniform(rule, graph, &curvature.high.0)?);
    let (states, nodes) = (flat.len(), graph.nodes());
    let column = |j: usize, sign: i64| {
        let entries = (0..states).map(|i| (i, (&steep[i][j] + &flat[i][j] * ratio(sign, 1)) * ratio(1, 2)));
        entries
            .chain((memory && j < nodes).then(|| (states + j, ratio(sign, 1))))
            .filter(|(_, entry)| !entry.is_zero())
            .collect()
    };
    let unread = vec![Vec::new(); if memory { nodes } else { 0 }];
    Ok((0..states).map(|j| column(j, 1)).chain(unread).chain((0..nodes).map(|j| column(j, -1))).collect())
}

/// P, with its x–x block divided by `divisor`.
pub(super) fn matrix(lyapunov: &Lyapunov, nodes: usize, divisor: &Rational) -> Result<Matrix, Rejection> {
    let size = lyapunov.matrix.len();
    require(
        lyapunov.matrix.iter().enumerate().all(|(i, row)| row.len() == i + 1),
        "the matrix is not a lower triangle",
    )?;
    let divided = &lyapunov.scale.0 / divisor;
    let entry = |i: usize, j: usize| {
        &lyapunov.matrix[i.max(j)][i.min(j)].0 * if i.max(j) < nodes { &divided } else { &lyapunov.scale.0 }
    };
    Ok((0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect())
}

/// The matrix of the inequality's left side.
fn slack(
    rule: &Admm<Rational>,
    graph: &Graph,
    curvature: &Interval,
    p: &Matrix,
    beta: &Rational,
    rate: &Rational,
) -> Result<Matrix, Rejection> {
    require(Rational::ZERO <= *beta && *beta <= rate * rate, "the multiplier must lie between 0 and the rate squared")?;
    let (columns, nodes, states) = (loop_matrix(rule, graph, curvature, !beta.is_zero())?, graph.nodes(), p.len());
    require(columns.len() == states + nodes, "the matrix has another size than the system")?;
    let dot = |column: &[(usize, Rational)], vector: &[Rational]| {
        column.iter().fold(Rational::ZERO, |sum, (i, entry)| sum + entry * &vector[*i])
    };
    let row = |(i, column): (usize, &Vec<(usize, Rational)>)| {
        let image: Vec<Rational> = p.iter().map(|row| dot(column, row)).collect();
        let before = |j: usize| if i.max(j) < states { rate * rate * &p[i][j] } else { Rational::ZERO };
        columns.iter().enumerate().map(|(j, other)| before(j) - dot(other, &image)).collect()
    };
    let mut slack: Matrix = columns.par_iter().enumerate().map(row).collect();
    for x in 0..nodes {
        let (zeta, w) = (states - nodes + x, states + x);
        slack[x][x] -= Rational::ONE;
        slack[w][w] += Rational::ONE;
        for (i, j) in [(x, zeta), (zeta, x), (w, zeta), (zeta, w)] {
            slack[i][j] += beta * ratio(1, 2);
        }
    }
    Ok(slack)
}

fn stable_setup(
    network: &Network,
    setting: &Setting<Rational>,
    curvature: &Interval,
) -> Result<(Graph, Admm<Rational>), Rejection> {
    given::curvature(curvature)?;
    let (graph, rule) = (given::graph(network)?, given::admm(setting)?);
    for part in [Part::EdgeModes, Part::Tracker] {
        require(
            on_circle(&hidden_part(part, &rule, &graph)?, &Rational::ONE)?.inside,
            format!("the radius of {} is not below 1", part.name()),
        )?;
    }
    Ok((graph, rule))
}

fn scope(graph: &Graph, curvature: &Interval) -> String {
    format!(
        "on the certificate's graph (N = {}, E = {}), for all {}-strongly convex, {}-smooth costs in any dimension; \
         the tracker and the edge modes are stable",
        graph.nodes(),
        graph.edge_count(),
        curvature.low,
        curvature.high
    )
}

pub fn guarantee(
    network: &Network,
    setting: &Setting<Rational>,
    curvature: &Interval,
    rate: &Rational,
    lyapunov: &Lyapunov,
) -> Result<Checked, Rejection> {
    require(Interval::new(0, 1).surrounds(rate), "the rate must lie between 0 and 1")?;
    let (graph, rule) = stable_setup(network, setting, curvature)?;
    let p = matrix(lyapunov, graph.nodes(), &Rational::ONE)?;
    require(
        is_positive_definite(&slack(&rule, &graph, curvature, &p, &lyapunov.multiplier.0, rate)?),
        "the matrix inequality does not hold",
    )?;
    require(is_positive_definite(&p), "P is not positive definite")?;
    let statement =
        format!("‖xᵗ − 1x*‖ ≤ C·({rate})ᵗ for {} {}", given::describe(setting, &[]), scope(&graph, curvature));
    Ok(Checked { statement, rests_on: &["The reduced model", "The gradient inequality"] })
}

pub fn max_gamma(
    network: &Network,
    setting: &Setting<Rational>,
    curvature: &Interval,
    intervals: &[StepInterval],
) -> Result<Checked, Rejection> {
    require((1..=200).contains(&intervals.len()), "there must be 1 to 200 intervals")?;
    let (graph, rule) = stable_setup(network, setting, curvature)?;
    let mut start = &Rational::ZERO;
    for StepInterval { end, lyapunov } in intervals {
        require(*start < end.0, "the intervals do not increase")?;
        let at = |gamma: Rational| {
            let (p, mut rule) = (matrix(lyapunov, graph.nodes(), &gamma)?, rule.clone());
            rule.gamma = gamma;
            Ok::<_, Rejection>((slack(&rule, &graph, curvature, &p, &lyapunov.multiplier.0, &Rational::ONE)?, p))
        };
        let ((at_end, p), (at_middle, _)) = (at(end.0.clone())?, at((start + &end.0) * ratio(1, 2))?);
        // The slack is affine in γ, which gives it at the start even if that is 0.
        let at_start: Matrix =
            at_middle.iter().zip(&at_end).map(|(m, e)| m.iter().zip(e).map(|(m, e)| m + m - e).collect()).collect();
        // P only grows as γ falls, so it is enough that it is positive definite at the end.
        let holds = [&at_start, &at_end, &p].into_par_iter().all(is_positive_definite);
        require(holds, format!("the matrix inequality does not hold for γ from {start} to {end}"))?;
        start = &end.0;
    }
    let statement = format!(
        "{} converges linearly for every γ in (0, {start}] {}",
        given::describe(setting, &["gamma"]),
        scope(&graph, curvature)
    );
    Ok(Checked { statement, rests_on: &["The reduced model", "The gradient inequality", "Intervals of γ"] })
}
