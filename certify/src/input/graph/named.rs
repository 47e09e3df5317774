//! What a graph's nodes are called, and how a table's names are matched to those.

use crate::failure::{Failure, Result, quoted};
use crate::input::number::whole;
use crate::input::place::Place;
use crate::parsed::NamedGraph;
use crate::request::NodeKey;
use a2dmm_solver::Graph;
use std::collections::HashMap;
use unicode_normalization::UnicodeNormalization;

/// One spelling for what tools print differently: 3 and 3.0, or (0, 1) and [0,1].
fn canonical(name: &str) -> String {
    match whole(name) {
        Some(number) => number.to_string(),
        None if name.starts_with(['(', '[']) => name
            .replace([' ', '\'', '"'], "")
            .replace('[', "(")
            .replace(']', ")"),
        None => name.trim().nfc().collect(),
    }
}

impl NamedGraph {
    pub fn numbered(graph: Graph) -> Self {
        Self {
            listed: graph.nodes(),
            graph,
            names: None,
            ids: Vec::new(),
            kept: Vec::new(),
            positional: false,
            account: None,
        }
    }

    /// The nodes of a built-in graph are called 0, 1, 2, ….
    pub fn name(&self, node: usize) -> String {
        self.names
            .as_ref()
            .map_or_else(|| node.to_string(), |names| names[node].clone())
    }

    pub fn called(&self, node: usize, key: NodeKey) -> String {
        let place = self.kept.get(node).unwrap_or(&node);
        match key {
            NodeKey::Label => self.name(node),
            NodeKey::Id => self
                .ids
                .get(node)
                .cloned()
                .unwrap_or_else(|| node.to_string()),
            NodeKey::From0 => place.to_string(),
            NodeKey::From1 => (place + 1).to_string(),
        }
    }

    /// The ways in which the user's own tool may have shown the nodes.
    pub fn keys(&self, chosen: Option<NodeKey>) -> Vec<NodeKey> {
        match chosen {
            Some(key) => vec![key],
            None if self.positional => vec![NodeKey::From0, NodeKey::From1],
            None => vec![NodeKey::Label, NodeKey::Id],
        }
    }

    /// The node of each name, which comes with its place. If two ways of naming fit and differ, the
    /// user is asked.
    pub fn find(&self, names: &[(Place, String)], chosen: Option<NodeKey>) -> Result<Vec<usize>> {
        let under = |key: NodeKey| -> Vec<Option<usize>> {
            let exact: HashMap<String, usize> = (0..self.graph.nodes())
                .map(|node| (self.called(node, key), node))
                .collect();
            let mut loose = HashMap::new();
            for (name, &node) in &exact {
                loose
                    .entry(canonical(name))
                    .and_modify(|shared| *shared = None)
                    .or_insert(Some(node));
            }
            names
                .iter()
                .map(|(_, name)| {
                    exact
                        .get(name)
                        .copied()
                        .or_else(|| *loose.get(&canonical(name))?)
                })
                .collect()
        };
        let mut readings: Vec<_> = self
            .keys(chosen)
            .into_iter()
            .map(|key| (key, under(key)))
            .collect();
        if readings.iter().any(|(_, nodes)| !nodes.contains(&None)) {
            readings.retain(|(_, nodes)| !nodes.contains(&None));
        }
        let node = |(k, (place, name)): (usize, &(Place, String))| {
            let found: Vec<_> = readings
                .iter()
                .filter_map(|(key, nodes)| Some((key, nodes[k]?)))
                .collect();
            match found[..] {
                [(a, i), (b, j)] if i != j => {
                    let [i, j] = [i, j].map(|node| {
                        format!(
                            "the node with id {} and label {}",
                            self.called(node, NodeKey::Id),
                            quoted(&self.name(node))
                        )
                    });
                    Err(
                        Failure::input(format!("{place}: {} could name {i}, or {j}", quoted(name)))
                            .help(format!(
                                "pass --node-key {a} for the first, or --node-key {b} for the \
                             second"
                            )),
                    )
                }
                [(_, node), ..] => Ok(node),
                [] => {
                    let some: Vec<String> = (0..self.graph.nodes().min(5))
                        .map(|node| quoted(&self.name(node)))
                        .collect();
                    Err(Failure::input(format!(
                        "{place}: the network has no node {}",
                        quoted(name)
                    ))
                    .help(format!(
                        "its first nodes are {}; `certify inspect` shows more",
                        some.join(", ")
                    )))
                }
            }
        };
        names.iter().enumerate().map(node).collect()
    }
}
