//! The states of a mixing method that no pattern of faults moves.
//!
//! Every node takes its gradient at one point q, and each of its registers holds a·q + b·(its
//! gradient), where the messages see none of the second part.

use crate::elimination::null_space;
use crate::program::row::{dense, unit};
use crate::program::{Program, Row, Sequence};
use crate::{Rational, Scalar};

/// Linear equations without a right side. The unknowns are each register's a, then each one's b,
/// then the size of q.
struct Equations {
    unknowns: usize,
    rows: Vec<Vec<Rational>>,
}

impl Equations {
    /// The combination of the unknowns from `first` on is another unknown, or without one, zero.
    fn equate(&mut self, first: usize, terms: &Row<Rational>, other: Option<usize>) {
        let mut row = dense(terms, self.unknowns);
        row.rotate_right(first);
        if let Some(other) = other {
            row[other] -= Rational::ONE;
        }
        self.rows.push(row);
    }
}

/// A basis of the values of a, b and q that the step leaves as they are.
fn fixed_coefficients(step: &Sequence<Rational>) -> Vec<Vec<Rational>> {
    let a = 0;
    let b = step.registers();
    let q = 2 * step.registers();
    let mut equations = Equations {
        unknowns: q + 1,
        rows: Vec::new(),
    };
    for (slot, next) in step.outputs.iter().enumerate() {
        equations.equate(a, next, Some(a + slot));
        equations.equate(b, next, Some(b + slot));
    }
    // All nodes send the same, so an average is its message.
    for (register, average) in step.averages() {
        equations.equate(a, &average.argument, Some(a + register));
        equations.equate(b, &average.argument, None);
        equations.equate(b, &unit(register), None);
    }
    for (register, gradient) in step.gradients() {
        equations.equate(a, &gradient.argument, Some(q));
        equations.equate(b, &gradient.argument, None);
        equations.equate(a, &unit(register), None);
        equations.equate(b, &unit(register), Some(q));
    }
    null_space(equations.rows, equations.unknowns)
        .into_iter()
        .map(|(_, solution)| solution)
        .collect()
}

impl Program<Rational> {
    /// The states that stay as they are whichever links work, with q along each of the n variables
    /// in turn.
    pub fn fixed_states<S: Scalar>(&self, hessians: &[S], n: usize) -> Vec<Row<S>> {
        let mut states = Vec::new();
        for solution in fixed_coefficients(&self.step) {
            states.extend((0..n).map(|along| self.state_along(&solution, hessians, n, along)));
        }
        states
    }

    fn state_along<S: Scalar>(
        &self,
        solution: &[Rational],
        hessians: &[S],
        n: usize,
        along: usize,
    ) -> Row<S> {
        let size = hessians.len() / n;
        let mut state = Row::new();
        for slot in 0..self.stored() {
            let a = S::from_exact(&solution[slot]);
            let b = S::from_exact(&solution[self.step.registers() + slot]);
            for k in 0..size {
                let mut value = b.clone() * &hessians[k * n + along];
                if k % n == along {
                    value = value + &a;
                }
                if value != S::int(0) {
                    state.push((slot * size + k, value));
                }
            }
        }
        state
    }
}
