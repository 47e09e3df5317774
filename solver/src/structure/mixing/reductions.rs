//! A mixing method, and the smaller ones that give the same x.

use super::hidden::Hidden;
use super::{any_links, fixed_links};
use crate::program::row::unit;
use crate::program::{Place, Program, Row};
use crate::structure::reductions::{FixedStates, Reductions};
use crate::structure::verdict::{Links, Miss};
use crate::{Graph, Rational};
use std::sync::OnceLock;

/// What x sees on a fixed graph, where that is less than the method stores.
struct Reduction {
    program: Program<Rational>,
    hidden: Hidden,
    has_offset: bool,
    /// Whether it relies on a relation between a value and its average, which another W would
    /// break.
    needs_fixed_links: bool,
}

pub(in crate::structure) struct MixingReductions {
    whole: Program<Rational>,
    /// Whether it is analysed with all that it stores.
    is_none: bool,
    on_any_links: OnceLock<Program<Rational>>,
    on_fixed_links: OnceLock<Option<Reduction>>,
}

impl MixingReductions {
    pub fn new(whole: Program<Rational>) -> Self {
        Self {
            whole,
            is_none: false,
            on_any_links: OnceLock::new(),
            on_fixed_links: OnceLock::new(),
        }
    }

    /// Nothing is left out.
    pub fn none(whole: Program<Rational>) -> Self {
        Self {
            is_none: true,
            ..Self::new(whole)
        }
    }

    /// Of a rule in code. Its conserved sums are derived, and a special first step counts as its
    /// start.
    pub fn of_rule(mut program: Program<Rational>) -> Self {
        if let Some(first) = program
            .first
            .take()
            .filter(|first| *first != program.step.outputs)
        {
            let mut start = program.step.clone();
            let mut registers = vec![Row::new(); start.inputs.len()];
            registers.extend((1..=start.operations.len()).map(unit));
            start.outputs = first;
            start.substitute(&registers);
            start.inputs = vec![Place::Node];
            program.start = Some(start);
        }
        Self::new(program.with_conserved_sums_last())
    }

    pub fn is_none(&self) -> bool {
        self.is_none
    }

    pub fn hidden(&self) -> Option<&Hidden> {
        self.reduction().map(|reduction| &reduction.hidden)
    }

    fn reduce(&self) -> Option<Reduction> {
        if self.is_none || fixed_links::hides_nothing(&self.whole) {
            return None;
        }
        let local = self.seen(Links::Changing);
        let further = if fixed_links::hides_nothing(local) {
            None
        } else {
            fixed_links::reduced(local)
        };
        let program = further
            .as_ref()
            .map_or(local, |further| &further.program)
            .clone();
        Some(Reduction {
            hidden: Hidden::between(&self.whole, &program),
            has_offset: further.as_ref().is_some_and(|further| further.has_offset),
            needs_fixed_links: further.is_some()
                && Hidden::between(local, &program).holds_a_constant,
            program,
        })
    }

    fn reduction(&self) -> Option<&Reduction> {
        self.on_fixed_links.get_or_init(|| self.reduce()).as_ref()
    }

    /// For a method that rests at the optimum on fixed links: whether no change of them moves it.
    fn rests_on_any_links(&self) -> bool {
        let local = self.seen(Links::Changing);
        match self.reduction() {
            Some(reduction) => {
                !reduction.needs_fixed_links
                    && local.check_rest(None).is_ok()
                    && local.rests_on_any_links()
            }
            None => self.whole.rests_on_any_links(),
        }
    }
}

impl Reductions for MixingReductions {
    fn whole(&self) -> &Program<Rational> {
        &self.whole
    }

    fn seen(&self, links: Links) -> &Program<Rational> {
        match links {
            _ if self.is_none => &self.whole,
            Links::Fixed => self
                .reduction()
                .map_or(&self.whole, |reduction| &reduction.program),
            Links::Changing | Links::Lossy => self
                .on_any_links
                .get_or_init(|| any_links::reduced(&self.whole)),
        }
    }

    fn check_optimum(&self, graph: Option<&Graph>, links: Links) -> Result<(), Miss> {
        self.seen(Links::Fixed).check_rest(graph)?;
        if self
            .reduction()
            .is_some_and(|reduction| reduction.has_offset)
        {
            Err(Miss::WrongStart)
        } else if links != Links::Fixed && !self.rests_on_any_links() {
            Err(Miss::MovedByLinks)
        } else if links == Links::Lossy && !self.seen(links).conserved.is_empty() {
            Err(Miss::BrokenSum)
        } else {
            Ok(())
        }
    }

    fn fixed_states(&self, _: &Graph) -> FixedStates {
        FixedStates::AtOnePoint
    }
}
