//! The start less the state of rest, as a linear function of a few vectors that can be bounded.

use super::coordinates::Coordinates;
use super::open_step::OpenStep;
use crate::faulty::{Faulty, Term, equations_of_rest};
use crate::program::row::{difference, scaled, unit};
use crate::program::{
    Field, Linear, OnGraph, Perfect, Program, Row, Sequence, open_loop, transposed,
    without_determined,
};
use crate::sparse_system::SparseSystem;
use crate::structure::Links;
use crate::{Error, Graph, Rational, Setting};

type Form = Row<Rational>;

/// The error ξ⁰ by its *sources*. These are, in order:
///
/// - each node's gradient at the optimum. They sum to zero, so the last is not used;
/// - the optimum x*;
/// - the vector of ones;
/// - the gradients that the start takes, each node by node.
pub struct FirstError {
    /// For each source, the state that it multiplies.
    pub columns: Vec<Row<Rational>>,
    /// The argument of each gradient of the start, over the earlier sources.
    pub arguments: Vec<Row<Rational>>,
    nodes: usize,
    /// Whether the method has a special first step, so that ξ⁰ belongs to step 1 of a run.
    pub takes_a_step: bool,
}

/// The stored values at the start, and the arguments of its gradients.
struct Start {
    values: Vec<Field<Form>>,
    arguments: Vec<Form>,
}

/// A first step that differs from the others, without what it does not read. It runs from zero.
fn special_first_step(program: &Program<Rational>) -> Option<Sequence<Rational>> {
    let first = program.first.clone();
    let mut step = Sequence {
        outputs: first.filter(|first| *first != program.step.outputs)?,
        ..program.step.clone()
    };
    step.drop_unread_operations();
    Some(step)
}

impl Start {
    fn of(program: &Program<Rational>, graph: &Graph) -> Result<Self, Error> {
        let nodes = graph.nodes();
        let mut arguments = Vec::new();
        let zeros = vec![Field::default(); program.stored()];
        let first_step = special_first_step(program);
        let (start, inputs) = match (&first_step, &program.start) {
            (Some(step), _) => (step, zeros),
            (None, Some(start)) => (start, vec![Field(vec![unit(nodes + 1); nodes])]),
            (None, None) => {
                return Ok(Self {
                    values: zeros,
                    arguments,
                });
            }
        };
        let on_graph = OnGraph::new(graph, 1);
        let values = start.try_evaluate(inputs, |operation, argument| {
            if !operation.operator.is_gradient() {
                return on_graph.apply(operation, argument, &mut Perfect);
            }
            let first = nodes + 2 + arguments.len();
            arguments.extend(argument.entries(nodes));
            Ok((first..first + nodes).map(unit).collect())
        })?;
        Ok(Self { values, arguments })
    }

    /// Of the part that x sees. That only tells the start's gradients apart, so their arguments are
    /// those of the whole method.
    fn seen(setting: &Setting<Rational>, graph: &Graph, links: Links) -> Result<Self, Error> {
        let structure = setting.structure();
        let seen = Self::of(structure.seen(links), graph)?;
        let arguments = Self::of(structure.whole(), graph)?.arguments;
        if arguments.len() != seen.arguments.len() {
            return Err(Error::Parameter("its start is not understood".into()));
        }
        Ok(Self { arguments, ..seen })
    }
}

/// A step with open gradients, and its start.
struct Run<'a> {
    /// Over the states, and then the inputs.
    terms: &'a [Term<Rational>],
    /// Those after the nodes' gradients are changes of one, which are zero at rest.
    inputs: usize,
    /// Each node's x, and then the points of the gradients, over the same.
    at_the_optimum: Vec<Form>,
    conserved: &'a [Form],
    /// Each state, over the sources.
    start: Vec<Form>,
    nodes: usize,
    sources: usize,
}

impl Run<'_> {
    /// For each source, the start less a state of rest.
    fn first_error(&self) -> Result<Vec<Form>, Error> {
        let states = self.start.len();
        let last = self.nodes - 1;
        // The unknowns are the states of rest. The sources follow them as given columns.
        let given = |source: usize| unit::<Rational>(states + source);
        let mut columns: Vec<Form> = (0..states + last).map(unit).collect();
        columns.push(
            (0..last)
                .map(|node| (states + node, Rational::NEG_ONE))
                .collect(),
        );
        columns.resize(states + self.inputs, Row::new());
        let sources: Vec<Form> = (0..self.sources).map(given).collect();

        let mut equations = Vec::new();
        for form in equations_of_rest(self.terms, states) {
            equations.push(Row::combination(&form, &columns));
        }
        for form in &self.at_the_optimum {
            equations.push(difference(
                &Row::combination(form, &columns),
                &given(self.nodes),
            ));
        }
        for sum in self.conserved {
            let at_the_start: Form = Row::combination(sum, &self.start);
            equations.push(difference(sum, &Row::combination(&at_the_start, &sources)));
        }
        let system = SparseSystem::new(equations, states, states + self.sources);
        if system.binds_the_given {
            return Err(Error::Parameter(
                "from its start it has no state of rest at the optimum that every step leaves in \
                 place"
                    .into(),
            ));
        }
        let mut errors = transposed(&self.start, self.sources);
        for (source, error) in errors.iter_mut().enumerate() {
            let mut rest = system.solution(states + source).entries;
            rest.retain(|(column, _)| *column < states);
            error.add(&Rational::NEG_ONE, &rest);
        }
        Ok(errors)
    }
}

impl FirstError {
    /// Whether it depends on the vector of ones, whose norm grows with the number of variables.
    pub fn needs_the_dimension(&self) -> bool {
        let ones = self.nodes + 1;
        let mut read = self.arguments.iter().flatten();
        !self.columns[ones].is_empty() || read.any(|(source, _)| *source == ones)
    }

    /// In the states of [`open_loop`].
    pub fn on_a_perfect_network(setting: &Setting<Rational>, graph: &Graph) -> Result<Self, Error> {
        let nodes = graph.nodes();
        let program = setting.structure().seen(Links::Fixed);
        // With h = 0 and Δ = 1, w is the gradient itself.
        let ranges = vec![(Rational::NEG_ONE, Rational::ONE); nodes];
        let step = open_loop(program, graph, &ranges)?;
        let certain = |(row, entries)| Term {
            row,
            events: Vec::new(),
            entries,
        };
        let Start { values, arguments } = Start::seen(setting, graph, Links::Fixed)?;
        let run = Run {
            terms: &step
                .next
                .into_iter()
                .enumerate()
                .map(certain)
                .collect::<Vec<_>>(),
            at_the_optimum: (0..nodes).map(unit).chain(step.points).collect(),
            inputs: nodes,
            conserved: &[],
            start: without_determined(program, graph, 1, values)?,
            nodes,
            sources: nodes + 2 + arguments.len(),
        };
        Ok(Self {
            columns: run.first_error()?,
            arguments,
            nodes,
            takes_a_step: special_first_step(program).is_some(),
        })
    }

    pub(super) fn under_faults(
        faulty: &Faulty<Rational>,
        open: &OpenStep<Rational>,
        coordinates: &Coordinates<Rational>,
    ) -> Result<Self, Error> {
        let Faulty { graph, setting, .. } = *faulty;
        let program = setting.structure().seen(Links::Lossy);
        // A node that sleeps through a first step without messages acts as if its gradient were
        // zero, which is within every bound.
        let first_step = special_first_step(program);
        if first_step.as_ref().is_some_and(|step| step.rounds() > 0) {
            return Err(Error::Parameter(
                "its first step differs from the others, and can lose its messages".into(),
            ));
        }
        let nodes = graph.nodes();
        let states = open.step.states;
        let Start {
            values,
            mut arguments,
        } = Start::seen(setting, graph, Links::Lossy)?;
        let on_graph = OnGraph::<Rational>::new(graph, 1);
        let mut start = Vec::new();
        for (value, &place) in values.into_iter().zip(&program.step.inputs) {
            start.extend(value.entries(on_graph.size(place)));
        }
        // The stored arguments start at zero, and η = ξ − Bu has the gradients there.
        if let Some(coupling) = &open.held_gradients {
            let first = nodes + 2 + arguments.len();
            let mut gradients: Vec<Form> = (first..first + nodes).map(unit).collect();
            gradients.resize(open.inputs.len(), Row::new());
            for (state, row) in start.iter_mut().zip(coupling) {
                state.add(&Rational::NEG_ONE, &Row::combination(row, &gradients));
            }
            start.resize(states, Row::new());
            arguments.extend(vec![Row::new(); nodes]);
        }

        let mut at_the_optimum = open.estimates.clone();
        for input in &open.inputs[..nodes] {
            let shift = scaled(&unit(states + input.node), &input.t);
            at_the_optimum.push(difference(&input.argument, &shift));
        }
        let run = Run {
            terms: &open.step.terms,
            inputs: open.inputs.len(),
            at_the_optimum,
            conserved: &coordinates.conserved,
            start,
            nodes,
            sources: nodes + 2 + arguments.len(),
        };
        let errors = run.first_error()?;
        Ok(Self {
            columns: errors
                .iter()
                .map(|error| Row::combination(error, &coordinates.images))
                .collect(),
            arguments,
            nodes,
            takes_a_step: first_step.is_some(),
        })
    }
}
