//! Nodes and links as a file lists them, and the graph that they make.

use super::named::NamedGraph;
use crate::failure::{Failure, Result, quoted};
use crate::input::text::Notes;
use crate::request::{Network, ZeroWeight};
use a2dmm_solver::{Graph, components, limits};
use std::collections::{BTreeSet, HashMap, HashSet};

#[derive(Clone)]
struct Link {
    ends: (usize, usize),
    directed: bool,
    weight: Option<f64>,
    /// 0 if the format has no lines to speak of.
    line: usize,
}

#[derive(Default, Clone)]
pub struct Listing {
    /// Nodes known by a number alone come first: how many, and the first number.
    numbered: (usize, usize),
    ids: Vec<String>,
    index: HashMap<String, usize>,
    pub labels: HashMap<usize, String>,
    links: Vec<Link>,
    /// Whether the links carry weights or other attributes.
    pub weighted: bool,
    /// Whether the file has only positions for its nodes, which tools count from 0 or from 1.
    pub positional: bool,
    /// What was skipped on the way.
    pub notes: Notes,
    /// The lines of comments.
    pub comments: usize,
    /// Another way out, should the network turn out to be in parts.
    pub hint: Option<String>,
}

/// Whether a flag's value, however it is spelled, says that links are directed.
pub fn says_directed(value: &str) -> Option<bool> {
    match value.trim().to_lowercase().as_str() {
        "directed" | "1" | "1.0" | "true" | "yes" => Some(true),
        "undirected" | "mutual" | "0" | "0.0" | "false" | "no" => Some(false),
        _ => None,
    }
}

/// As [`says_directed`], where the value must be one of the two.
pub fn direction(value: &str, line: usize) -> Result<bool> {
    says_directed(value).ok_or_else(|| located(line, format!("{} says neither directed nor undirected", quoted(value))))
}

fn located(line: usize, message: String) -> Failure {
    if line == 0 { Failure::input(message) } else { Failure::at_line(line, message) }
}

impl Listing {
    pub fn numbered(nodes: usize, first: usize) -> Result<Self> {
        Ok(Self { numbered: (limits::check("nodes", nodes as u128, limits::NODES)?, first), ..Self::default() })
    }

    pub fn nodes(&self) -> usize {
        self.numbered.0 + self.ids.len()
    }

    /// The node with this id, which is added if it is new.
    pub fn node(&mut self, id: &str) -> usize {
        if let Some(&node) = self.index.get(id) {
            return node;
        }
        self.index.insert(id.into(), self.nodes());
        self.ids.push(id.into());
        self.nodes() - 1
    }

    /// Adds a node, in a format that lists each once.
    pub fn declare(&mut self, id: &str, line: usize) -> Result<usize> {
        if self.index.contains_key(id) {
            return Err(located(line, format!("there are two nodes with the id {}", quoted(id))));
        }
        Ok(self.node(id))
    }

    pub fn link(&mut self, from: usize, to: usize, directed: bool, line: usize) {
        self.links.push(Link { ends: (from, to), directed, weight: None, line });
    }

    /// Gives the last link its weight, if it has one.
    pub fn weigh(&mut self, weight: Option<f64>) {
        self.weighted |= weight.is_some_and(|weight| weight != 1.0);
        self.links.last_mut().into_iter().for_each(|link| link.weight = weight);
    }

    pub fn link_count(&self) -> usize {
        self.links.len()
    }

    /// Each link between two different nodes once, by their ids. Two readings of a file agree if these do.
    pub fn edges(&self) -> BTreeSet<[String; 2]> {
        let ordered = |link: &Link| [self.id(link.ends.0), self.id(link.ends.1)];
        self.links
            .iter()
            .map(ordered)
            .filter(|[a, b]| a != b)
            .map(|[a, b]| if a < b { [a, b] } else { [b, a] })
            .collect()
    }

    /// Whether it is connected and has no loops, as a table read by the wrong columns seldom is.
    pub fn is_clean(&self) -> bool {
        let edges: Vec<_> = self.links.iter().map(|link| link.ends).collect();
        edges.iter().all(|(i, j)| i != j) && components(self.nodes(), &edges).iter().all(|&part| part == 0)
    }

    /// Whether every link is listed from both its ends.
    pub fn is_symmetric(&self) -> bool {
        let arcs: HashSet<_> = self.links.iter().map(|link| link.ends).collect();
        arcs.iter().all(|&(i, j)| i != j && arcs.contains(&(j, i)))
    }

    /// For a format that lists each link from both its ends, where that is no repetition to speak of.
    pub fn once_each(mut self) -> Self {
        self.links.retain(|link| link.ends.0 <= link.ends.1);
        self
    }

    /// Its size and first links, for a question to the user.
    pub fn sketch(&self) -> String {
        let first: Vec<String> = self
            .links
            .iter()
            .take(3)
            .map(|link| format!("{:.20}–{:.20}", self.id(link.ends.0), self.id(link.ends.1)))
            .collect();
        format!("{} nodes and {} edges ({}, …)", self.nodes(), self.edges().len(), first.join(", "))
    }

    fn settle_zero_weights(&mut self, choice: Option<ZeroWeight>, notes: &mut Notes) -> Result<()> {
        let is_zero = |link: &&Link| link.weight == Some(0.0) && link.ends.0 != link.ends.1;
        let (zeros, all) = (self.links.iter().filter(is_zero).count(), self.links.len());
        match (self.links.iter().find(is_zero), choice) {
            (Some(_), Some(ZeroWeight::NoLink)) => {
                notes.push(format!("left out {zeros} links of weight 0"));
                self.links.retain(|link| link.weight != Some(0.0));
            }
            (Some(link), None) if zeros < all => {
                let message =
                    format!("a weight of 0 could mean no link ({} links in all) or a link ({all} in all)", all - zeros);
                return Err(located(link.line, message).help("pass --zero-weight no-link or --zero-weight link"));
            }
            _ => {}
        }
        Ok(())
    }

    /// Adds a link between nodes that must have been declared.
    pub fn link_declared(&mut self, ends: [&str; 2], directed: bool, line: usize) -> Result<()> {
        let find = |id: &str| {
            self.index
                .get(id)
                .copied()
                .ok_or_else(|| located(line, format!("an edge names {}, which is not a node", quoted(id))))
        };
        let (from, to) = (find(ends[0])?, find(ends[1])?);
        self.link(from, to, directed, line);
        Ok(())
    }

    fn id(&self, node: usize) -> String {
        node.checked_sub(self.numbered.0).map_or_else(|| (node + self.numbered.1).to_string(), |k| self.ids[k].clone())
    }

    /// The id is a node's identity. Its label is its name, with the id added if others share the label.
    fn namer(&self) -> impl Fn(usize) -> String {
        let mut uses = HashMap::<&str, usize>::new();
        self.labels.values().for_each(|label| *uses.entry(label).or_default() += 1);
        move |node| match self.labels.get(&node).filter(|label| !label.is_empty()) {
            Some(label) if uses[label.as_str()] == 1 => label.clone(),
            Some(label) => format!("{label} ({})", self.id(node)),
            None => self.id(node),
        }
    }

    pub fn assemble(mut self, policy: &Network, notes: &mut Notes) -> Result<NamedGraph> {
        notes.append(&mut self.notes);
        self.settle_zero_weights(policy.zero_weight, notes)?;
        let nodes = limits::check("nodes", self.nodes() as u128, limits::NODES)?;
        let name = self.namer();
        let arcs: HashSet<_> = self.links.iter().filter(|link| link.directed).map(|link| link.ends).collect();
        if let Some(Link { ends: (i, j), line, .. }) =
            self.links.iter().find(|l| l.directed && !policy.undirected && !arcs.contains(&(l.ends.1, l.ends.0)))
        {
            let message = format!(
                "the graph is directed: the arc from {} to {} has no reverse",
                quoted(&name(*i)),
                quoted(&name(*j))
            );
            return Err(located(*line, message).help("add the reverse arcs, or pass --undirected"));
        }
        let edges: Vec<(usize, usize)> = self.links.iter().map(|link| link.ends).collect();
        let (part, mut sizes) = (components(nodes, &edges), vec![0usize; nodes]);
        part.iter().for_each(|&root| sizes[root] += 1);
        let main = (0..nodes)
            .rev()
            .max_by_key(|&root| sizes[root])
            .ok_or_else(|| Failure::input("the network has no nodes"))?;
        if sizes[main] < nodes {
            let mut stranded: Vec<String> =
                (0..nodes).filter(|&node| part[node] != main).take(5).map(|node| quoted(&name(node))).collect();
            let more = nodes - sizes[main] - stranded.len();
            stranded.extend((more > 0).then(|| format!("{more} more")));
            let (parts, stranded) = (sizes.iter().filter(|&&size| size > 0).count(), stranded.join(", "));
            if !policy.largest_component {
                let message = format!(
                    "the network is not connected: it has {parts} separate parts ({stranded} cannot reach {})",
                    quoted(&name(main))
                );
                return Err(Failure::input(message).help(format!(
                    "add a link, or pass --largest-component{}",
                    self.hint.as_deref().unwrap_or_default()
                )));
            }
            notes.push(format!("kept the largest of {parts} parts, and left out {stranded}"));
        }
        let kept: Vec<usize> = (0..nodes).filter(|&node| part[node] == main).collect();
        let mut place = vec![0; nodes];
        kept.iter().enumerate().for_each(|(new, &old)| place[old] = new);
        let edges: Vec<_> =
            edges.into_iter().filter(|&(i, _)| part[i] == main).map(|(i, j)| (place[i], place[j])).collect();
        let graph = Graph::new(kept.len(), &edges)?;
        let loops = edges.iter().filter(|(i, j)| i == j).count();
        let repeats = edges.len() - loops - graph.edge_count();
        notes.extend((repeats > 0).then(|| format!("merged {repeats} repeated or reversed edges")));
        notes.extend((loops > 0).then(|| format!("dropped {loops} self-loops")));
        notes.extend(self.weighted.then(|| "ignored the weights".into()));
        Ok(NamedGraph {
            names: Some(kept.iter().map(|&node| name(node)).collect()),
            ids: kept.iter().map(|&node| self.id(node)).collect(),
            positional: self.positional,
            kept,
            listed: nodes,
            ..NamedGraph::numbered(graph)
        })
    }
}
