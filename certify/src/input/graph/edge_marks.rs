//! What an edge list says outside its cells: in NetworkX's `{…}`, and in its comments.

use crate::failure::{Failure, Result, quoted};
use crate::input::cells::split;
use crate::input::number::any_number;
use crate::input::table::{Table, usual_width};
use crate::input::text::comment;
use crate::request::Answer;
use std::collections::{HashMap, HashSet};

/// Cuts the `{…}` off each line. Returns the rest, and the weight on each line that had one.
pub fn without_attributes(text: &str) -> (String, HashMap<usize, Option<f64>>) {
    let mut plain = String::with_capacity(text.len());
    let mut weights = HashMap::new();
    for (number, line) in (1..).zip(text.lines()) {
        let is_dictionary = |(_, inside): &(&str, &str)| {
            inside.trim_end().trim_end_matches('"').ends_with('}')
                && inside.starts_with(['}', '\'', '"'])
        };
        let kept = line
            .split_once('{')
            .filter(is_dictionary)
            .map_or(line, |(before, inside)| {
                let value = inside
                    .split_once("weight")
                    .and_then(|(_, rest)| rest.split_once(':')?.1.split([',', '}', ')']).next());
                weights.insert(
                    number,
                    value.and_then(|value| any_number(value.rsplit('(').next()?.trim())),
                );
                if before.matches('"').count() % 2 == 1 {
                    before.trim_end_matches('"')
                } else {
                    before
                }
            });
        plain.extend([kept, "\n"]);
    }
    (plain, weights)
}

/// The rows, among which are those whose first name starts as a comment does, such as a hashtag.
pub fn table(text: &str, comments: Option<Answer>) -> Result<Table<'_>> {
    let is_tag =
        |word: &str| word.starts_with(['#', '%']) && word[1..].starts_with(char::is_alphanumeric);
    let both_tagged = |line: &str| {
        is_tag(line)
            && line
                .split([',', ';', '\t', ' '])
                .filter(|word| !word.is_empty())
                .nth(1)
                .is_some_and(is_tag)
    };
    let table = Table::read(text, |line| {
        comments.map_or(both_tagged(line), |answer| answer == Answer::No)
    })?;
    let names: HashSet<&str> = table
        .rows
        .iter()
        .flat_map(|row| row.cells.iter().take(2))
        .map(String::as_str)
        .collect();
    let width = usual_width(&table.rows);
    let mut rows = HashSet::new();
    for &(line, content) in table
        .comments
        .iter()
        .filter(|(_, content)| comments.is_none() && is_tag(content))
    {
        let cells = split(content, table.delimiter);
        // An edge that is commented out starts with the name of a node, or with a number like the
        // others.
        let struck_out = || {
            names.contains(&cells[0][1..])
                || cells[0][1..].parse::<u64>().is_ok() && names.iter().all(|name| !is_tag(name))
        };
        if cells.len() != width || width < 2 {
            continue;
        } else if names.contains(cells[0].as_str()) {
            rows.insert(content);
        } else if names.contains(cells[1].as_str()) && !struck_out() {
            return Err(Failure::at_line(
                line,
                format!(
                    "this could be a comment, or a link from a node called {}",
                    quoted(&cells[0])
                ),
            )
            .help(
                "pass --comments yes if it is a comment, or --comments no if the file has none",
            ));
        }
    }
    if rows.is_empty() {
        Ok(table)
    } else {
        Table::read(text, |line| both_tagged(line) || rows.contains(line))
    }
}

/// Whether a comment above the rows starts with one of the words, as in KONECT's and SNAP's files.
pub fn declares(table: &Table, words: &[&str]) -> bool {
    let above = table
        .comments
        .iter()
        .filter(|(line, _)| *line < table.rows[0].line)
        .filter_map(|(_, text)| comment(text));
    above.map(|text| text.trim().to_lowercase()).any(|text| {
        // SNAP writes "Directed graph (each unordered pair of nodes is saved once)" above
        // undirected graphs too.
        let denied = text.contains("saved once") || text.ends_with("false") || text.ends_with("no");
        !denied
            && text
                .split(|c: char| !c.is_alphanumeric())
                .next()
                .is_some_and(|first| words.contains(&first))
    })
}

/// Whether the file starts as those of the KONECT collection do.
pub fn is_konects(table: &Table) -> bool {
    declares(table, &["sym", "asym", "bip"])
}
