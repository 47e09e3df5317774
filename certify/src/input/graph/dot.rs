//! Graphviz's DOT. A node's id is its identity, and its `label` its name.

use super::dot_tokens::{Token, tokens};
use super::listing::Listing;
use super::times::{self, Times};
use crate::failure::{Failure, Result};
use crate::input::number::any_number;
use a2dmm_solver::limits;
use std::collections::{BTreeSet, HashMap};

const DEEPEST: usize = 64;

struct Parser<I: Iterator> {
    tokens: std::iter::Peekable<I>,
    line: usize,
    listing: Listing,
    /// The graph itself, and then its subgraphs.
    groups: Vec<Group>,
    /// Each named subgraph, by the group around it and its name, which is how Graphviz finds it.
    named: HashMap<(usize, String), usize>,
}

type Attributes = HashMap<String, String>;

/// The graph or a subgraph. One that is opened again goes on where it was closed.
#[derive(Default)]
struct Group {
    outer: Option<usize>,
    depth: usize,
    nodes: BTreeSet<usize>,
    /// The default attributes of an edge that it sets itself.
    edge: Attributes,
}

/// What stands on one side of an edge.
enum End {
    Nodes(Vec<usize>),
    Group(usize),
}

fn parser(text: &str) -> Parser<impl Iterator<Item = (usize, Token)>> {
    Parser {
        tokens: tokens(text).peekable(),
        line: 1,
        listing: Listing::default(),
        groups: vec![Group::default()],
        named: HashMap::new(),
    }
}

pub fn looks_like(text: &str) -> bool {
    parser(text).header()
}

pub fn parse(text: &str) -> Result<Listing> {
    let mut parser = parser(text);
    if !parser.header() {
        return parser.expected("\"graph {\" or \"digraph {\"");
    }
    parser.statements(0)?;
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
        self.take_if(
            |token| matches!(token, Token::Word(word) if word.eq_ignore_ascii_case(keyword)),
        )
        .is_some()
    }

    fn id(&mut self) -> Option<String> {
        let (Token::Word(mut id) | Token::Quoted(mut id)) =
            self.take_if(|token| matches!(token, Token::Word(_) | Token::Quoted(_)))?
        else {
            return None;
        };
        while self.sign('+') {
            let Some(Token::Quoted(more)) = self.take_if(|token| matches!(token, Token::Quoted(_)))
            else {
                return None;
            };
            id += &more;
        }
        Some(id)
    }

    fn expected<T>(&mut self, what: &str) -> Result<T> {
        Err(match self.tokens.peek() {
            Some((line, _)) => Failure::at_line(*line, format!("expected {what}")),
            None => Failure::at_line(
                self.line,
                format!("expected {what}, but the file ends, as if it were truncated"),
            ),
        })
    }

    fn header(&mut self) -> bool {
        self.keyword("strict");
        (self.keyword("graph") || self.keyword("digraph"))
            && (self.sign('{') || self.id().is_some() && self.sign('{'))
    }

    fn attributes(&mut self, mut known: Attributes) -> Result<Attributes> {
        while self.sign('[') {
            while !self.sign(']') {
                let Some(key) = self.id() else {
                    return self.expected("an attribute or ]");
                };
                let Some(value) = (if self.sign('=') {
                    self.id()
                } else {
                    Some("true".into())
                }) else {
                    return self.expected("a value");
                };
                if ["label", "dir", "weight", "style"].contains(&key.as_str())
                    || times::is_attribute(&key)
                {
                    known.insert(key, value);
                }
                _ = self.sign(',') || self.sign(';');
            }
        }
        Ok(known)
    }

    /// A group and those around it, from the inside out.
    fn around(&self, group: usize) -> Vec<usize> {
        std::iter::successors(Some(group), |&group| self.groups[group].outer).collect()
    }

    /// Reads a subgraph of `outer` from after its `{`.
    fn subgraph(&mut self, name: Option<String>, outer: usize) -> Result<usize> {
        let depth = self.groups[outer].depth + 1;
        if depth > DEEPEST {
            return Err(Failure::at_line(
                self.line,
                format!("the nesting is deeper than the limit of {DEEPEST}"),
            ));
        }
        let new = self.groups.len();
        let group = name.map_or(new, |name| *self.named.entry((outer, name)).or_insert(new));
        if group == new {
            self.groups.push(Group {
                outer: Some(outer),
                depth,
                ..Group::default()
            });
        }
        self.statements(group)?;
        Ok(group)
    }

    /// A subgraph, or nodes with commas between them. `first` is an id that has been read already.
    fn end(&mut self, mut first: Option<String>, group: usize) -> Result<End> {
        let has_keyword = first.is_none() && self.keyword("subgraph");
        let name = has_keyword.then(|| self.id()).flatten();
        if first.is_none() && self.sign('{') {
            return self.subgraph(name, group).map(End::Group);
        } else if has_keyword {
            let find = |outer: usize| self.named.get(&(outer, name.clone()?)).copied();
            let known = self.around(group).into_iter().find_map(find);
            return known.map_or_else(|| self.expected("{"), |known| Ok(End::Group(known)));
        }
        let mut nodes = Vec::new();
        while nodes.is_empty() || self.sign(',') {
            let Some(id) = first.take().or_else(|| self.id()) else {
                return self.expected("a node or }");
            };
            nodes.push(self.listing.node(&id));
            // A port says only where on the node a line is drawn.
            while self.sign(':') && self.id().is_some() {}
        }
        for group in self.around(group) {
            self.groups[group].nodes.extend(&nodes);
        }
        Ok(End::Nodes(nodes))
    }

    /// Reads up to the closing brace.
    fn statements(&mut self, group: usize) -> Result<()> {
        while !self.sign('}') {
            if self.keyword("edge") {
                let defaults = std::mem::take(&mut self.groups[group].edge);
                self.groups[group].edge = self.attributes(defaults)?;
            } else if self.keyword("node") || self.keyword("graph") {
                self.attributes(Attributes::new())?;
            } else if !self.sign(';') {
                let is_subgraph = matches!(self.tokens.peek(), Some((_, Token::Word(word))) if word.eq_ignore_ascii_case("subgraph"));
                let first = if is_subgraph { None } else { self.id() };
                if first.is_none() || !self.sign('=') {
                    self.chain(first, group)?;
                } else if self.id().is_none() {
                    return self.expected("a value");
                }
            }
        }
        Ok(())
    }

    fn nodes_of(&self, end: &End) -> Vec<usize> {
        match end {
            End::Nodes(nodes) => nodes.clone(),
            End::Group(group) => self.groups[*group].nodes.iter().copied().collect(),
        }
    }

    /// A statement that names nodes, with or without edges between them.
    fn chain(&mut self, first: Option<String>, group: usize) -> Result<()> {
        let mut ends = vec![self.end(first, group)?];
        let mut operators = Vec::new();
        while let Some(operator) = self.take_if(|token| matches!(token, Token::Edge(_))) {
            operators.push((operator == Token::Edge(true), self.line));
            ends.push(self.end(None, group)?);
        }
        if operators.is_empty() {
            if let Some(label) = self
                .attributes(Attributes::new())?
                .remove("label")
                .filter(|label| label != "\\N")
            {
                self.listing.labels.extend(
                    self.nodes_of(&ends[0])
                        .into_iter()
                        .map(|node| (node, label.clone())),
                );
            }
            return Ok(());
        }
        let defaults = self
            .around(group)
            .into_iter()
            .rev()
            .flat_map(|group| self.groups[group].edge.clone())
            .collect();
        let attributes = self.attributes(defaults)?;
        for (pair, (is_arrow, line)) in ends.windows(2).zip(operators) {
            self.join(
                &self.nodes_of(&pair[0]),
                &self.nodes_of(&pair[1]),
                is_arrow,
                &attributes,
                line,
            )?;
        }
        Ok(())
    }

    /// Links each of the `tails` to each of the `heads`.
    fn join(
        &mut self,
        tails: &[usize],
        heads: &[usize],
        is_arrow: bool,
        attributes: &Attributes,
        line: usize,
    ) -> Result<()> {
        let attribute = |key: &str| attributes.get(key).map(String::as_str);
        let links = self.listing.link_count() as u128 + tails.len() as u128 * heads.len() as u128;
        limits::check("edges", links, limits::EDGES)
            .map_err(|error| Failure::at_line(line, error))?;
        if attribute("style").is_some_and(|style| style.contains("invis")) {
            return Err(Failure::at_line(
                line,
                "an invisible edge could be a link, or only a help to the layout",
            )
            .help("remove it, or make it visible"));
        }
        self.listing.timeline.add(Times::among(attributes), line);
        let directed = attribute("dir").map_or(is_arrow, |dir| dir == "forward" || dir == "back");
        for &tail in tails {
            for &head in heads {
                let [from, to] = if attribute("dir") == Some("back") {
                    [head, tail]
                } else {
                    [tail, head]
                };
                self.listing.link(from, to, directed, line);
                self.listing.weigh(attribute("weight").and_then(any_number));
            }
        }
        Ok(())
    }
}
