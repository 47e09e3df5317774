//! What x sees on a fixed graph, where every average is a product with the same W.

use super::modal::Modal;
use crate::Rational;
use crate::elimination::{Span, column, dot, echelon};
use crate::program::Program;

type Matrix = Vec<Vec<Rational>>;

/// The step along one eigenvector of W: ξ⁺ = Aξ + Bu.
struct Mode {
    a: Matrix,
    /// The columns of B, and the first change that each input of the start makes.
    drivers: Matrix,
    /// x and the points of the gradients, over ξ.
    outputs: Matrix,
}

impl Mode {
    fn of(program: &Program<Rational>, w: &Rational) -> Self {
        let stored = program.stored();
        let mut next = program.step.in_mode(w);
        let mut outputs = next.split_off(stored);
        let mut drivers: Matrix = (stored..next[0].len())
            .map(|gradient| column(&next, gradient))
            .collect();
        if let Some(start) = &program.start {
            let rows = start.in_mode(w);
            for input in 0..rows[0].len() {
                let first = column(&rows[..stored], input);
                drivers.push(
                    next.iter()
                        .zip(&first)
                        .map(|(row, before)| dot(row, &first) - before)
                        .collect(),
                );
            }
        }
        outputs.push(
            (0..stored)
                .map(|slot| Rational::from(u8::from(slot == 0)))
                .collect(),
        );
        Self {
            a: next,
            drivers,
            outputs,
        }
        .on_first(stored)
    }

    /// With all but the first stored values at zero.
    fn on_first(mut self, count: usize) -> Self {
        self.a.truncate(count);
        for row in self
            .a
            .iter_mut()
            .chain(&mut self.drivers)
            .chain(&mut self.outputs)
        {
            row.truncate(count);
        }
        self
    }

    fn image(&self, state: &[Rational]) -> Vec<Rational> {
        self.a.iter().map(|row| dot(row, state)).collect()
    }

    fn moved(&self) -> Matrix {
        Span::invariant(self.drivers.clone(), |state| vec![self.image(state)]).basis
    }

    /// A basis of what is left of a subspace after so many steps that every eigenvalue 0 has died
    /// out.
    fn lasting(&self, mut basis: Matrix) -> Matrix {
        for _ in 0..self.a.len() {
            basis = basis.iter().map(|state| self.image(state)).collect();
            echelon(&mut basis);
        }
        basis
    }

    /// Whether every eigenvalue but 0 belongs to a part that is both moved and seen.
    fn hides_nothing(&self) -> bool {
        let order = self.a.len();
        let columns: Matrix = (0..order).map(|slot| column(&self.a, slot)).collect();
        let seen = Span::invariant(self.outputs.clone(), |row| {
            vec![columns.iter().map(|c| dot(row, c)).collect()]
        })
        .basis;
        let moved = self.moved();
        if seen.len() == order && moved.len() == order {
            return true;
        }
        let mut shown: Matrix = self
            .lasting(moved)
            .iter()
            .map(|state| seen.iter().map(|row| dot(row, state)).collect())
            .collect();
        echelon(&mut shown).len() == self.lasting(columns).len()
    }
}

/// A quick test that the program's own eigenvalues, without those of its conserved sums, are the
/// ones that x sees.
pub(super) fn hides_nothing(program: &Program<Rational>) -> bool {
    // What is moved and seen at one eigenvalue of W is so at all but a few. An unlucky one only
    // costs time.
    let sample = Rational::from(113) / Rational::from(257);
    let mean =
        Mode::of(program, &Rational::ONE).on_first(program.stored() - program.conserved.len());
    !program.starts_off_its_sums()
        && mean.hides_nothing()
        && Mode::of(program, &sample).hides_nothing()
}

pub(super) struct Reduced {
    /// Its conserved sums are all those that the gradients and the start's first changes leave
    /// alone.
    pub program: Program<Rational>,
    /// Whether the start leaves a constant at the nodes that x sees for ever. It is not in the
    /// program.
    pub has_offset: bool,
}

/// `None` if the numbers grow too long, or if the mean of x never moves.
pub(super) fn reduced(program: &Program<Rational>) -> Option<Reduced> {
    let whole = Modal::of(program).minimal()?;
    let changes = whole.of_changes().minimal()?;
    let has_offset = changes.order() < whole.order();
    let program = if has_offset { changes } else { whole }.program();
    let moved = Mode::of(&program, &Rational::ONE).moved();
    let moves_x = moved.iter().any(|state| !state[0].is_zero());
    moves_x.then(|| Reduced {
        program: program.with_sums_last(moved),
        has_offset,
    })
}
