//! The open box on which a claim is decided.

use crate::exact::Interval;
use crate::failure::{Failure, Result};
use a2dmm_analysis::region::CLAIMED_BOX;
use std::collections::BTreeMap;

/// The sides that the user has narrowed.
#[derive(Debug, Default)]
pub struct Ranges(BTreeMap<&'static str, Interval>);

/// The paper's range of a parameter. It allows any ρ > 0, of which a search draws a part.
fn claimed(name: &str) -> Interval {
    CLAIMED_BOX
        .iter()
        .find(|side| side.0 == name)
        .map_or(Interval::new(0, 100), |&(_, low, high)| {
            Interval::new(low, high)
        })
}

impl Ranges {
    pub fn new(given: impl IntoIterator<Item = (&'static str, Option<Interval>)>) -> Result<Self> {
        let ranges = Self(
            given
                .into_iter()
                .filter_map(|(name, range)| Some((name, range?)))
                .collect(),
        );
        match ranges.0.iter().find(|(_, range)| range.low == range.high) {
            Some((name, _)) => Err(Failure::input(format!(
                "--{name}: the box is empty, since it is open and its two ends are equal"
            ))),
            None => Ok(ranges),
        }
    }

    pub fn given(&self) -> impl Iterator<Item = &'static str> {
        self.0.keys().copied()
    }

    /// The user's range, which must lie in `domain`, or else the paper's.
    pub fn within(&self, name: &str, domain: &Interval) -> Result<Interval> {
        match self.0.get(name) {
            Some(range) if !domain.covers(range) => Err(Failure::input(format!(
                "--{name}: the range ({range}) leaves the claim's domain ({domain})"
            ))
            .help("`certify rate` and `certify surface` analyse settings outside it")),
            given => Ok(given.cloned().unwrap_or_else(|| claimed(name))),
        }
    }

    /// The sides of a box within the paper's.
    pub fn sides<const K: usize>(&self, names: [&str; K]) -> Result<[Interval; K]> {
        let domain = |name| {
            if name == "rho" {
                Interval::new(0, 1_000_000_000)
            } else {
                claimed(name)
            }
        };
        let sides: Vec<Interval> = names
            .iter()
            .map(|name| self.within(name, &domain(name)))
            .collect::<Result<_>>()?;
        Ok(std::array::from_fn(|k| sides[k].clone()))
    }
}

pub fn named(names: &[&str], sides: &[Interval]) -> BTreeMap<String, Interval> {
    names
        .iter()
        .map(ToString::to_string)
        .zip(sides.iter().cloned())
        .collect()
}
