//! The sizes past which a check would take many minutes. A certificate beyond them is refused at
//! once.

use crate::certificate::{Certificate as C, Instance, Network, Part};
use crate::verdict::Rejection;
use a2dmm_solver::internal::{Chances, Links, Program};
use a2dmm_solver::{Graph, Rational, Setting};

/// The most states for a characteristic polynomial.
pub const MOST_STATES: usize = 400;
/// The same for a Lyapunov function.
const MOST_LYAPUNOV_STATES: usize = 4000;
/// The most states under faults,
pub const MOST_FAULTY_STATES: usize = 1200;
/// and the most products that the covariances of their terms take.
const MOST_PRODUCTS: usize = 40_000_000;
/// The most edges, times n, for the matrices of a method with state on its links.
pub const MOST_LINKS: usize = 8000;
/// The most edges where only the ends of the spectrum are needed.
const MOST_EDGES: usize = 1_000_000;

/// What decides the work of a check under faults.
#[derive(Debug, Clone, Copy)]
pub struct FaultySize {
    /// The states of the step.
    pub states: usize,
    products: usize,
}

impl FaultySize {
    /// Of a program on a graph with n variables.
    pub fn of(
        program: &Program<Rational>,
        graph: &Graph,
        n: usize,
        chances: &Chances<Rational>,
    ) -> Self {
        // A node has a term for each path of messages that ends at it. Under sleep each term is
        // correlated with all those, and otherwise with those that share its first message.
        let hops = program.step.hops().max(1) as u32;
        let power = 2 * hops + u32::from(!chances.awake.is_one());
        let of_node = |degree: usize| (degree + 1).saturating_pow(power);
        let paths = graph.degrees().map(of_node).fold(0, usize::saturating_add);
        let numbers = program.step.numbers(graph.nodes(), 2 * graph.edge_count());
        Self {
            states: numbers.saturating_mul(n),
            products: paths.saturating_mul((program.stored() * n).saturating_pow(2)),
        }
    }

    /// Whether the graph's degrees alone put it past the limit.
    pub fn is_too_dense(&self) -> bool {
        self.products > MOST_PRODUCTS
    }
}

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

    pub(crate) fn allow_faulty(self, size: &FaultySize) -> Result<(), Rejection> {
        self.allow(size.states, "states", MOST_FAULTY_STATES)?;
        self.allow(size.products, "products of terms", MOST_PRODUCTS)
    }

    /// For the matrix of a reduced model, on a graph with n variables.
    fn allow_matrix(
        self,
        graph: &Network,
        n: usize,
        model: &Program<Rational>,
        most: usize,
    ) -> Result<(), Rejection> {
        self.allow(graph.nodes, "nodes", most)?;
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
            } => self.allow(problem.graph.nodes, "nodes", MOST_STATES),
            C::MeanSquare {
                problem: Instance { graph, .. },
                ..
            }
            | C::FaultyGuarantee { graph, .. } => {
                self.allow(graph.nodes, "nodes", MOST_FAULTY_STATES)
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
