//! Whether a certificate's statement is about a given graph and given costs.

use crate::certificate::{Certificate as C, Network};
use crate::exact::characteristic::whole;
use crate::exact::definite::is_positive_definite;
use crate::exact::{Interval, Matrix, Rational, ratio};
use crate::given;
use crate::graph_bounds::within_spectrum;
use crate::verdict::{Rejection, require};
use a2dmm_solver::{Graph, Setting};
use dashu_base::Abs;
use dashu_int::IBig;
use rayon::prelude::*;

/// One node's cost, by two matrices between which its Hessian lies at every point.
pub struct LocalCost {
    lower: Matrix,
    upper: Matrix,
}

/// Diagonal dominance settles what is singular for a plain reason, as when the Hessian is c·I.
fn is_semidefinite(matrix: &Matrix) -> bool {
    let dominant = |(i, row): (usize, &Vec<Rational>)| {
        row.iter().fold(&row[i] + &row[i], |spare, entry| spare - entry.clone().abs()) >= Rational::ZERO
    };
    matrix.iter().enumerate().all(dominant) || is_positive_definite(matrix)
}

/// `factor`·matrix + `shift`·I.
fn shifted(matrix: &Matrix, factor: &Rational, shift: &Rational) -> Matrix {
    let entry = |i: usize, j: usize| &matrix[i][j] * factor + if i == j { shift.clone() } else { Rational::ZERO };
    (0..matrix.len()).map(|i| (0..matrix.len()).map(|j| entry(i, j)).collect()).collect()
}

impl LocalCost {
    /// ½xᵀHx and any linear term, for a symmetric H.
    pub fn quadratic(hessian: Matrix) -> Self {
        Self { lower: hessian.clone(), upper: hessian }
    }

    /// C‖x‖² plus a loss of each row's product with x. Least squares has the curvature 1, and the
    /// logistic loss one between 0 and 1/4. A row lists its columns below `n` in increasing order, with their values.
    pub fn of_rows(rows: &[Vec<(usize, Rational)>], n: usize, logistic: bool, regularization: &Rational) -> Self {
        let (values, denominator) = whole(&rows.iter().flatten().map(|(_, value)| value.clone()).collect::<Vec<_>>());
        let (mut sums, mut rest) = (vec![vec![IBig::ZERO; n]; n], &values[..]);
        for row in rows {
            let own;
            (own, rest) = rest.split_at(row.len());
            for (k, (i, _)) in row.iter().enumerate() {
                row[..=k].iter().zip(own).for_each(|((j, _), value)| sums[*i][*j] += &own[k] * value);
            }
        }
        let entry = |i: usize, j: usize| {
            Rational::from_parts_signed(sums[i.max(j)][i.min(j)].clone(), &denominator * &denominator)
        };
        let gram: Matrix = (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect();
        let [lower, upper] = if logistic { [0, 1] } else { [4, 4] }
            .map(|quarters| shifted(&gram, &ratio(quarters, 4), &(regularization + regularization)));
        Self { lower, upper }
    }

    /// A sufficient test that the cost's curvature lies in `range` at every point.
    pub fn lies_in(&self, range: &Interval) -> bool {
        is_semidefinite(&shifted(&self.lower, &Rational::ONE, &-&range.low.0))
            && is_semidefinite(&shifted(&self.upper, &Rational::NEG_ONE, &range.high.0))
    }
}

fn same_graph(network: &Network, graph: &Graph) -> Result<(), Rejection> {
    require(
        Graph::new(network.nodes, &network.edges).as_ref() == Ok(graph),
        "it is about another graph, or numbers the nodes in another order",
    )
}

/// Checks that a valid certificate speaks of this graph, and of these costs unless there are none.
pub fn applies(certificate: &C, graph: &Graph, costs: &[LocalCost]) -> Result<(), Rejection> {
    let (least, most) = graph.degree_range();
    let has_degrees = |degrees: &Interval| {
        require(degrees.covers(&Interval::new(least, most)), format!("the graph has degrees outside [{degrees}]"))
    };
    let are_quadratic =
        || require(costs.iter().all(|cost| cost.lower == cost.upper), "it is about quadratic costs only");
    let (curvature, own) = match certificate {
        C::Guarantee { graph: network, curvature, node_curvatures, .. } => {
            same_graph(network, graph).map(|()| (curvature, node_curvatures.as_ref()))?
        }
        C::SpectralGuarantee { graph: network, curvature, .. } | C::MaxGamma { graph: network, curvature, .. } => {
            same_graph(network, graph).map(|()| (curvature, None))?
        }
        C::AnyGraph { degrees, curvature, .. } => {
            has_degrees(degrees).and(are_quadratic()).map(|()| (curvature, None))?
        }
        C::AnyGraphGuarantee { degrees, gap, curvature, .. } => {
            has_degrees(degrees)?;
            within_spectrum(
                graph,
                &vec![Rational::ONE; 2 * graph.edge_count()],
                &Interval::new(gap.0.clone(), 2 * most),
            )?;
            (curvature, None)
        }
        C::Changing { curvature, .. } if !costs.is_empty() => (curvature, None),
        C::Rate { problem, .. } | C::MeanSquare { problem, .. } | C::Instability { problem, .. } => {
            same_graph(&problem.graph, graph).and(are_quadratic())?;
            let hessians = costs.iter().flat_map(|cost| cost.upper.iter().flatten());
            return require(
                costs.is_empty() || hessians.eq(problem.hessians.iter().map(|entry| &entry.0)),
                "it is about other Hessians",
            );
        }
        _ => return Err("it is not about a graph and its costs".into()),
    };
    let range = |node: usize| own.and_then(|own| own.get(node)).unwrap_or(curvature);
    let outside = (0..costs.len()).into_par_iter().find_first(|&node| !costs[node].lies_in(range(node)));
    outside.map_or(Ok(()), |node| {
        Err(format!("the curvature of node {node}'s cost is not shown to lie in [{}]", range(node)))
    })
}

/// Checks that a certificate speaks of this algorithm with these parameters.
pub fn is_about(certificate: &C, setting: &Setting<Rational>) -> Result<(), Rejection> {
    let (C::Guarantee { algorithm, parameters, .. }
    | C::SpectralGuarantee { algorithm, parameters, .. }
    | C::AnyGraphGuarantee { algorithm, parameters, .. }
    | C::AnyGraph { algorithm, parameters, .. }
    | C::Changing { algorithm, parameters, .. }
    | C::Rate { algorithm, parameters, .. }
    | C::MeanSquare { algorithm, parameters, .. }
    | C::Instability { algorithm, parameters, .. }) = certificate
    else {
        return Err("it is not about one setting".into());
    };
    require(
        given::setting(algorithm, parameters, &[])? == *setting,
        "it is about another algorithm, or other parameters",
    )
}
