//! One problem, with what the analyses of all settings on it share.

use crate::Error;
use crate::error::{active_set, check_sizes};
use crate::factor::{NodeOrder, Pattern};
use crate::kinks::Kinks;
use crate::model::modal::{Modes, distinct_eigenvalues};
use crate::model::resolvent::Structure;
use crate::model::{Coupling, Packed, Plant, Stencils};
use crate::spectrum::route::{Purpose, Route};
use crate::system::{Layout, Sees, System};
use a2dmm_solver::internal::ActiveSet;
use a2dmm_solver::{Costs, Graph, Problem, Quadratic, Setting};
use faer::MatRef;
use std::borrow::Cow;
use std::sync::OnceLock;

/// A graph with Hessians, prepared once for the analysis of many settings.
pub struct Analyser<'a> {
    pub(crate) graph: &'a Graph,
    /// Of the variables that are free at the optimum.
    pub(crate) costs: Quadratic,
    has_penalty: bool,
    /// Unless all of them are.
    pub(crate) kinks: Option<Kinks>,
    stencils: Stencils,
    packed: OnceLock<Option<Packed>>,
    ones: Vec<f64>,
    pub(crate) sides: Option<Vec<f64>>,
    /// The eigenvalues of the Hessian, if all nodes have the same one.
    pub(crate) shared_curvatures: Option<Vec<f64>>,
    adjacency_modes: OnceLock<Option<Modes>>,
    mixing_modes: OnceLock<Option<Modes>>,
    order: OnceLock<Option<NodeOrder>>,
    /// Of T(σ), for the tracker and for the closed loop.
    patterns: [OnceLock<Option<Pattern>>; 2],
}

impl<'a> Analyser<'a> {
    /// Analyses `problem` at its optimum. For costs that are not quadratic, and with a penalty, the
    /// rates are local. The penalty must be a [`BoundedL1`](a2dmm_solver::BoundedL1).
    pub fn new(problem: &'a Problem) -> Result<Self, Error> {
        Self::near_an_optimum(problem.graph(), problem.linearised()?, active_set(problem)?)
    }

    /// From the Hessians at an optimum, and what a penalty does there.
    #[doc(hidden)]
    pub fn near_an_optimum(
        graph: &'a Graph,
        costs: Quadratic,
        active: Option<&ActiveSet>,
    ) -> Result<Self, Error> {
        let (costs, kinks) = match active.filter(|active| active.holds_any()) {
            Some(active) => {
                let kinks = Kinks::new(costs, active);
                (kinks.free_costs()?, Some(kinks))
            }
            None => (costs, None),
        };
        Ok(Self {
            has_penalty: active.is_some(),
            kinks,
            ..Self::of_quadratic(graph, costs)?
        })
    }

    /// The setting as it runs on this problem.
    pub(crate) fn fitted<'s>(&self, setting: &'s Setting) -> Result<Cow<'s, Setting>, Error> {
        Ok(match setting.fitted(self.has_penalty)? {
            Cow::Borrowed(setting) => setting.on(self.graph),
            Cow::Owned(setting) => Cow::Owned(setting.on(self.graph).into_owned()),
        })
    }

    pub(crate) fn has_free_variables(&self) -> bool {
        self.kinks.as_ref().is_none_or(Kinks::has_free_variables)
    }

    /// Analyses quadratic costs on `graph`. Their linear terms play no part.
    pub fn of_quadratic(graph: &'a Graph, costs: Quadratic) -> Result<Self, Error> {
        check_sizes(graph, costs.nodes())?;
        let n = costs.dimension();
        let first = &costs.hessians()[..n * n];
        let shared = costs
            .hessians()
            .chunks_exact(n * n)
            .all(|hessian| hessian == first);
        Ok(Self {
            graph,
            stencils: Stencils::default(),
            packed: OnceLock::new(),
            ones: vec![1.0; graph.nodes()],
            sides: graph
                .sides()
                .map(|sides| sides.into_iter().map(f64::from).collect()),
            shared_curvatures: shared
                .then(|| distinct_eigenvalues(MatRef::from_row_major_slice(first, n, n)))
                .flatten(),
            costs,
            has_penalty: false,
            kinks: None,
            adjacency_modes: OnceLock::new(),
            mixing_modes: OnceLock::new(),
            order: OnceLock::new(),
            patterns: Default::default(),
        })
    }

    /// Without the packed Hessians, which are made when they are first needed.
    fn plain_plant(&self) -> Plant<'_> {
        Plant {
            coupling: Coupling::Graph(self.graph, &self.stencils),
            n: self.costs.dimension(),
            hessians: self.costs.hessians(),
            packed: None,
            prox_slopes: &[],
            ones: Some(&self.ones),
            sides: self.sides.as_deref(),
        }
    }

    pub(crate) fn plant(&self) -> Plant<'_> {
        let plain = self.plain_plant();
        let pack = || Packed::new(plain.hessians, plain.n);
        Plant {
            packed: self.packed.get_or_init(pack).as_ref(),
            ..plain
        }
    }

    /// With the held variables too.
    pub(crate) fn whole_plant<'s>(&'s self, kinks: &'s Kinks) -> Plant<'s> {
        Plant {
            n: kinks.whole.dimension(),
            hessians: kinks.whole.hessians(),
            prox_slopes: &kinks.slopes,
            ..self.plain_plant()
        }
    }

    /// A tracker is the same for every coordinate, so one is enough.
    pub(crate) fn plant_for(&self, has_x: bool) -> Plant<'_> {
        if has_x {
            return self.plant();
        }
        Plant {
            n: 1,
            ..self.plain_plant()
        }
    }

    pub(crate) fn modes(&self, system: &dyn System, purpose: Purpose) -> Option<&Modes> {
        match system.sees() {
            _ if purpose.route() != Route::Automatic => None,
            Sees::OnlyW => self.mixing_modes(),
            Sees::AdjacencyAndW if !self.graph.is_plain() => None,
            _ => self
                .adjacency_modes
                .get_or_init(|| Modes::adjacency(self.graph))
                .as_ref(),
        }
    }

    pub(crate) fn mixing_modes(&self) -> Option<&Modes> {
        self.mixing_modes
            .get_or_init(|| Modes::mixing(self.graph))
            .as_ref()
    }

    pub(crate) fn layout(&self, has_x: bool) -> Option<Layout<'_>> {
        let order = self.order.get_or_init(|| NodeOrder::of(self.graph));
        Some(Layout {
            graph: self.graph,
            order: order.as_ref()?,
            pattern: &self.patterns[usize::from(has_x)],
        })
    }

    pub(crate) fn structure<'s>(
        &'s self,
        system: &'s dyn System,
        has_x: bool,
    ) -> Option<Box<dyn Structure + 's>> {
        system.resolvent(self.plant_for(has_x), self.layout(has_x)?)
    }
}
