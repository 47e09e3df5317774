//! GML: nested lists of keys and values. A node's id is its identity, and its label its name.

use super::listing::{Listing, direction};
use super::times::Times;
use crate::failure::{Failure, Result, quoted};
use crate::input::number::any_number;
use std::collections::HashMap;

#[derive(Debug, PartialEq)]
enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Unclosed,
}

fn tokens(mut rest: &str) -> impl Iterator<Item = (usize, Token<'_>)> {
    let mut line = 1;
    std::iter::from_fn(move || {
        loop {
            let first = rest.chars().next()?;
            let (token, length) = match first {
                '[' => (Some(Token::Open), 1),
                ']' => (Some(Token::Close), 1),
                '#' => (None, rest.find('\n').unwrap_or(rest.len())),
                '"' => rest[1..]
                    .find('"')
                    .map_or((Some(Token::Unclosed), rest.len()), |end| {
                        (Some(Token::Word(&rest[1..=end])), end + 2)
                    }),
                _ if first.is_whitespace() => (None, first.len_utf8()),
                _ => {
                    let end = rest
                        .find(|c: char| c.is_whitespace() || "[]\"".contains(c))
                        .unwrap_or(rest.len());
                    (Some(Token::Word(&rest[..end])), end)
                }
            };
            let start = line;
            line += rest[..length].matches('\n').count();
            rest = &rest[length..];
            if let Some(token) = token {
                return Some((start, token));
            }
        }
    })
}

pub fn looks_like(text: &str) -> bool {
    let start: Vec<Token> = tokens(text).take(60).map(|(_, token)| token).collect();
    start
        .windows(2)
        .any(|pair| pair == [Token::Word("graph"), Token::Open])
}

pub fn parse(text: &str) -> Result<Listing> {
    let mut listing = Listing::default();
    let mut edges = Vec::new();
    let mut directed = false;
    let mut graphs = 0;
    // The keys of the open lists with their lines, and the plain fields of the open node or edge.
    let mut open = Vec::<(&str, usize)>::new();
    let mut fields = HashMap::<&str, &str>::new();
    let mut tokens = tokens(text);
    while let Some((line, token)) = tokens.next() {
        let key = match token {
            Token::Word(key) => key,
            Token::Close => {
                let (closed, start) = open
                    .pop()
                    .ok_or_else(|| Failure::at_line(line, "this ] closes nothing"))?;
                let field = |name: &str| {
                    fields.get(name).copied().ok_or_else(|| {
                        Failure::at_line(start, format!("this {closed} has no {name}"))
                    })
                };
                match (&open[..], closed) {
                    ([("graph", _)], "node") => {
                        let node = listing.declare(field("id")?, start)?;
                        let label = field("label").or(field("name")).map(|label| {
                            quick_xml::escape::unescape(label).unwrap_or(label.into())
                        });
                        listing
                            .labels
                            .extend(label.ok().map(|label| (node, label.into())));
                    }
                    ([("graph", _)], "edge") => {
                        let own = field("directed")
                            .ok()
                            .map(|value| direction(value, start))
                            .transpose()?;
                        let weight = field("weight").or(field("value")).ok().and_then(any_number);
                        edges.push((
                            [field("source")?, field("target")?],
                            own,
                            weight,
                            Times::among(&fields),
                            start,
                        ));
                    }
                    _ => {}
                }
                continue;
            }
            _ => return Err(Failure::at_line(line, "expected a key")),
        };
        match (tokens.next().map(|(_, token)| token), open.len()) {
            (Some(Token::Open), depth) => {
                graphs += usize::from(depth == 0 && key == "graph");
                if graphs > 1 {
                    return Err(Failure::at_line(line, "a second graph is not supported"));
                }
                if depth == 1 {
                    fields.clear();
                }
                open.push((key, line));
            }
            (Some(Token::Word(value)), 1) if key.eq_ignore_ascii_case("directed") => {
                directed = direction(value, line)?
            }
            (Some(Token::Word(value)), 2) => _ = fields.insert(key, value),
            (Some(Token::Word(_)), _) => {}
            _ => {
                return Err(Failure::at_line(
                    line,
                    format!(
                        "the key {} has no value, or its quotation is never closed",
                        quoted(key)
                    ),
                ));
            }
        }
    }
    if let Some((key, line)) = open.last() {
        return Err(Failure::at_line(
            *line,
            format!(
                "the list {} is never closed, as if the file were truncated",
                quoted(key)
            ),
        ));
    }
    for (ends, own, weight, times, line) in edges {
        listing.link_declared(ends, own.unwrap_or(directed), line)?;
        listing.weigh(weight);
        listing.timeline.add(times, line);
    }
    Ok(listing)
}
