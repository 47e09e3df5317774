//! The reduced model: each link value z becomes two numbers at each node,
//!
//! ```text
//! p_i = Σ_j (z_ij + z_ji)        m_i = Σ_j (z_ji − z_ij).
//! ```
//!
//! A swap keeps p and negates m, the sum is (p − m)/2, and a node's value v on its links has m =
//! −Lap·v and p = 2D·v + m. So on a perfect network p and m have a step of their own.

use crate::Rational;
use crate::program::row::{difference, scaled, sum, unit};
use crate::program::{ByDegree, Linear, Operator, Place, Program, Row, Sequence};

/// Combinations of the new registers. A node's value has only the first.
#[derive(Clone, Default)]
struct Halves {
    node: Row<Rational>,
    plus: Row<Rational>,
    minus: Row<Rational>,
}

impl Linear<Rational> for Halves {
    fn add(&mut self, factor: &Rational, other: &Self) {
        self.node.add(factor, &other.node);
        self.plus.add(factor, &other.plus);
        self.minus.add(factor, &other.minus);
    }
}

impl Halves {
    fn at_nodes(node: Row<Rational>) -> Self {
        Self {
            node,
            ..Self::default()
        }
    }

    fn on_links(plus: Row<Rational>, minus: Row<Rational>) -> Self {
        Self {
            plus,
            minus,
            ..Self::default()
        }
    }
}

/// What becomes of the operations that stand for lost messages.
#[derive(Clone, Copy, PartialEq)]
enum Arrivals {
    Certain,
    Marked,
}

fn operate(
    operator: &Operator,
    value: Halves,
    arrivals: Arrivals,
    new: &mut Sequence<Rational>,
) -> Halves {
    let two = Rational::from(2);
    match operator {
        Operator::Spread => {
            let own = new.image(Operator::Scale(ByDegree::degree()), &value.node);
            let minus = scaled(
                &new.image(Operator::Laplacian, &value.node),
                &Rational::NEG_ONE,
            );
            Halves::on_links(sum([(&two, &own), (&Rational::ONE, &minus)]), minus)
        }
        Operator::Swap => Halves::on_links(value.plus, scaled(&value.minus, &Rational::NEG_ONE)),
        Operator::Sum => Halves::at_nodes(scaled(
            &difference(&value.plus, &value.minus),
            &(Rational::ONE / two),
        )),
        Operator::Arrived { .. } if arrivals == Arrivals::Certain => value,
        &Operator::Arrived { rounds, .. } => Halves::on_links(
            new.image(
                Operator::Arrived {
                    rounds,
                    place: Place::Plus,
                },
                &value.plus,
            ),
            new.image(
                Operator::Arrived {
                    rounds,
                    place: Place::Minus,
                },
                &value.minus,
            ),
        ),
        _ => Halves::at_nodes(unit(new.result(operator.clone(), value.node))),
    }
}

/// `stored` says where the outputs live.
fn halve(old: &Sequence<Rational>, stored: &[Place], arrivals: Arrivals) -> Sequence<Rational> {
    let mut places = Vec::new();
    let mut inputs = Vec::new();
    for place in &old.inputs {
        let next = places.len();
        if *place == Place::Link {
            places.extend([Place::Plus, Place::Minus]);
            inputs.push(Halves::on_links(unit(next), unit(next + 1)));
        } else {
            places.push(Place::Node);
            inputs.push(Halves::at_nodes(unit(next)));
        }
    }
    let mut new = Sequence::on(places);
    let outputs = old.evaluate(inputs, |operation, value| {
        operate(&operation.operator, value, arrivals, &mut new)
    });
    for (output, place) in outputs.into_iter().zip(stored) {
        if *place == Place::Link {
            new.outputs.extend([output.plus, output.minus]);
        } else {
            new.outputs.push(output.node);
        }
    }
    new
}

fn halved(program: &Program<Rational>, arrivals: Arrivals) -> Program<Rational> {
    let stored = &program.step.inputs;
    Program {
        step: halve(&program.step, stored, arrivals),
        first: None,
        start: program
            .start
            .as_ref()
            .map(|start| halve(start, stored, arrivals)),
        conserved: Vec::new(),
    }
}

/// The step on a perfect network.
pub(in crate::structure) fn without_faults(program: &Program<Rational>) -> Program<Rational> {
    halved(program, Arrivals::Certain)
}

/// The same, with a mark on each half that a fault would cut. It serves to reason about faults, and
/// cannot be run.
pub(super) fn with_faults_marked(program: &Program<Rational>) -> Program<Rational> {
    halved(program, Arrivals::Marked)
}
