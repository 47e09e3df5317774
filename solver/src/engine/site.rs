//! The nodes that one process holds. Messages on links that leave it are handed to the caller.

use super::round::Traffic;
use super::site_admm::AdmmSite;
use super::site_table::TableSite;
use super::wiring::Wiring;
use crate::algorithms::{Method, table_of};
use crate::{Costs, Error, Network, Reliable, Scalar};

enum Rule<S> {
    Admm(AdmmSite<S>),
    Table(TableSite<S>),
}

/// A method on some nodes of a network. A step allocates nothing in `f64`.
pub struct Site<S = f64> {
    wiring: Wiring,
    n: usize,
    rule: Rule<S>,
}

/// One round's messages on the links that leave a site, numbered as in [`Wiring::crossing`].
pub struct Mailbox<'a, S> {
    wiring: &'a Wiring,
    messages: &'a mut [S],
    by_arc: bool,
    /// The numbers in a message.
    pub width: usize,
}

impl<S> Mailbox<'_, S> {
    /// What leaves on a link.
    pub fn outgoing(&self, link: usize) -> &[S] {
        let (arc, node) = self.wiring.crossing[link];
        &self.messages[if self.by_arc { arc } else { node } as usize * self.width..][..self.width]
    }

    /// The place for what arrives on a link.
    pub fn incoming(&mut self, link: usize) -> &mut [S] {
        let own = if self.by_arc { self.wiring.ports.len() } else { self.wiring.nodes.len() };
        &mut self.messages[(own + link) * self.width..][..self.width]
    }
}

impl<S: Scalar> Site<S> {
    /// `costs` are those of the held nodes, in their order.
    pub fn new(wiring: Wiring, method: Method<S>, costs: &dyn Costs<S>) -> Result<Self, Error> {
        let (n, nodes) = (costs.dimension(), wiring.nodes.len());
        if costs.nodes() != nodes {
            return Err(Error::Costs(format!("sizes differ: there are {nodes} nodes but {} costs", costs.nodes())));
        }
        let table = match method {
            Method::Admm(rule) => return Ok(Self { rule: Rule::Admm(AdmmSite::new(rule, &wiring, n)), wiring, n }),
            Method::Mixing(rule) => table_of(&*rule),
        };
        let mut rule = TableSite::new(table.step, table.first, &wiring, n);
        if let Some(start) = table.start {
            if start.rounds() > 0 && !wiring.crossing.is_empty() {
                return Err(Error::Parameter("a start that uses W(…) needs the whole network in one process".into()));
            }
            let mut starter = TableSite::new(start, None, &wiring, n);
            starter.set_stored(&vec![S::int(1); nodes * n]);
            for round in 0..starter.rounds() {
                starter.send(&wiring, 0, round, costs, &Reliable);
                starter.receive(&wiring, 0, round, costs, &Reliable);
            }
            rule.set_stored(&starter.stored());
        }
        Ok(Self { wiring, n, rule: Rule::Table(rule) })
    }

    /// One step. In each round `exchange` must carry the messages to and from the other sites. The
    /// traffic is that towards the held nodes.
    pub fn step(
        &mut self,
        step: u64,
        costs: &dyn Costs<S>,
        network: &impl Network<S>,
        mut exchange: impl FnMut(Mailbox<S>),
    ) -> Traffic {
        (0..self.rounds()).fold(Traffic::default(), |traffic, round| {
            let sent = self.send(step, round, costs, network);
            exchange(self.mailbox(round));
            traffic.plus(sent).plus(self.receive(step, round, costs, network))
        })
    }

    /// The held nodes' estimates, node by node.
    pub fn estimates(&self) -> &[S] {
        match &self.rule {
            Rule::Admm(rule) => &rule.x,
            Rule::Table(rule) => &rule.x,
        }
    }

    /// Takes its own part of a state of the whole network, laid out as a simulation's, which has this many nodes and arcs.
    pub fn take_state(&mut self, (nodes, arcs): (usize, usize), mut whole: impl Iterator<Item = S>) {
        let wiring = &self.wiring;
        let mut block = |by_arc: bool, width: usize| {
            let (mut own, mut passed) = (Vec::new(), 0);
            for (k, &(node, first_arc)) in wiring.nodes.iter().enumerate() {
                let (first, count) =
                    if by_arc { (first_arc as usize, wiring.arcs(k).len()) } else { (node as usize, 1) };
                whole.by_ref().take((first - passed) * width).for_each(drop);
                own.extend(whole.by_ref().take(count * width));
                passed = first + count;
            }
            whole.by_ref().take((if by_arc { arcs } else { nodes } - passed) * width).for_each(drop);
            own
        };
        match &mut self.rule {
            Rule::Admm(rule) => {
                (rule.x, rule.tracked) = (block(false, self.n), block(false, 2 * self.n));
                (rule.z, rule.earlier) = (block(true, 2 * self.n), block(true, 2 * self.n));
            }
            Rule::Table(rule) => {
                rule.set_stored(&(0..rule.sequence.inputs).flat_map(|_| block(false, self.n)).collect::<Vec<_>>())
            }
        }
    }

    /// How many numbers a node of this degree keeps for each coordinate.
    pub fn memory(&self, degree: usize) -> usize {
        match &self.rule {
            Rule::Admm(site) => site.rule.memory(degree),
            Rule::Table(site) => site.sequence.inputs,
        }
    }

    pub(super) fn rounds(&self) -> usize {
        if let Rule::Table(rule) = &self.rule { rule.rounds() } else { 1 }
    }

    pub(super) fn mailbox(&mut self, round: usize) -> Mailbox<'_, S> {
        let wiring = &self.wiring;
        match &mut self.rule {
            Rule::Admm(rule) => Mailbox { wiring, width: 2 * self.n, by_arc: true, messages: &mut rule.messages },
            Rule::Table(rule) => {
                Mailbox { wiring, width: rule.width(round), by_arc: false, messages: &mut rule.messages }
            }
        }
    }

    pub(super) fn send(&mut self, step: u64, round: usize, costs: &dyn Costs<S>, network: &impl Network<S>) -> Traffic {
        match &mut self.rule {
            Rule::Admm(rule) => rule.send(&self.wiring, step, costs, network),
            Rule::Table(rule) => rule.send(&self.wiring, step, round, costs, network),
        }
    }

    pub(super) fn receive(
        &mut self,
        step: u64,
        round: usize,
        costs: &dyn Costs<S>,
        network: &impl Network<S>,
    ) -> Traffic {
        match &mut self.rule {
            Rule::Admm(rule) => rule.receive(&self.wiring, step, network),
            Rule::Table(rule) => rule.receive(&self.wiring, step, round, costs, network),
        }
    }

    /// The state of a mixing method, in a block for each stored number.
    pub(super) fn stored(&self) -> Vec<S> {
        if let Rule::Table(rule) = &self.rule { rule.stored() } else { Vec::new() }
    }

    pub(super) fn set_stored(&mut self, state: &[S]) {
        if let Rule::Table(rule) = &mut self.rule {
            rule.set_stored(state);
        }
    }
}
