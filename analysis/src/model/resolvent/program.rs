//! The resolvent of any method, read off its reduced program.
//!
//! With the results r of the operations held fixed, each stored number follows from b and r entry
//! by entry, and so does each argument: a = c + G(σ)·r, with a small matrix G. What is left is the
//! sparse system rₖ − Opₖ(G·r)ₖ = Opₖ·cₖ, which is not symmetric.
//!
//! Taking away a mean would make it dense. Nothing reads such a mean, so the system leaves it in,
//! and the solution gets its own afterwards: that of b, over σ.

use super::results::{Results, Solver};
use super::{Blend, Effort, MOST_FILL, Pivots, Resolvent, Structure};
use crate::factor::NodeOrder;
use crate::model::Plant;
use crate::model::block::Block;
use crate::number::Number;
use a2dmm_solver::Graph;
use a2dmm_solver::internal::{Row, Sequence};
use faer::linalg::solvers::DenseSolveCore;
use faer::{Mat, MatRef};
use num_complex::Complex64;

/// No entry of G vanishes here unless it does everywhere.
const ANYWHERE: Complex64 = Complex64::new(1.2345, 0.6789);
/// The operations within a node seldom make a factor smaller than by this much.
const MOST_SAVED: f64 = 2.0;

pub(crate) struct Programmed<'a> {
    sequence: &'a Sequence<f64>,
    operators: Vec<Block<'a>>,
    /// The stored values whose mean is taken away.
    centred: Vec<usize>,
    plant: Plant<'a>,
    results: Results,
}

/// Combinations of b's blocks and the results, by row.
struct Combinations<T> {
    stored: Mat<T>,
    arguments: Mat<T>,
}

struct Factored<'a, T> {
    structure: &'a Programmed<'a>,
    sigma: T,
    combinations: Combinations<T>,
    solver: Solver<'a, T>,
}

impl<'a> Programmed<'a> {
    /// `None` if the factors would be too large.
    pub fn new(
        sequence: &'a Sequence<f64>,
        graph: &Graph,
        plant: Plant<'a>,
        order: &NodeOrder,
    ) -> Option<Self> {
        let mut operators = Vec::new();
        let mut centred = Vec::new();
        for (register, operation) in sequence.numbered() {
            operators.push(match Block::of(&operation.operator, &plant).ok()? {
                Block::Centre => {
                    let is_result = |output: &Row<f64>| output[..] == [(register, 1.0)];
                    centred.push(sequence.outputs.iter().position(is_result)?);
                    Block::Diagonal(vec![1.0; plant.block()])
                }
                operator => operator,
            });
        }
        // A factor's size lies between those for the exchanges alone and for all operations.
        let count = operators.len();
        let exchanges = operators.iter().filter(|block| block.exchanges()).count();
        let [least, most] = [exchanges, count].map(|width| order.fill(width * plant.n));
        if count == 0 || 2.0 * least > MOST_FILL || most > MOST_SAVED * MOST_FILL {
            return None;
        }
        let arguments = Combinations::at(ANYWHERE, sequence).arguments;
        let couplings: Vec<_> = (0..count * count)
            .map(|pair| (pair / count, pair % count))
            .filter(|&(k, j)| arguments[(k, sequence.inputs.len() + j)] != Complex64::ZERO)
            .collect();
        Some(Self {
            results: Results::new(&operators, couplings, graph, &plant, order),
            sequence,
            operators,
            centred,
            plant,
        })
    }

    fn factored<T: Number>(&self, sigma: T, pivots: Pivots) -> Option<Factored<'_, T>> {
        let combinations = Combinations::at(sigma, self.sequence);
        let gains = combinations.arguments.get(.., self.sequence.inputs.len()..);
        let solver = self.results.solver(gains, pivots)?;
        Some(Factored {
            structure: self,
            sigma,
            combinations,
            solver,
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

impl<T: Number> Combinations<T> {
    fn at(sigma: T, sequence: &Sequence<f64>) -> Self {
        let unit = |i: usize, j: usize| T::from(f64::from(i == j));
        let inputs = sequence.inputs.len();
        let registers = sequence.registers();
        let outputs: Mat<T> = matrix(sequence.outputs.iter(), registers);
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
        let arguments = sequence.operations.iter().map(|step| &step.argument);
        Self {
            arguments: matrix::<T>(arguments, registers) * all,
            stored,
        }
    }
}

impl Structure for Programmed<'_> {
    /// A program's product takes about as long as a tuned one for each of its operations.
    fn effort(&self) -> Effort {
        let operations = self.operators.len() as f64;
        let entries = self.plant.block() as f64;
        let fill = self.results.pattern.fill() as f64 / operations;
        let arithmetic = self.results.pattern.operations() / operations;
        let factorisation = 80.0 * entries + 8.0 * fill + 0.09 * arithmetic;
        Effort::of(factorisation, 12.0 * entries + 0.8 * fill, &self.plant)
    }

    fn resolvent(&self, sigma: f64, pivots: Pivots) -> Option<Box<dyn Resolvent<f64> + '_>> {
        Some(Box::new(self.factored(sigma, pivots)?))
    }

    fn complex_resolvent(
        &self,
        sigma: Complex64,
        pivots: Pivots,
    ) -> Option<Box<dyn Resolvent<Complex64> + '_>> {
        Some(Box::new(self.factored(sigma, pivots)?))
    }
}

impl<T: Number> Resolvent<T> for Factored<'_, T> {
    fn apply(&self, blend: Blend, state: &mut [T]) {
        let Programmed {
            sequence,
            operators,
            centred,
            plant,
            ..
        } = self.structure;
        let size = plant.block();
        let inputs = sequence.inputs.len();
        let known = MatRef::from_column_major_slice(state, size, inputs)
            * self.combinations.arguments.get(.., ..inputs).transpose();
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
        self.solver.solve(results);
        let mut solution = MatRef::from_column_major_slice(&registers, size, sequence.registers())
            * self.combinations.stored.transpose();
        for &slot in centred {
            if let Some(mean) = plant.constrain(0, plant.ones) {
                let given = state[slot * size..][..size].iter();
                let own = solution.col_as_slice_mut(slot);
                for (own, &given) in own.iter_mut().zip(given.clone()) {
                    *own -= given / self.sigma;
                }
                mean.project(own);
                for (own, &given) in own.iter_mut().zip(given) {
                    *own += given / self.sigma;
                }
            }
        }
        for (k, block) in state.chunks_exact_mut(size).enumerate() {
            for (entry, &solution) in block.iter_mut().zip(solution.col_as_slice(k)) {
                blend.update(entry, solution);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Analyser;
    use crate::model::{Model, ProgramModel};
    use crate::spectrum::krylov::norm;
    use a2dmm_solver::algorithms::{Algorithm, Definition};
    use a2dmm_solver::internal::Links;
    use a2dmm_solver::{Quadratic, Setting};

    /// A wrong resolvent would only slow a rate down, so no comparison of rates would show it.
    #[test]
    fn a_solution_satisfies_the_model_with_either_kind_of_pivot() {
        let graph = Graph::proximity(12, 0.17, 1).unwrap();
        let analyser = Analyser::of_quadratic(&graph, Quadratic::paper(12, 1).unwrap()).unwrap();
        let order = NodeOrder::of(&graph).unwrap();
        let sigma = Complex64::new(0.9, 0.6);
        let tracking = "x' = W(x) - y/9; y' = W(y) + grad(x') - grad(x)";
        let drifting = "x' = W(x) - grad(x)/9 - (y - R(y))/2; y' = y + x - R(x)";
        for (update, means) in [(tracking, 0), (drifting, 1)] {
            let mut definition = Definition::new("typed", update);
            definition.version = 2;
            definition.start = "y = grad(x)".into();
            let program = Setting::new(Algorithm::define(&definition).unwrap()).seen(Links::Fixed);
            let plant = analyser.plant();
            let mut model = ProgramModel::new(&program, plant).unwrap();
            let structure = Programmed::new(&program.step, &graph, plant, &order).unwrap();
            assert_eq!(structure.centred.len(), means);
            let mut right: Vec<f64> = (0..model.len()).map(|k| (k * k % 7) as f64).collect();
            model.project(&mut right);
            for pivots in [Pivots::InOrder, Pivots::BySize] {
                let mut solution: Vec<Complex64> = right.iter().map(Complex64::from).collect();
                let resolvent = structure.factored(sigma, pivots).unwrap();
                resolvent.apply(Blend::SOLUTION, &mut solution);
                let mut misfit = solution.clone();
                Complex64::change(&mut misfit, |part| model.advance(part, 1));
                for ((misfit, x), b) in misfit.iter_mut().zip(solution).zip(&right) {
                    *misfit += b - sigma * x;
                }
                assert!(norm(&misfit) < 1e-11, "{update}: {}", norm(&misfit));
            }
        }
    }
}
