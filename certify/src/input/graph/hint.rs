//! What a file's name and comments say of a table that could be an edge list or a matrix.

use super::edge_head::headed_columns;
use super::edge_marks::is_konects;
use crate::input::table::Table;
use crate::input::text::comment;
use crate::request::GraphFormat;

pub struct Hint {
    pub format: GraphFormat,
    pub evidence: &'static str,
}

fn words(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

fn has_any(words: &[String], wanted: &[&str]) -> bool {
    words.iter().any(|word| wanted.contains(&word.as_str()))
}

/// The one of the two that is named, if only one is.
fn only(edge_list: bool, matrix: bool, evidence: &'static str) -> Option<Hint> {
    let format = if edge_list {
        GraphFormat::EdgeList
    } else {
        GraphFormat::Matrix
    };
    (edge_list != matrix).then_some(Hint { format, evidence })
}

fn in_comments(table: &Table) -> Option<Hint> {
    let evidence = "a comment says so";
    if is_konects(table)
        || table
            .header_in_comment()
            .is_some_and(|header| headed_columns(&header, &[]).is_some())
    {
        return Some(Hint {
            format: GraphFormat::EdgeList,
            evidence,
        });
    }
    let words: Vec<String> = table
        .comments
        .iter()
        .flat_map(|(_, line)| words(comment(line).unwrap_or(line)))
        .collect();
    // "Edges" alone may only count them.
    let phrase = words.join(" ");
    let edge_list = [
        "edgelist",
        "edge list",
        "list of edges",
        "edge per line",
        "source target",
        "fromnodeid",
    ];
    let matrix = has_any(&words, &["matrix", "laplacian"]);
    only(
        edge_list.iter().any(|mark| phrase.contains(mark)),
        matrix,
        evidence,
    )
}

fn in_name(name: &str) -> Option<Hint> {
    let words = words(name);
    // KONECT's files are called out.NAME.
    let is_konect = name
        .strip_prefix("out.")
        .is_some_and(|rest| !["txt", "csv", "tsv", "dat"].contains(&rest));
    let edge_list = is_konect
        || has_any(
            &words,
            &["edges", "edge", "edgelist", "el", "wel", "links", "arcs"],
        );
    let matrix = has_any(
        &words,
        &["matrix", "mat", "adjacency", "adj", "adjmat", "laplacian"],
    );
    only(edge_list, matrix, "its name says so")
}

/// None if neither says, or if they disagree.
pub fn of(table: &Table, name: &str) -> Option<Hint> {
    match (in_comments(table), in_name(name)) {
        (Some(comments), Some(name)) if comments.format != name.format => None,
        (comments, name) => comments.or(name),
    }
}
