//! The model of any [`Mixing`] method, read off the method's own rule.

use super::linear::{Constraint, Kernel, Model, vectorised};
use super::plant::Plant;
use a2dmm_solver::algorithms::Mixing;
use a2dmm_solver::internal::{Row, Sequence, table_of};

pub(crate) struct MixingModel<'a> {
    plant: Plant<'a>,
    sequence: Sequence<f64>,
    /// A block for each register.
    registers: Vec<f64>,
    scratch: Vec<f64>,
    constraints: Vec<Constraint<'a>>,
}

impl<'a> MixingModel<'a> {
    pub fn new(rule: &dyn Mixing<f64>, plant: Plant<'a>) -> Self {
        let table = table_of(rule);
        Self {
            plant,
            registers: vec![0.0; table.step.registers() * plant.block()],
            scratch: vec![0.0; plant.block()],
            constraints: table.conserved.iter().flat_map(|&block| plant.constrain(block, plant.ones)).collect(),
            sequence: table.step,
        }
    }

    #[inline(always)]
    fn step(&mut self, state: &mut [f64]) {
        let size = self.plant.block();
        self.registers[..state.len()].copy_from_slice(state);
        for (register, operation) in self.sequence.numbered() {
            combine(&operation.argument, &self.registers, &mut self.scratch);
            let result = &mut self.registers[register * size..][..size];
            if operation.averages {
                self.plant.spread::<true>(&self.scratch, result)
            } else {
                self.plant.curve(&self.scratch, result)
            }
        }
        for (terms, block) in self.sequence.outputs.iter().zip(state.chunks_exact_mut(size)) {
            combine(terms, &self.registers, block);
        }
    }
}

impl Kernel for MixingModel<'_> {
    #[inline(always)]
    fn run(&mut self, state: &mut [f64], times: usize) {
        for _ in 0..times {
            self.step(state);
        }
    }
}

#[inline(always)]
fn combine(terms: &Row<f64>, inputs: &[f64], out: &mut [f64]) {
    out.fill(0.0);
    for &(input, coefficient) in terms {
        let block = &inputs[input * out.len()..][..out.len()];
        out.iter_mut().zip(block).for_each(|(out, x)| *out += coefficient * x);
    }
}

impl Model for MixingModel<'_> {
    fn len(&self) -> usize {
        self.sequence.inputs * self.plant.block()
    }

    fn advance(&mut self, state: &mut [f64], times: usize) {
        vectorised(self, state, times);
    }

    fn constraints(&self) -> &[Constraint<'_>] {
        &self.constraints
    }
}
