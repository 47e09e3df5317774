//! What a setting's method can do. Everything that differs between families is asked here.

use a2dmm_solver::algorithms::Method;
use a2dmm_solver::internal::{Links, table_of};
use a2dmm_solver::{Graph, Rational, Scalar, Setting};

/// The facts about a method that decide which analyses apply to it. They are exact.
#[derive(Debug, Clone, Copy)]
pub struct Abilities {
    /// Whether it keeps state on its links, as the ADMM family does. Only such a method has a tracker.
    pub link_state: bool,
    /// The new gradients in a step on which x depends.
    pub gradients: usize,
    /// The blocks of N·n states in its model.
    pub blocks: usize,
}

impl Abilities {
    /// Of a setting.
    pub fn of(setting: &Setting<Rational>) -> Self {
        match setting.seen(Links::Fixed) {
            Method::Admm(rule) => {
                let blocks = 3 + usize::from(!rule.lambda.is_one()) + 2 * usize::from(!rule.mu.is_one());
                Self { link_state: true, gradients: 1, blocks }
            }
            Method::Mixing(rule) => {
                let step = table_of(&*rule).step;
                Self { link_state: false, gradients: step.gradients().count(), blocks: step.inputs }
            }
        }
    }

    /// What a node does without a message.
    pub fn on_lost_message(&self) -> &'static str {
        if self.link_state {
            "keeps that link's z, without momentum"
        } else {
            "averages with its own value in its place"
        }
    }

    /// The order of the states of the full iteration matrix.
    pub fn layout(&self) -> &'static str {
        match self.link_state {
            true => "x (n a node), (y, s) (2n a node), z and the previous z (2n an arc, by owner and then neighbour)",
            false => "one block for each number that a node stores, x first, with n entries a node",
        }
    }
}

/// Why a run that settles does not end at the optimum: on a graph, or without one, on graphs in general.
pub fn misses_optimum<S: Scalar>(setting: &Setting<S>, graph: Option<&Graph>, links: Links) -> Option<&'static str> {
    let structure = if links == Links::Fixed { setting.own_structure() } else { setting.structure() };
    structure?.misses_optimum(graph, links)
}
