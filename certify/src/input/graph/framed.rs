//! A table in memory as edges or as a matrix. Its header is known, and its names are taken as they
//! are.

use super::reading::Reading;
use super::shape::Shape;
use crate::failure::{Failure, Result};
use crate::input::cells::without_empty_end;
use crate::input::frame::Frame;
use crate::input::place::Place;
use crate::input::table::{Row, Table};
use crate::input::text::Notes;
use crate::request::{Answer, GraphFormat as Format, Network};
use std::collections::HashMap;

/// The header counts as line 1.
const FIRST_LINE: usize = 2;

fn table(frame: &Frame) -> Table<'static> {
    let mut rows = vec![Row {
        line: 1,
        cells: frame
            .series
            .iter()
            .map(|series| series.name.clone())
            .collect(),
    }];
    for row in 0..frame.rows {
        let mut cells =
            without_empty_end(frame.series.iter().map(|series| series.text(row)).collect());
        cells.resize(cells.len().max(1), String::new());
        rows.push(Row {
            line: row + FIRST_LINE,
            cells,
        });
    }
    Table {
        rows,
        comments: Vec::new(),
        delimiter: b',',
        empty_columns: 0,
        is_typed: true,
    }
}

pub fn reading(frame: &Frame, request: &Network, notes: &mut Notes) -> Result<Reading> {
    let settles_a_list = !request.edge_columns.is_empty() || request.two_mode.is_some();
    let format = request
        .graph_format
        .or(settles_a_list.then_some(Format::EdgeList));
    if !matches!(format, None | Some(Format::EdgeList | Format::Matrix)) {
        return Err(Failure::input(
            "a table can be read as an edge list or as a matrix, and in no other format",
        ));
    } else if request.graph_header == Some(Answer::No) || request.graph_name.is_some() {
        return Err(Failure::input(
            "--graph-header no and --graph-name are for files, and this is a table",
        ));
    } else if frame.rows == 0 || frame.series.len() < 2 {
        return Err(Failure::input(
            "a table of edges needs two columns, and at least one row",
        ));
    }
    Shape {
        table: &table(frame),
        text: "",
        name: "",
        weights: &HashMap::new(),
        format,
        request,
    }
    .read(notes)
}

/// The readers of tables name lines, but a table in memory has rows.
pub fn by_row(failure: Failure) -> Failure {
    let Some(rest) = failure.message.strip_prefix("line ") else {
        return failure;
    };
    let (line, cause) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(0));
    let place = match line
        .parse::<usize>()
        .ok()
        .and_then(|line| line.checked_sub(FIRST_LINE))
    {
        Some(row) => Place::Row(row).to_string(),
        None => "the table".into(),
    };
    Failure {
        message: place + cause,
        ..failure
    }
}
