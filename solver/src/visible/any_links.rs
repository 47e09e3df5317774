//! What each node can leave out by itself, whatever its averages and gradients turn out to be.
//!
//! That holds when messages are lost, nodes sleep or the links change.

use crate::Rational;
use crate::algorithms::rewrite::{dense, sparse, substitute, unit};
use crate::algorithms::table::{Row, Sequence, Table};
use crate::elimination::{Span, column, dot};

fn dense_outputs(sequence: &Sequence<Rational>) -> Vec<Vec<Rational>> {
    sequence.outputs.iter().map(|row| dense(row, sequence.registers())).collect()
}

/// Without the combinations that are zero at the start, and stay so.
fn without_the_unmoved(table: Table<Rational>) -> Table<Rational> {
    let stored = table.step.inputs;
    let next = dense_outputs(&table.step);
    let mut drivers: Vec<_> = (stored..table.step.registers()).map(|result| column(&next, result)).collect();
    if let Some(start) = &table.start {
        let first = dense_outputs(start);
        drivers.extend((0..start.registers()).map(|register| column(&first, register)));
    }
    let moved = Span::invariant(drivers, |state| vec![next.iter().map(|row| dot(row, state)).collect()]);
    // x stays the first stored value, even if nothing moves it.
    if moved.pivots.first() != Some(&0) {
        return table;
    }
    let new: Vec<_> = moved.pivots.iter().map(|&slot| unit(slot)).collect();
    let old: Vec<_> = (0..stored).map(|slot| sparse(&column(&moved.basis, slot))).collect();
    table.in_values(&new, &old)
}

/// Which operations these rows need, directly or through others.
fn needed(step: &Sequence<Rational>, rows: &[Row<Rational>]) -> Vec<bool> {
    let mut is_read = vec![false; step.registers()];
    for (register, _) in rows.iter().flatten() {
        is_read[*register] = true;
    }
    for (index, operation) in step.operations.iter().enumerate().rev() {
        if is_read[step.inputs + index] {
            for (register, _) in &operation.argument {
                is_read[*register] = true;
            }
        }
    }
    is_read.split_off(step.inputs)
}

/// Without the combinations on which no later x depends.
fn without_the_unseen(table: Table<Rational>) -> Table<Rational> {
    let step = &table.step;
    let stored_part = |row: &Row<Rational>| dense(row, step.registers())[..step.inputs].to_vec();
    let seen = Span::invariant(vec![stored_part(&unit(0))], |value| {
        let next = [substitute(&sparse(value), &step.outputs)];
        let operations = step.operations.iter().zip(needed(step, &next)).filter(|(_, is_needed)| *is_needed);
        operations.map(|(operation, _)| &operation.argument).chain(&next).map(stored_part).collect()
    });
    let new: Vec<_> = seen.basis.iter().map(|value| sparse(value)).collect();
    let mut old = vec![Row::new(); step.inputs];
    for (position, &slot) in seen.pivots.iter().enumerate() {
        old[slot] = unit(position);
    }
    table.in_values(&new, &old)
}

fn drop_unread_operations(step: &mut Sequence<Rational>) {
    let is_needed = needed(step, &step.outputs);
    let mut registers: Vec<_> = (0..step.inputs).map(unit).collect();
    for (operation, is_needed) in std::mem::take(&mut step.operations).into_iter().zip(is_needed) {
        registers.push(if is_needed { unit(step.registers()) } else { Row::new() });
        step.operations.extend(is_needed.then_some(operation));
    }
    step.substitute(&registers);
}

/// A table that gives the same x on any links, with as few stored values as that allows.
pub(super) fn reduced(table: &Table<Rational>) -> Table<Rational> {
    let mut reduced = without_the_unseen(without_the_unmoved(table.clone()));
    if reduced.step.inputs == table.step.inputs {
        return table.clone();
    }
    drop_unread_operations(&mut reduced.step);
    reduced.with_conserved_sums_last()
}
