//! The evaluator: runs a sequence on values of any kind.

use super::row::{Row, unit};
use super::sequence::{Operation, Sequence};
use crate::Scalar;
use crate::abandon::checkpoint;
use std::convert::Infallible;

/// What a register can hold: anything that can be added and scaled. Its default is zero.
pub trait Linear<S>: Clone + Default {
    /// Adds `factor`·`other`.
    fn add(&mut self, factor: &S, other: &Self);

    /// `factor`·`self`.
    fn times(&self, factor: &S) -> Self {
        let mut product = Self::default();
        product.add(factor, self);
        product
    }

    /// The combination of these values.
    fn combination(weights: &Row<S>, values: &[Self]) -> Self {
        let mut sum = Self::default();
        for (index, weight) in weights {
            sum.add(weight, &values[*index]);
        }
        sum
    }
}

/// A linear form.
impl<S: Scalar> Linear<S> for Row<S> {
    fn add(&mut self, factor: &S, other: &Self) {
        let room = Vec::with_capacity(self.len() + other.len());
        let mut own = std::mem::replace(self, room).into_iter().peekable();
        for (column, coefficient) in other {
            self.extend(std::iter::from_fn(|| {
                own.next_if(|(earlier, _)| earlier < column)
            }));
            let mut sum = coefficient.clone() * factor;
            if let Some((_, present)) = own.next_if(|(same, _)| same == column) {
                sum = sum + &present;
            }
            if sum != S::int(0) {
                self.push((*column, sum));
            }
        }
        self.extend(own);
    }
}

/// One entry for each node or arc, and for each coordinate there. Entries past its end are zero.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Field<V>(pub Vec<V>);

impl<V: Clone + Default> Field<V> {
    /// Its entries, of which there are so many.
    pub fn entries(mut self, count: usize) -> Vec<V> {
        self.0.resize(count, V::default());
        self.0
    }
}

impl<V> FromIterator<V> for Field<V> {
    fn from_iter<I: IntoIterator<Item = V>>(entries: I) -> Self {
        Self(entries.into_iter().collect())
    }
}

impl<S, V: Linear<S>> Linear<S> for Field<V> {
    fn add(&mut self, factor: &S, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), V::default());
        for (entry, term) in self.0.iter_mut().zip(&other.0) {
            entry.add(factor, term);
        }
    }
}

impl<S: Scalar> Sequence<S> {
    /// The outputs for these inputs. `operate` gives the result of each operation from its
    /// argument.
    pub fn try_evaluate<V: Linear<S>, E>(
        &self,
        inputs: Vec<V>,
        mut operate: impl FnMut(&Operation<S>, V) -> Result<V, E>,
    ) -> Result<Vec<V>, E> {
        let mut registers = inputs;
        for operation in &self.operations {
            checkpoint();
            let argument = V::combination(&operation.argument, &registers);
            registers.push(operate(operation, argument)?);
        }
        Ok(self
            .outputs
            .iter()
            .map(|output| V::combination(output, &registers))
            .collect())
    }

    /// The same where no operation can fail.
    pub fn evaluate<V: Linear<S>>(
        &self,
        inputs: Vec<V>,
        mut operate: impl FnMut(&Operation<S>, V) -> V,
    ) -> Vec<V> {
        let Ok(outputs) = self.try_evaluate(inputs, |operation, argument| {
            Ok::<V, Infallible>(operate(operation, argument))
        });
        outputs
    }

    /// A mixing method's step along an eigenvector of W with the eigenvalue `w`: the outputs, then
    /// the points of the gradients, as dense rows over the inputs and then the gradients.
    pub fn in_mode(&self, w: &S) -> Vec<Vec<S>> {
        let stored = self.inputs.len();
        let mut points: Vec<Row<S>> = Vec::new();
        let outputs = self.evaluate(
            (0..stored).map(unit).collect(),
            |operation, argument: Row<S>| {
                if operation.operator.is_gradient() {
                    points.push(argument);
                    unit(stored + points.len() - 1)
                } else {
                    argument.times(w)
                }
            },
        );
        let mut rows = vec![vec![S::int(0); stored + points.len()]; outputs.len() + points.len()];
        for (row, form) in rows.iter_mut().zip(outputs.into_iter().chain(points)) {
            for (column, coefficient) in form {
                row[column] = coefficient;
            }
        }
        rows
    }
}
