//! Where a mixing method comes to rest, decided in exact arithmetic.
//!
//! At the optimum all nodes hold x*, and their gradients are any numbers that sum to zero. So along
//! the constant vector the method needs a fixed state with x = 1 and no gradient, and along every
//! other eigenvector of W one with x = 0 and the gradient 1.

use super::table::{Row, Table};
use crate::elimination::{echelon, null_space};
use crate::{Rational, Scalar};

/// Whether the optimum is a fixed point that the method can reach.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rest {
    /// It is, and there all nodes send the same messages, so no change of the links moves it.
    OnAnyLinks,
    /// It is, for as long as the links stay as they are.
    OnFixedLinks,
    /// The nodes' differing gradients hold the method away from the optimum.
    Elsewhere,
    /// It is, but the start gives a conserved sum another value than it has there.
    WrongStart,
}

impl Rest {
    /// Whether a stable run on a perfect network ends at the optimum.
    pub fn at_optimum(self) -> bool {
        matches!(self, Self::OnAnyLinks | Self::OnFixedLinks)
    }
}

impl Table<Rational> {
    /// The ranks of the equations of a fixed state, without and with their right sides.
    fn ranks(&self, eigenvalues: &[Rational], constant: bool) -> [usize; 2] {
        let (step, width) = (&self.step, self.step.registers());
        let equation = |terms: &[(usize, Rational)], scale: &Rational, less: Option<usize>, right: bool| {
            let mut row = vec![Rational::ZERO; width + 1];
            terms.iter().for_each(|(k, c)| row[*k] += c * scale);
            less.into_iter().for_each(|k| row[k] -= Rational::ONE);
            row[width] = u8::from(right).into();
            row
        };
        let (one, is) =
            (&Rational::ONE, |k: usize, value: bool| equation(&[(k, Rational::ONE)], &Rational::ONE, None, value));
        let mut rows = vec![is(0, constant)];
        rows.extend(self.conserved.iter().filter(|_| constant).map(|&k| is(k, false)));
        rows.extend(step.outputs.iter().enumerate().map(|(k, row)| equation(row, one, Some(k), false)));
        for (k, gradient) in step.gradients() {
            rows.extend([is(k, !constant), equation(&gradient.argument, one, None, constant)]);
        }
        for (k, average) in step.averages() {
            rows.extend(eigenvalues.iter().map(|w| equation(&average.argument, w, Some(k), false)));
        }
        let pivots = echelon(&mut rows);
        [pivots.iter().filter(|&&column| column < width).count(), pivots.len()]
    }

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

    /// Where the method rests.
    pub fn rest(&self) -> Rest {
        let solvable = |[plain, augmented]: [usize; 2]| plain == augmented;
        // A minor has at most the degree of the number of averages in w, so it cannot vanish at one value more.
        let samples =
            (0..=self.step.averages().count()).map(|k| self.ranks(&[Rational::ONE / Rational::from(k + 2)], false));
        let generic = samples.fold([0, 0], |most, ranks| [most[0].max(ranks[0]), most[1].max(ranks[1])]);
        if self.step.gradients().next().is_none() || !solvable(generic) || !solvable(self.ranks(&[Rational::ONE], true))
        {
            return Rest::Elsewhere;
        }
        let start = self.start.as_ref().map(|start| start.in_mode(&Rational::ONE));
        if start.is_some_and(|rows| self.conserved.iter().any(|&k| rows[k].iter().any(|c| !c.is_zero()))) {
            return Rest::WrongStart;
        }
        // Two eigenvalues at once leave the messages no part along the eigenvector.
        if solvable(self.ranks(&[Rational::ZERO, Rational::ONE], false)) {
            Rest::OnAnyLinks
        } else {
            Rest::OnFixedLinks
        }
    }
}
