//! Rows of cells, whatever separates them.

use super::cells::{self, split};
use super::delimiter;
use super::number::any_number;
use super::text::{Notes, comment};
use crate::failure::{Failure, Result};
use std::collections::BTreeMap;

/// Trimmed cells, without the empty ones at the end. There is at least one.
#[derive(Clone)]
pub struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

impl Row {
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

pub struct Table<'a> {
    pub rows: Vec<Row>,
    /// The lines that start as comments do, whole.
    pub comments: Vec<(usize, &'a str)>,
    pub delimiter: u8,
}

/// A spreadsheet's `sep=` line.
fn is_hint(line: &str) -> bool {
    line.trim_matches('"').get(..4).is_some_and(|start| start.eq_ignore_ascii_case("sep="))
}

impl<'a> Table<'a> {
    /// Leaves out blank rows, a spreadsheet's `sep=` line and columns that are empty on the left. A line
    /// that starts as a comment does is a row only if `is_row` says so.
    pub fn read(text: &'a str, is_row: impl Fn(&str) -> bool) -> Result<Self> {
        let is_blank = |line: &str| line.trim().is_empty() || is_hint(line);
        let is_comment = |line: &str| comment(line).is_some() && !is_row(line);
        let records: Vec<&str> = text.lines().filter(|line| !is_blank(line) && !is_comment(line)).collect();
        let delimiter = delimiter::detect(&records);
        let mut rows: Vec<Row> = Vec::with_capacity(records.len());
        let mut comments = Vec::new();
        let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !is_blank(line));
        while let Some((line, content)) = lines.next() {
            if is_comment(content) {
                comments.push((line, content));
                continue;
            }
            let spaced = delimiter == b'\t' && !content.contains('\t') && !rows.is_empty();
            let mut more = lines.by_ref().map(|(_, content)| content);
            let cells = cells::record(content, if spaced { b' ' } else { delimiter }, &mut more).ok_or_else(|| {
                Failure::at_line(line, "a quotation mark is never closed")
                    .help("close it; inside a quoted cell, write a quotation mark twice")
            })?;
            let cells = cells::without_empty_end(cells);
            rows.extend((!cells.is_empty()).then_some(Row { line, cells }));
        }
        let empty_on_the_left = |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
        let margin = rows.iter().filter(|row| row.filled() > 1).map(empty_on_the_left).min().unwrap_or(0);
        rows.iter_mut().filter(|row| row.filled() > 1).for_each(|row| drop(row.cells.drain(..margin)));
        if rows.is_empty() {
            return Err(Failure::input("the file has no rows"));
        }
        Ok(Self { rows, comments, delimiter })
    }

    /// The last comment above the rows, if it could head their columns, as NumPy writes it.
    pub fn header_in_comment(&self) -> Option<Row> {
        let (line, text) = self.comments.iter().rfind(|(line, _)| *line < self.rows[0].line)?;
        let fits = |cells: &Vec<String>| {
            cells.len() == usual_width(&self.rows) && cells.iter().all(|cell| any_number(cell).is_none())
        };
        let cells = [self.delimiter, b',', b'\t', b' ']
            .into_iter()
            .map(|d| split(comment(text).unwrap_or(text), d))
            .find(fits)?;
        Some(Row { line: *line, cells })
    }

    pub fn separator(&self) -> &'static str {
        delimiter::name(self.delimiter)
    }
}

/// The most common number of cells. A tie goes to the width seen last.
pub fn usual_width(rows: &[Row]) -> usize {
    let mut counts = BTreeMap::<usize, (usize, usize)>::new();
    for row in rows {
        let entry = counts.entry(row.cells.len()).or_default();
        *entry = (entry.0 + 1, row.line);
    }
    counts.into_iter().max_by_key(|(_, count)| *count).map_or(0, |(width, _)| width)
}

/// Skips the leading rows that hold a single piece of text, and says so.
pub fn without_titles<'a>(rows: &'a [Row], notes: &mut Notes) -> &'a [Row] {
    let titles = rows
        .iter()
        .take_while(|row| row.filled() == 1 && row.cells.last().is_some_and(|cell| any_number(cell).is_none()))
        .count();
    if titles == 0 || titles == rows.len() || usual_width(&rows[titles..]) == 1 {
        return rows;
    }
    notes.push(format!("skipped the title on line {}", rows[0].line));
    &rows[titles..]
}
