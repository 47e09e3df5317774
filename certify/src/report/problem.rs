//! What a report says about its problem.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What a report says about its problem.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ProblemSummary {
    pub name: String,
    /// 0 if the report is about graphs of any size.
    pub nodes: usize,
    pub edges: usize,
    /// The number of variables, n.
    pub dimension: usize,
    /// If not, rates are local: they hold near the optimum.
    pub quadratic: bool,
    /// The nodes' names in their order, for a graph from a file with at most 10,000 nodes.
    pub node_names: Option<Vec<String>>,
    /// The format in which the graph file was read.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub graph_format: Option<String>,
    /// The format in which the data was read.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub data_format: Option<String>,
}

impl ProblemSummary {
    /// How the files were read, to follow the sizes.
    pub(crate) fn formats(&self) -> String {
        let read = |(what, format): (&str, &Option<String>)| {
            Some(format!("; {what} read as {}", format.as_ref()?))
        };
        [("graph", &self.graph_format), ("data", &self.data_format)]
            .into_iter()
            .filter_map(read)
            .collect()
    }
}

impl std::fmt::Display for ProblemSummary {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        if self.nodes == 0 {
            return out.write_str(&self.name);
        }
        write!(
            out,
            "{} ({} nodes, {} edges, n = {}{})",
            self.name,
            self.nodes,
            self.edges,
            self.dimension,
            self.formats()
        )
    }
}
