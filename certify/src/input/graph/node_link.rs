//! NetworkX's node-link JSON.

use super::listing::{Listing, direction};
use crate::failure::Result;
use crate::input::json;
use serde::Deserialize;
use serde_json::Value;

#[derive(Deserialize)]
struct Document {
    directed: Option<Value>,
    nodes: Vec<Node>,
    #[serde(alias = "edges")]
    links: Vec<Link>,
}

#[derive(Deserialize)]
struct Node {
    id: Value,
    label: Option<Value>,
    name: Option<Value>,
}

#[derive(Deserialize)]
struct Link {
    source: Value,
    target: Value,
    weight: Option<Value>,
}

/// An id may be any value: the nodes of a NetworkX grid are pairs.
fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), Into::into)
}

pub fn parse(content: &str) -> Result<Listing> {
    let help = "node-link JSON has \"nodes\" and \"links\" or \"edges\"; a problem file goes after --problem";
    let document: Document = json::parse(content).map_err(|failure| failure.help(help))?;
    let mut listing = Listing::default();
    let directed = document.directed.map_or(Ok(false), |flag| direction(&text(&flag), 0))?;
    for Node { id, label, name } in document.nodes {
        let node = listing.declare(&text(&id), 0)?;
        listing.labels.extend(label.or(name).map(|label| (node, text(&label))));
    }
    for link in document.links {
        listing.link_declared([&text(&link.source), &text(&link.target)], directed, 0)?;
        listing.weigh(link.weight.as_ref().and_then(Value::as_f64));
    }
    Ok(listing)
}
