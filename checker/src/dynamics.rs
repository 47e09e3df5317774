//! Exact iteration matrices without their structural eigenvalues at 1.
//!
//! A mixing method's matrix is the solver's step on the part that x sees. The ADMM family's is the reduced model, which is
//! compared with the solver's step before it is used.

use crate::exact::{Interval, Matrix, Rational, ratio};
use crate::verdict::{Rejection, require};
use a2dmm_solver::algorithms::{Admm, Method};
use a2dmm_solver::internal::{Links, checkpoint};
use a2dmm_solver::{Costs, Graph, Quadratic, Setting, Simulation};
use rayon::prelude::*;
use std::sync::Mutex;

/// Up to this many numbers in the solver's state, the reduced model is compared with it on every unit vector.
const COMPARED_IN_FULL: usize = 3000;

type Vector = Vec<Rational>;
/// The entries and signs of a sum that is zero on every state that can occur.
type Constraint = Vec<(usize, i32)>;

fn unit(length: usize, index: usize) -> Vector {
    (0..length).map(|k| Rational::from(u8::from(k == index))).collect()
}

fn constraints(block: usize, n: usize, signs: &[i32]) -> impl Iterator<Item = Constraint> {
    (0..n).map(move |k| {
        signs.iter().enumerate().map(|(node, &sign)| ((block * signs.len() + node) * n + k, sign)).collect()
    })
}

/// The entries that remain when the last entry of each constraint, which the others determine, is left out.
fn free_entries(length: usize, constraints: &[Constraint]) -> Vec<usize> {
    (0..length).filter(|&index| constraints.iter().all(|terms| terms[terms.len() - 1].0 != index)).collect()
}

/// The matrix of `step` on the states that meet the constraints.
fn restrict(
    length: usize,
    constraints: &[Constraint],
    mut step: impl FnMut(&[Rational]) -> Vector,
) -> Result<Matrix, Rejection> {
    let sum = |terms: &Constraint, state: &[Rational]| {
        terms.iter().fold(Rational::ZERO, |sum, &(k, sign)| sum + &state[k] * ratio(sign.into(), 1))
    };
    let free = free_entries(length, constraints);
    let mut rows = vec![Vec::new(); free.len()];
    for &index in &free {
        let mut state = unit(length, index);
        for terms in constraints {
            let (last, sign) = terms[terms.len() - 1];
            state[last] = -sum(terms, &state) * ratio(sign.into(), 1);
        }
        let image = step(&state);
        require(constraints.iter().all(|terms| sum(terms, &image).is_zero()), "a conserved sum is not conserved")?;
        rows.iter_mut().zip(&free).for_each(|(row, &k)| row.push(image[k].clone()));
    }
    Ok(rows)
}

/// The reduced model on the blocks x, v, p, m, p⁻, m⁻. There is no v if λ = 1, and no p⁻, m⁻ if μ = 1.
pub struct Reduced<'a> {
    pub rule: &'a Admm<Rational>,
    pub graph: &'a Graph,
    pub costs: &'a Quadratic<Rational>,
}

impl Reduced<'_> {
    fn blocks(&self) -> Vec<usize> {
        (0..6)
            .filter(|&block| !(block == 1 && self.rule.lambda.is_one() || block >= 4 && self.rule.mu.is_one()))
            .collect()
    }

    fn block_size(&self) -> usize {
        self.graph.nodes() * self.costs.dimension()
    }

    fn pack(&self, all: &[Vector]) -> Vector {
        self.blocks().into_iter().flat_map(|block| all[block].clone()).collect()
    }

    fn step(&self, state: &[Rational]) -> Vector {
        checkpoint();
        let (Admm { gamma, rho, kappa, lambda, mu, delta, .. }, n, size) =
            (self.rule, self.costs.dimension(), self.block_size());
        let mut all: [Vector; 6] = std::array::from_fn(|_| vec![Rational::ZERO; size]);
        self.blocks().into_iter().zip(state.chunks(size)).for_each(|(block, values)| all[block] = values.to_vec());
        let ([x, v, p, m, old_p, old_m], one) = (all, &Rational::ONE);
        let mut gradient = vec![Rational::ZERO; size];
        self.costs.gradients(0, &x, &mut gradient);
        let each = |entry: &dyn Fn(usize) -> Rational| (0..size).map(entry).collect::<Vector>();
        let degree = |k: usize| Rational::from(self.graph.degree(k / n));
        let v = each(&|k| {
            (one - lambda) * &v[k]
                + lambda * (&x[k] - delta * &gradient[k] + (&p[k] - &m[k]) * ratio(1, 2)) / (one + rho * degree(k))
        });
        let adjacent = each(&|k| {
            self.graph.neighbours(k / n).iter().fold(Rational::ZERO, |sum, &j| sum + &v[j as usize * n + k % n])
        });
        let (turn, drive) = (mu * (one - kappa - kappa), ratio(2, 1) * mu * kappa * rho);
        let next_p = each(&|k| &turn * &p[k] + (one - mu) * &old_p[k] + &drive * (degree(k) * &v[k] + &adjacent[k]));
        let next_m = each(&|k| mu * &m[k] + (one - mu) * &old_m[k] + &drive * (degree(k) * &v[k] - &adjacent[k]));
        self.pack(&[each(&|k| &x[k] + gamma * (&v[k] - &x[k])), v, next_p, next_m, p, m])
    }

    /// The reduced state of a solver's state: v = y − δs, and the sums of z = z^y − δz^s.
    fn observe(&self, full: &[Rational]) -> Vector {
        let (n, size) = (self.costs.dimension(), self.block_size());
        let merged = |start: usize, item: usize, k: usize| {
            &full[start + 2 * n * item + k] - &self.rule.delta * &full[start + 2 * n * item + n + k]
        };
        let mut all = vec![full[..size].to_vec(), (0..size).map(|k| merged(size, k / n, k % n)).collect()];
        for start in [3 * size, 3 * size + 4 * n * self.graph.edge_count()] {
            let a = |k: usize| self.graph.arcs(k / n).fold(Rational::ZERO, |sum, arc| sum + merged(start, arc, k % n));
            let b = |k: usize| {
                self.graph
                    .reverse_arcs(k / n)
                    .iter()
                    .fold(Rational::ZERO, |sum, &arc| sum + merged(start, arc as usize, k % n))
            };
            all.extend([(0..size).map(|k| a(k) + b(k)).collect(), (0..size).map(|k| b(k) - a(k)).collect()]);
        }
        self.pack(&all)
    }

    /// The entries of m sum to zero. On a bipartite graph so do those of p, signed by side.
    fn constraints(&self) -> Vec<Constraint> {
        let signs = [self.graph.sides(), Some(vec![1; self.graph.nodes()])];
        let constrained = self.blocks().into_iter().enumerate().filter(|(_, block)| *block >= 2);
        constrained
            .flat_map(|(place, block)| {
                signs[block % 2].iter().flat_map(move |signs| constraints(place, self.costs.dimension(), signs))
            })
            .collect()
    }

    /// The state of [`Self::matrix`] that a solver's state stands for.
    pub fn coordinates(&self, full: &[Rational]) -> Vector {
        let state = self.observe(full);
        free_entries(state.len(), &self.constraints()).into_iter().map(|k| state[k].clone()).collect()
    }

    /// The costs must have no linear terms.
    pub fn matrix(&self) -> Result<Matrix, Rejection> {
        let length = self.blocks().len() * self.block_size();
        let solver = || Simulation::new(self.graph, self.costs, Method::Admm(self.rule.clone()));
        let states = solver().state().len();
        let agrees = |solver: &mut Simulation<Rational>, index: usize| {
            let scattered = |k: usize| Rational::from((k + 1).pow(3) * (2 * index + 1) % 1009);
            let state =
                if states <= COMPARED_IN_FULL { unit(states, index) } else { (0..states).map(scattered).collect() };
            solver.set_state(&state);
            solver.step();
            self.observe(&solver.state()) == self.step(&self.observe(&state))
        };
        require(
            (0..if states <= COMPARED_IN_FULL { states } else { 8 })
                .into_par_iter()
                .map_init(solver, agrees)
                .all(|same| same),
            "the reduced model differs from the solver's step",
        )?;
        restrict(length, &self.constraints(), |state| self.step(state))
    }
}

/// The matrix whose spectral radius is the rate.
pub fn closed_loop(
    method: Method<Rational>,
    graph: &Graph,
    hessians: &[Rational],
    n: usize,
) -> Result<Matrix, Rejection> {
    let costs = &Quadratic::homogeneous(n, hessians.to_vec()).map_err(|error| error.to_string())?;
    let shape = match &method {
        Method::Admm(rule) => return Reduced { rule, graph, costs }.matrix(),
        Method::Mixing(rule) => rule.shape(),
    };
    let (length, ones) = (shape.stored * graph.nodes() * n, vec![1; graph.nodes()]);
    let conserved: Vec<Constraint> = shape.conserved.iter().flat_map(|&block| constraints(block, n, &ones)).collect();
    let mut solver = Simulation::new(graph, costs, method);
    restrict(length, &conserved, |state| {
        solver.set_state(state);
        solver.step();
        solver.state()
    })
}

/// The closed loop for n = 1 with every Hessian equal to `curvature`.
pub fn uniform(rule: &Admm<Rational>, graph: &Graph, curvature: &Rational) -> Result<Matrix, Rejection> {
    closed_loop(Method::Admm(rule.clone()), graph, &vec![curvature.clone(); graph.nodes()], 1)
}

/// The closed loop without x. It depends on neither γ nor the costs.
pub fn tracker(rule: &Admm<Rational>, graph: &Graph) -> Result<Matrix, Rejection> {
    let nodes = graph.nodes();
    Ok(uniform(rule, graph, &Rational::ONE)?[nodes..].iter().map(|row| row[nodes..].to_vec()).collect())
}

/// Gradients h·y + Δ·w, with n = 1. It keeps the points y at which they were last asked for.
struct Sector<'a> {
    ranges: &'a [Interval],
    w: Vector,
    points: Mutex<Vector>,
}

impl Costs<Rational> for Sector<'_> {
    fn nodes(&self) -> usize {
        self.ranges.len()
    }

    fn dimension(&self) -> usize {
        1
    }

    fn gradient(&self, node: usize, y: &[Rational], gradient: &mut [Rational]) {
        let (range, half) = (&self.ranges[node], ratio(1, 2));
        gradient[0] = range.at(&half) * &y[0] + range.width() * half * &self.w[node];
        self.points.lock().expect("no step panics")[node] = y[0].clone();
    }
}

/// The matrix from (ξ, w) to (ξ⁺, y), for gradients h·y + Δ·w with each node's range [h − Δ, h + Δ].
pub fn open_loop(setting: &Setting<Rational>, graph: &Graph, ranges: &[Interval]) -> Result<Matrix, Rejection> {
    let nodes = graph.nodes();
    let rule = match setting.seen(Links::Fixed) {
        Method::Mixing(rule) => rule,
        Method::Admm(rule) => {
            // Here y = x. The lower ends are w = −x and the upper w = x, so A is the mean of two matrices and B half their difference.
            let at = |end: &dyn Fn(&Interval) -> Rational| {
                let costs =
                    Quadratic::homogeneous(1, ranges.iter().map(end).collect()).map_err(|error| error.to_string())?;
                Reduced { rule: &rule, graph, costs: &costs }.matrix()
            };
            let (flat, steep) = rayon::join(|| at(&|range| range.low.0.clone()), || at(&|range| range.high.0.clone()));
            let row = |(flat, steep): (Vector, Vector)| -> Vector {
                let (mean, difference) =
                    (steep.iter().zip(&flat).map(|(a, b)| a + b), steep.iter().zip(&flat).map(|(a, b)| a - b));
                mean.chain(difference.take(nodes)).map(|entry| entry * ratio(1, 2)).collect()
            };
            let rows: Matrix = flat?.into_iter().zip(steep?).map(row).collect();
            let width = rows.len() + nodes;
            return Ok(rows.into_iter().chain((0..nodes).map(|node| unit(width, node))).collect());
        }
    };
    let (length, ones) = (rule.shape().stored * nodes, vec![1; nodes]);
    let conserved: Vec<Constraint> =
        rule.shape().conserved.iter().flat_map(|&block| constraints(block, 1, &ones)).collect();
    restrict(length + nodes, &conserved, |both| {
        let costs = Sector { ranges, w: both[length..].to_vec(), points: Mutex::new(vec![Rational::ZERO; nodes]) };
        let mut solver = Simulation::new(graph, &costs, setting.seen(Links::Fixed));
        solver.set_state(&both[..length]);
        solver.step();
        [solver.state(), costs.points.lock().expect("no step panics").clone()].concat()
    })
}
