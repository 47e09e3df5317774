//! A random matrix as a sum of rows, each of which is there only if some independent events all
//! happen.

use crate::Scalar;
use crate::program::{Linear, Row};
use std::collections::BTreeMap;

/// How likely each kind of event is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Chances<S> {
    /// That a node is awake.
    pub awake: S,
    /// That a message arrives.
    pub delivered: S,
}

/// `entries` is added to `row` if all `events` happen.
#[derive(Debug, Clone)]
pub struct Term<S> {
    /// The state that it moves.
    pub row: usize,
    /// In increasing order. Below the number of nodes an event is that node being awake, and beyond
    /// it a delivery.
    pub events: Vec<usize>,
    /// Over the states, then the noise on the gradients, then that on the messages.
    pub entries: Row<S>,
}

/// The step of the error. The estimates are the first states.
#[derive(Debug, Clone)]
pub struct FaultyStep<S> {
    /// The number of states.
    pub states: usize,
    /// The first column of the noise on messages.
    pub message_noise: usize,
    /// No two have the same row and events, and no event is certain.
    pub terms: Vec<Term<S>>,
    /// A basis of the states that no step moves.
    pub fixed: Vec<Row<S>>,
    pub(super) nodes: usize,
    pub(super) chances: Chances<S>,
}

impl<S: Scalar> FaultyStep<S> {
    /// The chance that the events of both lists all happen.
    pub fn chance(&self, first: &[usize], second: &[usize]) -> S {
        let all = first
            .iter()
            .chain(second.iter().filter(|event| !first.contains(event)));
        all.fold(S::int(1), |chance, &event| {
            chance
                * if event < self.nodes {
                    &self.chances.awake
                } else {
                    &self.chances.delivered
                }
        })
    }

    /// Drops the events that are certain, and merges the terms that are then alike.
    pub(crate) fn simplified(mut self) -> Self {
        let mut merged = BTreeMap::<(usize, Vec<usize>), Row<S>>::new();
        for Term {
            row,
            mut events,
            entries,
        } in std::mem::take(&mut self.terms)
        {
            events.retain(|event| self.chance(&[*event], &[]) != S::int(1));
            merged
                .entry((row, events))
                .or_default()
                .add(&S::int(1), &entries);
        }
        for ((row, events), entries) in merged {
            if !entries.is_empty() {
                self.terms.push(Term {
                    row,
                    events,
                    entries,
                });
            }
        }
        self
    }
}
