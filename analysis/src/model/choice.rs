//! The model of each family of methods.

use super::admm::ReducedModel;
use super::linear::Model;
use super::mixing::MixingModel;
use super::plant::Plant;
use a2dmm_solver::algorithms::Method;

/// The model whose radius is the rate.
pub(crate) fn closed_loop<'a>(method: &Method<f64>, plant: Plant<'a>) -> Box<dyn Model + 'a> {
    match method {
        Method::Admm(rule) => Box::new(ReducedModel::closed_loop(rule, plant)),
        Method::Mixing(rule) => Box::new(MixingModel::new(&**rule, plant)),
    }
}
