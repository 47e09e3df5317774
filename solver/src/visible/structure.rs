//! All that is derived from a mixing method with values for its parameters.

use super::hidden::Hidden;
use super::{any_links, fixed_links};
use crate::algorithms::rest::Rest;
use crate::algorithms::rewrite::unit;
use crate::algorithms::table::{Row, Table};
use crate::algorithms::written::Compiled;
use crate::{Graph, Rational};
use std::sync::OnceLock;

/// What the links do during a run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Links {
    /// Every message arrives, on the same graph.
    Fixed,
    /// They come and go both ways at once, as when nodes sleep.
    Changing,
    /// Single messages are lost.
    Lossy,
}

impl Links {
    /// Where single messages may be `lost`, and whole links may be `changing`.
    pub fn under(lost: bool, changing: bool) -> Self {
        match (lost, changing) {
            (true, _) => Self::Lossy,
            (false, true) => Self::Changing,
            (false, false) => Self::Fixed,
        }
    }
}

/// What x sees on a fixed graph, where that is less than the method stores.
struct Reduction {
    table: Table<Rational>,
    hidden: Hidden,
    has_offset: bool,
    /// Whether it relies on a relation between a value and its average, which another W would break.
    needs_fixed_links: bool,
}

/// A mixing method as it runs, and the smaller ones that give the same x. Those are derived when they are asked for.
pub struct Structure {
    compiled: Compiled,
    /// Whether it is analysed with all that it stores.
    is_whole: bool,
    on_any_links: OnceLock<Table<Rational>>,
    on_fixed_links: OnceLock<Option<Reduction>>,
}

impl Structure {
    pub(crate) fn new(compiled: Compiled, is_whole: bool) -> Self {
        Self { compiled, is_whole, on_any_links: OnceLock::new(), on_fixed_links: OnceLock::new() }
    }

    /// Of a rule in code. Unless it `is_whole`, its sums are derived too, and a special first step counts as its start.
    pub(crate) fn of_rule(mut table: Table<Rational>, is_whole: bool) -> Self {
        if !is_whole {
            table.start = table.first.take().filter(|first| *first != table.step.outputs).map(|outputs| {
                let mut start = table.step.clone();
                let results = (1..=start.operations.len()).map(unit);
                start.outputs = outputs;
                start.substitute(&vec![Row::new(); start.inputs].into_iter().chain(results).collect::<Vec<_>>());
                start.inputs = 1;
                start
            });
            table = table.with_conserved_sums_last();
        }
        Self::new(Compiled { table, rounds: Vec::new(), kept: Vec::new() }, is_whole)
    }

    /// The method with all that it stores.
    pub fn whole(&self) -> &Table<Rational> {
        &self.compiled.table
    }

    /// Whether nothing that it stores is left out of its analysis.
    pub fn is_whole(&self) -> bool {
        self.is_whole
    }

    /// For a written method, the uses of W in each round of messages.
    pub fn rounds(&self) -> &[Vec<String>] {
        &self.compiled.rounds
    }

    /// The uses of W for which nothing is sent, since the node already has their result.
    pub fn kept_averages(&self) -> &[String] {
        &self.compiled.kept
    }

    fn reduce(&self) -> Option<Reduction> {
        if self.is_whole || fixed_links::hides_nothing(self.whole()) {
            return None;
        }
        let local = self.seen(Links::Changing);
        let further = if fixed_links::hides_nothing(local) { None } else { fixed_links::reduced(local) };
        let table = further.as_ref().map_or(local, |further| &further.table).clone();
        Some(Reduction {
            hidden: Hidden::between(self.whole(), &table),
            has_offset: further.as_ref().is_some_and(|further| further.has_offset),
            needs_fixed_links: further.is_some() && Hidden::between(local, &table).holds_a_constant,
            table,
        })
    }

    fn reduction(&self) -> Option<&Reduction> {
        self.on_fixed_links.get_or_init(|| self.reduce()).as_ref()
    }

    /// The part that x sees on such links, from the method's own start.
    pub fn seen(&self, links: Links) -> &Table<Rational> {
        match links {
            _ if self.is_whole => self.whole(),
            Links::Fixed => self.reduction().map_or(self.whole(), |reduction| &reduction.table),
            Links::Changing | Links::Lossy => self.on_any_links.get_or_init(|| any_links::reduced(self.whole())),
        }
    }

    /// The eigenvalues that x does not see on a fixed graph, if there are any but 0 and the conserved sums' 1.
    pub fn hidden(&self) -> Option<&Hidden> {
        self.reduction().map(|reduction| &reduction.hidden)
    }

    /// Where it comes to rest on a graph, or without one, on graphs in general.
    pub fn rest(&self, graph: Option<&Graph>) -> Rest {
        let rest = self.seen(Links::Fixed).rest(graph);
        match self.reduction() {
            Some(reduction) if rest.at_optimum() => {
                if reduction.has_offset {
                    Rest::WrongStart
                } else if reduction.needs_fixed_links || self.seen(Links::Changing).rest(None) != Rest::OnAnyLinks {
                    Rest::OnFixedLinks
                } else {
                    Rest::OnAnyLinks
                }
            }
            _ => rest,
        }
    }

    /// Why a run that settles does not end at the optimum.
    pub fn misses_optimum(&self, graph: Option<&Graph>, links: Links) -> Option<&'static str> {
        let links = if graph.is_some_and(|graph| graph.nodes() == 1) { Links::Fixed } else { links };
        match self.rest(graph) {
            Rest::Elsewhere => Some("its fixed point is not the optimum: the nodes' differing gradients hold it away"),
            Rest::WrongStart => {
                Some("its start gives a conserved sum the wrong value, so it settles beside the optimum")
            }
            Rest::Anywhere => {
                Some("it can rest wherever the nodes agree: nothing in it makes their gradients sum to zero there")
            }
            Rest::OnFixedLinks if links != Links::Fixed => {
                Some("its fixed point depends on the links, so every change of them moves it")
            }
            _ if links == Links::Lossy && !self.seen(links).conserved.is_empty() => {
                Some("a lost message changes a sum that it must conserve, so it settles at the wrong point")
            }
            _ => None,
        }
    }
}
