//! A mixing method's faulty step, by running its table on combinations of the states.

use super::terms::{FaultyStep, Term};
use crate::algorithms::table::{Row, Table};
use crate::{Costs, Graph, Quadratic, Scalar};
use std::collections::{BTreeMap, BTreeSet};

/// A number in the network: a coefficient for each set of events and each column.
type Value<S> = BTreeMap<(BTreeSet<usize>, usize), S>;

fn column<S: Scalar>(column: usize) -> Value<S> {
    Value::from([((BTreeSet::new(), column), S::int(1))])
}

/// Adds `scale`·`value`, for when `events` all happen.
fn add<S: Scalar>(sum: &mut Value<S>, scale: &S, events: &[usize], value: &Value<S>) {
    for ((own, column), coefficient) in value {
        let entry = sum.entry((own.iter().chain(events).copied().collect(), *column)).or_insert(S::int(0));
        *entry = coefficient.clone() * scale + &*entry;
    }
}

pub(super) fn step<S: Scalar>(
    graph: &Graph,
    costs: &Quadratic<S>,
    table: &Table<S>,
    empty: FaultyStep<S>,
) -> FaultyStep<S> {
    let (n, nodes, arcs, weights) =
        (costs.dimension(), graph.nodes(), 2 * graph.edge_count(), graph.metropolis_weights::<S>());
    let (size, sequence) = (nodes * n, &table.step);
    let (states, message_noise) = (size * sequence.inputs, size * (sequence.inputs + sequence.gradients().count()));
    // By register, then node, then coordinate.
    let mut registers: Vec<Vec<Value<S>>> =
        (0..sequence.inputs).map(|slot| (0..size).map(|k| column(slot * size + k)).collect()).collect();
    let combine = |row: &Row<S>, registers: &[Vec<Value<S>>], k: usize| {
        let mut sum = Value::new();
        row.iter().for_each(|(register, scale)| add(&mut sum, scale, &[], &registers[*register][k]));
        sum
    };
    let (mut gradient_noise, mut noise) = (states.., message_noise..);
    for operation in &sequence.operations {
        let argument: Vec<Value<S>> = (0..size).map(|k| combine(&operation.argument, &registers, k)).collect();
        let result = (0..size).map(|k| {
            let node = k / n;
            let mut sum = if operation.averages {
                argument[k].clone()
            } else {
                gradient_noise.next().map(column).unwrap_or_default()
            };
            if operation.averages {
                for (arc, &j) in graph.arcs(node).zip(graph.neighbours(node)) {
                    let events = [j as usize, nodes + operation.round * arcs + arc];
                    add(&mut sum, &weights[arc], &events, &argument[j as usize * n + k % n]);
                    add(&mut sum, &weights[arc], &events, &noise.next().map(column).unwrap_or_default());
                    add(&mut sum, &-weights[arc].clone(), &events, &argument[k]);
                }
            } else {
                costs.hessians()[k * n..][..n]
                    .iter()
                    .zip(&argument[node * n..])
                    .for_each(|(h, point)| add(&mut sum, h, &[], point));
            }
            sum
        });
        registers.push(result.collect());
    }
    let terms = (0..states).flat_map(|row| {
        let (mut next, awake) = (column(row), [row % size / n]);
        add(&mut next, &S::int(1), &awake, &combine(&sequence.outputs[row / size], &registers, row % size));
        add(&mut next, &S::int(-1), &awake, &column(row));
        next.into_iter().map(move |((events, column), value)| Term {
            row,
            events: events.into_iter().collect(),
            entries: vec![(column, value)],
        })
    });
    FaultyStep { states, message_noise, terms: terms.collect(), ..empty }
}
