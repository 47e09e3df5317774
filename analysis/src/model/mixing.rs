//! The model of any [`Mixing`] method, read off the method's own rule.

use super::{Constraint, Kernel, Model, Plant};
use a2dmm_solver::algorithms::{Mixing, Shape};

/// The nonzero coefficients of one output, by the index of the input.
type Combination = Vec<(usize, f64)>;

/// The inputs of a rule are numbered: the stored numbers, the gradient, the mixed messages.
pub(crate) struct MixingModel<'a> {
    plant: Plant<'a>,
    query: Combination,
    send: Vec<Combination>,
    update: Vec<Combination>,
    inputs: Vec<f64>,
    scratch: Vec<f64>,
    constraints: Vec<Constraint<'a>>,
}

impl<'a> MixingModel<'a> {
    pub fn new(rule: &dyn Mixing<f64>, plant: Plant<'a>) -> Self {
        let Shape { stored, sent, conserved } = rule.shape();
        let count = stored + 1 + sent;
        // The rule is linear, so its coefficients are its answers to unit inputs.
        let probe = |outputs: usize, answer: &dyn Fn(&[f64], &mut [f64])| {
            let mut rows = vec![Combination::new(); outputs];
            for input in 0..count {
                let (mut unit, mut result) = (vec![0.0; count], vec![0.0; outputs]);
                unit[input] = 1.0;
                answer(&unit, &mut result);
                rows.iter_mut().zip(result).filter(|(_, c)| *c != 0.0).for_each(|(row, c)| row.push((input, c)));
            }
            rows
        };
        Self {
            plant,
            query: probe(1, &|unit, out| out[0] = rule.query(&unit[..stored])).remove(0),
            send: probe(sent, &|unit, out| rule.send(&unit[..stored], &unit[stored], out)),
            update: probe(stored, &|unit, out| {
                out.copy_from_slice(&unit[..stored]);
                rule.update(out, &unit[stored], &unit[stored + 1..]);
            }),
            inputs: vec![0.0; count * plant.block()],
            scratch: vec![0.0; plant.block()],
            constraints: conserved.iter().flat_map(|&block| plant.constrain(block, plant.ones)).collect(),
        }
    }

    #[inline(always)]
    fn step(&mut self, state: &mut [f64]) {
        let (size, stored) = (self.plant.block(), self.update.len());
        self.inputs[..state.len()].copy_from_slice(state);
        combine(&self.query, &self.inputs, &mut self.scratch);
        self.plant.curve(&self.scratch, &mut self.inputs[stored * size..][..size]);
        for (k, message) in self.send.iter().enumerate() {
            combine(message, &self.inputs, &mut self.scratch);
            self.plant.spread::<true>(&self.scratch, &mut self.inputs[(stored + 1 + k) * size..][..size]);
        }
        for (terms, block) in self.update.iter().zip(state.chunks_exact_mut(size)) {
            combine(terms, &self.inputs, block);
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
fn combine(terms: &Combination, inputs: &[f64], out: &mut [f64]) {
    out.fill(0.0);
    for &(input, coefficient) in terms {
        let block = &inputs[input * out.len()..][..out.len()];
        out.iter_mut().zip(block).for_each(|(out, x)| *out += coefficient * x);
    }
}

impl Model for MixingModel<'_> {
    fn len(&self) -> usize {
        self.update.len() * self.plant.block()
    }

    fn advance(&mut self, state: &mut [f64], times: usize) {
        super::vectorised(self, state, times);
    }

    fn constraints(&self) -> &[Constraint<'_>] {
        &self.constraints
    }
}
