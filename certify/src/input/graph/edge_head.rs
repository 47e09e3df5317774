//! What stands above the rows of an edge list: titles, a header, or the counts of nodes and edges.

use crate::input::missing::could_be_missing;
use crate::input::number::{any_number, is_count, whole};
use crate::input::table::{Row, usual_width};
use std::collections::HashSet;

/// The usual headings of the two ends, in lower case and without punctuation.
const HEADINGS: [[&str; 2]; 20] = [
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
    ["origin", "destination"],
    ["sender", "receiver"],
    ["parent", "child"],
    ["tail", "head"],
    ["u", "v"],
    ["i", "j"],
    ["v1", "v2"],
];

pub fn plain(cell: &str) -> String {
    cell.to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "")
}

/// The columns of the two ends, if the row heads them. Nodes may be called u and v too, but then
/// they come again.
pub fn headed_columns(header: &Row, body: &[Row]) -> Option<[usize; 2]> {
    let cells: Vec<String> = header.cells.iter().map(|cell| plain(cell)).collect();
    let find = |heading: &str| cells.iter().position(|cell| cell == heading);
    let columns = HEADINGS
        .iter()
        .find_map(|[from, to]| Some([find(from)?, find(to)?]))?;
    let recurs = |k: &usize| {
        body.iter()
            .any(|row| row.cells != header.cells && row.cells.contains(&header.cells[*k]))
    };
    (!columns.iter().any(recurs)).then_some(columns)
}

/// The row with the usual headings, if one of the first is.
pub fn known_header(rows: &[Row]) -> Option<usize> {
    (0..rows.len().min(5)).find(|&at| headed_columns(&rows[at], &rows[at + 1..]).is_some())
}

fn recurs(name: &str, rest: &[Row]) -> bool {
    rest.iter()
        .any(|row| row.cells.iter().take(3).any(|cell| cell == name))
}

/// Whether the row is column numbers, as pandas writes them, and could not be an edge among the
/// others.
fn numbers_the_columns(first: &Row, rest: &[Row]) -> bool {
    let is_node = |name: &String| {
        rest.iter().any(|row| {
            row.cells
                .iter()
                .take(2)
                .any(|cell| whole(cell) == whole(name))
        })
    };
    let unlike_weights =
        first.cells.len() > 2 && rest.iter().all(|row| row.cell(2).parse::<i64>().is_err());
    first.cells.len() > 1
        && first
            .cells
            .iter()
            .zip(0..)
            .all(|(cell, k)| *cell == k.to_string())
        && (unlike_weights && rest.len() > 2 || !first.cells[..2].iter().any(is_node))
}

/// Whether the row is an edge of which one end is missing. pandas heads its index by nothing, too.
fn lacks_an_end(first: &Row, rest: &[Row]) -> bool {
    let is_node =
        |name: &str| !could_be_missing(name) && (any_number(name).is_some() || recurs(name, rest));
    let numbers_the_rest = first.cells[1..]
        .iter()
        .zip(0..)
        .all(|(cell, k)| *cell == k.to_string());
    let heads_an_index = first.cell(0).is_empty()
        && (numbers_the_rest
            || first.cells.len() > 2 && is_count(rest.iter().map(|row| row.cell(0))));
    could_be_missing(first.cell(0)) && is_node(first.cell(1)) && !heads_an_index
}

/// Whether a first row with unknown headings is a header or a title. It must differ in kind from
/// the rows below, and its names must not come again.
pub fn is_preamble(first: &Row, rest: &[Row]) -> bool {
    if lacks_an_end(first, rest) {
        return false;
    }
    let numeric = |row: &Row, k: usize| any_number(row.cell(k)).is_some();
    let numeric_below = |k: usize| {
        rest.iter()
            .rfind(|row| !could_be_missing(row.cell(k)))
            .is_some_and(|row| numeric(row, k))
    };
    let words_above_numbers = (0..first.cells.len().min(3))
        .any(|k| !numeric(first, k) && !could_be_missing(first.cell(k)) && numeric_below(k));
    let again = first
        .cells
        .iter()
        .take(2)
        .any(|name| any_number(name).is_none() && recurs(name, rest));
    let generic = first.cells.len() > 1
        && is_count(
            first
                .cells
                .iter()
                .map(|cell| cell.trim_start_matches(['V', 'X'])),
        );
    let other_width = first.cells.len() != usual_width(rest) && !numeric(first, 2);
    first.cell(0).is_empty()
        || numbers_the_columns(first, rest)
        || !numeric(first, 0) && !again && (words_above_numbers || other_width || generic)
}

/// Whether the first row is no different from the edges below it, and shares a node with them.
pub fn is_like_the_rest(first: &Row, rest: &[Row]) -> bool {
    first.cells.iter().take(2).any(|name| recurs(name, rest))
        && !is_preamble(first, rest)
        && announced_nodes(first, rest).is_none()
}

/// Whether a row with the header's cells is the header again, as where files were joined, and not
/// an edge.
pub fn may_be_repeated(header: &Row, rows: &[Row]) -> bool {
    let is_node = |name: &String| {
        any_number(name).is_some()
            || rows
                .iter()
                .any(|row| row.cells != header.cells && row.cells.contains(name))
    };
    !header
        .cells
        .iter()
        .filter(|name| !name.is_empty())
        .take(2)
        .any(is_node)
}

/// Whether a row such as `hub 1`, above numbered nodes, could be an edge as well as a title.
pub fn could_be_an_edge(first: &Row, rest: &[Row]) -> bool {
    let names_the_whole = [
        "graph", "network", "net", "topology", "table", "figure", "example",
    ];
    first.cells.len() == usual_width(rest)
        && first.cells.len() == 2
        && !first.cell(0).is_empty()
        && any_number(first.cell(0)).is_none()
        && !names_the_whole.contains(&&*plain(first.cell(0)))
        && recurs(first.cell(1), rest)
}

/// If the row could count the nodes and edges below it, the number of nodes that it gives, or 0 if
/// it gives none.
pub fn announced_nodes(first: &Row, rest: &[Row]) -> Option<usize> {
    let counts: Vec<usize> = first
        .cells
        .iter()
        .map(|cell| cell.parse().ok())
        .collect::<Option<_>>()?;
    let body: Vec<&Row> = rest.iter().filter(|row| row.cells.len() > 1).collect();
    let names: HashSet<&String> = body.iter().flat_map(|row| &row.cells[..2]).collect();
    let highest = names
        .iter()
        .map(|name| name.parse().unwrap_or(usize::MAX))
        .max()?;
    let are_nodes = |nodes: usize| {
        nodes == names.len() || highest <= nodes && (names.len()..names.len() + 3).contains(&nodes)
    };
    let are_edges = |edges: usize| {
        edges == body.len()
            || edges == body.len() / 2 && body.len().is_multiple_of(2) && body.len() > 4
    };
    match counts[..] {
        [edges] if are_edges(edges) => Some(0),
        [nodes] if are_nodes(nodes) => Some(nodes),
        [nodes, edges] if body.len() > 1 && are_nodes(nodes) && are_edges(edges) => Some(nodes),
        [nodes, again, edges]
            if (nodes == again || usual_width(rest) == 2)
                && are_nodes(nodes)
                && are_edges(edges) =>
        {
            Some(nodes)
        }
        _ => None,
    }
}
