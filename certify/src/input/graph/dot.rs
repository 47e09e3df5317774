//! Graphviz's DOT. A node's id is its identity, and its `label` its name.

use super::listing::Listing;
use crate::failure::{Failure, Result};
use crate::input::number::any_number;
use a2dmm_solver::limits;
use std::collections::HashMap;

const DEEPEST: usize = 64;

#[derive(Debug, Clone, PartialEq)]
enum Token {
    /// Bare, so that it may be a keyword.
    Word(String),
    Quoted(String),
    /// Whether it is an arrow.
    Edge(bool),
    Sign(char),
}

/// The token at the start of the text, if it is no space or comment, and its length. None if it is never closed.
fn token(rest: &str, first: char) -> Option<(Option<Token>, usize)> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '.' || !c.is_ascii() && !c.is_whitespace();
    Some(match first {
        _ if first.is_whitespace() => (None, first.len_utf8()),
        _ if first == '#' || rest.starts_with("//") => (None, rest.find('\n').unwrap_or(rest.len())),
        _ if rest.starts_with("/*") => (None, rest[2..].find("*/")? + 4),
        _ if rest.starts_with("--") || rest.starts_with("->") => (Some(Token::Edge(rest.starts_with("->"))), 2),
        '"' => {
            let mut escaped = false;
            let end = 1 + rest[1..].find(|c| {
                let was_escaped = escaped;
                escaped = !escaped && c == '\\';
                c == '"' && !was_escaped
            })?;
            (Some(Token::Quoted(rest[1..end].replace("\\\n", "").replace("\\\"", "\""))), end + 1)
        }
        '<' => {
            let mut depth = 0;
            let end = rest.find(|c| {
                depth += i32::from(c == '<') - i32::from(c == '>');
                depth == 0
            })?;
            (Some(Token::Quoted(rest[1..end].into())), end + 1)
        }
        _ if is_word(first) || first == '-' => {
            let end = rest.char_indices().skip(1).find(|(_, c)| !is_word(*c)).map_or(rest.len(), |(end, _)| end);
            (Some(Token::Word(rest[..end].into())), end)
        }
        _ => (Some(Token::Sign(first)), 1),
    })
}

/// Text that is never closed ends in the token `"`, which fits nowhere.
fn tokens(mut rest: &str) -> impl Iterator<Item = (usize, Token)> {
    let mut line = 1;
    std::iter::from_fn(move || {
        loop {
            let (found, length) = token(rest, rest.chars().next()?).unwrap_or((Some(Token::Sign('"')), rest.len()));
            let start = line;
            line += rest[..length].matches('\n').count();
            rest = &rest[length..];
            if let Some(token) = found {
                return Some((start, token));
            }
        }
    })
}

struct Parser<I: Iterator> {
    tokens: std::iter::Peekable<I>,
    line: usize,
    listing: Listing,
    /// The nodes of each named subgraph.
    groups: HashMap<String, Vec<usize>>,
}

type Attributes = HashMap<String, String>;

fn parser(text: &str) -> Parser<impl Iterator<Item = (usize, Token)>> {
    Parser { tokens: tokens(text).peekable(), line: 1, listing: Listing::default(), groups: HashMap::new() }
}

pub fn looks_like(text: &str) -> bool {
    parser(text).header()
}

pub fn parse(text: &str) -> Result<Listing> {
    let mut parser = parser(text);
    if !parser.header() {
        return parser.expected("\"graph {\" or \"digraph {\"");
    }
    parser.statements(Attributes::new(), 0)?;
    if parser.tokens.peek().is_some() {
        parser.expected("the end of the file, after one graph")
    } else {
        Ok(parser.listing)
    }
}

impl<I: Iterator<Item = (usize, Token)>> Parser<I> {
    fn take_if(&mut self, wanted: impl Fn(&Token) -> bool) -> Option<Token> {
        let (line, token) = self.tokens.next_if(|(_, token)| wanted(token))?;
        self.line = line;
        Some(token)
    }

    fn sign(&mut self, sign: char) -> bool {
        self.take_if(|token| *token == Token::Sign(sign)).is_some()
    }

    fn keyword(&mut self, keyword: &str) -> bool {
        self.take_if(|token| matches!(token, Token::Word(word) if word.eq_ignore_ascii_case(keyword))).is_some()
    }

    fn id(&mut self) -> Option<String> {
        let (Token::Word(mut id) | Token::Quoted(mut id)) =
            self.take_if(|token| matches!(token, Token::Word(_) | Token::Quoted(_)))?
        else {
            return None;
        };
        while self.sign('+') {
            let Some(Token::Quoted(more)) = self.take_if(|token| matches!(token, Token::Quoted(_))) else {
                return None;
            };
            id += &more;
        }
        Some(id)
    }

    fn expected<T>(&mut self, what: &str) -> Result<T> {
        Err(match self.tokens.peek() {
            Some((line, _)) => Failure::at_line(*line, format!("expected {what}")),
            None => Failure::at_line(self.line, format!("expected {what}, but the file ends, as if it were truncated")),
        })
    }

    fn header(&mut self) -> bool {
        self.keyword("strict");
        (self.keyword("graph") || self.keyword("digraph")) && (self.sign('{') || self.id().is_some() && self.sign('{'))
    }

    fn attributes(&mut self, mut known: Attributes) -> Result<Attributes> {
        while self.sign('[') {
            while !self.sign(']') {
                let Some(key) = self.id() else { return self.expected("an attribute or ]") };
                let Some(value) = (if self.sign('=') { self.id() } else { Some("true".into()) }) else {
                    return self.expected("a value");
                };
                known.extend(["label", "dir", "weight", "style"].contains(&key.as_str()).then_some((key, value)));
                _ = self.sign(',') || self.sign(';');
            }
        }
        Ok(known)
    }

    /// A subgraph, or nodes with commas between them. `first` is an id that has been read already.
    fn end(&mut self, first: Option<String>, edge: &Attributes, depth: usize) -> Result<Vec<usize>> {
        let named = first.is_none() && self.keyword("subgraph");
        let name = named.then(|| self.id()).flatten();
        if first.is_none() && self.sign('{') {
            let nodes = self.statements(edge.clone(), depth + 1)?;
            self.groups.extend(name.map(|name| (name, nodes.clone())));
            return Ok(nodes);
        } else if named {
            return name.and_then(|name| self.groups.get(&name).cloned()).map_or_else(|| self.expected("{"), Ok);
        }
        let (mut nodes, mut first) = (Vec::new(), first);
        while nodes.is_empty() || self.sign(',') {
            let Some(id) = first.take().or_else(|| self.id()) else { return self.expected("a node or }") };
            nodes.push(self.listing.node(&id));
            // A port says only where on the node a line is drawn.
            while self.sign(':') && self.id().is_some() {}
        }
        Ok(nodes)
    }

    /// Reads up to the closing brace, and returns the nodes met. `edge` holds the default attributes of an edge.
    fn statements(&mut self, mut edge: Attributes, depth: usize) -> Result<Vec<usize>> {
        if depth > DEEPEST {
            return Err(Failure::at_line(self.line, format!("the nesting is deeper than the limit of {DEEPEST}")));
        }
        let mut met = Vec::new();
        while !self.sign('}') {
            if self.keyword("edge") {
                edge = self.attributes(edge)?;
            } else if self.keyword("node") || self.keyword("graph") {
                self.attributes(Attributes::new())?;
            } else if !self.sign(';') {
                let is_subgraph =
                    matches!(self.tokens.peek(), Some((_, Token::Word(word))) if word.eq_ignore_ascii_case("subgraph"));
                let first = if is_subgraph { None } else { self.id() };
                if first.is_none() || !self.sign('=') {
                    met.extend(self.chain(first, &edge, depth)?);
                } else if self.id().is_none() {
                    return self.expected("a value");
                }
            }
        }
        met.sort_unstable();
        met.dedup();
        Ok(met)
    }

    fn chain(&mut self, first: Option<String>, edge: &Attributes, depth: usize) -> Result<Vec<usize>> {
        let (mut ends, mut arrows) = (vec![self.end(first, edge, depth)?], Vec::new());
        while let Some(operator) = self.take_if(|token| matches!(token, Token::Edge(_))) {
            arrows.push((operator == Token::Edge(true), self.line));
            ends.push(self.end(None, edge, depth)?);
        }
        let own = self.attributes(if arrows.is_empty() { Attributes::new() } else { edge.clone() })?;
        let attribute = |key: &str| own.get(key).map(String::as_str);
        if let Some(label) = attribute("label").filter(|label| arrows.is_empty() && *label != "\\N") {
            self.listing.labels.extend(ends[0].iter().map(|&node| (node, label.into())));
        }
        for (pair, (arrow, line)) in ends.windows(2).zip(arrows) {
            let links = self.listing.link_count() as u128 + pair[0].len() as u128 * pair[1].len() as u128;
            limits::check("edges", links, limits::EDGES).map_err(|error| Failure::at_line(line, error))?;
            if attribute("style").is_some_and(|style| style.contains("invis")) {
                return Err(Failure::at_line(line, "an invisible edge could be a link, or only a help to the layout")
                    .help("remove it, or make it visible"));
            }
            let directed = attribute("dir").map_or(arrow, |dir| dir == "forward" || dir == "back");
            for (&a, &b) in pair[0].iter().flat_map(|a| pair[1].iter().map(move |b| (a, b))) {
                let (from, to) = if attribute("dir") == Some("back") { (b, a) } else { (a, b) };
                self.listing.link(from, to, directed, line);
                self.listing.weigh(attribute("weight").and_then(any_number));
            }
        }
        Ok(ends.concat())
    }
}
