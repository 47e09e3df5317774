//! Rows of cells, whatever separates them.

use super::number::any_number;
use super::text::{Notes, comment, is_spreadsheet_error};
use crate::failure::{Failure, Result};
use std::borrow::Cow;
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

/// Puts quotes around tuples such as (0, 1), which are one cell.
fn with_tuples_quoted(line: &str) -> Cow<'_, str> {
    if !line.contains('(') || line.contains('"') || line.matches('(').count() != line.matches(')').count() {
        return line.into();
    }
    let (mut out, mut depth, mut in_tuple) = (String::new(), 0, false);
    for c in line.chars() {
        let starts_cell = || out.is_empty() || out.ends_with([',', ';', '|', '\t']) || out.ends_with("\" ");
        if c == '(' && depth == 0 && starts_cell() {
            in_tuple = true;
            out.push('"');
        }
        depth += i32::from(c == '(') - i32::from(c == ')');
        out.push(c);
        if depth == 0 && std::mem::take(&mut in_tuple) {
            out.push('"');
        }
    }
    out.into()
}

/// The cells of one record. With spaces between the cells, a comment may follow them.
pub fn split(record: &str, delimiter: u8) -> Vec<String> {
    let (record, spaced) = (with_tuples_quoted(record), delimiter == b' ');
    let mut cells: Vec<String> = if record.contains('"') {
        let record = if spaced {
            record.replace('\t', " ")
        } else {
            record.replace(&format!("{} \"", delimiter as char), &format!("{}\"", delimiter as char))
        };
        let mut reader = csv::ReaderBuilder::new();
        reader.delimiter(delimiter).has_headers(false).flexible(true).buffer_capacity(record.len() + 1);
        let parsed = reader.from_reader(record.as_bytes()).records().next().and_then(Result::ok).unwrap_or_default();
        parsed
            .iter()
            .filter(|cell| !(spaced && cell.is_empty()))
            .map(|cell| cell.trim().trim_matches('"').into())
            .collect()
    } else if spaced {
        let is_remark =
            |k: usize, word: &str| word == "#" || k > 1 && word.starts_with('#') && !is_spreadsheet_error(word);
        record
            .split_whitespace()
            .enumerate()
            .take_while(|(k, word)| !is_remark(*k, word))
            .map(|(_, word)| word.into())
            .collect()
    } else {
        record.split(delimiter as char).map(|cell| cell.trim().into()).collect()
    };
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// The first delimiter that splits most of the last lines, or a space. Titles stand at the start.
fn delimiter(lines: &[(usize, &str)]) -> u8 {
    let sample = &lines[lines.len().saturating_sub(50)..];
    // In "a b 0,5" and "1,5 2,5" the commas are decimal marks.
    let has_decimal_commas = |line: &str| {
        let words: Vec<&str> = line.split_whitespace().collect();
        let is_number = |word: &&str| any_number(word).is_some() && !word.starts_with(',') && !word.ends_with(',');
        let names = words.iter().take(2).take_while(|word| words.len() > 2 && !word.contains(',')).count();
        words.len() > 1 && words[if names == 2 { 2 } else { 0 }..].iter().all(is_number)
    };
    let splits = |delimiter: u8, line: &str| {
        let ends_with_it = line.trim_end_matches(' ').ends_with(delimiter as char) && !line.trim().contains(' ');
        let outside_quotes =
            with_tuples_quoted(line).split('"').step_by(2).any(|part| part.contains(delimiter as char));
        (ends_with_it || outside_quotes && split(line, delimiter).len() > 1)
            && !(delimiter == b',' && has_decimal_commas(line))
    };
    let fits =
        |&delimiter: &u8| 2 * sample.iter().filter(|(_, line)| splits(delimiter, line)).count() >= sample.len().max(1);
    [b'\t', b';', b'|', b','].into_iter().find(fits).unwrap_or(b' ')
}

impl<'a> Table<'a> {
    /// Leaves out blank rows, a spreadsheet's `sep=` line and columns that are empty on the left. A line
    /// that starts as a comment does is a row only if `is_row` says so.
    pub fn read(text: &'a str, is_row: impl Fn(&str) -> bool) -> Result<Self> {
        let is_hint =
            |line: &str| line.trim_matches('"').get(..4).is_some_and(|start| start.eq_ignore_ascii_case("sep="));
        let filled = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty() && !is_hint(line));
        let (lines, comments): (Vec<_>, Vec<_>) = filled.partition(|(_, line)| comment(line).is_none() || is_row(line));
        let delimiter = delimiter(&lines);
        let mut rows: Vec<Row> = Vec::with_capacity(lines.len());
        let mut lines = lines.into_iter();
        while let Some((line, content)) = lines.next() {
            let spaced = delimiter == b'\t' && !content.contains('\t') && !rows.is_empty();
            // A quoted cell may hold a line break.
            let (mut record, mut open) = (Cow::from(content), content.matches('"').count() % 2 == 1);
            while open {
                let more = lines.next().ok_or_else(|| Failure::at_line(line, "a quotation mark is never closed"))?.1;
                open = more.matches('"').count() % 2 == 0;
                record.to_mut().extend([" ", more]);
            }
            let cells = split(&record, if spaced { b' ' } else { delimiter });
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
        match self.delimiter {
            b'\t' => "tabs",
            b';' => "semicolons",
            b'|' => "bars",
            b',' => "commas",
            _ => "spaces",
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
