//! The sizes past which a check would take many minutes. A certificate beyond them is refused at
//! once.

use crate::certificate::{Certificate as C, Instance, Network, Part};
use crate::verdict::Rejection;
use a2dmm_solver::internal::{Links, Program};
use a2dmm_solver::{Rational, Setting};

/// The most states for a characteristic polynomial.
pub const MOST_STATES: usize = 400;
/// The same for a Lyapunov function.
const MOST_LYAPUNOV_STATES: usize = 1600;
/// The same under faults: enough for any graph of 10 nodes with n = 2.
pub const MOST_LOSSY_STATES: usize = 420;
/// The most edges, times n, for the matrices of a method with state on its links.
pub const MOST_LINKS: usize = 8000;
/// The most edges where only the ends of the spectrum are needed.
const MOST_EDGES: usize = 1_000_000;

/// Whether the limits on a certificate's size apply.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Limits {
    /// They do.
    Usual,
    /// They do not, however long the check takes.
    Lifted,
}

impl Limits {
    pub(crate) fn allow(self, count: usize, what: &str, most: usize) -> Result<(), Rejection> {
        if self == Self::Lifted || count <= most {
            return Ok(());
        }
        Err(format!(
            "{count} {what} are past the checker's limit of {most}; `verify --no-limits` checks \
             it all the same"
        ))
    }

    /// For the matrix of a reduced model, on a graph with n variables.
    fn allow_matrix(
        self,
        graph: &Network,
        n: usize,
        model: &Program<Rational>,
        most: usize,
    ) -> Result<(), Rejection> {
        self.allow(graph.nodes, "nodes", MOST_STATES)?;
        self.allow(
            (model.stored() * graph.nodes).saturating_mul(n),
            "states",
            most,
        )?;
        let links = if model.has_link_state() {
            graph.edges.len().saturating_mul(n)
        } else {
            0
        };
        self.allow(links, "edges times variables", MOST_LINKS)
    }

    /// The sizes that can be read off a certificate about this setting.
    pub(crate) fn allow_setting(
        self,
        certificate: &C,
        setting: &Setting<Rational>,
    ) -> Result<(), Rejection> {
        let structure = setting.structure();
        let model = || structure.seen(Links::Fixed);
        match certificate {
            C::Instability {
                problem,
                part: Part::EdgeModes,
                ..
            }
            | C::MeanSquare { problem, .. } => {
                self.allow(problem.graph.nodes, "nodes", MOST_STATES)
            }
            C::Instability {
                problem,
                part: Part::Tracker,
                ..
            } => {
                for tracker in structure.trackers(Links::Fixed) {
                    self.allow_matrix(&problem.graph, 1, tracker, MOST_STATES)?;
                }
                Ok(())
            }
            C::Rate { problem, .. } | C::Instability { problem, .. } => {
                self.allow_matrix(&problem.graph, problem.dimension, model(), MOST_STATES)
            }
            C::Guarantee { graph, tracker, .. }
                if tracker.is_some() || setting.admm().is_none() =>
            {
                self.allow_matrix(graph, 1, model(), MOST_LYAPUNOV_STATES)
            }
            // These need the tracker's characteristic polynomial.
            C::Guarantee { graph, .. } | C::MaxGamma { graph, .. } => {
                self.allow_matrix(graph, 1, model(), MOST_STATES)
            }
            C::SpectralGuarantee { graph, .. } => {
                self.allow(graph.nodes.max(graph.edges.len()), "edges", MOST_EDGES)
            }
            _ => Ok(()),
        }
    }

    /// The same for a certificate about one of the paper's claims.
    pub(crate) fn allow_claim(self, certificate: &C) -> Result<(), Rejection> {
        /// A2DMM-GT's model has this many states a node.
        const BLOCKS: usize = 6;
        match certificate {
            C::Proposition1Counterexample { problem, .. } => self.allow(
                problem.graph.nodes.saturating_mul(BLOCKS),
                "states",
                MOST_STATES,
            ),
            C::Lemma2Counterexample { graph, .. }
            | C::DifferentRuns {
                problem: Instance { graph, .. },
                ..
            }
            | C::RobustnessCounterexample {
                problem: Instance { graph, .. },
                ..
            } => self.allow(graph.nodes, "nodes", MOST_STATES),
            _ => Ok(()),
        }
    }
}
