//! Pajek: `*Vertices`, then sections of edges, arcs, lists or a matrix.

use super::counted::{count, node, weight};
use super::listing::Listing;
use crate::failure::{Failure, Result, quoted};
use crate::input::cells::split;
use crate::input::number::any_number;
use crate::input::text::content_lines;
use a2dmm_solver::limits;

pub fn looks_like(text: &str) -> bool {
    let first = content_lines(text).next().and_then(|(_, line)| line.split_whitespace().next());
    first.is_some_and(|word| ["*vertices", "*network"].contains(&word.to_lowercase().as_str()))
}

pub fn parse(text: &str) -> Result<Listing> {
    let (mut listing, mut section) = (Listing::default(), String::new());
    // A two-mode matrix has a row for each node of the first mode, and a column for each of the second.
    let (mut first_mode, mut rows, mut matrix_line) = (0, 0, None);
    for (line, content) in content_lines(text) {
        let (cells, nodes) = (split(content, b' '), listing.nodes());
        let word = |k: usize| cells.get(k).map(String::as_str);
        if let Some(name) = word(0).and_then(|word| word.strip_prefix('*')) {
            section = name.to_lowercase();
            match section.as_str() {
                "vertices" if nodes == 0 => {
                    listing = Listing::numbered(count(word(1), "nodes", limits::NODES, line)?, 1)?;
                    first_mode = count(word(2).or(Some("0")), "nodes", listing.nodes(), line)?;
                }
                "matrix" => (rows, matrix_line) = (0, Some(line)),
                "edges" | "arcs" | "edgeslist" | "arcslist" => {}
                "network" if nodes == 0 => {}
                _ => {
                    return Err(Failure::at_line(line, format!("the section {} is not supported here", quoted(name)))
                        .help("save one network alone, as a .net file"));
                }
            }
            continue;
        }
        match section.as_str() {
            "vertices" => {
                let node = node(word(0), nodes, line)?;
                listing.labels.extend(word(1).map(|label| (node, label.into())));
            }
            "edges" | "arcs" => {
                listing.link(node(word(0), nodes, line)?, node(word(1), nodes, line)?, section == "arcs", line);
                listing.weigh(word(2).and_then(any_number));
            }
            "edgeslist" | "arcslist" => {
                for k in 1..cells.len() {
                    listing.link(node(word(0), nodes, line)?, node(word(k), nodes, line)?, section == "arcslist", line);
                }
            }
            "matrix" if cells.len() == nodes - first_mode && rows < nodes => {
                for (column, cell) in (first_mode..).zip(&cells) {
                    if weight(cell, line)? != 0.0 {
                        listing.link(rows, column, first_mode == 0, line);
                        listing.weigh(any_number(cell));
                    }
                }
                rows += 1;
            }
            "matrix" => return Err(Failure::at_line(line, "this row does not fit the size of the matrix")),
            _ => return Err(Failure::at_line(line, "expected *Vertices and their number")),
        }
    }
    match matrix_line.filter(|_| rows != if first_mode > 0 { first_mode } else { listing.nodes() }) {
        Some(line) => Err(Failure::at_line(line, format!("the matrix ends after {rows} rows"))),
        None => Ok(listing),
    }
}
