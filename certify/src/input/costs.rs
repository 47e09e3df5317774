//! The costs of a problem, from what its options name.

use super::built_in;
use super::penalty::Placed;
use crate::exact::Rational;
use crate::failure::{Failure, Result};
use crate::parsed::{Data, NamedGraph};
use crate::request::{self, Loss, OwnCosts};
use crate::session::Session;
use a2dmm_solver::{Costs, Dataset, Logistic, Penalised, Penalty, Quadratic, Scalar, SmoothCosts};
use std::sync::Arc;

pub(super) const DEFAULT_COSTS: &str = "random:1:1:5";

/// What the costs were made from, as far as a proof about them needs it.
pub enum Origin {
    /// Hessians as they were typed, where doubles may not hold them.
    Typed(Vec<Rational>),
    /// Doubles, each of which stands for its shortest decimal.
    Computed,
    Rows {
        dataset: Dataset,
        loss: Loss,
        regularization: Rational,
    },
}

/// Costs that several owners share.
pub(super) struct Shared(pub Arc<dyn SmoothCosts>);

impl Costs for Shared {
    fn nodes(&self) -> usize {
        self.0.nodes()
    }

    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    fn gradient(&self, node: usize, x: &[f64], gradient: &mut [f64]) {
        self.0.gradient(node, x, gradient);
    }

    fn gradients(&self, first: usize, points: &[f64], gradients: &mut [f64]) {
        self.0.gradients(first, points, gradients);
    }

    fn known_hessian(&self, node: usize, x: &[f64], hessian: &mut [f64]) -> bool {
        self.0.known_hessian(node, x, hessian)
    }

    fn penalty(&self) -> Option<&dyn Penalty> {
        self.0.penalty()
    }
}

impl SmoothCosts for Shared {
    fn hessian(&self, node: usize, x: &[f64], hessian: &mut [f64]) {
        self.0.hessian(node, x, hessian);
    }

    fn is_quadratic(&self) -> bool {
        self.0.is_quadratic()
    }
}

/// The costs of the held nodes alone.
fn part(costs: Quadratic, held: &[usize]) -> Result<Arc<dyn SmoothCosts>> {
    if held.len() == costs.nodes() {
        return Ok(Arc::new(costs));
    }
    let n = costs.dimension();
    let of_held = |all: &[f64], size: usize| {
        held.iter()
            .flat_map(|node| &all[node * size..][..size])
            .copied()
            .collect()
    };
    Ok(Arc::new(Quadratic::new(
        n,
        of_held(costs.hessians(), n * n),
        of_held(costs.linear(), n),
    )?))
}

impl request::Problem {
    pub(super) fn regularization(&self) -> Rational {
        self.regularization
            .as_ref()
            .map_or(Rational::ONE, |weight| weight.exact())
    }

    pub(super) fn with_penalty(
        &self,
        costs: Arc<dyn SmoothCosts>,
        placed: Option<&Placed>,
    ) -> Result<Arc<dyn SmoothCosts>> {
        let penalty: Arc<dyn Penalty> = match (placed, &self.own_penalty) {
            (None, None) => return Ok(costs),
            (Some(placed), None) => Arc::new(placed.penalty.clone()),
            (None, Some(own)) => own.0.clone(),
            (Some(_), Some(_)) => {
                return Err(
                    Failure::input("a prox of your own cannot be used with l1 or bounds")
                        .help("make them part of that prox"),
                );
            }
        };
        Ok(Arc::new(Penalised::sharing(Shared(costs), penalty)?))
    }

    pub(super) fn costs(
        &self,
        network: &NamedGraph,
        typed: Option<Quadratic<Rational>>,
        data: Option<&Data>,
        held: &[usize],
        session: &Session,
    ) -> Result<(Arc<dyn SmoothCosts>, Origin)> {
        let nodes = network.graph.nodes();
        let regularization = self.regularization();
        let (dataset, loss) = match (typed, &self.own_costs, data.zip(self.loss)) {
            (Some(typed), ..) => {
                return Ok((
                    part(typed.to_f64(), held)?,
                    Origin::Typed(typed.hessians().to_vec()),
                ));
            }
            (_, Some(OwnCosts::Smooth(costs)), _) => return Ok((costs.clone(), Origin::Computed)),
            (.., Some((data, loss))) => (data.dataset.clone(), loss),
            _ => {
                if self.is_given() && !self.names_costs() {
                    session.warn(format!(
                        "no costs were named, so --costs {DEFAULT_COSTS} is used"
                    ));
                }
                match built_in::costs(
                    self.costs.as_deref().unwrap_or(DEFAULT_COSTS),
                    nodes,
                    session.seed,
                )? {
                    built_in::Costs::Quadratic(costs, shared) => {
                        return Ok((
                            part(costs, held)?,
                            shared.map_or(Origin::Computed, |h| Origin::Typed(vec![h; held.len()])),
                        ));
                    }
                    built_in::Costs::Labelled(dataset) => (dataset.of_nodes(held), Loss::Logistic),
                }
            }
        };
        let costs: Arc<dyn SmoothCosts> = match loss {
            Loss::Logistic => Arc::new(Logistic::new(dataset.clone(), regularization.float())?),
            Loss::LeastSquares => Arc::new(dataset.least_squares(regularization.float())?),
        };
        Ok((
            costs,
            Origin::Rows {
                dataset,
                loss,
                regularization,
            },
        ))
    }
}
