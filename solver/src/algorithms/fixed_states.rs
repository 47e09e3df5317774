//! The states of a mixing method that no pattern of faults moves.

use super::table::{Row, Table};
use crate::elimination::null_space;
use crate::{Rational, Scalar};

impl Table<Rational> {
    /// The states that stay as they are whichever links work: every node takes its gradient at one point q,
    /// and stores a·q + b·(its gradient), where the messages see none of the second part.
    pub fn fixed_states<S: Scalar>(&self, hessians: &[S], n: usize) -> Vec<Row<S>> {
        // The unknowns are the registers for a, those for b, and q.
        let (step, width) = (&self.step, self.step.registers());
        let equation = |start: usize, terms: &[(usize, Rational)], equals: Option<usize>| {
            let mut row = vec![Rational::ZERO; 2 * width + 1];
            terms.iter().for_each(|(k, c)| row[start + k] += c);
            equals.into_iter().for_each(|k| row[k] -= Rational::ONE);
            row
        };
        let (is, q) = (|k: usize, other: Option<usize>| equation(k, &[(0, Rational::ONE)], other), Some(2 * width));
        let mut rows: Vec<_> = step
            .outputs
            .iter()
            .enumerate()
            .flat_map(|(k, row)| [0, width].map(|start| equation(start, row, Some(start + k))))
            .collect();
        for (k, operation) in step.numbered() {
            let (point, first, second) =
                if operation.averages { (Some(k), None, None) } else { (q, Some(is(k, None)), q) };
            rows.extend(
                [
                    equation(0, &operation.argument, point),
                    equation(width, &operation.argument, None),
                    is(width + k, second),
                ]
                .into_iter()
                .chain(first),
            );
        }
        let size = hessians.len() / n;
        let state = |(solution, along): (&Vec<Rational>, usize)| -> Row<S> {
            let entry = |(slot, k): (usize, usize)| {
                let plain = S::from_exact(&solution[slot]) * &S::int(i32::from(k % n == along));
                (slot * size + k, S::from_exact(&solution[width + slot]) * &hessians[k * n + along] + &plain)
            };
            (0..step.inputs)
                .flat_map(|slot| (0..size).map(move |k| (slot, k)))
                .map(entry)
                .filter(|(_, value)| *value != S::int(0))
                .collect()
        };
        let solutions = null_space(rows, 2 * width + 1);
        solutions.iter().flat_map(|(_, solution)| (0..n).map(move |along| (solution, along))).map(state).collect()
    }
}
