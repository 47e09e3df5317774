//! The step in progress, and what it sends.

use super::wiring::{Port, Wiring};
use crate::network::STEP_BITS;
use crate::{Costs, Graph, Network};

/// What a run has used so far, counted as it happened.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// Numbers put on links, whether or not they arrived.
    pub numbers_sent: u64,
    /// Messages that were sent and did not arrive.
    pub messages_lost: u64,
    /// Local gradients computed.
    pub gradient_calls: u64,
}

impl Traffic {
    #[inline(always)]
    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            numbers_sent: self.numbers_sent + other.numbers_sent,
            messages_lost: self.messages_lost + other.messages_lost,
            gradient_calls: self.gradient_calls + other.gradient_calls,
        }
    }
}

/// The step in progress on a whole graph.
pub(super) struct Round<'a, S, N> {
    pub graph: &'a Graph,
    pub costs: &'a dyn Costs<S>,
    pub network: &'a N,
    pub step: u64,
}

impl<S, N: Network<S>> Round<'_, S, N> {
    #[inline(always)]
    pub fn awake(&self, node: usize) -> bool {
        self.network.awake(self.step, node)
    }

    #[inline(always)]
    pub fn transmit(
        &self,
        ends: [usize; 2],
        arc: usize,
        listening: bool,
        width: usize,
        traffic: &mut Traffic,
    ) -> bool {
        transmit(
            self.network,
            [self.step; 2],
            ends,
            arc,
            listening,
            width,
            traffic,
        )
    }
}

/// The step in progress at a site.
pub(super) struct Conditions<'a, S, N> {
    pub wiring: &'a Wiring,
    pub costs: &'a dyn Costs<S>,
    pub network: &'a N,
    pub step: u64,
}

impl<S, N: Network<S>> Conditions<'_, S, N> {
    /// Of a held node.
    #[inline(always)]
    pub fn is_awake(&self, node: usize) -> bool {
        self.network.awake(self.step, self.wiring.number(node))
    }

    /// Counts the message to a held node on one of its ports, and says whether it arrives. `arc` is
    /// the port's number in the whole network.
    #[inline(always)]
    pub fn transmit(
        &self,
        moment: u64,
        node: usize,
        arc: usize,
        port: &Port,
        width: usize,
        traffic: &mut Traffic,
    ) -> bool {
        let ends = [port.neighbour as usize, self.wiring.number(node)];
        transmit(
            self.network,
            [self.step, moment],
            ends,
            arc,
            self.is_awake(node),
            width,
            traffic,
        )
    }
}

/// The step as the network sees it in a later round or gradient, so that each has faults of its
/// own.
pub(super) fn moment(step: u64, later: usize) -> u64 {
    step + ((later as u64) << STEP_BITS)
}

/// Counts the message of `width` numbers from `sender` to `receiver`, who owns `arc`, and says
/// whether it arrives. `moment` tells the rounds of a step apart.
#[inline(always)]
fn transmit<S>(
    network: &impl Network<S>,
    [step, moment]: [u64; 2],
    [sender, receiver]: [usize; 2],
    arc: usize,
    listening: bool,
    width: usize,
    traffic: &mut Traffic,
) -> bool {
    let sent = network.awake(step, sender) && network.linked(moment, sender, receiver);
    let arrives = sent && listening && network.delivers(moment, arc);
    traffic.numbers_sent += if sent { width as u64 } else { 0 };
    traffic.messages_lost += u64::from(sent && !arrives);
    arrives
}
