//! Rows of cells, whatever separates them.

use super::cells::{self, split};
use super::delimiter;
use super::missing::is_missing;
use super::number::any_number;
use super::text::{Notes, comment};
use crate::failure::{Failure, Result};
use a2dmm_solver::internal::checkpoint;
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
    /// How many empty cells end every row.
    pub empty_columns: usize,
    /// Whether it came from memory. Its first row is then its header, and only an empty cell is
    /// missing.
    pub is_typed: bool,
}

/// A spreadsheet's `sep=` line.
fn is_hint(line: &str) -> bool {
    line.trim_matches('"')
        .get(..4)
        .is_some_and(|start| start.eq_ignore_ascii_case("sep="))
}

impl<'a> Table<'a> {
    /// Leaves out blank rows, a spreadsheet's `sep=` line and columns that are empty on the left. A
    /// line that starts as a comment does is a row only if `is_row` says so.
    pub fn read(text: &'a str, is_row: impl Fn(&str) -> bool) -> Result<Self> {
        let is_blank = |line: &str| line.trim().is_empty() || is_hint(line);
        let is_comment = |line: &str| comment(line).is_some() && !is_row(line);
        let records: Vec<&str> = text
            .lines()
            .filter(|line| !is_blank(line) && !is_comment(line))
            .collect();
        let delimiter = delimiter::detect(&records);
        let mut rows: Vec<Row> = Vec::with_capacity(records.len());
        let mut comments = Vec::new();
        let mut empty_columns = usize::MAX;
        let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !is_blank(line));
        while let Some((line, content)) = lines.next() {
            checkpoint();
            if is_comment(content) {
                comments.push((line, content));
                continue;
            }
            let spaced = delimiter == b'\t' && !content.contains('\t') && !rows.is_empty();
            let mut more = lines.by_ref().map(|(_, content)| content);
            let cells = cells::record(content, if spaced { b' ' } else { delimiter }, &mut more)
                .ok_or_else(|| {
                    Failure::at_line(line, "a quotation mark is never closed")
                        .help("close it; inside a quoted cell, write a quotation mark twice")
                })?;
            let written = cells.len();
            let cells = cells::without_empty_end(cells);
            empty_columns = empty_columns.min(written - cells.len());
            rows.extend((!cells.is_empty()).then_some(Row { line, cells }));
        }
        if delimiter == b' ' {
            restore_empty_cells(&mut rows, text);
        }
        let empty_on_the_left =
            |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
        let margin = rows
            .iter()
            .filter(|row| row.filled() > 1)
            .map(empty_on_the_left)
            .min()
            .unwrap_or(0);
        for row in rows.iter_mut().filter(|row| row.filled() > 1) {
            drop(row.cells.drain(..margin));
        }
        if rows.is_empty() {
            return Err(Failure::input("the file has no rows"));
        }
        Ok(Self {
            rows,
            comments,
            delimiter,
            empty_columns,
            is_typed: false,
        })
    }

    /// The last comment above the rows that could head their columns.
    pub fn header_in_comment(&self) -> Option<Row> {
        let first = self
            .rows
            .iter()
            .find(|row| row.cells.len() > 1)
            .unwrap_or(&self.rows[0]);
        let width = usual_width(&self.rows);
        let above = self
            .comments
            .iter()
            .rev()
            .filter(|(line, _)| *line < first.line);
        for (distance, &(line, text)) in above.enumerate() {
            // Any remark may have as many words as there are columns, so only the nearest is split
            // at spaces.
            let delimiters = [self.delimiter, b',', b'\t', b' '];
            let mut delimiters = delimiters
                .into_iter()
                .filter(|&d| distance == 0 || d == self.delimiter && d != b' ');
            if let Some(cells) =
                delimiters.find_map(|delimiter| self.headings(text, delimiter, width))
            {
                return Some(Row { line, cells });
            }
        }
        None
    }

    /// NumPy puts "# " before the header, and a heading may itself start with # or %.
    fn headings(&self, text: &str, delimiter: u8, width: usize) -> Option<Vec<String>> {
        let unmarked = comment(text).unwrap_or(text);
        let bare = split(unmarked, delimiter);
        // A row that is struck out is no header.
        let is_wordy = bare.iter().all(|cell| any_number(cell).is_none())
            || delimiter != b' ' && self.is_unlike_the_rows(&bare);
        let is_numpys = text.trim_start().starts_with(['#', '/']) && unmarked.starts_with(' ');
        let whole = split(text, delimiter);
        let spellings = if is_numpys {
            [bare, whole]
        } else {
            [whole, bare]
        };
        spellings
            .into_iter()
            .find(|cells| is_wordy && (width..=width + self.empty_columns).contains(&cells.len()))
    }

    /// Whether one of the cells is a word, where the last row has a number.
    fn is_unlike_the_rows(&self, cells: &[String]) -> bool {
        let last = &self.rows[self.rows.len() - 1];
        let is_word = |cell: &str| any_number(cell).is_none() && !is_missing(cell);
        cells
            .iter()
            .enumerate()
            .any(|(k, cell)| is_word(cell) && any_number(last.cell(k)).is_some())
    }

    pub fn separator(&self) -> &'static str {
        delimiter::name(self.delimiter)
    }
}

/// Whether a flag names this heading, but for its case and a comment's mark before either.
pub fn is_called(heading: &str, wanted: &str) -> bool {
    let bare = |name| comment(name).unwrap_or(name).trim();
    bare(heading).eq_ignore_ascii_case(bare(wanted))
}

/// Between single spaces, as pandas writes them, two in a row stand around an empty cell.
fn restore_empty_cells(rows: &mut [Row], text: &str) {
    let width = usual_width(rows);
    if rows.iter().all(|row| row.cells.len() >= width) {
        return;
    }
    let lines: Vec<&str> = text.lines().collect();
    let exact = |row: &Row| lines[row.line - 1].split(' ');
    if rows
        .iter()
        .any(|row| row.cells.len() == width && exact(row).count() != width)
    {
        return;
    }
    for row in rows
        .iter_mut()
        .filter(|row| row.cells.len() < width && exact(row).count() == width)
    {
        if exact(row).filter(|cell| !cell.is_empty()).eq(&row.cells) {
            row.cells = cells::without_empty_end(exact(row).map(Into::into).collect());
        }
    }
}

/// The most common number of cells. A tie goes to the width seen last.
pub fn usual_width(rows: &[Row]) -> usize {
    let mut counts = BTreeMap::<usize, (usize, usize)>::new();
    for row in rows {
        let entry = counts.entry(row.cells.len()).or_default();
        *entry = (entry.0 + 1, row.line);
    }
    counts
        .into_iter()
        .max_by_key(|(_, count)| *count)
        .map_or(0, |(width, _)| width)
}

/// Skips the leading rows that hold a single piece of text, and says so.
pub fn without_titles<'a>(rows: &'a [Row], notes: &mut Notes) -> &'a [Row] {
    let titles = rows
        .iter()
        .take_while(|row| {
            row.filled() == 1
                && row
                    .cells
                    .last()
                    .is_some_and(|cell| any_number(cell).is_none())
        })
        .count();
    if titles == 0 || titles == rows.len() || usual_width(&rows[titles..]) == 1 {
        return rows;
    }
    notes.push(format!("skipped the title on line {}", rows[0].line));
    &rows[titles..]
}
