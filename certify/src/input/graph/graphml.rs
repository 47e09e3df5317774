//! GraphML. A node's `label` or `name` attribute becomes its name.

use super::Listing;
use crate::failure::{Failure, Result};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

#[derive(Default)]
struct Document {
    listing: Listing,
    /// Edges may come before their nodes, so they wait for the end.
    edges: Vec<([String; 2], bool, usize)>,
    label_key: Option<String>,
    directed: Option<bool>,
    node: Option<usize>,
}

fn attribute(element: &BytesStart, name: &str) -> Result<Option<String>, String> {
    let found = element.try_get_attribute(name).map_err(|error| error.to_string())?;
    found
        .map(|a| a.normalized_value(XmlVersion::Implicit1_0).map(Into::into).map_err(|error| error.to_string()))
        .transpose()
}

impl Document {
    /// Returns the node whose label this element holds, if it holds one.
    fn open(&mut self, element: &BytesStart, line: usize) -> Result<Option<usize>> {
        let optional = |name: &str| attribute(element, name).map_err(|cause| Failure::at_line(line, cause));
        let required = |name: &str| {
            optional(name)?.ok_or_else(|| Failure::at_line(line, format!("the attribute {name} is missing")))
        };
        match element.local_name().as_ref() {
            "key" => match (optional("for")?.as_deref(), optional("attr.name")?.as_deref()) {
                (Some("node"), Some("label")) => self.label_key = optional("id")?,
                (Some("node"), Some("name")) if self.label_key.is_none() => self.label_key = optional("id")?,
                (Some("edge"), Some("weight")) => self.listing.weighted = true,
                _ => {}
            },
            "graph" if self.directed.is_some() => {
                return Err(Failure::at_line(line, "a second or nested graph is not supported"));
            }
            "graph" => self.directed = Some(optional("edgedefault")?.as_deref() == Some("directed")),
            "hyperedge" => return Err(Failure::at_line(line, "hyperedges are not supported")),
            "node" => self.node = Some(self.listing.declare(&required("id")?, line)?),
            "edge" => {
                let directed = optional("directed")?.map_or(self.directed == Some(true), |flag| flag == "true");
                self.edges.push(([required("source")?, required("target")?], directed, line));
                self.node = None;
            }
            "data" if self.label_key.is_some() && optional("key")? == self.label_key => return Ok(self.node),
            _ => {}
        }
        Ok(None)
    }
}

pub fn parse(text: &str) -> Result<Listing> {
    let (mut reader, mut document) = (Reader::from_str(text), Document::default());
    let (mut line, mut counted, mut depth) = (1, 0, 0usize);
    let mut label: Option<(usize, usize)> = None;
    loop {
        let position = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count();
        counted = position;
        match reader.read_event().map_err(|error| Failure::at_line(line, error))? {
            Event::Start(element) => {
                depth += 1;
                label = document.open(&element, line)?.map(|node| (node, reader.buffer_position() as usize));
            }
            Event::Empty(element) => _ = document.open(&element, line)?,
            Event::End(_) => {
                depth = depth.saturating_sub(1);
                if let Some((node, raw)) =
                    label.take().and_then(|(node, start)| Some((node, text.get(start..position)?.trim())))
                {
                    let literal = raw.strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>"));
                    let name = literal.map_or_else(|| quick_xml::escape::unescape(raw), |name| Ok(name.into()));
                    document.listing.labels.insert(node, name.map_err(|error| Failure::at_line(line, error))?.into());
                }
            }
            Event::Eof if depth > 0 => {
                return Err(Failure::at_line(line, "the file ends inside an element, as if it were truncated"));
            }
            Event::Eof => break,
            _ => {}
        }
    }
    for ([from, to], directed, line) in &document.edges {
        document.listing.link_declared([from, to], *directed, *line)?;
    }
    Ok(document.listing)
}
