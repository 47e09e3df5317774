//! The same step in other stored values.

use super::table::{Operation, Row, Sequence, Table};
use crate::Rational;
use crate::elimination::{column, null_space};
use std::collections::BTreeMap;

pub(crate) fn unit(register: usize) -> Row<Rational> {
    vec![(register, Rational::ONE)]
}

pub(crate) fn sparse(entries: &[Rational]) -> Row<Rational> {
    entries.iter().cloned().enumerate().filter(|(_, entry)| !entry.is_zero()).collect()
}

pub(crate) fn dense(row: &Row<Rational>, width: usize) -> Vec<Rational> {
    let mut entries = vec![Rational::ZERO; width];
    for (register, coefficient) in row {
        entries[*register] += coefficient;
    }
    entries
}

/// Σ scale·row.
pub(crate) fn sum<'a>(terms: impl IntoIterator<Item = (&'a Rational, &'a Row<Rational>)>) -> Row<Rational> {
    let mut total = BTreeMap::<usize, Rational>::new();
    for (scale, row) in terms {
        for (register, coefficient) in row {
            *total.entry(*register).or_default() += coefficient * scale;
        }
    }
    total.into_iter().filter(|(_, coefficient)| !coefficient.is_zero()).collect()
}

/// The row with each register replaced by a row.
pub(crate) fn substitute(row: &Row<Rational>, registers: &[Row<Rational>]) -> Row<Rational> {
    sum(row.iter().map(|(register, coefficient)| (coefficient, &registers[*register])))
}

impl Sequence<Rational> {
    /// A sequence without operations or outputs yet.
    pub(crate) fn on(inputs: usize) -> Self {
        Self { inputs, operations: Vec::new(), outputs: Vec::new() }
    }

    /// The register that holds the result of an operation. The same one is never done twice.
    pub(crate) fn result(&mut self, averages: bool, argument: Row<Rational>) -> usize {
        let operation = Operation { averages, round: self.rounds_before(&argument), argument };
        let known = self.operations.iter().position(|other| *other == operation);
        if known.is_none() {
            self.operations.push(operation);
        }
        self.inputs + known.unwrap_or(self.operations.len() - 1)
    }

    /// How many rounds of messages must pass before a row is known.
    pub(crate) fn rounds_before(&self, row: &Row<Rational>) -> usize {
        let needed = row.iter().filter_map(|(register, _)| self.operations.get(register.checked_sub(self.inputs)?));
        needed.map(|operation| operation.round + usize::from(operation.averages)).max().unwrap_or(0)
    }

    /// Replaces each register by a row, wherever it is read.
    pub(crate) fn substitute(&mut self, registers: &[Row<Rational>]) {
        for row in self.operations.iter_mut().map(|operation| &mut operation.argument).chain(&mut self.outputs) {
            *row = substitute(row, registers);
        }
    }
}

impl Table<Rational> {
    /// Stores the combinations `new` of the present values, which in turn are the combinations `old` of those.
    pub(crate) fn in_values(mut self, new: &[Row<Rational>], old: &[Row<Rational>]) -> Self {
        let results = (0..self.step.operations.len()).map(|index| unit(new.len() + index));
        self.step.substitute(&old.iter().cloned().chain(results).collect::<Vec<_>>());
        self.step.inputs = new.len();
        for sequence in std::iter::once(&mut self.step).chain(&mut self.start) {
            sequence.outputs = new.iter().map(|value| substitute(value, &sequence.outputs)).collect();
        }
        Self { conserved: Vec::new(), ..self }
    }

    /// Stores last, and marks as conserved, the combinations of the values that annul all these changes of the mean.
    pub(crate) fn with_sums_last(self, changes: Vec<Vec<Rational>>) -> Self {
        let stored = self.step.inputs;
        let mut sums = null_space(changes, stored);
        // x stays the first stored value. If its own sum is conserved, the method cannot converge.
        sums.retain(|(place, _)| *place > 0);
        let kept: Vec<usize> = (0..stored).filter(|slot| sums.iter().all(|(place, _)| place != slot)).collect();
        let mut new: Vec<_> = kept.iter().map(|&slot| unit(slot)).collect();
        let mut old = vec![Row::new(); stored];
        for (position, &slot) in kept.iter().enumerate() {
            old[slot] = unit(position);
        }
        for (place, weights) in &sums {
            let others: Vec<Rational> = kept.iter().map(|&slot| -&weights[slot]).collect();
            old[*place] = [sparse(&others), unit(new.len())].concat();
            new.push(sparse(weights));
        }
        Self { conserved: (kept.len()..stored).collect(), ..self.in_values(&new, &old) }
    }

    /// Finds the sums that no step changes, whatever the state and the gradients, and stores them last.
    pub(crate) fn with_conserved_sums_last(self) -> Self {
        // Summed over the nodes, an average is its argument.
        let mut change = self.step.in_mode(&Rational::ONE);
        change.truncate(self.step.inputs);
        for (slot, row) in change.iter_mut().enumerate() {
            row[slot] -= Rational::ONE;
        }
        let changes = (0..change[0].len()).map(|cause| column(&change, cause)).collect();
        self.with_sums_last(changes)
    }
}
