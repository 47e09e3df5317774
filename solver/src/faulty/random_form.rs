//! The evaluator's value under faults: a linear form in which each term needs some events.

use crate::Scalar;
use crate::program::{Arc, Conditions, Linear, Rounds, Row};
use std::collections::{BTreeMap, BTreeSet};

/// For each set of events, the form that is added if they all happen.
#[derive(Clone)]
pub(super) struct RandomForm<S>(pub BTreeMap<BTreeSet<usize>, Row<S>>);

impl<S> Default for RandomForm<S> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<S: Scalar> Linear<S> for RandomForm<S> {
    fn add(&mut self, factor: &S, other: &Self) {
        for (events, form) in &other.0 {
            self.0.entry(events.clone()).or_default().add(factor, form);
        }
    }
}

impl<S: Scalar> RandomForm<S> {
    /// One column, whatever happens.
    pub fn column(column: usize) -> Self {
        Self(BTreeMap::from([(
            BTreeSet::new(),
            vec![(column, S::int(1))],
        )]))
    }

    /// The same if these events all happen, and else zero.
    pub fn only_if(self, needed: &[usize]) -> Self {
        let mut conditional = Self::default();
        for (mut events, form) in self.0 {
            events.extend(needed);
            conditional
                .0
                .entry(events)
                .or_default()
                .add(&S::int(1), &form);
        }
        conditional
    }
}

/// Numbers the events, and the columns of the noise on messages.
pub(super) struct RandomNetwork {
    pub nodes: usize,
    pub arcs: usize,
    pub next_noise: usize,
}

impl<S: Scalar> Conditions<RandomForm<S>> for RandomNetwork {
    fn received(&mut self, mut sent: RandomForm<S>) -> RandomForm<S> {
        sent.add(&S::int(1), &RandomForm::column(self.next_noise));
        self.next_noise += 1;
        sent
    }

    fn if_arrived(&self, arc: &Arc, rounds: Rounds, value: RandomForm<S>) -> RandomForm<S> {
        let mut events = vec![arc.owner];
        for round in rounds.iter() {
            events.extend([arc.neighbour, self.nodes + round * self.arcs + arc.number]);
        }
        value.only_if(&events)
    }
}
