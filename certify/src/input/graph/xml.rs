//! GraphML and GEXF. A node's id is its identity, and its `label` or `name` its name.

use super::listing::{Listing, direction};
use super::times::{self, Times};
use crate::failure::{Failure, Result};
use crate::input::number::any_number;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use std::collections::HashMap;

/// The attributes with which GEXF says when an element exists.
const GEXF_TIMES: [&str; 7] = [
    "start",
    "end",
    "startopen",
    "endopen",
    "timestamp",
    "timestamps",
    "intervals",
];

struct Edge {
    ends: [String; 2],
    directed: bool,
    weight: Option<f64>,
    times: Times,
    line: usize,
}

/// What the values under a key say about an edge.
#[derive(Clone)]
enum EdgeKey {
    Weight,
    /// With the attribute's name.
    Time(String),
}

/// What the text of an element is.
enum Wanted {
    Label(usize),
    OfEdge(usize, EdgeKey),
    DefaultWeight,
}

/// What an open element speaks of. Those inside it speak of the same.
#[derive(Clone, Copy, Default)]
enum Subject {
    Node(usize),
    Edge(usize),
    /// GEXF's list of the edges' attributes.
    EdgeAttributes,
    WeightKey,
    #[default]
    Other,
}

#[derive(Default)]
struct Document {
    listing: Listing,
    /// Edges may come before their nodes, so they wait for the end.
    edges: Vec<Edge>,
    node_times: HashMap<usize, Times>,
    label_key: Option<String>,
    edge_keys: HashMap<String, EdgeKey>,
    default_weight: Option<f64>,
    directed: Option<bool>,
}

struct Element<'a> {
    tag: &'a BytesStart<'a>,
    line: usize,
}

/// The name of the outermost element.
pub fn root(text: &str) -> Option<String> {
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event().ok()? {
            Event::Start(element) | Event::Empty(element) => {
                return Some(element.local_name().as_ref().to_lowercase());
            }
            Event::Eof => return None,
            _ => {}
        }
    }
}

impl Element<'_> {
    fn optional(&self, name: &str) -> Result<Option<String>> {
        let found = self
            .tag
            .try_get_attribute(name)
            .map_err(|error| Failure::at_line(self.line, error))?;
        let value = found.map(|attribute| {
            attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map(Into::into)
        });
        value
            .transpose()
            .map_err(|error| Failure::at_line(self.line, error))
    }

    fn required(&self, name: &str) -> Result<String> {
        self.optional(name)?
            .ok_or_else(|| Failure::at_line(self.line, format!("the attribute {name} is missing")))
    }

    fn directed(&self, in_graphml: &str, in_gexf: &str) -> Result<Option<bool>> {
        self.optional(in_graphml)?
            .or(self.optional(in_gexf)?)
            .map(|value| direction(&value, self.line))
            .transpose()
    }

    fn times(&self) -> Result<Times> {
        let mut times = Times::default();
        for name in GEXF_TIMES {
            times.add(name, &self.optional(name)?.unwrap_or_default());
        }
        Ok(times)
    }
}

impl Document {
    fn declare_edge_key(&mut self, id: String, name: &str) -> Subject {
        if name.eq_ignore_ascii_case("weight") {
            self.edge_keys.insert(id, EdgeKey::Weight);
            return Subject::WeightKey;
        } else if times::is_attribute(name) {
            self.edge_keys.insert(id, EdgeKey::Time(name.into()));
        }
        Subject::Other
    }

    /// A key of GraphML is for all elements, unless it says otherwise.
    fn declare_key(&mut self, key: &Element) -> Result<Subject> {
        let Some(id) = key.optional("id")? else {
            return Ok(Subject::Other);
        };
        let domain = key.optional("for")?.unwrap_or("all".into());
        let name = key.optional("attr.name")?.map(|name| name.to_lowercase());
        let names_nodes = name.as_deref() == Some("label")
            || name.as_deref() == Some("name") && self.label_key.is_none();
        if names_nodes && (domain == "node" || domain == "all") {
            self.label_key = Some(id.clone());
        }
        if domain == "edge" || domain == "all" {
            return Ok(self.declare_edge_key(id.clone(), &name.unwrap_or(id)));
        }
        Ok(Subject::Other)
    }

    fn add_times(&mut self, subject: Subject, more: &Times) {
        let times = match subject {
            _ if *more == Times::default() => return,
            Subject::Node(node) => self.node_times.entry(node).or_default(),
            Subject::Edge(edge) => &mut self.edges[edge].times,
            _ => return,
        };
        times.join(more);
    }

    /// Takes in an element's attributes, and returns what it speaks of.
    fn open(&mut self, element: &Element, outer: Subject) -> Result<Subject> {
        let line = element.line;
        match (element.tag.local_name().as_ref(), outer) {
            ("key", _) => return self.declare_key(element),
            ("attributes", _) if element.optional("class")?.as_deref() == Some("edge") => {
                return Ok(Subject::EdgeAttributes);
            }
            ("attribute", Subject::EdgeAttributes) => {
                let id = element.optional("id")?.unwrap_or_default();
                return Ok(
                    self.declare_edge_key(id.clone(), &element.optional("title")?.unwrap_or(id))
                );
            }
            ("graph", _) if self.directed.is_some() => {
                return Err(Failure::at_line(
                    line,
                    "a second or nested graph is not supported",
                ));
            }
            ("graph", _) => {
                self.directed = Some(
                    element
                        .directed("edgedefault", "defaultedgetype")?
                        .unwrap_or(false),
                )
            }
            ("hyperedge", _) => return Err(Failure::at_line(line, "hyperedges are not supported")),
            ("port", _) => return Ok(Subject::Other),
            ("node", _) => {
                let node = self.listing.declare(&element.required("id")?, line)?;
                self.listing
                    .labels
                    .extend(element.optional("label")?.map(|label| (node, label)));
                self.add_times(Subject::Node(node), &element.times()?);
                return Ok(Subject::Node(node));
            }
            ("edge", _) => {
                self.edges.push(Edge {
                    ends: [element.required("source")?, element.required("target")?],
                    directed: element.directed("directed", "type")?.or(self.directed) == Some(true),
                    weight: element
                        .optional("weight")?
                        .and_then(|weight| any_number(&weight)),
                    times: element.times()?,
                    line,
                });
                return Ok(Subject::Edge(self.edges.len() - 1));
            }
            ("spell" | "slice", _) => self.add_times(outer, &element.times()?),
            ("attvalue", Subject::Edge(edge)) => {
                let key = element
                    .optional("for")?
                    .or(element.optional("id")?)
                    .unwrap_or_default();
                if let Some(key) = self.edge_keys.get(&key).cloned() {
                    // Gephi shows a link while it has a weight.
                    self.add_times(outer, &element.times()?);
                    self.take(
                        Wanted::OfEdge(edge, key),
                        &element.optional("value")?.unwrap_or_default(),
                    );
                }
            }
            _ => {}
        }
        Ok(outer)
    }

    fn wanted_in(&self, element: &Element, subject: Subject) -> Result<Option<Wanted>> {
        Ok(match (element.tag.local_name().as_ref(), subject) {
            ("data", Subject::Node(node)) => (self.label_key.is_some()
                && element.optional("key")? == self.label_key)
                .then_some(Wanted::Label(node)),
            ("data", Subject::Edge(edge)) => {
                let key = element
                    .optional("key")?
                    .and_then(|key| self.edge_keys.get(&key));
                key.map(|key| Wanted::OfEdge(edge, key.clone()))
            }
            ("default", Subject::WeightKey) => Some(Wanted::DefaultWeight),
            // yEd keeps the name that it shows in an element of its own.
            ("NodeLabel", Subject::Node(node)) if !self.listing.labels.contains_key(&node) => {
                Some(Wanted::Label(node))
            }
            _ => None,
        })
    }

    fn take(&mut self, wanted: Wanted, text: &str) {
        match wanted {
            Wanted::Label(node) => drop(self.listing.labels.insert(node, text.into())),
            Wanted::OfEdge(edge, EdgeKey::Weight) => self.edges[edge].weight = any_number(text),
            Wanted::OfEdge(edge, EdgeKey::Time(name)) => self.edges[edge].times.add(&name, text),
            Wanted::DefaultWeight => self.default_weight = any_number(text),
        }
    }

    fn finish(mut self) -> Result<Listing> {
        for Edge {
            ends: [from, to],
            directed,
            weight,
            times,
            line,
        } in self.edges
        {
            let ends = self.listing.link_declared([&from, &to], directed, line)?;
            self.listing.weigh(weight.or(self.default_weight));
            self.listing
                .timeline
                .add(times.within(ends, &self.node_times), line);
        }
        Ok(self.listing)
    }
}

fn unescaped(raw: &str, line: usize) -> Result<String> {
    match raw
        .strip_prefix("<![CDATA[")
        .and_then(|rest| rest.strip_suffix("]]>"))
    {
        Some(literal) => Ok(literal.into()),
        None => quick_xml::escape::unescape(raw)
            .map(Into::into)
            .map_err(|error| Failure::at_line(line, error)),
    }
}

pub fn parse(text: &str) -> Result<Listing> {
    let mut reader = Reader::from_str(text);
    let mut document = Document::default();
    let mut open: Vec<Subject> = Vec::new();
    let mut line = 1;
    // The lines have been counted up to here.
    let mut counted = 0;
    // What the text from this place on is.
    let mut wanted: Option<(Wanted, usize)> = None;
    loop {
        let position = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += text.as_bytes()[counted..position]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count();
        counted = position;
        let event = reader
            .read_event()
            .map_err(|error| Failure::at_line(line, error))?;
        if matches!(event, Event::Start(_) | Event::End(_) | Event::Empty(_))
            && let Some((wanted, start)) = wanted.take()
        {
            document.take(
                wanted,
                &unescaped(text.get(start..position).unwrap_or_default().trim(), line)?,
            );
        }
        let outer = open.last().copied().unwrap_or_default();
        match event {
            Event::Start(tag) => {
                let element = Element { tag: &tag, line };
                open.push(document.open(&element, outer)?);
                wanted = document
                    .wanted_in(&element, outer)?
                    .map(|wanted| (wanted, reader.buffer_position() as usize));
            }
            Event::Empty(tag) => _ = document.open(&Element { tag: &tag, line }, outer)?,
            Event::End(_) => _ = open.pop(),
            Event::Eof if open.is_empty() => return document.finish(),
            Event::Eof => {
                return Err(Failure::at_line(
                    line,
                    "the file ends inside an element, as if it were truncated",
                ));
            }
            _ => {}
        }
    }
}
