//! Takes from a run's state the part that no step moves, behind which a shrinking error would hide.

use crate::spectrum::krylov::normalise;
use a2dmm_solver::algorithms::Admm;
use a2dmm_solver::internal::{Flows, Links, Program};
use a2dmm_solver::{Costs, Graph, Quadratic, Setting};

pub(super) enum AtRest<'a> {
    /// An orthonormal basis of a mixing method's states.
    Basis(Vec<Vec<f64>>),
    /// The ADMM family's flows round cycles.
    Flows(Flows<'a>, Differences),
}

/// Where the ADMM family's x, y − δs and z^y − δz^s stand in a simulation's state.
pub(super) struct Differences {
    /// Each one's place, and that of its s part if it has one.
    places: Vec<(usize, Option<usize>)>,
    delta: f64,
}

impl Differences {
    /// Those that nothing reads are left out, as in the program.
    fn new(graph: &Graph, n: usize, rule: &Admm<f64>, has_x: bool) -> Self {
        let size = graph.nodes() * n;
        let arcs = 2 * graph.edge_count() * n;
        let mut places: Vec<_> = (0..if has_x { size } else { 0 })
            .map(|k| (k, None))
            .collect();
        for (start, count, is_read) in [
            (size, size, rule.lambda != 1.0),
            (3 * size, arcs, true),
            (3 * size + 2 * arcs, arcs, rule.mu != 1.0),
        ] {
            let y_parts = (0..count)
                .filter(|_| is_read)
                .map(|k| start + k / n * 2 * n + k % n);
            places.extend(y_parts.map(|y| (y, Some(y + n))));
        }
        Self {
            places,
            delta: rule.delta,
        }
    }
}

fn remove_along(basis: &[Vec<f64>], state: &mut [f64]) {
    for vector in basis {
        let overlap: f64 = vector.iter().zip(&*state).map(|(a, b)| a * b).sum();
        for (entry, along) in state.iter_mut().zip(vector) {
            *entry -= overlap * along;
        }
    }
}

impl<'a> AtRest<'a> {
    /// `program` is the part that is run. `None` if its states of rest are not known.
    pub fn of(
        setting: &Setting,
        program: &Program<f64>,
        graph: &'a Graph,
        costs: &Quadratic,
        has_x: bool,
    ) -> Option<Self> {
        let n = costs.dimension();
        if let Some(rule) = setting.admm() {
            return Some(Self::Flows(
                Flows::new(graph, n, program),
                Differences::new(graph, n, &rule, has_x),
            ));
        } else if !setting.structure().whole().is_mixing() {
            return None;
        }
        let mut basis: Vec<Vec<f64>> = Vec::new();
        for sparse in setting
            .structure()
            .seen(Links::Lossy)
            .fixed_states(costs.hessians(), n)
        {
            let mut state = vec![0.0; program.stored() * costs.linear().len()];
            for (index, value) in sparse {
                state[index] = value;
            }
            remove_along(&basis, &mut state);
            normalise(&mut state);
            basis.push(state);
        }
        Some(Self::Basis(basis))
    }

    pub fn remove_from(&self, state: &mut [f64]) {
        match self {
            Self::Basis(basis) => remove_along(basis, state),
            Self::Flows(flows, Differences { places, delta }) => {
                let mut seen: Vec<f64> = places
                    .iter()
                    .map(|&(y, s)| state[y] - s.map_or(0.0, |s| state[s] * delta))
                    .collect();
                flows.remove_from(&mut seen);
                state.fill(0.0);
                for (&(y, _), value) in places.iter().zip(seen) {
                    state[y] = value;
                }
            }
        }
    }
}
