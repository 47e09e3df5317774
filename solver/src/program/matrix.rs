//! The matrix of a step on a perfect network: the evaluator, run on linear forms.
//!
//! The states are the stored values, one after the other, each node by node. Where a sum over the
//! nodes stays zero, the last node's entries are no states, since the others determine them. That
//! removes the eigenvalues at 1.

use super::evaluate::{Field, Linear};
use super::on_graph::{OnGraph, Perfect};
use super::operator::Operator;
use super::quadratic::gradient_slopes;
use super::row::{Row, unit};
use super::sequence::Program;
use crate::{Error, Graph, Scalar};

/// The entries of each stored value, as forms over the states.
struct States<S> {
    values: Vec<Field<Row<S>>>,
    /// For each stored value, how many of its entries are states.
    free: Vec<usize>,
}

/// The weighted sum over the nodes of one coordinate.
fn weighted_sum<S: Scalar>(
    entries: &[Row<S>],
    weights: &[i32],
    n: usize,
    coordinate: usize,
) -> Row<S> {
    let mut sum = Row::new();
    for (entry, &weight) in entries.iter().skip(coordinate).step_by(n).zip(weights) {
        sum.add(&S::int(weight), entry);
    }
    sum
}

impl<S: Scalar> States<S> {
    fn of(program: &Program<S>, graph: &Graph, n: usize) -> Self {
        let mut states = Self {
            values: Vec::new(),
            free: Vec::new(),
        };
        for slot in 0..program.stored() {
            let zero_sum = program.zero_sum(slot, graph);
            let free = n * (graph.nodes() - usize::from(zero_sum.is_some()));
            let first = states.count();
            let mut entries: Vec<Row<S>> = (first..first + free).map(unit).collect();
            if let Some(weights) = zero_sum {
                // The weights are ±1, so dividing by the last is multiplying by it.
                let factor = S::int(-weights[graph.nodes() - 1]);
                let last: Vec<_> = (0..n)
                    .map(|k| weighted_sum(&entries, &weights, n, k).times(&factor))
                    .collect();
                entries.extend(last);
            }
            states.values.push(Field(entries));
            states.free.push(free);
        }
        states
    }

    fn count(&self) -> usize {
        self.free.iter().sum()
    }

    /// Each next state. `gradient` gives the result of each gradient from its argument.
    fn step(
        self,
        program: &Program<S>,
        graph: &Graph,
        n: usize,
        mut gradient: impl FnMut(&Operator, Field<Row<S>>) -> Result<Field<Row<S>>, Error>,
    ) -> Result<Vec<Row<S>>, Error> {
        let on_graph = OnGraph::new(graph, n);
        let outputs = program
            .step
            .try_evaluate(self.values, |operation, argument| {
                if operation.operator.is_gradient() {
                    gradient(&operation.operator, argument)
                } else {
                    on_graph.apply(operation, argument, &mut Perfect)
                }
            })?;
        let mut next = Vec::new();
        for (slot, (output, free)) in outputs.into_iter().zip(self.free).enumerate() {
            let mut entries = output.entries(n * graph.nodes());
            if S::IS_EXACT
                && let Some(weights) = program.zero_sum(slot, graph)
                && (0..n).any(|k| !weighted_sum(&entries, &weights, n, k).is_empty())
            {
                return Err(Error::Parameter("a conserved sum is not conserved".into()));
            }
            entries.truncate(free);
            next.extend(entries);
        }
        Ok(next)
    }
}

/// The rows of A in ξ⁺ = Aξ, on quadratic costs of n variables. The program stores nothing on
/// links.
pub fn closed_loop<S: Scalar>(
    program: &Program<S>,
    graph: &Graph,
    hessians: &[S],
    n: usize,
) -> Result<Vec<Row<S>>, Error> {
    States::of(program, graph, n).step(program, graph, n, |gradient, argument| {
        Ok(argument.times_blocks(&gradient_slopes(gradient, hessians, n, graph.degrees())?, n))
    })
}

/// A step for n = 1, with each node's gradient at its point y written as h·y + Δ·w. The forms are
/// over the states ξ, and then over w.
pub struct OpenLoop<S> {
    /// ξ⁺.
    pub next: Vec<Row<S>>,
    /// y. It depends on w only if the gradient is implicit.
    pub points: Vec<Row<S>>,
}

/// Each node's range of curvature is [h − Δ, h + Δ], and is given by its ends. The program stores
/// nothing on links.
pub fn open_loop<S: Scalar>(
    program: &Program<S>,
    graph: &Graph,
    ranges: &[(S, S)],
) -> Result<OpenLoop<S>, Error> {
    if program.step.gradients().count() != 1 {
        return Err(Error::Parameter(
            "a guarantee needs a method with one new gradient in a step".into(),
        ));
    }
    let states = States::of(program, graph, 1);
    let first_w = states.count();
    let mut points = Vec::new();
    let next = states.step(program, graph, 1, |gradient, argument| {
        let mut gradients = Vec::new();
        for (node, (v, (low, high))) in argument
            .entries(graph.nodes())
            .into_iter()
            .zip(ranges)
            .enumerate()
        {
            let t = match gradient {
                Operator::ImplicitGradient(step) => step.at(graph.degree(node))?,
                _ => S::int(0),
            };
            let h = (high.clone() + low) / &S::int(2);
            let delta = (high.clone() - low) / &S::int(2);
            // u = h·y + Δ·w and y = v − t·u give u = (h·v + Δ·w)/(1 + t·h).
            let divisor = t.clone() * &h + &S::int(1);
            let mut u = v.times(&(h / &divisor));
            u.add(&(delta / &divisor), &unit(first_w + node));
            let mut y = v;
            y.add(&-t, &u);
            points.push(y);
            gradients.push(u);
        }
        Ok(Field(gradients))
    })?;
    Ok(OpenLoop { next, points })
}
