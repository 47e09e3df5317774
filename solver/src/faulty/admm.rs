//! The ADMM family's faulty step, read off the running engine.
//!
//! A number is either updated as on a perfect network, or held as when every node sleeps. Only x and
//! the differences y − δs and z^y − δz^s matter, so those are the states.

use super::terms::{FaultyStep, OnMissing, Term};
use crate::algorithms::table::Row;
use crate::algorithms::{Admm, Method};
use crate::{Costs, Graph, Network, Quadratic, Scalar, Simulation};

/// Where the states stand in a [`Simulation`]'s. Those that nothing reads are left out.
pub struct AdmmLayout {
    /// For each state, its place there, and that of its s part if it has one.
    places: Vec<(usize, Option<usize>)>,
    /// The first state of z, and of the previous z if there is momentum.
    pub links: Vec<usize>,
}

impl AdmmLayout {
    /// The blocks are x (unless it is the tracker), y − δs (unless λ = 1), z, and the previous z (unless μ = 1).
    pub fn new<S: Scalar>(graph: &Graph, n: usize, rule: &Admm<S>, has_x: bool) -> Self {
        let (size, arcs) = (graph.nodes() * n, 2 * graph.edge_count() * n);
        let pairs = |start: usize, count: usize| {
            (0..count).map(move |k| start + k / n * 2 * n + k % n).map(move |y| (y, Some(y + n)))
        };
        let mut places: Vec<_> = (0..if has_x { size } else { 0 }).map(|k| (k, None)).collect();
        places.extend(pairs(size, if rule.lambda == S::int(1) { 0 } else { size }));
        let mut links = Vec::new();
        for block in 0..1 + usize::from(rule.mu != S::int(1)) {
            links.push(places.len());
            places.extend(pairs(3 * size + 2 * arcs * block, arcs));
        }
        Self { places, links }
    }

    /// The states that a simulation's state stands for.
    pub fn observe<S: Scalar>(&self, full: &[S], delta: &S) -> Vec<S> {
        self.places
            .iter()
            .map(|&(y, s)| s.map_or(full[y].clone(), |s| full[y].clone() - &(full[s].clone() * delta)))
            .collect()
    }

    /// Writes a simulation's state that stands for these states.
    pub fn embed<S: Scalar>(&self, states: &[S], full: &mut [S]) {
        full.fill(S::int(0));
        self.places.iter().zip(states).for_each(|(&(y, _), value)| full[y] = value.clone());
    }
}

/// Each node but the first with its arc towards the first, the nearest first.
fn spanning_tree(graph: &Graph) -> Vec<(usize, usize)> {
    let (mut tree, mut met) = (vec![(0, 0)], vec![false; graph.nodes()]);
    met[0] = true;
    for next in 0..graph.nodes() {
        let node = tree[next].0;
        let links = graph.neighbours(node).iter().zip(graph.reverse_arcs(node));
        tree.extend(
            links
                .filter(|(j, _)| !std::mem::replace(&mut met[**j as usize], true))
                .map(|(&j, &back)| (j as usize, back as usize)),
        );
    }
    tree.split_off(1)
}

/// Completes a flow on the arcs outside the tree to one that sums to zero at every node.
fn circulate<S: Scalar>(graph: &Graph, tree: &[(usize, usize)], flow: &mut [S]) {
    let back = |node: usize, arc: usize| graph.reverse_arcs(node)[arc - graph.arcs(node).start] as usize;
    for &(node, up) in tree.iter().rev() {
        let out = graph.arcs(node).filter(|&arc| arc != up).fold(S::int(0), |sum, arc| sum + &flow[arc]);
        (flow[up], flow[back(node, up)]) = (-out.clone(), out);
    }
}

/// Takes from the states a circulation, which no step moves, so that what is left cannot hide behind it.
pub fn remove_cycles(graph: &Graph, n: usize, layout: &AdmmLayout, states: &mut [f64]) {
    let tree = spanning_tree(graph);
    for k in 0..n {
        let z = |arc: usize| states[layout.links[0] + arc * n + k];
        let backs = (0..graph.nodes()).flat_map(|node| graph.reverse_arcs(node));
        let mut flow: Vec<f64> = backs.enumerate().map(|(arc, &back)| (z(arc) - z(back as usize)) / 2.0).collect();
        circulate(graph, &tree, &mut flow);
        layout
            .links
            .iter()
            .for_each(|start| flow.iter().enumerate().for_each(|(arc, part)| states[start + arc * n + k] -= part));
    }
}

/// One circulation for each edge outside the tree and each coordinate.
fn cycles<S: Scalar>(graph: &Graph, n: usize, layout: &AdmmLayout) -> Vec<Row<S>> {
    let (tree, mut all) = (spanning_tree(graph), Vec::new());
    for (arc, &back) in (0..graph.nodes()).flat_map(|node| graph.reverse_arcs(node)).enumerate() {
        if arc > back as usize || tree.iter().any(|&(_, up)| up == arc || up == back as usize) {
            continue;
        }
        let mut flow = vec![S::int(0); 2 * graph.edge_count()];
        (flow[arc], flow[back as usize]) = (S::int(1), S::int(-1));
        circulate(graph, &tree, &mut flow);
        let used = || flow.iter().enumerate().filter(|(_, part)| **part != S::int(0));
        all.extend((0..n).map(|k| {
            layout
                .links
                .iter()
                .flat_map(|start| used().map(move |(arc, part)| (start + arc * n + k, part.clone())))
                .collect()
        }));
    }
    all
}

/// Everyone awake or everyone asleep, with 1 added to at most one gradient's entry or one number received.
struct Probe {
    awake: bool,
    gradient: Option<usize>,
    message: Option<usize>,
}

impl<S: Scalar> Network<S> for Probe {
    fn awake(&self, _: u64, _: usize) -> bool {
        self.awake
    }

    fn received(&self, _: u64, index: usize, sent: S) -> S {
        if self.message == Some(index) { sent + &S::int(1) } else { sent }
    }

    fn measured(&self, _: u64, index: usize, gradient: S) -> S {
        if self.gradient == Some(index) { gradient + &S::int(1) } else { gradient }
    }
}

pub(super) fn step<S: Scalar>(
    graph: &Graph,
    costs: Option<&Quadratic<S>>,
    rule: &Admm<S>,
    on_missing: OnMissing,
    empty: FaultyStep<S>,
) -> FaultyStep<S> {
    let flat = Quadratic::homogeneous(1, vec![S::int(0); graph.nodes()]).expect("a graph's size is within the limits");
    let (has_x, costs, nodes) = (costs.is_some(), costs.unwrap_or(&flat), graph.nodes());
    let (n, mut engine) = (costs.dimension(), Simulation::new(graph, costs, Method::Admm(rule.clone())));
    let (layout, mut full, arcs) = (AdmmLayout::new(graph, n, rule, has_x), engine.state(), 2 * graph.edge_count() * n);
    let (states, message_noise) = (layout.places.len(), layout.places.len() + nodes * n);
    let mut rows = |awake: bool, columns: usize| {
        let mut rows = vec![Row::<S>::new(); states];
        for column in 0..columns {
            layout.embed(&(0..states).map(|k| S::int(i32::from(k == column))).collect::<Vec<_>>(), &mut full);
            engine.set_state(&full);
            engine.step_on(&Probe {
                awake,
                gradient: column.checked_sub(states),
                message: column.checked_sub(message_noise),
            });
            let image = layout.observe(&engine.state(), &rule.delta);
            rows.iter_mut()
                .zip(image)
                .filter(|(_, value)| *value != S::int(0))
                .for_each(|(row, value)| row.push((column, value)));
        }
        rows
    };
    let (updated, mut held) = (rows(true, message_noise + 2 * arcs), rows(false, states));
    for (z, earlier) in layout.links.get(1).iter().flat_map(|&&earlier| (layout.links[0]..earlier).zip(earlier..)) {
        match on_missing {
            OnMissing::Hold => {}
            OnMissing::Freeze => held[earlier] = vec![(earlier, S::int(1))],
            OnMissing::Coast => held[z] = vec![(z, rule.mu.clone()), (earlier, S::int(1) - &rule.mu)],
        }
    }
    let of_arcs: Vec<Vec<usize>> = (0..nodes)
        .flat_map(|i| graph.arcs(i).zip(graph.neighbours(i)).map(move |(arc, &j)| vec![i, j as usize, nodes + arc]))
        .collect();
    let terms = updated.into_iter().zip(held).enumerate().flat_map(|(row, (updated, held))| {
        let events =
            row.checked_sub(layout.links[0]).map_or_else(|| vec![row / n % nodes], |k| of_arcs[k % arcs / n].clone());
        let change = updated.into_iter().chain(held.iter().map(|(column, value)| (*column, -value.clone()))).collect();
        [Term { row, events: Vec::new(), entries: held }, Term { row, events, entries: change }]
    });
    FaultyStep { states, message_noise, terms: terms.collect(), fixed: cycles(graph, n, &layout), ..empty }
}
