//! Runs a method on every node of a graph, one synchronous step at a time.

mod admm;
mod admm_passes;
mod blocks;
mod mixing;

use crate::algorithms::Method;
use crate::{Costs, Graph, Network, Reliable, Scalar};
use admm::AdmmEngine;
use mixing::MixingEngine;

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
    fn plus(self, other: Self) -> Self {
        Self {
            numbers_sent: self.numbers_sent + other.numbers_sent,
            messages_lost: self.messages_lost + other.messages_lost,
            gradient_calls: self.gradient_calls + other.gradient_calls,
        }
    }
}

/// What both engines need to know about the step in progress.
struct Round<'a, S, N> {
    graph: &'a Graph,
    costs: &'a dyn Costs<S>,
    network: &'a N,
    step: u64,
}

impl<S, N: Network<S>> Round<'_, S, N> {
    #[inline(always)]
    fn awake(&self, node: usize) -> bool {
        self.network.awake(self.step, node)
    }

    /// Counts the message of `width` numbers from `sender` to the owner of `arc`, and says whether it arrives.
    #[inline(always)]
    fn transmit(&self, sender: usize, arc: usize, listening: bool, width: usize, traffic: &mut Traffic) -> bool {
        let sent = self.awake(sender);
        let arrives = sent && listening && self.network.delivers(self.step, arc);
        traffic.numbers_sent += if sent { width as u64 } else { 0 };
        traffic.messages_lost += u64::from(sent && !arrives);
        arrives
    }
}

enum Engine<S> {
    Admm(AdmmEngine<S>),
    Mixing(MixingEngine<S>),
}

/// A method running on a network. A step allocates nothing in `f64`, and large graphs use all threads.
pub struct Simulation<'a, S = f64> {
    graph: &'a Graph,
    costs: &'a dyn Costs<S>,
    engine: Engine<S>,
    steps: u64,
    traffic: Traffic,
}

impl<'a, S: Scalar> Simulation<'a, S> {
    /// Starts from the zero state.
    ///
    /// # Panics
    /// If there is not one cost for each node.
    pub fn new(graph: &'a Graph, costs: &'a dyn Costs<S>, method: Method<S>) -> Self {
        assert_eq!(graph.nodes(), costs.nodes(), "one cost for each node");
        let n = costs.dimension();
        let engine = match method {
            Method::Admm(rule) => Engine::Admm(AdmmEngine::new(rule, graph, n)),
            Method::Mixing(rule) => Engine::Mixing(MixingEngine::new(rule, graph, n)),
        };
        Self { graph, costs, engine, steps: 0, traffic: Traffic::default() }
    }

    /// One step on a perfect network.
    pub fn step(&mut self) {
        self.step_on(&Reliable);
    }

    /// One step on `network`.
    pub fn step_on(&mut self, network: &impl Network<S>) {
        let round = Round { graph: self.graph, costs: self.costs, network, step: self.steps };
        let used = match &mut self.engine {
            Engine::Admm(engine) => engine.step(&round),
            Engine::Mixing(engine) => engine.step(&round),
        };
        self.traffic = self.traffic.plus(used);
        self.steps += 1;
    }

    /// Every node's estimate x_i, node by node.
    pub fn estimates(&self) -> &[S] {
        match &self.engine {
            Engine::Admm(engine) => engine.estimates(),
            Engine::Mixing(engine) => engine.estimates(),
        }
    }

    /// The whole state.
    ///
    /// For the ADMM family it is x (n a node), then (y, s) (2n a node), then z and z⁻ (2n an arc:
    /// the y part, then the s part). For a mixing method it is one block for each stored number,
    /// x first, with n entries a node.
    pub fn state(&self) -> Vec<S> {
        match &self.engine {
            Engine::Admm(engine) => engine.state(),
            Engine::Mixing(engine) => engine.state(),
        }
    }

    /// Continues from `state`, laid out as in [`Self::state`]. A method's special first step is not taken.
    ///
    /// # Panics
    /// If `state` has another length.
    pub fn set_state(&mut self, state: &[S]) {
        self.steps = self.steps.max(1);
        match &mut self.engine {
            Engine::Admm(engine) => engine.set_state(self.graph, state),
            Engine::Mixing(engine) => engine.set_state(state),
        }
    }

    /// What the run has used so far.
    pub fn traffic(&self) -> Traffic {
        self.traffic
    }

    /// How many numbers a node of this degree must keep from one step to the next.
    pub fn memory(&self, degree: usize) -> usize {
        self.costs.dimension()
            * match &self.engine {
                Engine::Admm(engine) => engine.stored(degree),
                Engine::Mixing(engine) => engine.stored(),
            }
    }
}
