//! The links that an edge list holds, once the columns of their ends are chosen.

use super::edge_head::headed_columns;
use super::edge_marks::declares;
use super::edge_table::Body;
use super::listing::{Direction, Listing, says_directed};
use super::pairs::{Pair, arrow, listing_of, listing_of_exact_names};
use super::reading::Reading;
use super::times::{self, Times};
use crate::failure::{Failure, Result, quoted};
use crate::input::missing::could_be_missing;
use crate::input::number::{any_number, is_count, link_weight, truth, whole};
use crate::input::table::Row;
use crate::request::{Answer, GraphFormat, MissingEnd};
use std::collections::HashSet;

const WEIGHTS: [&str; 8] = [
    "weight", "weights", "w", "value", "strength", "count", "freq", "capacity",
];

impl<'a> Body<'a> {
    /// Refuses cells that could be further nodes or mere words, unless a header or a flag says what
    /// they are.
    fn account_for_the_rest(&self, ends: [usize; 2]) -> Result<()> {
        let width = self
            .header
            .as_ref()
            .map_or(self.rows[0].cells.len().max(3), |header| {
                header.cells.len().max(3)
            });
        let refuse = |row: &Row, cause: String| {
            Err(Failure::at_line(row.line, cause).help(
                "write one edge a row and quote names that hold spaces; or pass --edge-columns \
                 A,B, or --graph-format adjacency-list or sif",
            ))
        };
        if !self.request.edge_columns.is_empty() {
            return Ok(());
        } else if let Some(row) = self.rows.iter().find(|row| {
            row.cells.len()
                > width + usize::from(self.header.is_none() && self.table.delimiter != b' ')
        }) {
            return refuse(
                row,
                format!(
                    "it has {} cells, unlike the rows around it",
                    row.cells.len()
                ),
            );
        }
        let names: HashSet<&str> = self.present(ends[0]).chain(self.present(ends[1])).collect();
        for k in (ends[1] + 1..self.width())
            .filter(|&k| self.heading(k).is_none_or(|name| name.is_empty()))
        {
            let values: HashSet<&str> = self.present(k).collect();
            let filled = self.column(k).filter(|cell| !cell.is_empty()).count();
            let Some(row) = self.rows.iter().find(|row| !row.cell(k).is_empty()) else {
                continue;
            };
            let words: Vec<&&str> = values
                .iter()
                .filter(|cell| any_number(cell).is_none())
                .collect();
            let is_prose = words.len() == filled
                && filled > 1
                && words
                    .iter()
                    .all(|word| !word.contains(|c: char| c.is_ascii_digit()));
            if filled < self.rows.len() && values.is_subset(&names)
                || words.iter().any(|word| names.contains(**word))
            {
                return refuse(
                    row,
                    format!("cell {} could be an attribute or another neighbour", k + 1),
                );
            } else if self.table.delimiter == b' '
                && !words.is_empty()
                && (is_prose && filled > 2 || filled < self.rows.len())
            {
                return refuse(
                    row,
                    format!(
                        "{} is neither a weight nor a kind of link: these lines look like text",
                        quoted(row.cell(k))
                    ),
                );
            }
        }
        Ok(())
    }

    /// The column whose zeros could mean that there is no link.
    fn weight_column(&self, ends: [usize; 2]) -> Option<usize> {
        let is_switch = |k: usize| {
            self.column(k)
                .all(|cell| matches!(any_number(cell).or(truth(cell)), Some(0.0 | 1.0)))
        };
        (0..self.width()).filter(|k| !ends.contains(k)).find(|&k| {
            match self.heading(k).filter(|name| whole(name).is_none()) {
                Some(name) => {
                    WEIGHTS.contains(&name.as_str())
                        || k > ends[1]
                            && is_switch(k)
                            && !["key", "directed"].contains(&name.as_str())
                }
                None => k == ends[1] + 1 && !is_count(self.column(k)),
            }
        })
    }

    /// Whether each column numbers nodes of its own.
    fn is_two_mode(&self, ends: [usize; 2]) -> Result<bool> {
        let headings = ends.map(|k| {
            self.heading(k)
                .unwrap_or_default()
                .replace(|c: char| c.is_ascii_digit(), "")
        });
        let of_two_kinds = headings[0] != headings[1]
            && self
                .header
                .as_ref()
                .is_some_and(|header| headed_columns(header, &[]).is_none());
        let looped = self
            .rows
            .iter()
            .find(|row| row.cell(ends[0]) == row.cell(ends[1]));
        match (self.request.two_mode, looped) {
            (Some(answer), _) => Ok(answer == Answer::Yes),
            _ if declares(self.table, &["bip", "bipartite"])
                && !self.values(ends[0]).is_disjoint(&self.values(ends[1])) =>
            {
                Ok(true)
            }
            (_, Some(row)) if of_two_kinds => Err(Failure::at_line(
                row.line,
                "this could be a self-loop, or each column could number nodes of its own",
            )
            .help("pass --two-mode yes or --two-mode no")),
            _ => Ok(false),
        }
    }

    fn pairs(&self, ends: [usize; 2]) -> Result<Vec<Pair<'a>>> {
        let weight = self.weight_column(ends);
        let of_all = if declares(self.table, &["asym", "directed", "digraph"]) {
            Direction::OneWay
        } else if declares(self.table, &["sym", "undirected"]) {
            Direction::TwoWay
        } else {
            Direction::Unstated
        };
        let is_direction = |k: &usize| {
            let spelled_out = || {
                self.column(*k)
                    .all(|cell| cell.to_lowercase().ends_with("directed"))
            };
            !ends.contains(k)
                && (self
                    .heading(*k)
                    .is_some_and(|name| name.ends_with("directed") || name == "oneway")
                    || spelled_out())
        };
        let direction = (0..self.width()).find(is_direction);
        let timed: Vec<(usize, String)> = (0..self.width())
            .filter(|k| !ends.contains(k))
            .filter_map(|k| Some((k, self.heading(k).filter(|name| times::is_attribute(name))?)))
            .collect();
        // Between spaces, a row that is too short need not be an edge at all.
        let may_lack_an_end =
            self.table.delimiter != b' ' || self.request.missing_end == Some(MissingEnd::Drop);
        let pair = |row: &&'a Row| {
            let [from, to] = ends.map(|k| row.cell(k));
            if row.cells.len() < 2 && !may_lack_an_end {
                return Err(Failure::at_line(row.line, "an edge needs two nodes").help(
                    "separate them by a space, a tab, a comma or a semicolon; for a node \
                         and its neighbours, pass --graph-format adjacency-list; to leave such \
                         rows out, --missing-end drop",
                ));
            }
            let own = weight.and_then(|k| link_weight(row.cell(k)));
            let pair = Pair {
                direction: direction
                    .and_then(|k| says_directed(row.cell(k)))
                    .map_or(of_all, Into::into),
                weight: own.or_else(|| *self.weights.get(&row.line)?),
                times: Times::among(timed.iter().map(|(k, name)| (name, row.cell(*k)))),
                ..Pair::new(from, to, row.line)
            };
            Ok(pair.along(arrow(row.cell(ends[0] + 1)).filter(|_| ends[1] == ends[0] + 2)))
        };
        self.rows.iter().map(pair).collect()
    }

    /// With the names of each column kept apart from the other's.
    fn two_mode_listing(&self, ends: [usize; 2], pairs: &[Pair]) -> Result<Listing> {
        let sides = ends.map(|k| {
            self.header
                .as_ref()
                .map(|header| header.cell(k))
                .filter(|name| !name.is_empty())
        });
        let prefix = |side: usize| {
            sides[side]
                .filter(|_| sides[0] != sides[1])
                .unwrap_or(["left", "right"][side])
        };
        let are_all_names =
            self.table.is_typed || self.request.missing_end == Some(MissingEnd::Node);
        let name = |side: usize, cell: &str| {
            let is_gap = cell.is_empty() || could_be_missing(cell) && !are_all_names;
            if is_gap {
                cell.into()
            } else {
                format!("{} {cell}", prefix(side))
            }
        };
        let names: Vec<[String; 2]> = pairs
            .iter()
            .map(|pair| [0, 1].map(|side| name(side, pair.ends[side])))
            .collect();
        let renamed = pairs.iter().zip(&names).map(|(pair, [a, b])| Pair {
            weight: pair.weight,
            times: pair.times.clone(),
            ..Pair::new(a, b, pair.line)
        });
        let mut listing = listing_of(Vec::new(), renamed.collect())?;
        listing.notes.push(format!(
            "each column numbers its own nodes, which are called {} … and {} …",
            prefix(0),
            prefix(1)
        ));
        Ok(listing)
    }

    fn listing(&self, ends: [usize; 2]) -> Result<Listing> {
        let pairs = self.pairs(ends)?;
        self.account_for_the_rest(ends)?;
        if self.is_two_mode(ends)? {
            return self.two_mode_listing(ends, &pairs);
        }
        if self.table.is_typed {
            return Ok(listing_of_exact_names(pairs));
        }
        // Nodes that are counted but have no edge are nodes all the same.
        let numbers: Option<HashSet<i64>> =
            pairs.iter().flat_map(|pair| pair.ends).map(whole).collect();
        let first = numbers
            .filter(|numbers| numbers.len() < self.announced)
            .map(|numbers| usize::from(!numbers.contains(&0)));
        let all: Vec<String> = first
            .iter()
            .flat_map(|first| *first..first + self.announced)
            .map(|k| k.to_string())
            .collect();
        listing_of(all.iter().map(String::as_str).collect(), pairs)
    }

    pub(super) fn reading(&self, ends: [usize; 2], evidence: &str) -> Result<Reading> {
        let mut listing = self.listing(ends)?;
        listing.notes.splice(0..0, self.notes.iter().cloned());
        listing.weighted |= self.width() > ends[1].max(ends[0]) + 1;
        let may_be_header = self.header.is_none()
            && self.rows[1..].iter().all(|row| {
                ends.iter()
                    .all(|&k| !row.cells.iter().any(|cell| cell == self.rows[0].cell(k)))
            });
        listing.hint = may_be_header.then(|| {
            format!(
                "; if line {} is a header, pass --graph-header yes",
                self.rows[0].line
            )
        });
        let evidence = if self.table.is_typed {
            evidence.into()
        } else {
            format!(
                "{evidence}, with {} between the cells",
                self.table.separator()
            )
        };
        Ok(Reading {
            flags: format!("--edge-columns {},{}", ends[0] + 1, ends[1] + 1),
            ..Reading::new(GraphFormat::EdgeList, evidence, listing)
        })
    }
}
