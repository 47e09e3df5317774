//! The resolvent of any method, read off its reduced program.
//!
//! With the results r of the operations held fixed, each stored number follows from b and r entry
//! by entry, and so does each argument: a = c + G(σ)·r, with a small matrix G. What is left is the
//! sparse system rₖ − Opₖ(G·r)ₖ = Opₖ·cₖ. It is not symmetric, so it gets an LU factorisation.

use super::{Blend, Effort, MOST_FILL, Resolvent, Structure};
use crate::factor::{General, NodeOrder};
use crate::model::Plant;
use crate::model::block::{Block, Entry};
use crate::number::Number;
use a2dmm_solver::Graph;
use a2dmm_solver::internal::{Row, Sequence};
use faer::linalg::solvers::DenseSolveCore;
use faer::sparse::Triplet;
use faer::{Mat, MatRef};
use num_complex::Complex64;

pub(crate) struct Programmed<'a> {
    sequence: &'a Sequence<f64>,
    operators: Vec<Block<'a>>,
    /// The matrix of each.
    entries: Vec<Vec<Entry>>,
    plant: Plant<'a>,
    fill: f64,
}

struct Factored<'a, T> {
    structure: &'a Programmed<'a>,
    /// The stored numbers as combinations of b's blocks and the results, by row.
    stored: Mat<T>,
    /// The arguments likewise.
    arguments: Mat<T>,
    factor: General<T>,
}

impl<'a> Programmed<'a> {
    /// `None` if the factors would be too large.
    pub fn new(
        sequence: &'a Sequence<f64>,
        graph: &Graph,
        plant: Plant<'a>,
        order: &NodeOrder,
    ) -> Option<Self> {
        let width = sequence.operations.len() * plant.n;
        // There are two factors, and room for pivoting about doubles each.
        let fill = 4.0 * order.fill(width);
        if width == 0 || fill > MOST_FILL {
            return None;
        }
        let operators = sequence
            .operations
            .iter()
            .map(|operation| Block::of(&operation.operator, &plant).ok());
        let operators: Vec<Block> = operators.collect::<Option<_>>()?;
        let entries = operators
            .iter()
            .map(|operator| operator.entries(graph, plant.n))
            .collect::<Option<_>>()?;
        Some(Self {
            sequence,
            operators,
            entries,
            plant,
            fill,
        })
    }
}

fn matrix<'r, T: Number>(
    rows: impl ExactSizeIterator<Item = &'r Row<f64>>,
    registers: usize,
) -> Mat<T> {
    let mut matrix = Mat::zeros(rows.len(), registers);
    for (i, row) in rows.enumerate() {
        for &(j, coefficient) in row {
            matrix[(i, j)] += T::from(coefficient);
        }
    }
    matrix
}

impl Structure for Programmed<'_> {
    fn effort(&self) -> Effort {
        let entries = self.plant.block() as f64;
        let dense_core = 0.005 * self.fill * self.fill / entries;
        let solve = 20.0 * entries + 0.5 * self.fill;
        Effort::of(15.0 * self.fill + dense_core, solve, &self.plant)
    }

    fn resolvent(&self, sigma: f64) -> Option<Box<dyn Resolvent<f64> + '_>> {
        Some(Box::new(self.factored(sigma)?))
    }

    fn complex_resolvent(&self, sigma: Complex64) -> Option<Box<dyn Resolvent<Complex64> + '_>> {
        Some(Box::new(
            (2.0 * self.fill <= MOST_FILL).then(|| self.factored(sigma))??,
        ))
    }
}

impl Programmed<'_> {
    fn factored<T: Number>(&self, sigma: T) -> Option<Factored<'_, T>> {
        let unit = |i: usize, j: usize| T::from(f64::from(i == j));
        let Sequence {
            operations,
            outputs,
            ..
        } = self.sequence;
        let inputs = self.sequence.inputs.len();
        let size = self.plant.block();
        let registers = self.sequence.registers();
        let outputs: Mat<T> = matrix(outputs.iter(), registers);
        let shifted = Mat::from_fn(inputs, inputs, |i, j| sigma * unit(i, j) - outputs[(i, j)]);
        let driven = Mat::from_fn(inputs, registers, |i, j| {
            if j < inputs {
                unit(i, j)
            } else {
                outputs[(i, j)]
            }
        });
        let stored = shifted.partial_piv_lu().inverse() * driven;
        let all = Mat::from_fn(registers, registers, |i, j| {
            if i < inputs {
                stored[(i, j)]
            } else {
                unit(i, j)
            }
        });
        let arguments = matrix::<T>(
            operations.iter().map(|operation| &operation.argument),
            registers,
        ) * all;

        let unknowns = operations.len() * size;
        let mut system: Vec<_> = (0..unknowns)
            .map(|k| Triplet::new(k, k, T::from(1.0)))
            .collect();
        for (k, entries) in self.entries.iter().enumerate() {
            for (j, gain) in arguments
                .row(k)
                .iter()
                .skip(inputs)
                .enumerate()
                .filter(|(_, gain)| **gain != T::from(0.0))
            {
                let placed = |&(row, column, value): &(usize, usize, f64)| {
                    Triplet::new(k * size + row, j * size + column, gain.times(-value))
                };
                system.extend(entries.iter().map(placed));
            }
        }
        Some(Factored {
            structure: self,
            stored,
            arguments,
            factor: General::new(unknowns, &system)?,
        })
    }
}

impl<T: Number> Resolvent<T> for Factored<'_, T> {
    fn apply(&self, blend: Blend, state: &mut [T]) {
        let Programmed {
            sequence,
            operators,
            plant,
            ..
        } = self.structure;
        let size = plant.block();
        let inputs = sequence.inputs.len();
        let known = MatRef::from_column_major_slice(state, size, inputs)
            * self.arguments.get(.., ..inputs).transpose();
        let mut registers = state.to_vec();
        registers.resize(sequence.registers() * size, T::from(0.0));
        let results = &mut registers[state.len()..];
        for (k, (operator, result)) in operators
            .iter()
            .zip(results.chunks_exact_mut(size))
            .enumerate()
        {
            T::image(known.col_as_slice(k), result, |x, out| {
                operator.apply(plant, x, out)
            });
        }
        self.factor.solve(results);
        let solution = MatRef::from_column_major_slice(&registers, size, sequence.registers())
            * self.stored.transpose();
        for (k, block) in state.chunks_exact_mut(size).enumerate() {
            for (entry, &solution) in block.iter_mut().zip(solution.col_as_slice(k)) {
                blend.update(entry, solution);
            }
        }
    }
}
