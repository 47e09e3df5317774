//! Nodes and links as a file lists them, and the graph that they make.

use crate::failure::{Failure, Result, quoted};
use crate::terminal::warn;
use a2dmm_solver::{Graph, components, limits};
use std::collections::{HashMap, HashSet};

#[derive(Debug, Clone, Copy, Default)]
pub struct Policy {
    pub undirected: bool,
    pub largest_component: bool,
}

struct Link {
    ends: (usize, usize),
    directed: bool,
    /// 0 if the format has no lines to speak of.
    line: usize,
}

#[derive(Default)]
pub struct Listing {
    /// Nodes known by a number alone come first: how many, and the first number.
    numbered: (usize, usize),
    ids: Vec<String>,
    index: HashMap<String, usize>,
    pub labels: HashMap<usize, String>,
    links: Vec<Link>,
    pub weighted: bool,
}

/// A connected graph, and what its file calls the nodes.
pub struct NamedGraph {
    pub graph: Graph,
    pub names: Option<Vec<String>>,
    ids: Vec<String>,
    /// Each node's place in the file.
    pub kept: Vec<usize>,
}

impl NamedGraph {
    pub fn numbered(graph: Graph) -> Self {
        Self { graph, names: None, ids: Vec::new(), kept: Vec::new() }
    }

    /// The nodes by name and by id. The nodes of a built-in graph are called 0, 1, 2, ….
    pub fn index(&self) -> HashMap<String, usize> {
        match &self.names {
            Some(names) => names.iter().cloned().zip(0..).chain(self.ids.iter().cloned().zip(0..)).collect(),
            None => (0..self.graph.nodes()).map(|node| (node.to_string(), node)).collect(),
        }
    }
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
        self.links.push(Link { ends: (from, to), directed, line });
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

    pub fn assemble(self, policy: Policy) -> Result<NamedGraph> {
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
                return Err(Failure::input(message).help("add a link, or pass --largest-component"));
            }
            warn(format!("kept the largest of {parts} parts, and left out {stranded}"));
        }
        let kept: Vec<usize> = (0..nodes).filter(|&node| part[node] == main).collect();
        let mut place = vec![0; nodes];
        kept.iter().enumerate().for_each(|(new, &old)| place[old] = new);
        let edges: Vec<_> =
            edges.into_iter().filter(|&(i, _)| part[i] == main).map(|(i, j)| (place[i], place[j])).collect();
        let graph = Graph::new(kept.len(), &edges)?;
        let loops = edges.iter().filter(|(i, j)| i == j).count();
        let repeats = edges.len() - loops - graph.edge_count();
        let notes = [
            (repeats > 0).then(|| format!("merged {repeats} repeated or reversed edges")),
            (loops > 0).then(|| format!("dropped {loops} self-loops")),
            self.weighted.then(|| "ignored the weights".into()),
        ];
        let notes: Vec<String> = notes.into_iter().flatten().collect();
        if !notes.is_empty() {
            warn(format!("reading the graph: {}", notes.join(", ")));
        }
        Ok(NamedGraph {
            graph,
            names: Some(kept.iter().map(|&node| name(node)).collect()),
            ids: kept.iter().map(|&node| self.id(node)).collect(),
            kept,
        })
    }
}
