//! The [reduced models](super::admm) of several settings at once, one in each lane of a vector.
//!
//! On a small graph a product of one model mostly waits for its own results. Each lane's arithmetic
//! is its own, so what it gives does not depend on the others.

use super::admm::Units;
use super::plant::Plant;
use super::wide::{LANES, Wide};
use a2dmm_solver::Graph;
use a2dmm_solver::algorithms::Admm;
use a2dmm_solver::internal::{Fusing, checkpoint, fused};
use std::array::from_fn;

/// The products between two projections on the constraints.
pub(crate) const STRIDE: usize = 12;
/// Stands for a number of variables that the compiler does not know.
const ANY: usize = 0;

/// Those of each lane's rule. Here p and m are counted in units of 2μκρ, which saves a product.
#[derive(Clone, Copy, Default)]
struct Coefficients {
    gamma: Wide,
    /// −δ.
    descent: Wide,
    /// 1 − λ.
    memory: Wide,
    mu: Wide,
    /// 1 − μ.
    momentum: Wide,
    /// μ(1 − 2κ).
    turn: Wide,
    /// μκρ.
    drive: Wide,
}

/// Of one entry of a block: the same coordinate at the node's neighbours.
struct Neighbours {
    entries: Vec<u32>,
    degree: f64,
}

pub(crate) struct Lanes<'a> {
    plant: Plant<'a>,
    has_x: bool,
    coefficients: Coefficients,
    neighbours: Vec<Neighbours>,
    /// λ / (1 + ρd).
    gains: Vec<Wide>,
    /// x, v, p, m, p⁻ and m⁻.
    blocks: [Vec<Wide>; 6],
    /// For each lane, the blocks that its own model has, and their unit there.
    layouts: [Vec<(usize, f64)>; LANES],
}

impl<'a> Lanes<'a> {
    /// `plant` is one on `graph`. Every lane is zero until it is loaded.
    pub fn new(graph: &Graph, plant: Plant<'a>, has_x: bool) -> Self {
        let n = plant.n as u32;
        let neighbours_of = |entry: u32| {
            let nodes = graph.neighbours((entry / n) as usize);
            Neighbours {
                entries: nodes.iter().map(|node| node * n + entry % n).collect(),
                degree: nodes.len() as f64,
            }
        };
        Self {
            neighbours: (0..plant.block() as u32).map(neighbours_of).collect(),
            plant,
            has_x,
            coefficients: Coefficients::default(),
            gains: vec![Wide::default(); plant.block()],
            blocks: from_fn(|_| vec![Wide::default(); plant.block()]),
            layouts: Default::default(),
        }
    }

    /// Gives a lane to this rule, or leaves it idle.
    pub fn assign(&mut self, lane: usize, rule: Option<&Admm<f64>>) {
        // An idle lane would otherwise sink into subnormal numbers, which are slow.
        for entry in self.blocks.iter_mut().flatten() {
            entry[lane] = 0.0;
        }
        let Some(rule) = rule else {
            return;
        };
        let own = &mut self.coefficients;
        own.gamma[lane] = rule.gamma;
        own.descent[lane] = -rule.delta;
        own.memory[lane] = 1.0 - rule.lambda;
        own.mu[lane] = rule.mu;
        own.momentum[lane] = 1.0 - rule.mu;
        own.turn[lane] = rule.mu * (1.0 - 2.0 * rule.kappa);
        own.drive[lane] = rule.mu * rule.kappa * rule.rho;
        for (gain, neighbours) in self.gains.iter_mut().zip(&self.neighbours) {
            gain[lane] = rule.lambda * rule.weight(neighbours.entries.len());
        }
        let of_model = Units::of(rule, &self.plant);
        let plus = of_model.plus / (2.0 * own.drive[lane]);
        let minus = of_model.minus / (2.0 * own.drive[lane]);
        let units = [1.0, 1.0, plus, minus, plus, minus];
        let has_momentum = rule.mu != 1.0;
        let has_v = rule.lambda != 1.0;
        let is_state = [self.has_x, has_v, true, true, has_momentum, has_momentum];
        let blocks = units.into_iter().enumerate();
        self.layouts[lane] = blocks.filter(|&(block, _)| is_state[block]).collect();
    }

    /// Takes a state of the lane's own model.
    pub fn load(&mut self, lane: usize, state: &[f64]) {
        let parts = state.chunks_exact(self.plant.block());
        for (&(block, unit), part) in self.layouts[lane].iter().zip(parts) {
            for (entry, value) in self.blocks[block].iter_mut().zip(part) {
                entry[lane] = value * unit;
            }
        }
    }

    /// Gives it back, times `factor`.
    pub fn store(&self, lane: usize, factor: f64, state: &mut [f64]) {
        let parts = state.chunks_exact_mut(self.plant.block());
        for (&(block, unit), part) in self.layouts[lane].iter().zip(parts) {
            let factor = factor / unit;
            for (entry, value) in self.blocks[block].iter().zip(part) {
                *value = entry[lane] * factor;
            }
        }
    }

    /// Applies every lane's map so many times, and keeps the states on their constraints.
    pub fn advance(&mut self, times: usize) {
        checkpoint();
        match (self.has_x, self.plant.n) {
            (false, 1) => self.run::<false, 1>(times),
            (false, _) => self.run::<false, ANY>(times),
            (true, 2) => self.run::<true, 2>(times),
            (true, _) => self.run::<true, ANY>(times),
        }
    }

    fn run<const HAS_X: bool, const N: usize>(&mut self, times: usize) {
        let plant = self.plant;
        let [x, v, p, m, old_p, old_m] = &mut self.blocks;
        fused(
            #[inline(always)]
            |fusing| {
                let n = if N == ANY { plant.n } else { N };
                let step = Step::<HAS_X> {
                    fusing,
                    n,
                    own: self.coefficients,
                    gains: &self.gains,
                    hessians: plant.hessians,
                    neighbours: &self.neighbours,
                };
                for done in 1..=times {
                    step.track(x, v, [p, m]);
                    step.exchange(x, v, [p, m], old_p, old_m);
                    std::mem::swap(p, old_p);
                    std::mem::swap(m, old_m);
                    if done % STRIDE == 0 || done == times {
                        centre(p, n, plant.sides);
                        centre(old_p, n, plant.sides);
                        centre(m, n, plant.ones);
                        centre(old_m, n, plant.ones);
                    }
                }
            },
        );
    }
}

/// Takes the signed mean from each coordinate of a block that has this constraint.
#[inline(always)]
fn centre(block: &mut [Wide], n: usize, signs: Option<&[f64]>) {
    let Some(signs) = signs else {
        return;
    };
    for i in 0..n {
        let mut sum = Wide::EMPTY_SUM;
        for (node, &sign) in block.chunks_exact(n).zip(signs) {
            sum += node[i] * sign;
        }
        let mean = sum * (signs.len() as f64).recip();
        for (node, &sign) in block.chunks_exact_mut(n).zip(signs) {
            node[i] -= mean * sign;
        }
    }
}

/// The two halves of a step, in the terms of [`super::admm`].
struct Step<'a, const HAS_X: bool> {
    fusing: Fusing,
    n: usize,
    own: Coefficients,
    gains: &'a [Wide],
    hessians: &'a [f64],
    neighbours: &'a [Neighbours],
}

impl<const HAS_X: bool> Step<'_, HAS_X> {
    /// Gives v⁺.
    #[inline(always)]
    fn track(&self, x: &[Wide], v: &mut [Wide], [p, m]: [&[Wide]; 2]) {
        let fusing = self.fusing;
        let own = &self.own;
        let gains = self.gains;
        let n = self.n;
        // With the lengths known to be equal, the loop has fewer checks.
        let size = v.len();
        assert!(x.len() == size && p.len() == size && m.len() == size && gains.len() == size);
        for i in 0..size {
            let mut descended = Wide::EMPTY_SUM;
            if HAS_X {
                let row = &self.hessians[i * n..][..n];
                let node = &x[i - i % n..][..n];
                let mut curved = node[0] * row[0];
                for j in 1..n {
                    curved = node[j].mul_add(fusing, Wide::all(row[j]), curved);
                }
                descended = own.descent.mul_add(fusing, curved, x[i]);
            }
            let aim = own.drive.mul_add(fusing, p[i] - m[i], descended);
            v[i] = gains[i].mul_add(fusing, aim, own.memory * v[i]);
        }
    }

    /// Gives x⁺, and overwrites p⁻ and m⁻ with p⁺ and m⁺.
    #[inline(always)]
    fn exchange(
        &self,
        x: &mut [Wide],
        v: &[Wide],
        [p, m]: [&[Wide]; 2],
        old_p: &mut [Wide],
        old_m: &mut [Wide],
    ) {
        let fusing = self.fusing;
        let own = &self.own;
        let neighbours = self.neighbours;
        let size = v.len();
        assert!(x.len() == size && p.len() == size && m.len() == size);
        assert!(old_p.len() == size && old_m.len() == size && neighbours.len() == size);
        for i in 0..size {
            if HAS_X {
                x[i] = own.gamma.mul_add(fusing, v[i] - x[i], x[i]);
            }
            let mut adjacent = Wide::EMPTY_SUM;
            for &other in &neighbours[i].entries {
                adjacent += v[other as usize];
            }
            let sent = v[i] * neighbours[i].degree;
            let plus = own.momentum.mul_add(fusing, old_p[i], sent + adjacent);
            let minus = own.momentum.mul_add(fusing, old_m[i], sent - adjacent);
            old_p[i] = own.turn.mul_add(fusing, p[i], plus);
            old_m[i] = own.mu.mul_add(fusing, m[i], minus);
        }
    }
}
