//! The faulty step of any method.

use super::terms::{Chances, FaultyStep, OnMissing};
use super::{admm, mixing};
use crate::algorithms::{Method, table_of};
use crate::visible::Links;
use crate::{Costs, Graph, Quadratic, Scalar, Setting};

/// `costs` have no linear terms. Without costs it is the step of the tracker, which only the ADMM family has.
pub fn faulty_step<S: Scalar>(
    graph: &Graph,
    costs: Option<&Quadratic<S>>,
    setting: &Setting<S>,
    chances: Chances<S>,
    on_missing: OnMissing,
) -> Option<FaultyStep<S>> {
    let empty =
        FaultyStep { states: 0, message_noise: 0, terms: Vec::new(), fixed: Vec::new(), nodes: graph.nodes(), chances };
    let step = match (setting.seen(Links::Lossy), costs) {
        (Method::Admm(rule), _) => admm::step(graph, costs, &rule, on_missing, empty),
        (Method::Mixing(rule), Some(costs)) => {
            let exact = setting.structure()?.seen(Links::Lossy);
            FaultyStep {
                fixed: exact.fixed_states(costs.hessians(), costs.dimension()),
                ..mixing::step(graph, costs, &table_of(&*rule), empty)
            }
        }
        _ => return None,
    };
    Some(step.simplified())
}
