//! From equations to a [`Table`]: what a node stores, and which sums are conserved.

use super::definition::Definition;
use super::equations::{self, Form, Operations, sum, unit};
use super::tokens::Tokens;
use crate::algorithms::table::{Operation, Sequence, Table};
use crate::elimination::null_space;
use crate::{Error, Rational, limits};

const MOST_STORED: usize = 16;

struct Program {
    operations: Operations,
    outputs: Vec<Form>,
}

/// The form with each register replaced by a form.
fn substitute(form: &Form, registers: &[Form]) -> Form {
    sum(form.iter().map(|(k, c)| (c, &registers[*k])))
}

impl Program {
    fn substitute(&mut self, registers: &[Form]) {
        for form in self.operations.list.iter_mut().map(|(_, argument)| argument).chain(&mut self.outputs) {
            *form = substitute(form, registers);
        }
    }

    fn sequence(&self) -> Sequence<Rational> {
        let row = |form: &Form| form.clone().into_iter().collect();
        // For each register, the rounds after which it is known.
        let mut ready = vec![0; self.operations.inputs];
        let operation = |(averages, argument): &(bool, Form)| {
            let round = argument.keys().map(|&k| ready[k]).max().unwrap_or(0);
            ready.push(round + usize::from(*averages));
            Operation { averages: *averages, argument: row(argument), round }
        };
        let operations = self.operations.list.iter().map(operation).collect();
        Sequence { inputs: self.operations.inputs, operations, outputs: self.outputs.iter().map(row).collect() }
    }
}

/// A gradient that the step before has already taken, as grad(x) after grad(x'), becomes a stored value.
fn remember_a_gradient(step: &mut Program, start: &mut Program) -> Option<()> {
    let (stored, list) = (step.operations.inputs, &step.operations.list);
    let (old, fresh) = list.iter().enumerate().find_map(|(old, (averages, point))| {
        let next =
            (!averages && point.keys().all(|&k| k < stored)).then(|| (false, substitute(point, &step.outputs)))?;
        Some((old, (0..list.len()).find(|&other| other != old && list[other] == next)?))
    })?;
    let (registers, point) = (stored + list.len(), step.operations.list.remove(old).1);
    let first = start.operations.result(false, substitute(&point, &start.outputs));
    start.outputs.push(first);
    step.outputs.push(unit(stored + fresh));
    let moved =
        |k: usize| if k == stored + old { stored } else { k + usize::from((stored..stored + old).contains(&k)) };
    step.substitute(&(0..registers).map(|k| unit(moved(k))).collect::<Vec<_>>());
    step.operations.inputs += 1;
    Some(())
}

/// Changes the stored values so that each conserved sum is that of one of them, the last ones. Returns how many.
fn isolate_conserved_sums(step: &mut Program, start: &mut Program) -> usize {
    // Summed over the nodes, an average is its argument. So c is conserved if c·next = c·now, whatever the gradients.
    let (stored, summed) = (step.operations.inputs, step.sequence().in_mode(&Rational::ONE));
    let change = |j: usize| (0..stored).map(|k| &summed[k][j] - Rational::from(u8::from(j == k))).collect();
    let mut conserved = null_space((0..summed[0].len()).map(change).collect(), stored);
    // x stays the first stored value. If its own sum is conserved, the method cannot converge.
    conserved.retain(|(place, _)| *place > 0);
    let kept: Vec<usize> = (0..stored).filter(|k| conserved.iter().all(|(place, _)| place != k)).collect();
    let sparse = |c: &[Rational]| c.iter().cloned().enumerate().filter(|(_, c)| !c.is_zero()).collect::<Form>();
    let new_values: Vec<Form> = kept.iter().map(|&k| unit(k)).chain(conserved.iter().map(|(_, c)| sparse(c))).collect();
    let mut old_values: Vec<Form> = (0..stored + step.operations.list.len()).map(unit).collect();
    kept.iter().enumerate().for_each(|(new, &old)| old_values[old] = unit(new));
    for (new, (place, c)) in (kept.len()..).zip(&conserved) {
        let others = sparse(&kept.iter().map(|&k| -&c[k]).collect::<Vec<_>>());
        old_values[*place] = others.into_iter().chain(unit(new)).collect();
    }
    step.substitute(&old_values);
    for program in [step, start] {
        program.outputs = new_values.iter().map(|value| substitute(value, &program.outputs)).collect();
    }
    conserved.len()
}

pub(in crate::algorithms) fn compile(definition: &Definition, values: &[Rational]) -> Result<Table<Rational>, Error> {
    let (update, first) = (Tokens::read("update", &definition.update)?, Tokens::read("start", &definition.start)?);
    let mut stored = vec!["x"];
    for (name, _) in update.left_sides().filter(|(_, primed)| *primed) {
        stored.extend((!stored.contains(&name)).then_some(name));
    }
    limits::check("stored values", stored.len() as u128, MOST_STORED)?;
    if !update.left_sides().any(|side| side == ("x", true)) {
        return Err(update.mistake(
            0,
            "there is no equation for x'",
            "call the estimate x, and write its next value as x' = …",
        ));
    }
    let parameters: Vec<_> = definition.parameters.iter().map(|declared| declared.name.as_str()).zip(values).collect();
    let run = |tokens| {
        equations::run(tokens, &stored, &parameters).map(|(operations, outputs)| Program { operations, outputs })
    };
    let (mut step, mut start) = (run(&update)?, run(&first)?);
    while remember_a_gradient(&mut step, &mut start).is_some() {}
    let (count, stored) = (isolate_conserved_sums(&mut step, &mut start), step.operations.inputs);
    Ok(Table {
        step: step.sequence(),
        first: None,
        start: Some(start.sequence()),
        conserved: (stored - count..stored).collect(),
    })
}
