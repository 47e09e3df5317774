//! A problem that has been read, and its summary for reports.

use super::costs::{Origin, Shared};
use super::penalty::Placed;
use super::variables::Variables;
use crate::exact::{Interval, Rational};
use crate::failure::{Failure, Result};
use crate::parsed::{Data, NamedGraph};
use crate::report::ProblemSummary;
use crate::request::{Network, Weights};
use a2dmm_solver::{Problem, Quadratic, Scalar, SmoothCosts};
use std::sync::Arc;

/// Reports list the nodes' names up to this many.
const NAMES_IN_REPORTS: usize = 10_000;

/// A graph and its costs as they were read, before any solve.
pub struct Read {
    pub network: NamedGraph,
    /// With their penalty.
    pub costs: Arc<dyn SmoothCosts>,
    pub origin: Origin,
    pub data: Option<Data>,
    pub variables: Variables,
    /// What `--l1` and `--bounds` have made.
    pub placed: Option<Placed>,
    pub summary: ProblemSummary,
}

/// A problem with its optimum.
pub struct Loaded {
    pub problem: Problem,
    pub origin: Origin,
    pub summary: ProblemSummary,
}

impl Read {
    /// Finds the optimum, by a central solve.
    pub fn solved(self) -> Result<Loaded> {
        let problem = Problem::new(self.network.graph, Shared(self.costs))
            .map_err(|error| Failure::from(error).within(&self.summary.name))?;
        let active_set = problem
            .active_set()
            .map(|active| self.variables.named(active));
        Ok(Loaded {
            problem,
            origin: self.origin,
            summary: ProblemSummary {
                active_set,
                ..self.summary
            },
        })
    }
}

impl Loaded {
    /// There is none with a penalty of which only the prox is known.
    pub fn has_a_local_rate(&self) -> bool {
        self.summary.penalty.is_none() || self.summary.active_set.is_some()
    }

    /// The costs' Hessians exactly. Computed ones are read as the shortest decimals that round to
    /// them.
    pub fn exact_costs(&self) -> Result<Quadratic<Rational>> {
        let hessians = match &self.origin {
            Origin::Typed(typed) => typed.clone(),
            _ => self
                .problem
                .linearised()?
                .hessians()
                .iter()
                .map(Scalar::exact)
                .collect(),
        };
        Ok(Quadratic::homogeneous(self.problem.dimension(), hessians)?)
    }
}

impl NamedGraph {
    pub fn summary(&self, name: String, dimension: usize, quadratic: bool) -> ProblemSummary {
        ProblemSummary {
            name,
            nodes: self.graph.nodes(),
            edges: match self.graph.is_directed() {
                true => self.graph.links().count(),
                false => self.graph.edge_count(),
            },
            directed: self.graph.is_directed(),
            weights: Weights::of(&self.graph),
            dimension,
            quadratic,
            node_names: self
                .names
                .as_ref()
                .filter(|names| names.len() <= NAMES_IN_REPORTS)
                .cloned(),
            graph_format: self.account.as_ref().map(|account| account.format.clone()),
            data_format: None,
            penalty: None,
            active_set: None,
        }
    }
}

impl Network {
    /// Describes the graph with every cost whose curvature is in a range.
    pub(crate) fn summary_of_class(
        &self,
        network: &NamedGraph,
        curvature: &Interval,
    ) -> ProblemSummary {
        let built_in = if self.graph.is_some() {
            ""
        } else {
            "the built-in "
        };
        network.summary(
            format!(
                "{built_in}{} with all costs of curvature in [{curvature}]",
                self.name()
            ),
            1,
            false,
        )
    }
}
