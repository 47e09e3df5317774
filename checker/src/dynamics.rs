//! Exact iteration matrices without their structural eigenvalues at 1. The solver's evaluator makes
//! each from the method's program.

use crate::certificate::Part;
use crate::class::Class;
use crate::exact::{Matrix, Rational};
use crate::verdict::{Rejection, reject};
use a2dmm_solver::internal::{self as solver, Links, OpenLoop, Row};
use a2dmm_solver::{Costs, Graph, Quadratic, Setting};

fn square(rows: Vec<Row<Rational>>) -> Matrix {
    let mut matrix = vec![vec![Rational::ZERO; rows.len()]; rows.len()];
    for (dense, sparse) in matrix.iter_mut().zip(rows) {
        for (column, entry) in sparse {
            dense[column] = entry;
        }
    }
    matrix
}

/// The matrix whose spectral radius is the rate.
pub fn closed_loop(
    setting: &Setting<Rational>,
    graph: &Graph,
    costs: &Quadratic<Rational>,
) -> Result<Matrix, Rejection> {
    setting.check_on(graph).map_err(reject)?;
    let model = setting.structure().seen(Links::Fixed);
    Ok(square(
        solver::closed_loop(model, graph, costs.hessians(), costs.dimension()).map_err(reject)?,
    ))
}

/// The matrices of a part that x does not see, for n = 1. They do not depend on the costs.
pub fn hidden(
    part: Part,
    setting: &Setting<Rational>,
    graph: &Graph,
) -> Result<Vec<Hidden>, Rejection> {
    setting.check_on(graph).map_err(reject)?;
    let structure = setting.structure();
    if part == Part::EdgeModes {
        let steps = structure.edge_steps(graph).into_iter();
        return Ok(steps
            .map(|step| Hidden {
                matrix: step.matrix,
                is_flow: step.is_flow,
            })
            .collect());
    }
    let mut trackers = Vec::new();
    for tracker in structure.trackers(Links::Fixed) {
        let matrix = square(solver::closed_loop(tracker, graph, &[], 1).map_err(reject)?);
        trackers.push(Hidden {
            matrix,
            is_flow: false,
        });
    }
    Ok(trackers)
}

pub struct Hidden {
    pub matrix: Matrix,
    /// Whether it moves the flows round the graph's cycles. Their root 1 is no edge mode.
    pub is_flow: bool,
}

/// The step from (ξ, w) to (ξ⁺, y), for gradients h·y + Δ·w with each node's range [h − Δ, h + Δ].
pub fn open_loop(
    setting: &Setting<Rational>,
    class: &Class,
) -> Result<OpenLoop<Rational>, Rejection> {
    setting.check_on(&class.graph).map_err(reject)?;
    let model = setting.structure().seen(Links::Fixed);
    solver::open_loop(model, &class.graph, &class.ends()).map_err(reject)
}
