//! Where the [ADMM family's matrix T](super::admm) is nonzero, and the order of its unknowns.

use super::MOST_FILL;
use crate::factor::{NodeOrder, Pattern, Places, minimum_degree};
use crate::model::Plant;
use a2dmm_solver::Graph;

/// With a smaller share of the Hessians in use, their zeros are worth keeping,
const SPARSE_BELOW: f64 = 0.6;
/// and with this share, worth a search for the best order of single unknowns.
const VERY_SPARSE_BELOW: f64 = 0.2;
/// That seldom makes the factor smaller than by this much.
const MOST_SAVED: f64 = 4.0;
/// In a smaller block, few zeros survive.
const SPARSE_FROM: usize = 16;

/// The places of T: a block for each node, and a diagonal one for each edge.
pub(crate) fn pattern(graph: &Graph, order: &NodeOrder, plant: Plant) -> Option<Pattern> {
    let Plant { n, hessians, .. } = plant;
    // A tracker has one variable, and no use for the Hessians that its plant holds.
    let uses = if n > 1 {
        uses_of_variables(hessians, n)
    } else {
        Vec::new()
    };
    let share = uses.iter().sum::<usize>() as f64 / hessians.len() as f64;
    let is_very_sparse = n > 1 && share < VERY_SPARSE_BELOW;
    let is_sparse = is_very_sparse || n >= SPARSE_FROM && share < SPARSE_BELOW;
    if order.fill(n) > MOST_FILL * if is_very_sparse { MOST_SAVED } else { 1.0 } {
        return None;
    }
    let places = Places::new((0..plant.block()).map(|k| {
        let first = k - k % n;
        let earlier = graph
            .neighbours(k / n)
            .iter()
            .map(move |&j| j as usize * n + k % n)
            .filter(move |&row| row < k);
        let own = (first..k).filter(move |row| !is_sparse || hessians[k * n + row - first] != 0.0);
        earlier.chain(own).chain([k])
    }));
    if is_very_sparse {
        let order = minimum_degree(&places, MOST_FILL)?;
        return Some(Pattern::new(places, order));
    }
    let unknowns = if is_sparse {
        order.keeping_zeros(graph, &uses)
    } else {
        order.of_unknowns(n)
    };
    Some(if n.is_multiple_of(2) {
        Pattern::in_pairs(places, unknowns)
    } else {
        Pattern::new(places, unknowns)
    })
}

/// For each variable, the entries of its rows that are not zero.
fn uses_of_variables(hessians: &[f64], n: usize) -> Vec<usize> {
    let mut uses = vec![0; n];
    for row in hessians.chunks_exact(n) {
        for (uses, &entry) in uses.iter_mut().zip(row) {
            *uses += usize::from(entry != 0.0);
        }
    }
    uses
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Analyser;
    use crate::factor::Factor;
    use a2dmm_solver::Quadratic;

    /// Every fourth variable meets all others, and the rest are the values of one category.
    #[test]
    fn the_zeros_of_one_hot_data_make_a_smaller_factor_that_still_solves() {
        for (graph, n) in [(Graph::ring(7), 32), (Graph::path(4), 33)] {
            let graph = graph.unwrap();
            let pattern_with = |between_values: f64| {
                let entry = |k: usize| match (k / n % n, k % n) {
                    (i, j) if i == j => 50.0,
                    (i, j) if i % 4 == 0 || j % 4 == 0 => 1.0,
                    _ => between_values,
                };
                let hessians = (0..graph.nodes() * n * n).map(entry).collect();
                let costs = Quadratic::homogeneous(n, hessians).unwrap();
                let analyser = Analyser::of_quadratic(&graph, costs).unwrap();
                pattern(&graph, &NodeOrder::of(&graph).unwrap(), analyser.plant()).unwrap()
            };
            let sparse = pattern_with(0.0);
            assert!(sparse.fill() < pattern_with(1.0).fill());

            // With ones at its places and 100 on the diagonal, this right side has a solution of ones.
            let mut values = Vec::new();
            let mut right = vec![0.0; graph.nodes() * n];
            for column in 0..right.len() {
                for &row in sparse.places.rows(column) {
                    values.push(if row == column { 100.0 } else { 1.0 });
                    right[row] += if row == column { 99.0 } else { 1.0 };
                    right[column] += 1.0;
                }
            }
            let factor = Factor::<f64>::symmetric(&sparse, &values).unwrap();
            factor.solve(&mut right);
            assert!(right.iter().all(|x| (x - 1.0).abs() < 1e-13));
        }
    }
}
