//! Guarantees for all c-strongly convex, L-smooth costs on one graph, from a matrix inequality.
//!
//! With the gradients at the points y written as h·y + Δ·w about the optimum, the error obeys
//! ξ⁺ = Aξ + Bw, where ξ ends with ζ, the last y − w, unless β = 0. The inequality is
//!
//! ```text
//! r²·ξᵀPξ − ξ⁺ᵀPξ⁺ − Σ weight·(y² − w² − β(y + w)ζ) > 0      for all (ξ, w) ≠ 0.
//! ```

use super::boxes::stable_tracker;
use super::radii::{hidden_part, on_circle};
use crate::certificate::{Cut, Lyapunov, Network, Part, StepInterval};
use crate::exact::congruence::congruence;
use crate::exact::definite::is_positive_definite;
use crate::exact::{Interval, Matrix, Rational, ratio};
use crate::verdict::{Checked, Rejection, require};
use crate::wording;
use crate::{dynamics, given};
use a2dmm_solver::algorithms::{Admm, Method};
use a2dmm_solver::internal::Links;
use a2dmm_solver::{Graph, Setting};
use rayon::prelude::*;

/// A graph, with a range of curvature at each node.
pub struct Class<'a> {
    graph: Graph,
    curvature: &'a Interval,
    ranges: Vec<Interval>,
}

impl<'a> Class<'a> {
    pub fn new(network: &Network, curvature: &'a Interval, own: Option<&[Interval]>) -> Result<Self, Rejection> {
        let graph = given::graph(network)?;
        let ranges = own.map_or_else(|| vec![curvature.clone(); graph.nodes()], Into::into);
        ranges.iter().try_for_each(given::curvature)?;
        require(
            ranges.len() == graph.nodes() && ranges.iter().all(|range| curvature.covers(range)),
            "each node needs one range, within the whole",
        )?;
        Ok(Self { graph, curvature, ranges })
    }

    fn scope(&self) -> String {
        let own = if self.ranges.iter().all(|range| range == self.curvature) {
            ""
        } else {
            " whose curvature at each node lies in the certificate's range for that node"
        };
        let (nodes, edges, c, l) =
            (self.graph.nodes(), self.graph.edge_count(), &self.curvature.low, &self.curvature.high);
        format!(
            "on the certificate's graph (N = {nodes}, E = {edges}), for all {c}-strongly convex, {l}-smooth costs in any dimension{own}, {}",
            wording::PERFECT_NETWORK
        )
    }

    fn check_hidden_parts(&self, rule: &Admm<Rational>, tracker: Option<&[Cut]>) -> Result<(), Rejection> {
        if let Some(subdivision) = tracker {
            return stable_tracker(
                rule,
                &Interval::new(self.graph.degree_range().0, self.graph.degree_range().1),
                subdivision,
            );
        }
        [Part::EdgeModes, Part::Tracker].into_iter().try_for_each(|part| {
            require(
                on_circle(&hidden_part(part, rule, &self.graph)?, &Rational::ONE)?.inside,
                format!("the radius of {} is not below 1", part.name()),
            )
        })
    }
}

const HIDDEN: &str = "; the tracker and the edge modes are stable";

/// P, with its x–x block divided by `divisor`.
pub fn matrix(lyapunov: &Lyapunov, nodes: usize, divisor: &Rational) -> Result<Matrix, Rejection> {
    let (mut p, divided) = (given::symmetric(&lyapunov.matrix, lyapunov.matrix.len())?, &lyapunov.scale.0 / divisor);
    for (i, row) in p.iter_mut().enumerate() {
        row.iter_mut()
            .enumerate()
            .for_each(|(j, entry)| *entry *= if i.max(j) < nodes { &divided } else { &lyapunov.scale.0 });
    }
    Ok(p)
}

fn nonzero(entries: impl Iterator<Item = Rational>) -> Vec<(usize, Rational)> {
    entries.enumerate().filter(|(_, entry)| !entry.is_zero()).collect()
}

/// The lower triangle of the inequality's left side.
fn slack(
    class: &Class,
    setting: &Setting<Rational>,
    p: &Matrix,
    lyapunov: &Lyapunov,
    rate: &Rational,
) -> Result<Matrix, Rejection> {
    let (beta, nodes, states) = (&lyapunov.multiplier.0, class.graph.nodes(), p.len());
    require(Rational::ZERO <= *beta && *beta <= rate * rate, "the multiplier must lie between 0 and the rate squared")?;
    let weights: Vec<Rational> = lyapunov
        .weights
        .as_ref()
        .map_or(vec![Rational::ONE; nodes], |all| all.iter().map(|weight| weight.0.clone()).collect());
    require(
        weights.len() == nodes && weights.iter().all(|weight| *weight > Rational::ZERO),
        "each node needs one positive weight",
    )?;
    let step = dynamics::open_loop(setting, &class.graph, &class.ranges)?;
    let (own, memory) = (step.len() - nodes, if beta.is_zero() { 0 } else { nodes });
    require(states == own + memory, "the matrix has another size than the system")?;
    // The rows after ξ⁺ give y, which does not depend on w. Less w, they give ζ⁺.
    let column = |j: usize| {
        nonzero(step[..states].iter().map(|row| row[j].clone()))
            .into_iter()
            .chain((memory > 0 && j >= own).then_some((j, Rational::NEG_ONE)))
    };
    let columns: Vec<Vec<_>> = (0..own)
        .map(|j| column(j).collect())
        .chain(vec![Vec::new(); memory])
        .chain((own..own + nodes).map(|j| column(j).collect()))
        .collect();
    let mut slack = congruence(p, &columns);
    slack.par_iter_mut().enumerate().for_each(|(i, row)| {
        row.iter_mut()
            .enumerate()
            .for_each(|(j, entry)| *entry = if i < states { rate * rate * &p[i][j] - &*entry } else { -&*entry });
    });
    for (node, weight) in weights.iter().enumerate() {
        let (y, zeta, w) = (nonzero(step[own + node].iter().cloned()), own + node, states + node);
        for (k, (i, a)) in y.iter().enumerate() {
            y[..=k].iter().for_each(|(j, b)| slack[*i][*j] -= weight * a * b);
        }
        slack[w][w] += weight;
        for (other, a) in y.into_iter().chain([(w, Rational::ONE)]).filter(|_| memory > 0) {
            slack[other.max(zeta)][other.min(zeta)] += weight * a * beta * ratio(1, 2);
        }
    }
    Ok(slack)
}

pub fn guarantee(
    class: &Class,
    setting: &Setting<Rational>,
    rate: &Rational,
    lyapunov: &Lyapunov,
    tracker: Option<&[Cut]>,
) -> Result<Checked, Rejection> {
    given::rate(rate, &lyapunov.multiplier.0)?;
    if let Method::Mixing(_) = setting.method() {
        given::exact_method(setting, Some(&class.graph), Links::Fixed)?;
    }
    let p = matrix(lyapunov, class.graph.nodes(), &Rational::ONE)?;
    let slack = slack(class, setting, &p, lyapunov, rate)?;
    let (falls, is_positive) = rayon::join(|| is_positive_definite(&slack), || is_positive_definite(&p));
    require(falls, "the matrix inequality does not hold")?;
    require(is_positive, "P is not positive definite")?;
    let (hidden, rests_on): (_, &[&str]) = match (setting.method(), tracker) {
        (Method::Mixing(_), _) => {
            (wording::unseen(setting), &["What x sees", "Where a method rests", "The gradient inequality"])
        }
        (Method::Admm(rule), _) => {
            class.check_hidden_parts(&rule, tracker)?;
            let steps = &["The reduced model", "The gradient inequality", "The Rayleigh quotient", "The root at 1"];
            (HIDDEN, &steps[..if tracker.is_some() { 4 } else { 2 }])
        }
    };
    let statement = format!(
        "‖xᵗ − 1x*‖ ≤ C·({rate})ᵗ for {}, {}, {}{hidden}",
        wording::method_with_weights(setting),
        wording::start(setting),
        class.scope()
    );
    Ok(Checked::new(statement, rests_on))
}

pub fn max_gamma(class: &Class, setting: &Setting<Rational>, intervals: &[StepInterval]) -> Result<Checked, Rejection> {
    require((1..=200).contains(&intervals.len()), "there must be 1 to 200 intervals")?;
    class.check_hidden_parts(&given::admm(setting)?, None)?;
    let mut start = &Rational::ZERO;
    for StepInterval { end, lyapunov } in intervals {
        require(*start < end.0, "the intervals do not increase")?;
        let at = |gamma: Rational| {
            let p = matrix(lyapunov, class.graph.nodes(), &gamma)?;
            let setting = setting.clone().with("gamma", gamma).map_err(|error| error.to_string())?;
            Ok::<_, Rejection>((slack(class, &setting, &p, lyapunov, &Rational::ONE)?, p))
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
        "{} converges linearly to the optimum for every γ in (0, {start}], from every start, {}{HIDDEN}",
        wording::method(setting, &["gamma"]),
        class.scope()
    );
    Ok(Checked::new(statement, &["The reduced model", "The gradient inequality", "Intervals of γ"]))
}
