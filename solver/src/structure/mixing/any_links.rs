//! What each node can leave out by itself, whatever its averages and gradients turn out to be.
//!
//! That holds when messages are lost, nodes sleep or the links change.

use crate::Rational;
use crate::elimination::{Span, column, dot};
use crate::program::row::{dense, sparse, substitute, unit};
use crate::program::{Program, Row, Sequence};

fn dense_outputs(sequence: &Sequence<Rational>) -> Vec<Vec<Rational>> {
    sequence
        .outputs
        .iter()
        .map(|row| dense(row, sequence.registers()))
        .collect()
}

/// Without the combinations that are zero at the start, and stay so.
fn without_the_unmoved(program: Program<Rational>) -> Program<Rational> {
    let stored = program.stored();
    let next = dense_outputs(&program.step);
    let mut drivers: Vec<_> = (stored..program.step.registers())
        .map(|result| column(&next, result))
        .collect();
    if let Some(start) = &program.start {
        let first = dense_outputs(start);
        drivers.extend((0..start.registers()).map(|register| column(&first, register)));
    }
    let moved = Span::invariant(drivers, |state| {
        vec![next.iter().map(|row| dot(row, state)).collect()]
    });
    // x stays the first stored value, even if nothing moves it.
    if moved.pivots.first() != Some(&0) {
        return program;
    }
    program.restricted_to(&moved)
}

/// Without the combinations on which no later x depends.
fn without_the_unseen(program: Program<Rational>) -> Program<Rational> {
    let step = &program.step;
    let stored_part =
        |row: &Row<Rational>| dense(row, step.registers())[..step.inputs.len()].to_vec();
    let seen = Span::invariant(vec![stored_part(&unit(0))], |value| {
        let next = [substitute(&sparse(value), &step.outputs)];
        let operations = step
            .operations
            .iter()
            .zip(step.needed(&next))
            .filter(|(_, is_needed)| *is_needed);
        operations
            .map(|(operation, _)| &operation.argument)
            .chain(&next)
            .map(stored_part)
            .collect()
    });
    program.keeping(&seen)
}

/// A program that gives the same x on any links, with as few stored values as that allows.
pub(super) fn reduced(program: &Program<Rational>) -> Program<Rational> {
    let mut reduced = without_the_unseen(without_the_unmoved(program.clone()));
    if reduced.stored() == program.stored() {
        return program.clone();
    }
    reduced.step.drop_unread_operations();
    reduced.with_conserved_sums_last()
}
