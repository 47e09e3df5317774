//! Rows of cells, whatever separates them.

use super::number::any_number;
use super::text::{content_lines, is_spreadsheet_error};
use crate::failure::{Failure, Result};
use crate::terminal::warn;
use std::collections::BTreeMap;

/// Trimmed cells, without the empty ones at the end. There is at least one.
pub struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

impl Row {
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

fn delimited(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// The first delimiter that splits most of the last lines, or a space. Titles stand at the start.
fn delimiter(lines: &[(usize, &str)]) -> u8 {
    let sample = &lines[lines.len().saturating_sub(50)..];
    let splits = |delimiter: u8, line: &str| {
        let record = delimited(line, delimiter).records().next().and_then(Result::ok).unwrap_or_default();
        // In "1 2 0,5" the comma is a decimal mark.
        let spaced = |cell: &str| {
            cell.split_whitespace().count() > 1
                && cell.split_whitespace().rev().take(1).all(|word| any_number(word).is_some())
        };
        let decimal = |cell: &str| cell.starts_with(|c: char| c.is_ascii_digit());
        record.len() > 1 && !(delimiter == b',' && spaced(&record[0]) && decimal(&record[1]))
    };
    let fits =
        |&delimiter: &u8| 2 * sample.iter().filter(|(_, line)| splits(delimiter, line)).count() >= sample.len().max(1);
    [b'\t', b';', b'|', b','].into_iter().find(fits).unwrap_or(b' ')
}

/// Leaves out comments, blank rows, a spreadsheet's `sep=` line and columns that are empty on the left.
pub fn rows(text: &str) -> Result<Vec<Row>> {
    let is_hint = |line: &str| line.trim_matches('"').to_lowercase().starts_with("sep=");
    let lines: Vec<(usize, &str)> = content_lines(text).filter(|(_, line)| !is_hint(line)).collect();
    let delimiter = delimiter(&lines);
    let mut rows: Vec<Row> = Vec::with_capacity(lines.len());
    let mut lines = lines.into_iter();
    while let Some((line, content)) = lines.next() {
        let spaced = delimiter == b' ' || (delimiter == b'\t' && !content.contains('\t') && !rows.is_empty());
        let mut cells: Vec<String> = if content.contains('"') {
            let mut record = if spaced { content.replace('\t', " ") } else { content.to_owned() };
            // A quoted cell may hold a line break.
            let mut open = content.matches('"').count() % 2 == 1;
            while open {
                let more = lines.next().ok_or_else(|| Failure::at_line(line, "a quotation mark is never closed"))?.1;
                open = more.matches('"').count() % 2 == 0;
                record.extend([" ", more]);
            }
            let parsed = delimited(&record, if spaced { b' ' } else { delimiter }).records().next().transpose();
            let parsed = parsed.map_err(|error| Failure::at_line(line, error))?.unwrap_or_default();
            parsed
                .iter()
                .filter(|cell| !(spaced && cell.is_empty()))
                .map(|cell| cell.trim().trim_matches('"').into())
                .collect()
        } else if spaced {
            content
                .split_whitespace()
                .take_while(|word| !word.starts_with('#') || is_spreadsheet_error(word))
                .map(Into::into)
                .collect()
        } else {
            content.split(delimiter as char).map(|cell| cell.trim().into()).collect()
        };
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        if !cells.is_empty() {
            rows.push(Row { line, cells });
        }
    }
    let margin = rows
        .iter()
        .filter(|row| row.filled() > 1)
        .map(|row| row.cells.iter().take_while(|cell| cell.is_empty()).count())
        .min();
    for row in rows.iter_mut().filter(|row| row.filled() > 1) {
        row.cells.drain(..margin.unwrap_or(0));
    }
    if rows.is_empty() {
        return Err(Failure::input("the file has no rows"));
    }
    Ok(rows)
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
pub fn without_titles(rows: &[Row]) -> &[Row] {
    let titles = rows
        .iter()
        .take_while(|row| row.filled() == 1 && row.cells.last().is_some_and(|cell| any_number(cell).is_none()))
        .count();
    if titles == 0 || titles == rows.len() || usual_width(&rows[titles..]) == 1 {
        return rows;
    }
    warn(format!("skipped the title on line {}", rows[0].line));
    &rows[titles..]
}
