//! From a listing to a connected graph. Each doubt is settled by a flag, or the user is asked.

use super::listing::{Link, Listing, located};
use super::times;
use crate::failure::{Failure, Result, quoted};
use crate::input::text::Notes;
use crate::parsed::NamedGraph;
use crate::request::{MissingEnd, Network, ZeroWeight};
use a2dmm_solver::{Graph, components, limits};
use std::collections::HashSet;

/// How many of the nodes that cannot be reached a message names.
const STRANDED_SHOWN: usize = 5;

impl Listing {
    fn settle_times(&self, ignore: bool, notes: &mut Notes) -> Result<()> {
        let Some((line, difference)) = &self.timeline.change else {
            return Ok(());
        };
        if !ignore {
            return Err(located(
                *line,
                format!("the links exist at different times: {difference}"),
            )
            .help(times::HELP));
        }
        notes.push("took links that exist at different times as always there".into());
        Ok(())
    }

    /// Drops the links to nodes that stand for a missing value, if the user says so. Returns those
    /// nodes.
    fn settle_missing_ends(
        &mut self,
        choice: Option<MissingEnd>,
        notes: &mut Notes,
    ) -> Result<HashSet<usize>> {
        let doubtful = self.doubtful_nodes();
        let missing_end = |link: &Link| {
            [link.ends.0, link.ends.1]
                .into_iter()
                .find(|end| doubtful.contains(end))
        };
        let first = self
            .links
            .iter()
            .find_map(|link| Some((link.line, missing_end(link)?)));
        if let Some(line) = self
            .first_empty_end()
            .filter(|_| choice != Some(MissingEnd::Drop))
        {
            return Err(located(
                line,
                "a link needs two nodes, but one end is missing".into(),
            )
            .help("pass --missing-end drop to leave out such links"));
        }
        match (first, choice) {
            (None, _) | (_, Some(MissingEnd::Node)) => Ok(HashSet::new()),
            (Some((line, node)), None) => {
                let name = quoted(&self.namer()(node));
                Err(located(
                    line,
                    format!(
                        "{name} at the end of a link could be a missing value, or a node's name"
                    ),
                )
                .help("pass --missing-end drop to leave out such links, or --missing-end node"))
            }
            (Some(_), Some(MissingEnd::Drop)) => {
                let before = self.links.len();
                self.links.retain(|link| missing_end(link).is_none());
                notes.push(format!(
                    "left out {} links with a missing end",
                    before - self.links.len()
                ));
                Ok(doubtful)
            }
        }
    }

    fn settle_zero_weights(&mut self, choice: Option<ZeroWeight>, notes: &mut Notes) -> Result<()> {
        let is_zero = |link: &&Link| link.weight == Some(0.0) && link.ends.0 != link.ends.1;
        let zeros = self.links.iter().filter(is_zero).count();
        let all = self.links.len();
        match (self.links.iter().find(is_zero), choice) {
            (Some(_), Some(ZeroWeight::NoLink)) => {
                notes.push(format!("left out {zeros} links of weight 0"));
                self.links.retain(|link| link.weight != Some(0.0));
            }
            (Some(link), None) if zeros < all => {
                let message = format!(
                    "a weight of 0 could mean no link ({} links in all) or a link ({all} in all)",
                    all - zeros
                );
                return Err(located(link.line, message)
                    .help("pass --zero-weight no-link or --zero-weight link"));
            }
            _ => {}
        }
        Ok(())
    }

    fn refuse_one_way_arcs(&self) -> Result<()> {
        let arcs = || self.links.iter().filter(|link| link.directed);
        let ends: HashSet<_> = arcs().map(|link| link.ends).collect();
        let Some(arc) = arcs().find(|link| !ends.contains(&(link.ends.1, link.ends.0))) else {
            return Ok(());
        };
        let [from, to] = [arc.ends.0, arc.ends.1].map(self.namer());
        let message = format!(
            "the graph is directed: the arc from {} to {} has no reverse",
            quoted(&from),
            quoted(&to)
        );
        Err(located(arc.line, message).help("add the reverse arcs, or pass --undirected"))
    }

    /// Those of `nodes` that are in the largest connected part. Unless `may_cut`, that must be all
    /// of them.
    fn connected(&self, nodes: Vec<usize>, may_cut: bool, notes: &mut Notes) -> Result<Vec<usize>> {
        let edges: Vec<(usize, usize)> = self.links.iter().map(|link| link.ends).collect();
        let part = components(self.nodes(), &edges);
        let mut sizes = vec![0usize; self.nodes()];
        for &node in &nodes {
            sizes[part[node]] += 1;
        }
        let main = nodes.iter().copied().rev().max_by_key(|&root| sizes[root]);
        let main = main.ok_or_else(|| Failure::input("the network has no nodes"))?;
        let (kept, stranded): (Vec<usize>, Vec<usize>) =
            nodes.into_iter().partition(|&node| part[node] == main);
        if stranded.is_empty() {
            return Ok(kept);
        }
        let name = self.namer();
        let mut shown: Vec<String> = stranded
            .iter()
            .take(STRANDED_SHOWN)
            .map(|&node| quoted(&name(node)))
            .collect();
        shown.extend(
            (stranded.len() > STRANDED_SHOWN)
                .then(|| format!("{} more", stranded.len() - STRANDED_SHOWN)),
        );
        let shown = shown.join(", ");
        let parts = sizes.iter().filter(|&&size| size > 0).count();
        if !may_cut {
            let message = format!(
                "the network is not connected: it has {parts} separate parts ({shown} cannot \
                 reach {})",
                quoted(&name(main))
            );
            let hint = self.hint.as_deref().unwrap_or_default();
            return Err(Failure::input(message)
                .help(format!("add a link, or pass --largest-component{hint}")));
        }
        notes.push(format!(
            "kept the largest of {parts} parts, and left out {shown}"
        ));
        Ok(kept)
    }

    /// The graph on the `kept` nodes, which no link leaves.
    fn graph_on(&self, kept: &[usize], notes: &mut Notes) -> Result<Graph> {
        let mut place = vec![None; self.nodes()];
        for (new, &old) in kept.iter().enumerate() {
            place[old] = Some(new);
        }
        let edges: Vec<_> = self
            .links
            .iter()
            .filter_map(|link| place[link.ends.0].zip(place[link.ends.1]))
            .collect();
        let graph = Graph::new(kept.len(), &edges)?;
        let loops = edges.iter().filter(|(i, j)| i == j).count();
        let repeats = edges.len() - loops - graph.edge_count();
        notes.extend((repeats > 0).then(|| format!("merged {repeats} repeated or reversed edges")));
        notes.extend((loops > 0).then(|| format!("dropped {loops} self-loops")));
        notes.extend(self.weighted.then(|| "ignored the weights".into()));
        Ok(graph)
    }

    pub fn assemble(mut self, policy: &Network, notes: &mut Notes) -> Result<NamedGraph> {
        notes.append(&mut self.notes);
        let listed = limits::check("nodes", self.nodes() as u128, limits::NODES)?;
        self.settle_times(policy.ignore_times, notes)?;
        let missing = self.settle_missing_ends(policy.missing_end, notes)?;
        self.settle_zero_weights(policy.zero_weight, notes)?;
        if !policy.undirected {
            self.refuse_one_way_arcs()?;
        }
        let nodes = (0..listed).filter(|node| !missing.contains(node)).collect();
        let kept = self.connected(nodes, policy.largest_component, notes)?;
        let graph = self.graph_on(&kept, notes)?;
        Ok(NamedGraph {
            names: Some(kept.iter().copied().map(self.namer()).collect()),
            ids: kept.iter().map(|&node| self.id(node)).collect(),
            positional: self.positional,
            kept,
            listed,
            ..NamedGraph::numbered(graph)
        })
    }
}
