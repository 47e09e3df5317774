//! The interface of methods that average their neighbours' messages.

use super::table::{Operation, Row, Sequence, Table, value_of};
use crate::Scalar;

/// How many numbers a [`Mixing`] method keeps and sends for each coordinate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    /// Numbers kept from step to step. The first is the estimate x.
    pub stored: usize,
    /// Numbers sent to each neighbour in a step.
    pub sent: usize,
    /// The stored numbers whose sums over the nodes never change, and start at zero. Each gives
    /// the iteration an eigenvalue at 1, which the analysis removes by this declaration.
    pub conserved: &'static [usize],
}

/// The rule of one node for one coordinate. It must be linear in its arguments.
///
/// In a step a node takes its gradient at [`Self::query`], broadcasts [`Self::send`], and is
/// given the Metropolis average W of its own and its neighbours' messages. In place of a lost
/// message the average takes the node's own.
pub trait Mixing<S>: Send + Sync {
    /// The sizes of `state` and `message`.
    fn shape(&self) -> Shape;

    /// The point at which the gradient is taken.
    fn query(&self, state: &[S]) -> S;

    /// Writes the message for all neighbours.
    fn send(&self, state: &[S], gradient: &S, message: &mut [S]);

    /// Advances the state, given the averaged messages.
    fn update(&self, state: &mut [S], gradient: &S, mixed: &[S]);

    /// The first step, for a method that starts differently.
    fn start(&self, state: &mut [S], gradient: &S, mixed: &[S]) {
        self.update(state, gradient, mixed);
    }

    /// A rule that was derived from equations is run from this, since it may need several rounds.
    #[doc(hidden)]
    fn as_table(&self) -> Option<&Table<S>> {
        None
    }
}

/// Any rule as a table. A rule is linear, so its coefficients are its answers to unit inputs.
pub fn table_of<S: Scalar>(rule: &dyn Mixing<S>) -> Table<S> {
    if let Some(table) = rule.as_table() {
        return table.clone();
    }
    let Shape { stored, sent, conserved } = rule.shape();
    let count = stored + 1 + sent;
    let probe = |outputs: usize, answer: &dyn Fn(&[S], &mut [S])| {
        let mut rows = vec![Row::new(); outputs];
        for input in 0..count {
            let (mut unit, mut result) = (vec![S::int(0); count], vec![S::int(0); outputs]);
            unit[input] = S::int(1);
            answer(&unit, &mut result);
            rows.iter_mut().zip(result).filter(|(_, c)| *c != S::int(0)).for_each(|(row, c)| row.push((input, c)));
        }
        rows
    };
    let advance = |first: bool| {
        probe(stored, &|unit, out| {
            out.clone_from_slice(&unit[..stored]);
            let (gradient, mixed) = (&unit[stored], &unit[stored + 1..]);
            if first { rule.start(out, gradient, mixed) } else { rule.update(out, gradient, mixed) }
        })
    };
    let operation = |averages| move |argument| Operation { averages, argument, round: 0 };
    let query = probe(1, &|unit, out| out[0] = rule.query(&unit[..stored])).into_iter().map(operation(false));
    let messages = probe(sent, &|unit, out| rule.send(&unit[..stored], &unit[stored], out));
    let operations = query.chain(messages.into_iter().map(operation(true))).collect();
    Table {
        step: Sequence { inputs: stored, operations, outputs: advance(false) },
        first: Some(advance(true)),
        start: None,
        conserved: conserved.to_vec(),
    }
}

impl<S: Scalar> Table<S> {
    /// The registers of a step in which an average that is not in `mixed` is the node's own message.
    fn registers(&self, state: &[S], gradient: &S, mixed: &[S]) -> Vec<S> {
        let (mut registers, mut mixed) = (state.to_vec(), mixed.iter().cloned());
        for operation in &self.step.operations {
            let own = value_of(&operation.argument, &registers);
            registers.push(if operation.averages { mixed.next().unwrap_or(own) } else { gradient.clone() });
        }
        registers
    }
}

/// What depends on an earlier round is answered as for a node without neighbours.
impl<S: Scalar> Mixing<S> for Table<S> {
    fn shape(&self) -> Shape {
        static SLOTS: std::sync::LazyLock<[usize; 64]> = std::sync::LazyLock::new(|| std::array::from_fn(|k| k));
        let stored = self.step.inputs;
        Shape { stored, sent: self.step.averages().count(), conserved: &SLOTS[stored - self.conserved.len()..stored] }
    }

    fn query(&self, state: &[S]) -> S {
        let registers = self.registers(state, &S::int(0), &[]);
        self.step.gradients().next().map_or(state[0].clone(), |(_, first)| value_of(&first.argument, &registers))
    }

    fn send(&self, state: &[S], gradient: &S, message: &mut [S]) {
        let registers = self.registers(state, gradient, &[]);
        message.iter_mut().zip(self.step.averages()).for_each(|(number, (k, _))| *number = registers[k].clone());
    }

    fn update(&self, state: &mut [S], gradient: &S, mixed: &[S]) {
        let registers = self.registers(state, gradient, mixed);
        state.iter_mut().zip(&self.step.outputs).for_each(|(number, row)| *number = value_of(row, &registers));
    }

    fn as_table(&self) -> Option<&Table<S>> {
        Some(self)
    }
}
