//! What a setting's method can do. Everything that differs between families is asked here.

use a2dmm_solver::algorithms::Method;
use a2dmm_solver::internal::{Rest, table_of};
use a2dmm_solver::{Rational, Setting};

/// The facts about a method that decide which analyses apply to it. They are exact.
#[derive(Debug, Clone, Copy)]
pub struct Abilities {
    /// Whether it keeps state on its links, as the ADMM family does. Only such a method has a tracker.
    pub link_state: bool,
    /// Where it comes to rest.
    pub rest: Rest,
    /// Whether it relies on sums over the nodes that stay zero.
    pub conserves: bool,
    /// The new gradients in a step.
    pub gradients: usize,
    /// The blocks of N·n states in its model.
    pub blocks: usize,
}

impl Abilities {
    /// Of a setting.
    pub fn of(setting: &Setting<Rational>) -> Self {
        match setting.method() {
            Method::Admm(rule) => {
                let blocks = 3 + usize::from(!rule.lambda.is_one()) + 2 * usize::from(!rule.mu.is_one());
                Self { link_state: true, rest: Rest::OnAnyLinks, conserves: false, gradients: 1, blocks }
            }
            Method::Mixing(rule) => {
                let table = table_of(&*rule);
                let (conserves, gradients) = (!table.conserved.is_empty(), table.step.gradients().count());
                Self { link_state: false, rest: table.rest(), conserves, gradients, blocks: table.step.inputs }
            }
        }
    }

    /// Why a run that settles does not end at the optimum, if messages are `lost` or links change, as they do when nodes sleep.
    pub fn misses_optimum(&self, lost: bool, changing: bool) -> Option<&'static str> {
        match self.rest {
            Rest::Elsewhere => Some("its fixed point is not the optimum: the nodes' differing gradients hold it away"),
            Rest::WrongStart => {
                Some("its start gives a conserved sum the wrong value, so it settles beside the optimum")
            }
            Rest::OnFixedLinks if lost || changing => {
                Some("its fixed point depends on the links, so every change of them moves it")
            }
            _ if lost && self.conserves => {
                Some("a lost message changes a sum that it must conserve, so it settles at the wrong point")
            }
            _ => None,
        }
    }

    /// Why no rate can be guaranteed for a class of costs, on a fixed graph or on `changing` ones.
    pub fn bars_guarantee(&self, changing: bool) -> Option<&'static str> {
        match self.gradients {
            _ if changing && self.link_state => {
                Some("the ADMM family keeps state on its links, so the theorem on changing graphs does not cover it")
            }
            2.. => Some("a guarantee needs a method with one new gradient in a step"),
            _ => self.misses_optimum(false, changing),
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

/// A rule in code vouches for its own fixed point. One that was derived from equations is tested.
pub(crate) fn reaches_optimum(setting: &Setting) -> bool {
    setting.algorithm().definition().is_none() || Abilities::of(&setting.to_exact()).rest.at_optimum()
}
