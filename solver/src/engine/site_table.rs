//! A [`Sequence`] of gradients and averages on the nodes of one site, round by round.

use super::round::{Traffic, transmit};
use super::wiring::Wiring;
use crate::algorithms::table::{Row, Sequence, value_of};
use crate::{Costs, Network, Scalar};

/// The step as the network sees it in a later round or gradient, so that each has faults of its own.
fn moment(step: u64, later: usize) -> u64 {
    step + ((later as u64) << 40)
}

pub(super) struct TableSite<S> {
    pub sequence: Sequence<S>,
    first: Option<Vec<Row<S>>>,
    n: usize,
    /// By node, then coordinate, then register.
    registers: Vec<S>,
    pub x: Vec<S>,
    points: Vec<S>,
    gradients: Vec<S>,
    next: Vec<S>,
    /// What each node broadcasts, then what has come from other sites.
    pub messages: Vec<S>,
}

impl<S: Scalar> TableSite<S> {
    pub fn new(sequence: Sequence<S>, first: Option<Vec<Row<S>>>, wiring: &Wiring, n: usize) -> Self {
        let (zeros, nodes) = (|count: usize| vec![S::int(0); count * n], wiring.nodes.len());
        Self {
            first,
            n,
            registers: zeros(nodes * sequence.registers().max(sequence.outputs.len())),
            x: zeros(nodes),
            points: zeros(nodes),
            gradients: zeros(nodes),
            next: vec![S::int(0); sequence.outputs.len()],
            messages: zeros((nodes + wiring.crossing.len()) * sequence.averages().count()),
            sequence,
        }
    }

    fn stride(&self) -> usize {
        self.sequence.registers().max(self.sequence.outputs.len())
    }

    pub fn rounds(&self) -> usize {
        self.sequence.rounds().max(1)
    }

    pub fn width(&self, round: usize) -> usize {
        self.n * self.sequence.averages().filter(|(_, average)| average.round == round).count()
    }

    /// One block for each stored number.
    pub fn stored(&self) -> Vec<S> {
        (0..self.next.len()).flat_map(|slot| self.registers.iter().skip(slot).step_by(self.stride()).cloned()).collect()
    }

    pub fn set_stored(&mut self, state: &[S]) {
        let (block, stride) = (self.x.len(), self.stride());
        assert_eq!(state.len(), block * self.sequence.inputs, "the state has another length");
        state.iter().enumerate().for_each(|(k, value)| self.registers[k % block * stride + k / block] = value.clone());
        self.x.clone_from_slice(&state[..block]);
    }

    fn take_gradients(
        &mut self,
        wiring: &Wiring,
        step: u64,
        round: usize,
        costs: &dyn Costs<S>,
        network: &impl Network<S>,
    ) -> Traffic {
        let (n, stride, mut traffic) = (self.n, self.stride(), Traffic::default());
        for (count, (register, gradient)) in
            self.sequence.gradients().enumerate().filter(|(_, (_, g))| g.round == round)
        {
            for (point, registers) in self.points.iter_mut().zip(self.registers.chunks_exact(stride)) {
                *point = value_of(&gradient.argument, registers);
            }
            costs.gradients(0, &self.points, &mut self.gradients);
            for (k, (registers, value)) in self.registers.chunks_exact_mut(stride).zip(&self.gradients).enumerate() {
                let index = wiring.nodes[k / n].0 as usize * n + k % n;
                registers[register] = network.measured(moment(step, count), index, value.clone());
            }
            traffic.gradient_calls +=
                wiring.nodes.iter().filter(|node| network.awake(step, node.0 as usize)).count() as u64;
        }
        traffic
    }

    pub fn send(
        &mut self,
        wiring: &Wiring,
        step: u64,
        round: usize,
        costs: &dyn Costs<S>,
        network: &impl Network<S>,
    ) -> Traffic {
        let (traffic, stride) = (self.take_gradients(wiring, step, round, costs, network), self.stride());
        let mut numbers = self.messages.iter_mut();
        for registers in self.registers.chunks_exact_mut(stride) {
            for ((register, average), number) in
                self.sequence.averages().filter(|(_, a)| a.round == round).zip(&mut numbers)
            {
                *number = value_of(&average.argument, registers);
                registers[register] = number.clone();
            }
        }
        traffic
    }

    pub fn receive(
        &mut self,
        wiring: &Wiring,
        step: u64,
        round: usize,
        costs: &dyn Costs<S>,
        network: &impl Network<S>,
    ) -> Traffic {
        let (n, stride, width, mut traffic) = (self.n, self.stride(), self.width(round), Traffic::default());
        let (now, message) = (moment(step, round), |slot: usize| &self.messages[slot * width..][..width]);
        for (node, registers) in self.registers.chunks_exact_mut(n * stride).enumerate().filter(|_| width > 0) {
            let ((number, ports), own, degree) = (wiring.links(node), message(node), wiring.arcs(node).len());
            let listening = network.awake(step, number);
            for (arc, port) in ports {
                if !transmit(
                    network,
                    [step, now],
                    [port.neighbour as usize, number],
                    arc,
                    listening,
                    width,
                    &mut traffic,
                ) {
                    continue;
                }
                let weight = S::int(1) / &S::int(1 + degree.max(port.degree as usize) as i32);
                let averages = self.sequence.averages().filter(|(_, average)| average.round == round);
                let places = (0..n).flat_map(|k| averages.clone().map(move |(register, _)| k * stride + register));
                for (k, (place, sent)) in places.zip(message(port.from_node as usize)).enumerate() {
                    let received = network.received(now, arc * width + k, sent.clone());
                    registers[place] = (received - &own[k]) * &weight + &registers[place];
                }
            }
        }
        if round + 1 == self.rounds() {
            traffic = traffic.plus(self.take_gradients(wiring, step, round + 1, costs, network));
            self.finish(wiring, step, network);
        }
        traffic
    }

    fn finish(&mut self, wiring: &Wiring, step: u64, network: &impl Network<S>) {
        let (outputs, stride) =
            (self.first.as_ref().filter(|_| step == 0).unwrap_or(&self.sequence.outputs), self.stride());
        for (k, (registers, x)) in self.registers.chunks_exact_mut(stride).zip(&mut self.x).enumerate() {
            if network.awake(step, wiring.nodes[k / self.n].0 as usize) {
                self.next.iter_mut().zip(outputs).for_each(|(next, row)| *next = value_of(row, registers));
                registers[..outputs.len()].clone_from_slice(&self.next);
                *x = registers[0].clone();
            }
        }
    }
}
