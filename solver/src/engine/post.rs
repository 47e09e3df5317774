//! The messages of a program: all that a node sends to a neighbour in a round travels together.

use super::round::{Conditions, Traffic, moment};
use super::wiring::{Mailbox, Port, Wiring};
use crate::program::{Operator, Rounds, Sequence};
use crate::{Network, Scalar};

/// The registers that one round's messages carry. A message has the averages coordinate by
/// coordinate, and then each swapped value in turn.
#[derive(Default)]
struct Contents {
    averages: Vec<usize>,
    swaps: Vec<usize>,
}

impl Contents {
    fn width(&self, n: usize) -> usize {
        n * (self.averages.len() + self.swaps.len())
    }

    /// If not, a node sends the same to all its neighbours.
    fn differs_by_link(&self) -> bool {
        !self.swaps.is_empty()
    }

    /// For each number of a message between a node and its neighbour on an arc: its register, and
    /// its place there.
    fn layout(&self, n: usize, node: usize, arc: usize) -> impl Iterator<Item = (usize, usize)> {
        let averages = (0..n).flat_map(move |k| {
            self.averages
                .iter()
                .map(move |&register| (register, node * n + k))
        });
        averages.chain(
            self.swaps
                .iter()
                .flat_map(move |&register| (0..n).map(move |k| (register, arc * n + k))),
        )
    }
}

pub(super) struct Post<S> {
    n: usize,
    /// By round. There is at least one.
    contents: Vec<Contents>,
    /// What each node or arc sends, then what has come from other sites.
    messages: Vec<S>,
    /// For each arc, the rounds of this step whose messages have come.
    arrived: Vec<Rounds>,
}

impl<S: Scalar> Post<S> {
    pub fn new(sequence: &Sequence<S>, wiring: &Wiring, n: usize) -> Self {
        let mut contents: Vec<Contents> = (0..sequence.rounds().max(1))
            .map(|_| Contents::default())
            .collect();
        for (register, operation) in sequence.numbered() {
            match operation.operator {
                Operator::Average => contents[operation.round].averages.push(register),
                Operator::Swap => contents[operation.round].swaps.push(register),
                _ => {}
            }
        }
        let numbers = |round: &Contents| round.width(n) * wiring.messages(round.differs_by_link());
        let messages = vec![S::int(0); contents.iter().map(numbers).max().unwrap_or(0)];
        Self {
            n,
            contents,
            messages,
            arrived: vec![Rounds::default(); wiring.ports.len()],
        }
    }

    pub fn rounds(&self) -> usize {
        self.contents.len()
    }

    pub fn has_arrived(&self, arc: usize, rounds: Rounds) -> bool {
        rounds.is_within(self.arrived[arc])
    }

    pub fn mailbox<'a>(&'a mut self, round: usize, wiring: &'a Wiring) -> Mailbox<'a, S> {
        let contents = &self.contents[round];
        Mailbox::new(
            wiring,
            &mut self.messages,
            contents.differs_by_link(),
            contents.width(self.n),
        )
    }

    /// Writes the messages from the registers.
    pub fn send(&mut self, round: usize, registers: &[Vec<S>], wiring: &Wiring) {
        let contents = &self.contents[round];
        let mut numbers = self.messages.iter_mut();
        for node in 0..wiring.nodes.len() {
            for arc in if contents.differs_by_link() {
                wiring.arcs(node)
            } else {
                0..1
            } {
                for ((register, place), number) in
                    contents.layout(self.n, node, arc).zip(&mut numbers)
                {
                    *number = registers[register][place].clone();
                }
            }
        }
    }

    /// Turns what the registers have sent into the averages and the swapped values.
    pub fn deliver<N: Network<S>>(
        &mut self,
        round: usize,
        registers: &mut [Vec<S>],
        now: &Conditions<S, N>,
    ) -> Traffic {
        let contents = &self.contents[round];
        let width = contents.width(self.n);
        let averaged = self.n * contents.averages.len();
        let time = moment(now.step, round);
        let message = |node: usize, arc: usize| {
            &self.messages[width
                * if contents.differs_by_link() {
                    arc
                } else {
                    node
                }..][..width]
        };
        let mut traffic = Traffic::default();
        if round == 0 {
            self.arrived.fill(Rounds::default());
        }
        for node in (0..now.wiring.nodes.len()).filter(|_| width > 0) {
            let arcs = now.wiring.arcs(node);
            let degree = arcs.len();
            for (arc, (number, port)) in arcs.zip(now.wiring.ports_of(node)) {
                if !now.transmit(time, node, number, port, width, &mut traffic) {
                    continue;
                }
                self.arrived[arc] = self.arrived[arc].and(Rounds::only(round));
                let Port {
                    from_node,
                    from_arc,
                    degree: their_degree,
                    ..
                } = *port;
                let weight = S::int(1) / &S::int(1 + degree.max(their_degree as usize) as i32);
                let own = message(node, arc);
                let theirs = message(from_node as usize, from_arc as usize);
                for (k, (register, place)) in contents.layout(self.n, node, arc).enumerate() {
                    let received =
                        now.network
                            .received(time, number * width + k, theirs[k].clone());
                    let entry = &mut registers[register][place];
                    *entry = if k < averaged {
                        (received - &own[k]) * &weight + &*entry
                    } else {
                        received
                    };
                }
            }
        }
        traffic
    }
}
