//! What was read, in words.

use crate::failure::quoted;
use crate::render::summary::{Findings, Summary, figure};
use crate::report::inspect::{DataAccount, InspectReport};

/// The first items, and how many more there are.
fn some(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let more = items.len().saturating_sub(most);
    items
        .take(most)
        .chain((more > 0).then(|| format!("and {more} more")))
        .collect::<Vec<_>>()
        .join(", ")
}

impl InspectReport {
    fn with_data(&self, summary: Summary, data: &DataAccount) -> Summary {
        let name = |node: usize| {
            self.problem
                .node_names
                .as_ref()
                .map_or(node.to_string(), |names| quoted(&names[node]))
        };
        let counts = data
            .rows_per_node
            .iter()
            .enumerate()
            .map(|(node, rows)| format!("{rows} at {}", name(node)));
        let summary = summary.row("data", format!("{}: {}", data.format, data.evidence));
        let summary = data
            .notes
            .iter()
            .fold(summary, |summary, note| summary.row("", note));
        let runs = data.columns.chunk_by(|a, b| a.role == b.role);
        runs.fold(summary, |summary, run| {
            summary.row(
                &run[0].role.to_string(),
                some(run.iter().map(|column| quoted(&column.name)), 12),
            )
        })
        .row(
            "variables",
            format!("{} features and the intercept", data.features.len()),
        )
        .row(
            "rows",
            format!(
                "{}: {}",
                data.rows_per_node.iter().sum::<usize>(),
                some(counts, 12)
            ),
        )
    }
}

impl Findings for InspectReport {
    fn summary(&self) -> Summary {
        let problem = &self.problem;
        let graph = &self.graph;
        let links: Vec<String> = graph
            .first_links
            .iter()
            .map(|[a, b]| format!("{} – {}", quoted(a), quoted(b)))
            .collect();
        let summary = Summary::new(format!(
            "{}: {} nodes, {} edges",
            problem.name, problem.nodes, problem.edges
        ))
        .row("graph", format!("{}: {}", graph.format, graph.evidence));
        let summary = (graph
            .notes
            .iter()
            .fold(summary, |summary, note| summary.row("", note)))
        .row("first links", links.join(", "))
        .row(
            "degrees",
            format!("{} to {}", graph.least_degree, graph.largest_degree),
        )
        .row_if(
            "spectral gap",
            graph.spectral_gap.map(|gap| {
                format!(
                    "{}   (the Laplacian's second eigenvalue, measured)",
                    figure(gap)
                )
            }),
        );
        (self
            .data
            .iter()
            .fold(summary, |summary, data| self.with_data(summary, data)))
        .row_if(
            "curvature",
            self.curvature.map(|range| {
                format!(
                    "{} to {}   (of every node's cost, at every point; measured)",
                    figure(range.lower),
                    figure(range.upper)
                )
            }),
        )
        .row_if(
            "next",
            self.picture
                .is_none()
                .then_some("pass --out DIR for a drawing of the network"),
        )
    }
}
