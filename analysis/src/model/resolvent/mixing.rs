//! The resolvent of any mixing method, read off its table.
//!
//! With the results r of the gradients and averages held fixed, each stored number follows from b and r entry by
//! entry, and so does each argument: a = c + G(σ)·r, with a small matrix G. What is left is the sparse system
//! rₖ − Opₖ(G·r)ₖ = Opₖ·cₖ, where Opₖ is W or the Hessians. It is not symmetric, so it gets an LU factorisation.

use super::{MOST_FILL, Resolvent, Structure};
use crate::factor::{General, NodeOrder};
use crate::model::Plant;
use crate::number::Number;
use a2dmm_solver::Graph;
use a2dmm_solver::algorithms::Mixing;
use a2dmm_solver::internal::{Row, Sequence, table_of};
use faer::linalg::solvers::DenseSolveCore;
use faer::sparse::Triplet;
use faer::{Mat, MatMut, MatRef};
use num_complex::Complex64;

pub(crate) struct Tabled<'a> {
    sequence: Sequence<f64>,
    graph: &'a Graph,
    plant: Plant<'a>,
    cost: usize,
    fill: f64,
}

struct Factored<'a, T> {
    structure: &'a Tabled<'a>,
    /// The stored numbers as combinations of b's blocks and the results, by row.
    stored: Mat<T>,
    /// The arguments likewise.
    arguments: Mat<T>,
    factor: General<T>,
}

impl<'a> Tabled<'a> {
    /// `None` if the factors would be too large.
    pub fn new(rule: &dyn Mixing<f64>, graph: &'a Graph, plant: Plant<'a>, order: &NodeOrder) -> Option<Self> {
        let sequence = table_of(rule).step;
        let (width, size) = (sequence.operations.len() * plant.n, plant.block() as f64);
        // There are two factors, and room for pivoting about doubles each.
        let fill = 4.0 * order.fill(width);
        let cost = ((fill / size).powi(2) / (600.0 + 20.0 * plant.n as f64)) as usize;
        (width > 0 && fill <= MOST_FILL).then_some(Self { sequence, graph, plant, cost, fill })
    }

    /// The entries of W or of the Hessians.
    fn entries(&self, averages: bool) -> Vec<(usize, usize, f64)> {
        let (graph, n) = (self.graph, self.plant.n);
        if !averages {
            let place = |(k, &value): (usize, &f64)| (k / n, k / (n * n) * n + k % n, value);
            return self.plant.hessians.iter().enumerate().map(place).filter(|entry| entry.2 != 0.0).collect();
        }
        let (weights, mut entries) = (graph.metropolis_weights::<f64>(), Vec::new());
        for node in 0..graph.nodes() {
            let others =
                graph.neighbours(node).iter().map(|&j| j as usize).zip(weights[graph.arcs(node)].iter().copied());
            let own = 1.0 - weights[graph.arcs(node)].iter().sum::<f64>();
            for (other, weight) in others.chain([(node, own)]) {
                entries.extend((0..n).map(|k| (node * n + k, other * n + k, weight)));
            }
        }
        entries
    }
}

fn matrix<'r, T: Number>(rows: impl ExactSizeIterator<Item = &'r Row<f64>>, registers: usize) -> Mat<T> {
    let mut matrix = Mat::zeros(rows.len(), registers);
    rows.enumerate()
        .for_each(|(i, row)| row.iter().for_each(|&(j, coefficient)| matrix[(i, j)] += T::from(coefficient)));
    matrix
}

impl Structure for Tabled<'_> {
    fn cost(&self) -> usize {
        self.cost
    }

    fn resolvent(&self, sigma: f64) -> Option<Box<dyn Resolvent<f64> + '_>> {
        Some(Box::new(self.factored(sigma)?))
    }

    fn complex_resolvent(&self, sigma: Complex64) -> Option<Box<dyn Resolvent<Complex64> + '_>> {
        Some(Box::new((2.0 * self.fill <= MOST_FILL).then(|| self.factored(sigma))??))
    }
}

impl Tabled<'_> {
    fn factored<T: Number>(&self, sigma: T) -> Option<Factored<'_, T>> {
        let unit = |i: usize, j: usize| T::from(f64::from(i == j));
        let (&Sequence { inputs, ref operations, ref outputs }, size) = (&self.sequence, self.plant.block());
        let registers = self.sequence.registers();
        let outputs: Mat<T> = matrix(outputs.iter(), registers);
        let shifted = Mat::from_fn(inputs, inputs, |i, j| sigma * unit(i, j) - outputs[(i, j)]);
        let driven = Mat::from_fn(inputs, registers, |i, j| if j < inputs { unit(i, j) } else { outputs[(i, j)] });
        let stored = shifted.partial_piv_lu().inverse() * driven;
        let all = Mat::from_fn(registers, registers, |i, j| if i < inputs { stored[(i, j)] } else { unit(i, j) });
        let arguments = matrix::<T>(operations.iter().map(|operation| &operation.argument), registers) * all;

        let unknowns = operations.len() * size;
        let mut system: Vec<_> = (0..unknowns).map(|k| Triplet::new(k, k, T::from(1.0))).collect();
        for (k, operation) in operations.iter().enumerate() {
            let entries = self.entries(operation.averages);
            for (j, gain) in arguments.row(k).iter().skip(inputs).enumerate().filter(|(_, gain)| **gain != T::from(0.0))
            {
                let placed = |&(row, column, value): &(usize, usize, f64)| {
                    Triplet::new(k * size + row, j * size + column, gain.times(-value))
                };
                system.extend(entries.iter().map(placed));
            }
        }
        Some(Factored { structure: self, stored, arguments, factor: General::new(unknowns, &system)? })
    }
}

impl<T: Number> Resolvent<T> for Factored<'_, T> {
    fn apply(&self, state: &mut [T]) {
        let Tabled { sequence, plant, .. } = self.structure;
        let (size, inputs) = (plant.block(), sequence.inputs);
        let known = MatRef::from_column_major_slice(state, size, inputs) * self.arguments.get(.., ..inputs).transpose();
        let mut registers = state.to_vec();
        registers.resize(sequence.registers() * size, T::from(0.0));
        let results = &mut registers[state.len()..];
        for (k, (operation, result)) in sequence.operations.iter().zip(results.chunks_exact_mut(size)).enumerate() {
            T::image(known.col_as_slice(k), result, |x, out| match operation.averages {
                true => plant.spread::<true>(x, out),
                false => plant.curve(x, out),
            });
        }
        self.factor.solve(results);
        let solution =
            MatRef::from_column_major_slice(&registers, size, sequence.registers()) * self.stored.transpose();
        MatMut::from_column_major_slice_mut(state, size, inputs).copy_from(solution);
    }
}
