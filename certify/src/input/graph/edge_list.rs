//! Edge lists: two nodes a row, and perhaps a weight or other attributes.

use super::Listing;
use crate::failure::{Failure, Result, quoted};
use crate::input::number::any_number;
use crate::input::table::{Row, usual_width};
use crate::input::text::is_spreadsheet_error;
use crate::terminal::warn;
use std::collections::{BTreeSet, HashMap};
use unicode_normalization::UnicodeNormalization;

/// The usual headings of the two ends, in lower case and without punctuation.
const HEADINGS: [[&str; 2]; 16] = [
    ["source", "target"],
    ["source", "destination"],
    ["source", "dest"],
    ["src", "dst"],
    ["src", "dest"],
    ["from", "to"],
    ["fromnode", "tonode"],
    ["fromnodeid", "tonodeid"],
    ["node1", "node2"],
    ["nodea", "nodeb"],
    ["endnodes1", "endnodes2"],
    ["start", "end"],
    ["id1", "id2"],
    ["u", "v"],
    ["i", "j"],
    ["v1", "v2"],
];

/// Cuts NetworkX's `{...}` off each line, and says whether any held something.
pub fn without_attributes(text: &str) -> (String, bool) {
    let (mut plain, mut found) = (String::with_capacity(text.len()), false);
    for line in text.lines() {
        let kept = match line.split_once('{').filter(|_| line.trim_end().trim_end_matches('"').ends_with('}')) {
            Some((before, _)) => {
                found = true;
                if before.matches('"').count() % 2 == 1 { before.trim_end_matches('"') } else { before }
            }
            None => line,
        };
        plain.extend([kept, "\n"]);
    }
    (plain, found)
}

/// The columns of the two ends, if the row heads them. Nodes may be called u and v too, but then they come again.
fn headed_columns(rows: &[Row], at: usize) -> Option<[usize; 2]> {
    let plain = |cell: &String| cell.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let cells: Vec<String> = rows[at].cells.iter().map(plain).collect();
    let find = |heading: &str| cells.iter().position(|cell| cell == heading);
    let columns = HEADINGS.iter().find_map(|[from, to]| Some([find(from)?, find(to)?]))?;
    let repeated = |row: &Row| row.cells == rows[at].cells;
    let recurs = |k: &usize| rows[at + 1..].iter().any(|row| !repeated(row) && row.cells.contains(&rows[at].cells[*k]));
    (!columns.iter().any(recurs)).then_some(columns)
}

fn header(rows: &[Row]) -> Option<(usize, [usize; 2])> {
    (0..rows.len().min(5)).find_map(|at| Some((at, headed_columns(rows, at)?)))
}

pub fn has_header(rows: &[Row]) -> bool {
    header(rows).is_some()
}

/// 3, 3.0 and 3.000e+00 are one node.
fn whole(cell: &str) -> Option<i64> {
    cell.parse().ok().or_else(|| {
        any_number(cell).filter(|value| value.fract() == 0.0 && value.abs() < 1e15).map(|value| value as i64)
    })
}

/// Whether a first row with unknown headings is a header or a title. It must differ in kind from the
/// rows below, and its two names must not come again.
fn is_preamble(first: &Row, rest: &[Row]) -> bool {
    let numeric = |row: &Row, k: usize| row.cells.get(k).is_some_and(|cell| any_number(cell).is_some());
    let words_above_numbers =
        (0..first.cells.len().min(3)).any(|k| !numeric(first, k) && numeric(&rest[rest.len() - 1], k));
    let recurs = rest.iter().any(|row| {
        row.cells
            .iter()
            .take(2)
            .any(|cell| first.cells.iter().take(2).any(|name| name == cell && any_number(name).is_none()))
    });
    !numeric(first, 0)
        && !recurs
        && (words_above_numbers || first.cells.len() != usual_width(rest) && !numeric(first, 2))
}

/// An edge list declares no nodes, so a slip in one name silently makes another node.
fn warn_of_lookalikes(names: &BTreeSet<&String>) {
    let mut seen = HashMap::new();
    for name in names {
        let letters: String = name.nfkc().flat_map(char::to_lowercase).filter(|c| !c.is_whitespace()).collect();
        if let Some(other) = seen.insert(letters.trim_matches(|c: char| c.is_ascii_punctuation()).to_owned(), name) {
            return warn(format!(
                "{} and {} look alike, but are taken as different nodes",
                quoted(other),
                quoted(name)
            ));
        }
    }
}

pub fn parse(mut rows: &[Row], had_attributes: bool) -> Result<Listing> {
    let (mut columns, mut heading) = ([0, 1], None);
    if let Some((at, headed)) = header(rows) {
        (columns, heading, rows) = (headed, Some(&rows[at].cells), &rows[at + 1..]);
    }
    for _ in 0..5 {
        let [first, rest @ ..] = rows else { break };
        if heading.is_some() || rest.is_empty() || !is_preamble(first, rest) {
            break;
        }
        warn(format!("took line {} as a title or header", first.line));
        rows = rest;
    }
    let mut pairs = Vec::with_capacity(rows.len());
    for row in rows.iter().filter(|row| heading != Some(&row.cells)) {
        let [Some(from), Some(to)] =
            columns.map(|k| row.cells.get(k).filter(|cell| !cell.is_empty() && !is_spreadsheet_error(cell)))
        else {
            return Err(Failure::at_line(row.line, "an edge needs two nodes"));
        };
        if row.cells.len() > heading.map_or(3, |cells| cells.len().max(3))
            && row.cells.len() != rows[0].cells.len().max(4)
        {
            return Err(Failure::at_line(
                row.line,
                format!("it has {} cells, unlike the rows around it", row.cells.len()),
            )
            .help("write one edge a row; quote names that hold spaces"));
        }
        pairs.push((row.line, [from, to]));
    }
    // A third column on some rows only may be a second neighbour, which must not pass for a weight.
    let names: BTreeSet<&String> = pairs.iter().flat_map(|(_, ends)| *ends).collect();
    let ragged = heading.is_none() && rows.iter().any(|row| row.cells.len() != rows[0].cells.len());
    let longer = || rows.iter().filter(|row| row.cells.len() > 2);
    if let Some(row) = longer().next().filter(|_| ragged && longer().all(|row| names.contains(&row.cells[2]))) {
        return Err(Failure::at_line(row.line, "the third cell could be a weight or another neighbour")
            .help("write one edge a row, with a weight on every row or on none"));
    }
    let mut listing = Listing::default();
    listing.weighted = had_attributes || longer().next().is_some();
    let numbers: Option<BTreeSet<i64>> = names.iter().map(|name| whole(name)).collect();
    if numbers.is_none() {
        warn_of_lookalikes(&names);
    }
    numbers.iter().flatten().for_each(|number| _ = listing.node(&number.to_string()));
    for (line, ends) in pairs {
        let [from, to] = ends.map(|name| match whole(name).filter(|_| numbers.is_some()) {
            Some(number) => listing.node(&number.to_string()),
            None => listing.node(name),
        });
        listing.link(from, to, false, line);
    }
    Ok(listing)
}
