//! A mixing method as coefficients: the one form from which it is analysed and certified.

use crate::{Rational, Scalar};

/// A linear combination: the nonzero coefficients, each with the number of its register.
pub type Row<S> = Vec<(usize, S)>;

/// The combination of these registers.
#[inline]
pub fn value_of<S: Scalar>(row: &Row<S>, registers: &[S]) -> S {
    row.iter().fold(S::int(0), |sum, (k, coefficient)| registers[*k].clone() * coefficient + &sum)
}

/// A gradient or an average, of a combination of earlier registers.
#[derive(Debug, Clone, PartialEq)]
pub struct Operation<S> {
    /// Whether it is an average over the neighbours. If not, it is a gradient.
    pub averages: bool,
    /// The message, or the point of the gradient.
    pub argument: Row<S>,
    /// How many rounds of messages must come before it.
    pub round: usize,
}

/// The registers are the inputs, and then the result of each operation.
#[derive(Debug, Clone, PartialEq)]
pub struct Sequence<S> {
    /// The number of inputs.
    pub inputs: usize,
    /// In an order in which they can run.
    pub operations: Vec<Operation<S>>,
    /// The stored numbers afterwards, x first.
    pub outputs: Vec<Row<S>>,
}

/// The rule of one node for one coordinate.
#[derive(Debug, Clone, PartialEq)]
pub struct Table<S> {
    /// Its inputs are the stored numbers.
    pub step: Sequence<S>,
    /// The outputs of the first step, if they may differ.
    pub first: Option<Vec<Row<S>>>,
    /// Sets the stored numbers before the first step. Its one input is the number 1.
    pub start: Option<Sequence<S>>,
    /// The stored numbers whose sums over the nodes never change on a perfect network.
    pub conserved: Vec<usize>,
}

impl<S: Scalar> Sequence<S> {
    /// The number of registers.
    pub fn registers(&self) -> usize {
        self.inputs + self.operations.len()
    }

    /// Each operation, with the register of its result.
    pub fn numbered(&self) -> impl Iterator<Item = (usize, &Operation<S>)> + Clone {
        (self.inputs..).zip(&self.operations)
    }

    /// The averages, with their registers.
    pub fn averages(&self) -> impl Iterator<Item = (usize, &Operation<S>)> + Clone {
        self.numbered().filter(|(_, operation)| operation.averages)
    }

    /// The gradients, with their registers.
    pub fn gradients(&self) -> impl Iterator<Item = (usize, &Operation<S>)> + Clone {
        self.numbered().filter(|(_, operation)| !operation.averages)
    }

    /// The rounds of messages.
    pub fn rounds(&self) -> usize {
        self.averages().map(|(_, operation)| operation.round + 1).max().unwrap_or(0)
    }

    /// The step along an eigenvector of W with the eigenvalue `w`: the outputs, then the points of
    /// the gradients, as dense rows over the inputs and then the gradients.
    pub fn in_mode(&self, w: &S) -> Vec<Vec<S>> {
        let width = self.inputs + self.gradients().count();
        let unit = |k: usize| (0..width).map(|j| S::int(i32::from(j == k))).collect::<Vec<S>>();
        let combine = |row: &Row<S>, registers: &[Vec<S>]| -> Vec<S> {
            (0..width).map(|j| row.iter().fold(S::int(0), |sum, (k, c)| registers[*k][j].clone() * c + &sum)).collect()
        };
        let (mut registers, mut points): (Vec<_>, _) = ((0..self.inputs).map(unit).collect(), Vec::new());
        for operation in &self.operations {
            let argument = combine(&operation.argument, &registers);
            if operation.averages {
                registers.push(argument.into_iter().map(|entry| entry * w).collect());
            } else {
                registers.push(unit(self.inputs + points.len()));
                points.push(argument);
            }
        }
        self.outputs.iter().map(|row| combine(row, &registers)).chain(points).collect()
    }
}

impl Table<Rational> {
    /// With each coefficient rounded to the nearest of another kind of number.
    pub fn rounded<S: Scalar>(&self) -> Table<S> {
        let row = |row: &Row<Rational>| row.iter().map(|(k, c)| (*k, S::from_exact(c))).collect::<Row<S>>();
        let operation = |old: &Operation<Rational>| Operation {
            averages: old.averages,
            argument: row(&old.argument),
            round: old.round,
        };
        let sequence = |old: &Sequence<Rational>| Sequence {
            inputs: old.inputs,
            operations: old.operations.iter().map(operation).collect(),
            outputs: old.outputs.iter().map(row).collect(),
        };
        Table {
            step: sequence(&self.step),
            first: self.first.as_ref().map(|rows| rows.iter().map(row).collect()),
            start: self.start.as_ref().map(sequence),
            conserved: self.conserved.clone(),
        }
    }
}
