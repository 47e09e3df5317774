//! Which two columns of an edge list hold the ends of its links.

use super::edge_head::headed_columns;
use super::edge_marks::is_konects;
use super::edge_table::Body;
use super::pairs::arrow;
use super::reading::Reading;
use crate::failure::{Failure, Result, quoted};
use crate::input::number::{any_number, whole};
use crate::input::table::is_called;
use std::collections::HashSet;

impl Body<'_> {
    fn named_column(&self, wanted: &str) -> Result<usize> {
        let named = self
            .header
            .as_ref()
            .and_then(|header| header.cells.iter().position(|cell| is_called(cell, wanted)));
        let numbered = wanted
            .parse()
            .ok()
            .filter(|k| (1..=self.width()).contains(k))
            .map(|k: usize| k - 1);
        numbered.or(named).ok_or_else(|| {
            Failure::input(format!(
                "--edge-columns: there is no column {}",
                quoted(wanted)
            ))
        })
    }

    pub(super) fn readings(&self) -> Result<Vec<Reading>> {
        let only = |ends, evidence: &str| Ok(vec![self.reading(ends, evidence)?]);
        match &self.request.edge_columns[..] {
            [] => {}
            [from, to] => {
                return only(
                    [self.named_column(from)?, self.named_column(to)?],
                    "--edge-columns names the two ends",
                );
            }
            _ => return Err(Failure::input("--edge-columns takes two columns")),
        }
        if let Some(ends) = self
            .header
            .as_ref()
            .and_then(|header| headed_columns(header, &[]))
        {
            return only(ends, "a header names the two ends");
        }
        // pandas heads an index by nothing, and by "Unnamed: 0" once it has been saved twice.
        let is_index = |k: &usize| {
            self.heading(*k)
                .is_some_and(|name| name.is_empty() || name.starts_with("unnamed0"))
        };
        let first = (0..self.width().saturating_sub(2))
            .take_while(is_index)
            .count();
        if first > 0 {
            return only(
                [first, first + 1],
                "an index without a name stands before the two ends",
            );
        } else if self.column(1).all(|cell| arrow(cell).is_some()) {
            return only([0, 2], "an arrow stands between the two ends");
        } else if is_konects(self.table) {
            return only(
                [0, 1],
                "a comment marks it as KONECT's, whose rows start with two nodes",
            );
        }
        let plain = self.reading([0, 1], "every row starts with two nodes");
        let mut others = self.other_readings();
        let is_clean =
            plain.as_ref().is_ok_and(|plain| plain.listing.is_clean()) && self.are_alike(0, 1);
        // Whole weights could be nodes too, but they seldom run from one end of a range to the
        // other. Ones between the ends and a time are the weights of a network without weights.
        let has_unit_weights =
            self.width() > 3 && self.column(2).all(|cell| whole(cell) == Some(1));
        others.retain(|(ends, _)| !is_clean || self.is_gapless(*ends) && !has_unit_weights);
        let mut others: Vec<Reading> = others.into_iter().map(|(_, reading)| reading).collect();
        if others.is_empty() || is_clean {
            others.insert(0, plain?);
        }
        Ok(others)
    }

    fn are_alike(&self, a: usize, b: usize) -> bool {
        let kind = |k: usize| {
            [whole as fn(&str) -> Option<i64>, |cell| {
                any_number(cell).map(|_| 0)
            }]
            .map(|read| self.present(k).all(|cell| read(cell).is_some()))
        };
        kind(a) == kind(b)
    }

    fn is_gapless(&self, ends: [usize; 2]) -> bool {
        let numbers: Option<HashSet<i64>> = ends
            .iter()
            .flat_map(|&k| self.present(k))
            .map(whole)
            .collect();
        numbers.is_none_or(|numbers| {
            numbers
                .iter()
                .filter(|&&k| !numbers.contains(&k.wrapping_add(1)))
                .count()
                == 1
        })
    }

    /// The ends may also follow an id, or stand on either side of a relation.
    fn other_readings(&self) -> Vec<([usize; 2], Reading)> {
        let [first, second, third] = [0, 1, 2].map(|k| self.values(k));
        let apart = |own: &HashSet<&str>, a, b| own.is_disjoint(a) && own.is_disjoint(b);
        let is_id = first.len() == self.rows.len()
            && (apart(&first, &second, &third)
                || self.column(0).map(whole).is_sorted() && whole(self.rows[0].cell(0)).is_some());
        let is_relation =
            apart(&second, &first, &third) && self.column(1).all(|cell| any_number(cell).is_none());
        let is_filled =
            |k: usize| 3 * self.column(k).filter(|cell| cell.is_empty()).count() < self.rows.len();
        let candidates = [
            (is_id, [1, 2], "an index or id stands before the two ends"),
            (
                is_relation,
                [0, 2],
                "a relation stands between the two ends",
            ),
        ];
        let fitting = candidates.into_iter().filter(|(fits, [a, b], _)| {
            *fits && is_filled(*b) && self.are_alike(*a, *b) && (self.rows.len() > 1 || *a == 0)
        });
        let read = fitting
            .filter_map(|(_, ends, evidence)| Some((ends, self.reading(ends, evidence).ok()?)));
        let shares_nodes = |[a, b]: [usize; 2]| !self.values(a).is_disjoint(&self.values(b));
        read.filter(|(ends, Reading { listing, .. })| {
            let simple = listing.edges().len() == listing.link_count() || listing.is_symmetric();
            simple && (listing.is_clean() || shares_nodes(*ends) && !shares_nodes([0, 1]))
        })
        .collect()
    }
}
