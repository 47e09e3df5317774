//! The one interface to the ways in which a program is reduced.

use super::verdict::{Links, Miss};
use crate::program::{Operator, Place, Program};
use crate::{Graph, Rational};

/// How the states that no pattern of faults moves are found.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum FixedStates {
    /// All nodes take their gradients at one point, and send the same messages.
    AtOnePoint,
    /// They are the flows round the graph's cycles.
    Flows,
    /// By elimination, among the states with x = 0.
    HiddenFromX,
    /// By elimination, among all states.
    All,
}

/// The smaller programs that give the same x as a method, and what they leave out.
pub(super) trait Reductions: Send + Sync {
    /// The method with all that it stores.
    fn whole(&self) -> &Program<Rational>;

    /// The part that x sees on such links. On fixed links it stores nothing on the links.
    fn seen(&self, links: Links) -> &Program<Rational>;

    /// The parts that x does not see, each as it runs by itself.
    fn trackers(&self, _links: Links) -> &[Program<Rational>] {
        &[]
    }

    /// Whether a run that settles ends at the optimum: on a graph, or without one, on graphs in
    /// general.
    fn check_optimum(&self, graph: Option<&Graph>, links: Links) -> Result<(), Miss>;

    /// For the faulty step of the part that x sees.
    fn fixed_states(&self, graph: &Graph) -> FixedStates;
}

/// The step on link values that no node's sum sees.
pub struct EdgeStep {
    /// Whether the two ends of a link hold opposite numbers, as in a flow round a cycle. If not,
    /// they hold the same.
    pub is_flow: bool,
    /// Over the values that are stored on links, row by row.
    pub matrix: Vec<Vec<Rational>>,
}

impl EdgeStep {
    /// Those that the graph has room for.
    pub(super) fn all(program: &Program<Rational>, graph: &Graph) -> Vec<Self> {
        let has_flows = graph.edge_count() >= graph.nodes();
        let has_even_values =
            graph.edge_count() + usize::from(graph.sides().is_some()) > graph.nodes();
        let kinds = [has_flows.then_some(true), has_even_values.then_some(false)];
        kinds
            .into_iter()
            .flatten()
            .filter(|_| program.has_link_state())
            .map(|is_flow| Self::of(program, is_flow))
            .collect()
    }

    fn of(program: &Program<Rational>, is_flow: bool) -> Self {
        use crate::program::row::{dense, scaled, unit};
        let slots = 0..program.stored();
        let on_links: Vec<usize> = slots
            .clone()
            .filter(|&slot| program.step.inputs[slot] == Place::Link)
            .collect();
        let inputs = slots.map(|slot| {
            on_links
                .iter()
                .position(|&own| own == slot)
                .map(unit)
                .unwrap_or_default()
        });
        let outputs = program
            .step
            .evaluate(inputs.collect(), |operation, argument| {
                match operation.operator {
                    Operator::Swap if is_flow => scaled(&argument, &Rational::NEG_ONE),
                    Operator::Swap | Operator::Arrived { .. } => argument,
                    // The sums are zero, so nothing happens at the nodes.
                    _ => Vec::new(),
                }
            });
        Self {
            is_flow,
            matrix: on_links
                .iter()
                .map(|&slot| dense(&outputs[slot], on_links.len()))
                .collect(),
        }
    }
}
