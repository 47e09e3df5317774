//! The model of any method: its reduced program, run on blocks of doubles.

use super::block::Block;
use super::linear::{Constraint, Kernel, Model, run_wide};
use super::plant::Plant;
use crate::Error;
use a2dmm_solver::internal::{Place, Program, Sequence};

pub(crate) struct ProgramModel<'a> {
    plant: Plant<'a>,
    sequence: Sequence<f64>,
    operators: Vec<Block<'a>>,
    /// A block for each register.
    registers: Vec<f64>,
    scratch: Vec<f64>,
    constraints: Vec<Constraint<'a>>,
}

impl<'a> ProgramModel<'a> {
    pub fn new(program: &Program<f64>, plant: Plant<'a>) -> Result<Self, Error> {
        let mut constraints = Vec::new();
        for (slot, place) in program.step.inputs.iter().enumerate() {
            let signs = match place {
                Place::Plus => plant.sides,
                Place::Minus => plant.ones,
                _ => plant.ones.filter(|_| program.conserved.contains(&slot)),
            };
            constraints.extend(plant.constrain(slot, signs));
        }
        let operators = program
            .step
            .operations
            .iter()
            .map(|operation| Block::of(&operation.operator, &plant));
        Ok(Self {
            plant,
            operators: operators.collect::<Result<_, _>>()?,
            registers: vec![0.0; program.step.registers() * plant.block()],
            scratch: vec![0.0; plant.block()],
            constraints,
            sequence: program.step.clone(),
        })
    }

    #[inline(always)]
    fn step(&mut self, state: &mut [f64]) {
        let size = self.plant.block();
        self.registers[..state.len()].copy_from_slice(state);
        for ((register, operation), operator) in self.sequence.numbered().zip(&self.operators) {
            let (earlier, result) = self.registers.split_at_mut(register * size);
            let argument = match operation.argument[..] {
                [(only, 1.0)] => &earlier[only * size..][..size],
                _ => {
                    combine(&operation.argument, earlier, &mut self.scratch);
                    &self.scratch
                }
            };
            operator.apply(&self.plant, argument, &mut result[..size]);
        }
        for (terms, block) in self
            .sequence
            .outputs
            .iter()
            .zip(state.chunks_exact_mut(size))
        {
            combine(terms, &self.registers, block);
        }
    }
}

impl Kernel for ProgramModel<'_> {
    #[inline(always)]
    fn run(&mut self, state: &mut [f64], times: usize) {
        for _ in 0..times {
            self.step(state);
        }
    }
}

/// Adds the first `K` terms in one pass, to `out` if it has a sum `SO_FAR` and else to zero.
#[inline(always)]
fn add_terms<const K: usize, const SO_FAR: bool>(
    terms: &[(usize, f64)],
    blocks: &[f64],
    out: &mut [f64],
) {
    let size = out.len();
    let mut inputs = [(&blocks[..size], 0.0); K];
    for (input, &(register, factor)) in inputs.iter_mut().zip(terms) {
        *input = (&blocks[register * size..][..size], factor);
    }
    for (index, out) in out.iter_mut().enumerate() {
        let mut sum = if SO_FAR { *out } else { 0.0 };
        for (block, factor) in inputs {
            sum += factor * block[..size][index];
        }
        *out = sum;
    }
}

/// The most terms in one pass. The loop is bound by its loads and stores, so a pass for each term
/// is twice as slow.
const TERMS_AT_ONCE: usize = 4;

#[inline(always)]
fn add_few<const SO_FAR: bool>(terms: &[(usize, f64)], blocks: &[f64], out: &mut [f64]) {
    match terms.len() {
        0 => add_terms::<0, SO_FAR>(terms, blocks, out),
        1 => add_terms::<1, SO_FAR>(terms, blocks, out),
        2 => add_terms::<2, SO_FAR>(terms, blocks, out),
        3 => add_terms::<3, SO_FAR>(terms, blocks, out),
        _ => add_terms::<TERMS_AT_ONCE, SO_FAR>(terms, blocks, out),
    }
}

#[inline(always)]
fn combine(terms: &[(usize, f64)], blocks: &[f64], out: &mut [f64]) {
    add_few::<false>(terms, blocks, out);
    for more in terms.chunks(TERMS_AT_ONCE).skip(1) {
        add_few::<true>(more, blocks, out);
    }
}

impl Model for ProgramModel<'_> {
    fn len(&self) -> usize {
        self.sequence.inputs.len() * self.plant.block()
    }

    fn advance(&mut self, state: &mut [f64], times: usize) {
        run_wide(self, state, times);
    }

    fn constraints(&self) -> &[Constraint<'_>] {
        &self.constraints
    }
}
