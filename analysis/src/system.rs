//! The linear systems of a setting. This is the one place that chooses between a program and a
//! tuned path.

use crate::Error;
use crate::factor::{NodeOrder, Pattern};
use crate::model::admm::{self, ReducedModel};
use crate::model::resolvent::Structure;
use crate::model::resolvent::admm::Reduced;
use crate::model::resolvent::layout::pattern;
use crate::model::resolvent::program::Programmed;
use crate::model::{Model, Plant, ProgramModel};
use crate::rates::ON_THE_CIRCLE;
use crate::spectrum::dense;
use a2dmm_solver::algorithms::Admm;
use a2dmm_solver::internal::{Links, Matrix, Program};
use a2dmm_solver::{Graph, Scalar, Setting};
use faer::Mat;
use num_complex::Complex64;
use std::sync::OnceLock;

/// How a system sees the graph, which says when it splits into small problems.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sees {
    Nothing,
    OnlyW,
    /// The degrees and the adjacency matrix.
    Adjacency,
    /// Those, and W too.
    AdjacencyAndW,
}

/// What all factorisations on one graph share.
pub(crate) struct Layout<'a> {
    pub graph: &'a Graph,
    pub order: &'a NodeOrder,
    /// Of the tuned path's matrix, for this number of variables.
    pub pattern: &'a OnceLock<Option<Pattern>>,
}

/// The closed loop of a setting, or one of its trackers.
pub(crate) trait System: Sync {
    fn model<'a>(&self, plant: Plant<'a>) -> Result<Box<dyn Model + 'a>, Error>;

    /// `None` if the factors would be too large.
    fn resolvent<'a>(
        &'a self,
        plant: Plant<'a>,
        layout: Layout<'a>,
    ) -> Option<Box<dyn Structure + 'a>>;

    fn sees(&self) -> Sees;

    /// Whether a factorisation costs little beside the products that a cluster of eigenvalues would
    /// take.
    fn factorises_cheaply(&self) -> bool;
}

impl System for Program<f64> {
    fn model<'a>(&self, plant: Plant<'a>) -> Result<Box<dyn Model + 'a>, Error> {
        Ok(Box::new(ProgramModel::new(self, plant)?))
    }

    fn resolvent<'a>(
        &'a self,
        plant: Plant<'a>,
        layout: Layout<'a>,
    ) -> Option<Box<dyn Structure + 'a>> {
        Some(Box::new(Programmed::new(
            &self.step,
            layout.graph,
            plant,
            layout.order,
        )?))
    }

    fn sees(&self) -> Sees {
        if self.step.operations.is_empty() {
            Sees::Nothing
        } else if self.is_mixing() {
            Sees::OnlyW
        } else if self.uses(Matrix::W) {
            Sees::AdjacencyAndW
        } else {
            Sees::Adjacency
        }
    }

    fn factorises_cheaply(&self) -> bool {
        false
    }
}

/// The built-in ADMM family, with fused loops and a symmetric resolvent. A test holds them to its
/// program.
struct Tuned {
    rule: Admm<f64>,
    has_x: bool,
}

impl System for Tuned {
    fn model<'a>(&self, plant: Plant<'a>) -> Result<Box<dyn Model + 'a>, Error> {
        Ok(Box::new(ReducedModel::new(&self.rule, plant, self.has_x)))
    }

    fn resolvent<'a>(
        &'a self,
        plant: Plant<'a>,
        layout: Layout<'a>,
    ) -> Option<Box<dyn Structure + 'a>> {
        let pattern = layout
            .pattern
            .get_or_init(|| pattern(layout.graph, layout.order, plant))
            .as_ref()?;
        Some(Box::new(Reduced {
            rule: &self.rule,
            plant,
            pattern,
            has_x: self.has_x,
        }))
    }

    fn sees(&self) -> Sees {
        Sees::Adjacency
    }

    fn factorises_cheaply(&self) -> bool {
        true
    }
}

/// The system whose radius is the rate.
pub(crate) fn closed_loop(setting: &Setting) -> Box<dyn System> {
    match setting.admm() {
        Some(rule) => Box::new(Tuned { rule, has_x: true }),
        None => Box::new(setting.seen(Links::Fixed)),
    }
}

/// The parts that x does not see. Each is the same for every coordinate, so it needs a plant with
/// n = 1.
pub(crate) fn trackers(setting: &Setting) -> Vec<Box<dyn System>> {
    if let Some(rule) = setting.admm() {
        return vec![Box::new(Tuned { rule, has_x: false })];
    }
    let programs = setting
        .own_structure()
        .map_or(&[][..], |structure| structure.trackers(Links::Fixed));
    programs
        .iter()
        .map(|program| Box::new(program.rounded::<f64>()) as Box<dyn System>)
        .collect()
}

/// Whether a part that x does not see is harmless with this radius, although that is not below 1. A
/// written method may hold such a value or let it drift, as PDMM does. The ADMM family's theorems
/// ask for more.
pub(crate) fn only_drifts(setting: &Setting, radius: f64) -> bool {
    (radius - 1.0).abs() <= ON_THE_CIRCLE && setting.admm().is_none()
}

/// The eigenvalues of link values that no node's sum sees, each once and without those that only
/// drift.
pub(crate) fn edge_modes(
    setting: &Setting,
    graph: &Graph,
    is_bipartite: bool,
) -> Result<Vec<Complex64>, Error> {
    if let Some(rule) = setting.admm() {
        return Ok(admm::edge_modes(&rule, graph, is_bipartite));
    }
    let with_links = setting
        .own_structure()
        .filter(|structure| structure.whole().has_link_state());
    let mut modes = Vec::new();
    for step in with_links.map_or(Vec::new(), |structure| structure.edge_steps(graph)) {
        let order = step.matrix.len();
        modes.extend(dense::eigenvalues(Mat::from_fn(order, order, |i, j| {
            step.matrix[i][j].float()
        }))?);
    }
    modes.retain(|mode| !only_drifts(setting, mode.norm()));
    Ok(modes)
}
