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
        without_determined(program, graph, n, outputs)
    }
}

/// The entries of the stored values, but for those that a zero sum determines.
pub(crate) fn without_determined<S: Scalar>(
    program: &Program<S>,
    graph: &Graph,
    n: usize,
    values: Vec<Field<Row<S>>>,
) -> Result<Vec<Row<S>>, Error> {
    let mut states = Vec::new();
    for (slot, value) in values.into_iter().enumerate() {
        let mut entries = value.entries(n * graph.nodes());
        if let Some(weights) = program.zero_sum(slot, graph) {
            if S::IS_EXACT && (0..n).any(|k| !weighted_sum(&entries, &weights, n, k).is_empty()) {
                return Err(Error::Parameter("a conserved sum is not conserved".into()));
            }
            entries.truncate(n * (graph.nodes() - 1));
        }
        states.extend(entries);
    }
    Ok(states)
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
    /// So many of the first points are the nodes' own. Any others are differences of two points,
    /// whose w is that of a difference of gradients.
    pub nodes: usize,
}

/// The t of each node's gradient u = ∇f(v − t·u), which is 0 unless that is implicit. There must be
/// one gradient in the step.
pub(crate) fn implicit_steps<S: Scalar>(
    program: &Program<S>,
    graph: &Graph,
) -> Result<Vec<S>, Error> {
    let gradients: Vec<_> = program.step.gradients().collect();
    let [(_, gradient)] = gradients[..] else {
        return Err(Error::Parameter(
            "a guarantee needs a method with one new gradient in a step".into(),
        ));
    };
    match &gradient.operator {
        Operator::ImplicitGradient(step) => step.at_each(graph.degrees()),
        _ => Ok(vec![S::int(0); graph.nodes()]),
    }
}

/// The gradient u for the argument v, written as h·y + Δ·w, where [h − Δ, h + Δ] has these ends and
/// `w` is a column. With y = v − t·u that is u = (h·v + Δ·w)/(1 + t·h).
pub(crate) fn gradient_in_range<S: Scalar>(
    v: &Row<S>,
    t: &S,
    (low, high): &(S, S),
    w: usize,
) -> Row<S> {
    let h = (high.clone() + low) / &S::int(2);
    let delta = (high.clone() - low) / &S::int(2);
    let divisor = t.clone() * &h + &S::int(1);
    let mut u = v.times(&(h / &divisor));
    u.add(&(delta / &divisor), &unit(w));
    u
}

/// Each node's range of curvature is [h − Δ, h + Δ], and is given by its ends. The program stores
/// nothing on links.
pub fn open_loop<S: Scalar>(
    program: &Program<S>,
    graph: &Graph,
    ranges: &[(S, S)],
) -> Result<OpenLoop<S>, Error> {
    let steps = implicit_steps(program, graph)?;
    let states = States::of(program, graph, 1);
    let first_w = states.count();
    let mut points = Vec::new();
    let next = states.step(program, graph, 1, |_, argument| {
        let mut gradients = Vec::new();
        for (node, v) in argument.entries(graph.nodes()).into_iter().enumerate() {
            let u = gradient_in_range(&v, &steps[node], &ranges[node], first_w + node);
            let mut y = v;
            y.add(&-steps[node].clone(), &u);
            points.push(y);
            gradients.push(u);
        }
        Ok(Field(gradients))
    })?;
    Ok(OpenLoop {
        next,
        points,
        nodes: graph.nodes(),
    })
}
