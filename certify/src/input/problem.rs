//! The flags that name a problem, and the problem that they name.

use super::built_in::{self, Costs};
use super::graph::{self, Format, NamedGraph, Policy};
use super::number::Decimal;
use super::problem_file::{self, Number, ProblemFile};
use super::{data, json, text};
use crate::exact::{Exact, Interval, Rational};
use crate::failure::{Failure, Result};
use crate::terminal::warn;
use a2dmm_solver::{Logistic, Problem, Quadratic, Scalar, shortest_decimal};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const BUILT_IN: (&str, &str) = ("grid:2x3", "random:1:1:5");
/// Reports list the nodes' names up to this many.
const NAMES_IN_REPORTS: usize = 10_000;

fn is_false(flag: &bool) -> bool {
    !flag
}

#[derive(Debug, Clone, Default, clap::Args, Serialize, Deserialize, JsonSchema)]
#[command(next_help_heading = "Network")]
pub struct GraphArgs {
    /// A file, or path:N, ring:N, star:N, complete:N, grid:RxC, erdos-renyi:N:P, proximity:N or proximity:N:RADIUS
    #[arg(long, value_name = "G")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub graph: Option<String>,
    /// The format of the graph file, if its content does not tell
    #[arg(long, value_name = "FORMAT", requires = "graph")]
    #[serde(skip_serializing_if = "Option::is_none")]
    graph_format: Option<Format>,
    /// Take each arc of a directed graph as a link both ways
    #[arg(long)]
    #[serde(default, skip_serializing_if = "is_false")]
    undirected: bool,
    /// Keep only the largest connected part
    #[arg(long)]
    #[serde(default, skip_serializing_if = "is_false")]
    largest_component: bool,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Loss {
    Logistic,
    LeastSquares,
}

/// A problem, by the names of its flags.
#[derive(Debug, Clone, Default, clap::Args, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[command(next_help_heading = "Problem")]
pub struct ProblemArgs {
    /// A problem file: a graph with quadratic costs, in JSON
    #[arg(long, value_name = "FILE", conflicts_with_all = ["graph", "costs", "data"])]
    #[serde(skip_serializing_if = "Option::is_none")]
    problem: Option<PathBuf>,
    /// equal:H, random:n:c:L, paper-quadratic or paper-logistic
    #[arg(long, value_name = "C", conflicts_with = "data")]
    #[serde(skip_serializing_if = "Option::is_none")]
    costs: Option<String>,
    /// A data set, in CSV or LIBSVM format
    #[arg(long, value_name = "FILE", requires = "loss")]
    #[serde(skip_serializing_if = "Option::is_none")]
    data: Option<PathBuf>,
    /// The cost of a row of data
    #[arg(long, requires = "data")]
    #[serde(skip_serializing_if = "Option::is_none")]
    loss: Option<Loss>,
    /// The weight C of ‖x‖² in each node's cost on data (default 1)
    #[arg(long, value_name = "C", allow_hyphen_values = true, value_parser = |text: &str| text.parse().map(|e: Exact| Number::new(&e.0)))]
    #[serde(skip_serializing_if = "Option::is_none")]
    regularization: Option<Number>,
    /// The column to predict, by name or by number from 1 (default: the last)
    #[arg(long, value_name = "COLUMN", requires = "data")]
    #[serde(skip_serializing_if = "Option::is_none")]
    target: Option<String>,
    /// The column that names the node that owns each row (default: rows are dealt in turn)
    #[arg(long, value_name = "COLUMN", requires = "data")]
    #[serde(skip_serializing_if = "Option::is_none")]
    node_column: Option<String>,
    /// Centre each feature and divide it by its standard deviation
    #[arg(long, requires = "data")]
    #[serde(default, skip_serializing_if = "is_false")]
    standardize: bool,
    /// The data's decimal mark, if its numbers do not tell
    #[arg(long, requires = "data")]
    #[serde(skip_serializing_if = "Option::is_none")]
    decimal: Option<Decimal>,
    #[command(flatten)]
    #[serde(flatten)]
    pub network: GraphArgs,
}

/// What a report says about its problem.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct ProblemSummary {
    pub name: String,
    pub nodes: usize,
    pub edges: usize,
    /// The number of variables, n.
    pub dimension: usize,
    /// If not, rates are local: they hold near the optimum.
    pub quadratic: bool,
    /// The nodes' names in their order, for a graph from a file with at most 10,000 nodes.
    pub node_names: Option<Vec<String>>,
}

impl std::fmt::Display for ProblemSummary {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{} ({} nodes, {} edges, n = {})", self.name, self.nodes, self.edges, self.dimension)
    }
}

pub struct Loaded {
    pub problem: Problem,
    pub summary: ProblemSummary,
    /// The Hessians as they were typed, where doubles may not hold them.
    typed: Option<Vec<Rational>>,
}

impl Loaded {
    /// The costs' Hessians exactly. Computed ones are read as the shortest decimals that round to them.
    pub fn exact_costs(&self) -> Result<Quadratic<Rational>> {
        let hessians = match &self.typed {
            Some(typed) => typed.clone(),
            None => self.problem.linearised()?.hessians().iter().filter_map(|&h| shortest_decimal(h)).collect(),
        };
        Ok(Quadratic::homogeneous(self.problem.dimension(), hessians)?)
    }
}

impl GraphArgs {
    fn policy(&self) -> Policy {
        Policy { undirected: self.undirected, largest_component: self.largest_component }
    }

    pub fn name(&self) -> &str {
        self.graph.as_deref().unwrap_or(BUILT_IN.0)
    }

    /// Describes the graph with every cost whose curvature is in a range.
    pub fn summary_of_class(&self, network: &NamedGraph, curvature: &Interval) -> ProblemSummary {
        let built_in = if self.graph.is_some() { "" } else { "the built-in " };
        ProblemSummary {
            name: format!("{built_in}{} with all costs of curvature in [{curvature}]", self.name()),
            nodes: network.graph.nodes(),
            edges: network.graph.edge_count(),
            dimension: 1,
            quadratic: false,
            node_names: network.names.clone(),
        }
    }

    /// Files are looked for from `folder`.
    pub fn load(&self, seed: u64, folder: &Path) -> Result<NamedGraph> {
        if let Some(graph) = built_in::graph(self.name(), seed) {
            return graph.map(NamedGraph::numbered);
        }
        let path = folder.join(self.name());
        let outcome = text::read(&path, |text| graph::parse(text, self.graph_format)?.assemble(self.policy()));
        outcome.map_err(|failure| {
            if path.exists() { failure } else { failure.help(format!("--graph takes a file, or {}", built_in::GRAPHS)) }
        })
    }
}

impl ProblemArgs {
    pub fn generated(graph: &str, costs: &str) -> Self {
        Self {
            network: GraphArgs { graph: Some(graph.into()), ..GraphArgs::default() },
            costs: Some(costs.into()),
            ..Self::default()
        }
    }

    pub fn names_costs(&self) -> bool {
        self.problem.is_some() || self.costs.is_some() || self.data.is_some()
    }

    pub fn is_given(&self) -> bool {
        self.names_costs() || self.network.graph.is_some()
    }

    pub fn load(&self, seed: u64) -> Result<Loaded> {
        let loaded = self.load_from(seed, Path::new(""))?;
        if self.is_given() && !self.names_costs() {
            warn(format!("no costs were named, so --costs {} is used", BUILT_IN.1));
        }
        let (least, most) = loaded.problem.curvature();
        if least <= 1e-14 * most {
            warn(format!(
                "a local Hessian is singular or indefinite (eigenvalue {least:.3e}), which is outside the paper's assumptions"
            ));
        }
        Ok(loaded)
    }

    /// Files are looked for from `folder`.
    pub fn load_from(&self, seed: u64, folder: &Path) -> Result<Loaded> {
        if self.regularization.is_some() && self.data.is_none() && self.costs.as_deref() != Some("paper-logistic") {
            return Err(Failure::input("--regularization is for --data and --costs paper-logistic"));
        }
        let regularization = self.regularization.as_ref().map_or(1.0, |c| c.exact().float());
        let (network, costs, typed, source) = if let Some(path) = &self.problem {
            let (network, costs) = text::read(&folder.join(path), |text| {
                json::parse_versioned::<ProblemFile>(text, "problem file", problem_file::VERSION)?
                    .validate(self.network.policy())
            })?;
            (
                network,
                Costs::Quadratic(costs.to_f64(), None),
                Some(costs.hessians().to_vec()),
                path.display().to_string(),
            )
        } else {
            let network = self.network.load(seed, folder)?;
            let named = self.costs.as_deref().unwrap_or(BUILT_IN.1);
            let (costs, source) = match &self.data {
                Some(path) => {
                    let (costs, target) =
                        text::read(&folder.join(path), |text| self.costs_of_data(text, &network, regularization))?;
                    (costs, format!("{}, predicting column {target}", path.display()))
                }
                None => (built_in::costs(named, network.graph.nodes(), regularization, seed)?, named.into()),
            };
            let built_in = if self.is_given() { "" } else { "the built-in " };
            (network, costs, None, format!("{built_in}{} with {source}", self.network.name()))
        };
        let (nodes, edges) = (network.graph.nodes(), network.graph.edge_count());
        let (problem, typed) = match costs {
            Costs::Quadratic(costs, shared) => {
                (Problem::new(network.graph, costs), typed.or(shared.map(|h| vec![h; nodes])))
            }
            Costs::Logistic(costs) => (Problem::new(network.graph, costs), None),
        };
        let problem = problem.map_err(|error| Failure::from(error).within(&source))?;
        let (dimension, quadratic) = (problem.dimension(), problem.costs().is_quadratic());
        let node_names = network.names.filter(|names| names.len() <= NAMES_IN_REPORTS);
        Ok(Loaded {
            problem,
            summary: ProblemSummary { name: source, nodes, edges, dimension, quadratic, node_names },
            typed,
        })
    }

    /// The costs, and the column that they predict.
    fn costs_of_data(&self, text: &str, network: &NamedGraph, regularization: f64) -> Result<(Costs, String)> {
        let layout =
            data::Layout { target: self.target.as_deref(), owner: self.node_column.as_deref(), decimal: self.decimal };
        let mut examples = data::parse(text, &layout)?;
        if self.standardize {
            examples.standardize();
        }
        let costs = match self.loss.ok_or_else(|| Failure::input("data needs a loss: logistic or least-squares"))? {
            Loss::Logistic => {
                Costs::Logistic(Logistic::new(examples.deal(&examples.labels()?, network)?, regularization)?)
            }
            Loss::LeastSquares => {
                Costs::Quadratic(examples.deal(&examples.targets()?, network)?.least_squares(regularization)?, None)
            }
        };
        Ok((costs, examples.target_column))
    }
}
