//! Edge lists: two nodes a row. Every other cell must be an index, a relation or an attribute.

use super::edge_head::{
    announced_nodes, could_be_an_edge, headed_columns, is_like_the_rest, is_preamble, known_header,
    may_be_repeated,
};
use super::edge_table::Body;
use super::reading::Reading;
use crate::failure::{Failure, Result};
use crate::input::table::{Row, Table, usual_width};
use crate::input::text::Notes;
use crate::request::{Answer, Network};
use std::collections::HashMap;

/// The readings that fit. There is at least one.
pub fn readings(
    table: &Table,
    mut rows: &[Row],
    weights: &HashMap<usize, Option<f64>>,
    request: &Network,
) -> Result<Vec<Reading>> {
    if table.is_typed {
        let header = Some(rows[0].clone());
        let rows = rows[1..].iter().collect();
        return Body {
            table,
            weights,
            request,
            header,
            rows,
            announced: 0,
            notes: Notes::new(),
        }
        .readings();
    }
    // A header may start as a comment does. The first row is then an edge, though a flag says that
    // there is a header.
    let is_announced = request.graph_header == Some(Answer::Yes)
        || request
            .edge_columns
            .iter()
            .any(|column| column.parse::<usize>().is_err());
    let is_in_comment = is_announced
        && table.header_in_comment().is_some()
        && is_like_the_rest(&rows[0], &rows[1..]);
    let header = table
        .header_in_comment()
        .filter(|header| is_in_comment || headed_columns(header, rows).is_some());
    let mut body = Body {
        table,
        weights,
        request,
        header,
        rows: Vec::new(),
        announced: 0,
        notes: Notes::new(),
    };
    let mut doubtful = None;
    if let Some(at) = known_header(rows).filter(|_| request.graph_header != Some(Answer::No)) {
        body.notes
            .extend((at > 0).then(|| format!("skipped the title on line {}", rows[0].line)));
        body.header = Some(rows[at].clone());
        rows = &rows[at + 1..];
    } else if request.graph_header != Some(Answer::No) && !is_in_comment {
        for taken in 0..5 {
            let [first, rest @ ..] = rows else { break };
            let forced = taken == 0 && request.graph_header.is_some();
            if let Some(nodes) = announced_nodes(first, rest) {
                if first.cells.len() == usual_width(rest) && !forced {
                    doubtful = Some((nodes, "counts the nodes and edges"));
                    break;
                }
                body.announced = body.announced.max(nodes);
                body.notes.push(format!(
                    "took line {} as the counts of nodes and edges",
                    first.line
                ));
            } else if forced || !rest.is_empty() && is_preamble(first, rest) {
                if !forced && could_be_an_edge(first, rest) {
                    doubtful = Some((0, "is a title"));
                    break;
                }
                body.notes
                    .push(format!("took line {} as a title or header", first.line));
                body.header = Some(first.clone()).filter(|first| {
                    (0..=1).contains(&usual_width(rest).wrapping_sub(first.cells.len()))
                });
            } else {
                break;
            }
            rows = rest;
        }
    }
    let repeated = body
        .header
        .as_ref()
        .filter(|header| may_be_repeated(header, rows));
    body.rows = rows
        .iter()
        .filter(|row| repeated.is_none_or(|header| header.cells != row.cells))
        .collect();
    if body.rows.is_empty() {
        return Err(Failure::input("there is a header but no edge"));
    }
    body.allow_for_row_names(usual_width(rows));
    let Some((announced, role)) = doubtful else {
        return body.readings();
    };
    let mut counted = Body {
        rows: body.rows[1..].to_vec(),
        announced,
        ..body.clone()
    }
    .readings()?
    .swap_remove(0);
    counted.flags = "--graph-header yes".into();
    counted.evidence = format!("line {} {role}", rows[0].line);
    let whole = body.readings()?.swap_remove(0);
    Ok(vec![
        counted,
        Reading {
            flags: "--graph-header no".into(),
            evidence: "it is an edge like the others".into(),
            ..whole
        },
    ])
}
