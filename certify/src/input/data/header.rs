//! Which line of a table heads its columns.

use crate::failure::{Failure, Result};
use crate::input::missing::is_missing;
use crate::input::number::{is_count, is_value};
use crate::input::table::{Row, Table};
use crate::input::text::Notes;
use crate::request::Answer;
use std::collections::HashSet;

/// Of the first row's cells that stand above numbers: how many there are, and how many are words.
struct Above {
    cells: usize,
    words: usize,
}

fn above_numbers(first: &Row, body: &[Row]) -> Above {
    let numeric = |k: &usize| body.iter().take(5).any(|row| is_value(row.cell(*k)));
    let cells: Vec<&str> = (0..first.cells.len())
        .filter(numeric)
        .map(|k| first.cell(k))
        .collect();
    Above {
        cells: cells.len(),
        words: cells
            .iter()
            .filter(|cell| !is_value(cell) && !is_missing(cell))
            .count(),
    }
}

/// How many of the first cells are 0, 1, 2, …, as pandas heads columns without names.
fn counted(first: &Row) -> usize {
    let cells = first.cells.iter().skip_while(|cell| cell.is_empty());
    cells
        .zip(0..)
        .take_while(|(cell, k)| **cell == k.to_string())
        .count()
}

/// A header has words above columns of numbers, or counts the columns.
fn is_header(first: &Row, body: &[Row], notes: &mut Notes) -> Result<bool> {
    let Above { cells, words } = above_numbers(first, body);
    let counted = counted(first);
    if counted > 1 && counted + words == first.filled() {
        let unlike = |k: &usize| body.iter().all(|row| row.cell(*k).parse::<i64>().is_err());
        let evidence = (0..first.cells.len())
            .filter(|&k| is_value(first.cell(k)))
            .filter(unlike)
            .count();
        if words > 0 || first.cell(0).is_empty() || counted > 4 || counted > 2 && evidence > 0 {
            notes.push(format!(
                "line {} counts the columns, so it was taken as a header; if it is data, pass \
                 --header no",
                first.line
            ));
            return Ok(true);
        } else if counted > 2 || evidence == counted && body.len() > 2 {
            return Err(Failure::at_line(
                first.line,
                "this could be a header that numbers the columns, or a row of data",
            )
            .help("pass --header yes or --header no"));
        }
    }
    Ok(first.cells.iter().all(|cell| !is_value(cell)) || 2 * words > cells)
}

/// Below a comment that could be the header, whether the first row is one instead.
fn outdoes_a_comment(table: &Table, first: &Row, body: &[Row]) -> bool {
    let Above { cells, words } = above_numbers(first, body);
    let recurs = |k: usize| body.iter().any(|row| row.cell(k) == first.cell(k));
    // Between spaces, any comment may have as many words as the table has columns.
    let counts =
        (table.delimiter == b' ' || first.cell(0).is_empty()) && counted(first) == first.filled();
    words > 0 || counts || cells == 0 && !body.is_empty() && !(0..first.cells.len()).any(recurs)
}

/// R's write.table gives the row names no heading.
fn allow_for_row_names(header: &mut Row, body: &[Row], delimiter: u8) {
    if body
        .iter()
        .all(|row| row.cells.len() == header.cells.len() + 1)
    {
        let names: HashSet<&str> = body.iter().map(|row| row.cell(0)).collect();
        if names.len() == body.len()
            && (is_count(body.iter().map(|row| row.cell(0))) || delimiter != b',')
        {
            header.cells.insert(0, String::new());
        }
    }
}

/// The header, if there is one, and the rows of data. A header may start as a comment does.
pub fn split<'a>(
    table: &Table,
    rows: &'a [Row],
    answer: Option<Answer>,
    notes: &mut Notes,
) -> Result<(Option<Row>, &'a [Row])> {
    let in_comment = table.header_in_comment();
    let is_first_row = match answer {
        _ if in_comment.is_some() && !outdoes_a_comment(table, &rows[0], &rows[1..]) => false,
        Some(answer) => answer == Answer::Yes,
        None => is_header(&rows[0], &rows[1..], notes)?,
    };
    let body = &rows[usize::from(is_first_row)..];
    if body.is_empty() {
        return Err(Failure::at_line(
            rows[0].line,
            "there is a header but no data",
        ));
    }
    if let Some(header) = in_comment
        .as_ref()
        .filter(|_| !is_first_row && answer == Some(Answer::Yes))
    {
        notes.push(format!(
            "took line {} as the header, though it starts as a comment does",
            header.line
        ));
    }
    let mut header = if is_first_row {
        Some(rows[0].clone())
    } else {
        in_comment
    };
    if let Some(header) = &mut header {
        allow_for_row_names(header, body, table.delimiter);
    }
    Ok((header, body))
}
