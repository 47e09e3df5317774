//! A node, and what it does in a round.

use super::guarded::Guarded;
use super::inbox::Inbox;
use super::links::{Links, Neighbour};
use super::message::{Message, Refusal};
use super::neighbourhood::Neighbourhood;
use super::packet;
use crate::signature::Signature;
use crate::{Costs, Error, Network, Setting};
use serde::{Deserialize, Serialize};

/// How far a node is in its round.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Phase {
    /// The messages have not been computed.
    Due,
    Sent,
    /// It has missed the beginning of the step, and waits for the next.
    Asleep,
}

/// What has come in one round.
struct Arrivals<'a> {
    inbox: &'a Inbox,
    links: &'a Links,
    round: u64,
}

impl Arrivals<'_> {
    fn on(&self, link: usize) -> Option<&[f64]> {
        self.inbox.get(self.links.0[link].id, self.round)
    }
}

impl Network<f64> for Arrivals<'_> {
    fn delivers(&self, _: u64, link: usize) -> bool {
        self.on(link).is_some()
    }
}

/// One node of a running method, with the simulator's rule.
///
/// In each round, send [`Node::packets`], give what has arrived to [`Node::receive_packet`], and
/// call [`Node::try_step`]. Within one program [`Node::messages`] and [`Node::receive`] do the
/// same, and then a round allocates nothing. The built-in methods take one round for a step.
///
/// ```
/// use a2dmm_solver::{Neighbour, Node, Quadratic, Setting, algorithms::ADMM_GT};
///
/// let node = |id, linear| {
///     let cost = Quadratic::new(1, vec![1.0], vec![linear])?;
///     Node::new(id, &Setting::new(&ADMM_GT), cost, &[Neighbour { id: 1 - id, degree: 1 }])
/// };
/// let mut a = node(0, -1.0)?;
/// let mut b = node(1, -3.0)?;
/// for _ in 0..300 {
///     b.receive(&a.messages()[0])?;
///     a.receive(&b.messages()[0])?;
///     a.step();
///     b.step();
/// }
/// assert!((a.estimate()[0] - 2.0).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Node<C> {
    pub(super) id: u64,
    pub(super) cost: C,
    pub(super) setting: Setting,
    pub(super) signature: Signature,
    /// Of the signature.
    fingerprint: u64,
    pub(super) links: Links,
    /// The links from the next step on, if they differ.
    pub(super) planned: Option<Links>,
    pub(super) guarded: Guarded,
    pub(super) inbox: Inbox,
    /// One for each neighbour that hears this node.
    outgoing: Vec<Message>,
    pub(super) round: u64,
    pub(super) phase: Phase,
    /// With a penalty, the proximal point of the last whole step.
    pub(super) proximal: Option<Vec<f64>>,
    /// Whether the method ends at the same point from every state, once that has been asked.
    pub(super) forgets_its_start: Option<bool>,
}

impl<C: Costs> Node<C> {
    /// The node `id`. `cost` holds one cost, its own, and may be [`Penalised`](crate::Penalised).
    /// The links are two-way, and W has Metropolis weights.
    pub fn new(
        id: u64,
        setting: &Setting,
        cost: C,
        neighbours: &[Neighbour],
    ) -> Result<Self, Error> {
        setting.check()?;
        let setting = setting.for_costs(&cost)?.into_owned();
        let links = Links::of(neighbours);
        links.check(id)?;
        Self::started(id, setting, cost, links)
    }

    /// The same on one-way links, or with the node's own row of W.
    pub fn in_neighbourhood(
        id: u64,
        setting: &Setting,
        cost: C,
        neighbourhood: &Neighbourhood,
    ) -> Result<Self, Error> {
        setting.check()?;
        let setting = setting.for_costs(&cost)?.into_owned();
        neighbourhood.check(id, setting.algorithm().title(), setting.needs())?;
        Self::started(id, setting, cost, neighbourhood.links())
    }

    fn started(id: u64, setting: Setting, cost: C, links: Links) -> Result<Self, Error> {
        let guarded = Guarded::new(&links, &setting, &cost)?;
        let mut node = Self::assembled(id, setting, cost, links, guarded);
        if let Some(penalty) = node.cost.penalty() {
            // Any step gives a point that meets the constraints.
            let mut first = node.estimate().to_vec();
            penalty.prox(&1.0, &mut first);
            node.proximal = Some(first);
        }
        Ok(node)
    }

    /// In round 0.
    pub(super) fn assembled(
        id: u64,
        setting: Setting,
        cost: C,
        links: Links,
        mut guarded: Guarded,
    ) -> Self {
        let signature = Signature::of(&setting, &cost);
        let mut node = Self {
            id,
            cost,
            setting,
            fingerprint: signature.fingerprint(),
            signature,
            links,
            planned: None,
            inbox: Inbox::new(guarded.widest()),
            guarded,
            outgoing: Vec::new(),
            round: 0,
            phase: Phase::Due,
            proximal: None,
            forgets_its_start: None,
        };
        node.make_room();
        node
    }

    /// For the messages on the links, and for early ones on those that are about to begin.
    pub(super) fn make_room(&mut self) {
        let all = std::iter::once(&self.links).chain(&self.planned);
        self.inbox.listen_to(&all.flat_map(Links::heard).collect());
        let widest = self.guarded.widest();
        let listeners = self.links.0.iter().filter(|link| link.listens);
        let blanks = listeners.map(|link| Message {
            from: self.id,
            to: link.id,
            round: self.round,
            values: Vec::with_capacity(widest),
        });
        self.outgoing = blanks.collect();
        self.write_messages();
    }

    fn write_messages(&mut self) {
        let mailbox = self.guarded.site.mailbox(self.guarded.turn(self.round));
        let listeners = (0..).zip(&self.links.0).filter(|(_, link)| link.listens);
        for ((link, _), message) in listeners.zip(&mut self.outgoing) {
            message.round = self.round;
            message.values.clear();
            message.values.extend_from_slice(mailbox.outgoing(link));
        }
    }

    /// This round's message for each neighbour that hears this node. The first call in a round
    /// takes the gradient. If that is not finite, it fails and changes nothing.
    pub fn try_messages(&mut self) -> Result<&[Message], Error> {
        match self.phase {
            Phase::Asleep => return Ok(&[]),
            Phase::Sent => {}
            Phase::Due => {
                let turn = self.guarded.turn(self.round);
                self.guarded.attempt(|site| {
                    site.send(turn, &self.cost, &crate::Reliable);
                })?;
                self.phase = Phase::Sent;
                self.write_messages();
            }
        }
        Ok(&self.outgoing)
    }

    /// The same, but where that fails the messages hold NaN, and every receiver refuses them.
    pub fn messages(&mut self) -> &[Message] {
        if self.phase == Phase::Asleep {
            return &[];
        } else if self.try_messages().is_err() {
            self.write_messages();
            for message in &mut self.outgoing {
                message.values.fill(f64::NAN);
            }
        }
        &self.outgoing
    }

    /// The same as bytes, each with its receiver. A packet has a version, a checksum, and a
    /// fingerprint of the method, its parameters, the number of variables and the penalty. It is
    /// neither encrypted nor authenticated.
    pub fn packets(&mut self) -> Result<Vec<(u64, Vec<u8>)>, Error> {
        let fingerprint = self.fingerprint;
        let addressed = |message: &Message| (message.to, packet::encode(message, fingerprint));
        Ok(self.try_messages()?.iter().map(addressed).collect())
    }

    /// Takes a message of this round, or keeps it for one of the next
    /// [`ROUNDS_AHEAD`](crate::limits::ROUNDS_AHEAD). A duplicate changes nothing.
    pub fn receive(&mut self, message: &Message) -> Result<(), Refusal> {
        if message.to != self.id {
            return Err(Refusal::Stranger);
        }
        let width = self.guarded.width(message.round);
        self.inbox.put(message, width, self.round)
    }

    /// The same for a packet.
    pub fn receive_packet(&mut self, packet: &[u8]) -> Result<(), Refusal> {
        self.receive(&self.read_packet(packet)?)
    }

    /// The message in a packet, which is not taken. A node without a clock learns from it which
    /// round to [skip to](Self::skip_to).
    pub fn read_packet(&self, packet: &[u8]) -> Result<Message, Refusal> {
        packet::decode(packet, self.fingerprint)
    }

    /// Ends the round. A message that has not come is lost. If a gradient is not finite, it fails
    /// and the round stays open.
    pub fn try_step(&mut self) -> Result<(), Error> {
        self.try_messages()?;
        if self.phase == Phase::Sent {
            self.take_arrivals()?;
            self.phase = Phase::Due;
        }
        self.enter(self.round + 1);
        Ok(())
    }

    /// The same, but where that fails the node sleeps through the step, and its values stay as
    /// they were.
    pub fn step(&mut self) {
        if self.try_step().is_err() {
            self.sleep_until(self.round + 1);
        }
    }

    fn take_arrivals(&mut self) -> Result<(), Error> {
        let turn = self.guarded.turn(self.round);
        let arrivals = Arrivals {
            inbox: &self.inbox,
            links: &self.links,
            round: self.round,
        };
        self.guarded.attempt(|site| {
            let mut mailbox = site.mailbox(turn);
            for link in 0..self.links.0.len() {
                if let Some(values) = arrivals.on(link) {
                    mailbox.incoming(link).copy_from_slice(values);
                }
            }
            site.receive(turn, &self.cost, &arrivals);
        })?;
        let site = &self.guarded.site;
        if let Some((kept, latest)) = self.proximal.as_mut().zip(site.proximal_points())
            && site.ends_a_step(turn)
        {
            kept.copy_from_slice(latest);
        }
        Ok(())
    }

    /// Gives up the step in progress.
    pub(super) fn sleep_until(&mut self, round: u64) {
        let awake_from = match self.phase {
            Phase::Asleep => self.guarded.next_beginning(self.round),
            Phase::Due | Phase::Sent => self.round,
        };
        self.guarded.sleep(awake_from..round.max(awake_from));
        self.phase = Phase::Asleep;
        self.enter(round);
    }

    pub(super) fn is_within_a_step(&self) -> bool {
        match self.phase {
            Phase::Due => self.guarded.next_beginning(self.round) != self.round,
            Phase::Sent => true,
            Phase::Asleep => false,
        }
    }

    fn enter(&mut self, round: u64) {
        self.round = round;
        if self.guarded.next_beginning(round) == round {
            self.phase = Phase::Due;
        }
        self.take_up_planned_links();
    }

    /// Unless a step is in progress.
    pub(super) fn take_up_planned_links(&mut self) {
        if !self.is_within_a_step()
            && let Some(links) = self.planned.take()
        {
            let moved = self.guarded.moved(&self.links, &links, &self.setting);
            self.guarded = moved.expect("the links were checked when they were planned");
            self.links = links;
            self.make_room();
        }
    }

    /// The number by which messages name it.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The ids of those that it hears or that hear it, with the changes that are still to come.
    pub fn neighbours(&self) -> Vec<u64> {
        let links = self.planned.as_ref().unwrap_or(&self.links);
        links.0.iter().map(|link| link.id).collect()
    }

    /// The round in progress, counted from 0.
    pub fn round(&self) -> u64 {
        self.round
    }

    /// The node's estimate of the optimum.
    pub fn estimate(&self) -> &[f64] {
        self.guarded.site.estimates()
    }

    /// The value to act on. With a penalty it is the node's last proximal point, which meets the
    /// constraints exactly and has exact zeros, while the estimate may only near them. Without one
    /// it is the estimate.
    pub fn solution(&self) -> &[f64] {
        self.proximal.as_deref().unwrap_or(self.estimate())
    }
}
