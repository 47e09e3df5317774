//! GraphML and GEXF. A node's id is its identity, and its `label` or `name` its name.

use super::listing::{Listing, direction};
use crate::failure::{Failure, Result};
use crate::input::number::any_number;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

struct Edge {
    ends: [String; 2],
    directed: bool,
    weight: Option<f64>,
    line: usize,
}

/// What the text of an element is.
enum Wanted {
    Label(usize),
    Weight,
}

#[derive(Default)]
struct Document {
    listing: Listing,
    /// Edges may come before their nodes, so they wait for the end.
    edges: Vec<Edge>,
    label_key: Option<String>,
    weight_keys: Vec<String>,
    directed: Option<bool>,
    node: Option<usize>,
}

/// The name of the outermost element.
pub fn root(text: &str) -> Option<String> {
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event().ok()? {
            Event::Start(element) | Event::Empty(element) => return Some(element.local_name().as_ref().to_lowercase()),
            Event::Eof => return None,
            _ => {}
        }
    }
}

fn attribute(element: &BytesStart, name: &str) -> Result<Option<String>, String> {
    let found = element.try_get_attribute(name).map_err(|error| error.to_string())?;
    found
        .map(|a| a.normalized_value(XmlVersion::Implicit1_0).map(Into::into).map_err(|error| error.to_string()))
        .transpose()
}

impl Document {
    fn open(&mut self, element: &BytesStart, line: usize) -> Result<Option<Wanted>> {
        let optional = |name: &str| attribute(element, name).map_err(|cause| Failure::at_line(line, cause));
        let required = |name: &str| {
            optional(name)?.ok_or_else(|| Failure::at_line(line, format!("the attribute {name} is missing")))
        };
        let directed = |[graphml, gexf]: [&str; 2]| {
            optional(graphml)?.or(optional(gexf)?).map(|value| direction(&value, line)).transpose()
        };
        match element.local_name().as_ref() {
            "key" => {
                match (optional("for")?.as_deref(), optional("attr.name")?.map(|name| name.to_lowercase()).as_deref()) {
                    (Some("node"), Some("label")) => self.label_key = optional("id")?,
                    (Some("node"), Some("name")) if self.label_key.is_none() => self.label_key = optional("id")?,
                    (Some("edge"), Some("weight")) => self.weight_keys.extend(optional("id")?),
                    _ => {}
                }
            }
            "graph" if self.directed.is_some() => {
                return Err(Failure::at_line(line, "a second or nested graph is not supported"));
            }
            "graph" if optional("mode")?.as_deref() == Some("dynamic") => {
                return Err(Failure::at_line(line, "the graph changes with time")
                    .help("export one moment of it as a static graph"));
            }
            "graph" => self.directed = Some(directed(["edgedefault", "defaultedgetype"])?.unwrap_or(false)),
            "hyperedge" => return Err(Failure::at_line(line, "hyperedges are not supported")),
            "node" => {
                let node = self.listing.declare(&required("id")?, line)?;
                self.listing.labels.extend(optional("label")?.map(|label| (node, label)));
                self.node = Some(node);
            }
            "edge" => {
                let directed = directed(["directed", "type"])?.or(self.directed) == Some(true);
                let weight = optional("weight")?.and_then(|weight| any_number(&weight));
                self.edges.push(Edge { ends: [required("source")?, required("target")?], directed, weight, line });
                self.node = None;
            }
            "data" => match (optional("key")?, self.node) {
                (Some(key), Some(node)) if self.label_key.as_ref() == Some(&key) => {
                    return Ok(Some(Wanted::Label(node)));
                }
                (Some(key), None) if self.weight_keys.contains(&key) => return Ok(Some(Wanted::Weight)),
                _ => {}
            },
            // yEd keeps the name that it shows in an element of its own.
            "NodeLabel" => {
                return Ok(self.node.filter(|node| !self.listing.labels.contains_key(node)).map(Wanted::Label));
            }
            _ => {}
        }
        Ok(None)
    }

    fn take(&mut self, wanted: Wanted, raw: &str, line: usize) -> Result<()> {
        let literal = raw.strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>"));
        let text = literal
            .map_or_else(|| quick_xml::escape::unescape(raw), |name| Ok(name.into()))
            .map_err(|error| Failure::at_line(line, error))?;
        match wanted {
            Wanted::Label(node) => drop(self.listing.labels.insert(node, text.into())),
            Wanted::Weight => self.edges.last_mut().into_iter().for_each(|edge| edge.weight = any_number(&text)),
        }
        Ok(())
    }
}

pub fn parse(text: &str) -> Result<Listing> {
    let (mut reader, mut document) = (Reader::from_str(text), Document::default());
    let (mut line, mut counted, mut depth) = (1, 0, 0usize);
    let mut wanted: Option<(Wanted, usize)> = None;
    loop {
        let position = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count();
        counted = position;
        let event = reader.read_event().map_err(|error| Failure::at_line(line, error))?;
        if matches!(event, Event::Start(_) | Event::End(_) | Event::Empty(_))
            && let Some((wanted, start)) = wanted.take()
        {
            document.take(wanted, text.get(start..position).unwrap_or_default().trim(), line)?;
        }
        match event {
            Event::Start(element) => {
                depth += 1;
                wanted = document.open(&element, line)?.map(|wanted| (wanted, reader.buffer_position() as usize));
            }
            Event::Empty(element) => _ = document.open(&element, line)?,
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::Eof if depth > 0 => {
                return Err(Failure::at_line(line, "the file ends inside an element, as if it were truncated"));
            }
            Event::Eof => break,
            _ => {}
        }
    }
    for Edge { ends: [from, to], directed, weight, line } in &document.edges {
        document.listing.link_declared([from, to], *directed, *line)?;
        document.listing.weigh(*weight);
    }
    Ok(document.listing)
}
