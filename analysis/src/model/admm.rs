//! The reduced model of the ADMM family, with its loops fused.
//!
//! Only v = y − δs reaches x. With z = z^y − δz^s, a_i = Σ_j z_ij, b_i = Σ_j z_ji, p = a + b and
//! m = b − a:
//!
//! ```text
//! v⁺ = (1 − λ)v + λ(I + ρD)⁻¹(x − δ·Hess·x + (p − m)/2)
//! p⁺ = μ(1 − 2κ)p + (1 − μ)p⁻ + 2μκρ(D + Adj)v⁺        p in range(D + Adj)
//! m⁺ = μm + (1 − μ)m⁻ + 2μκρ(D − Adj)v⁺                m in range(D − Adj)
//! x⁺ = x + γ(v⁺ − x)
//! ```
//!
//! The blocks of a state are x, v, p, m, p⁻, m⁻, the last four in their [`Units`]. The tracker
//! has no x. With λ = 1 there is no v, and with μ = 1 no p⁻ and m⁻: nothing reads them, so they would
//! only add eigenvalues at 0.

use super::linear::{Constraint, Kernel, Model, run_wide};
use super::plant::Plant;
use a2dmm_solver::Graph;
use a2dmm_solver::algorithms::Admm;
use a2dmm_solver::internal::Streamed;
use num_complex::Complex64;

/// The modes that crowd the circle turn by about so many radians across the graph,
const RADIANS_ACROSS: f64 = 12.0;
/// but take no more hops than these for one. Beyond, the quick modes would be too far out of balance.
const SMOOTHEST: f64 = 64.0;

/// In which p and m are counted. If the blocks of an eigenvector differ much in size, a state swells
/// for a while before it shrinks, and Arnoldi's method sees eigenvalues where there are none. The
/// units are powers of two, which round nothing.
#[derive(Clone, Copy)]
pub(crate) struct Units {
    pub plus: f64,
    pub minus: f64,
}

impl Units {
    /// Both sums are about 1 + ρd times as large as v. But m is made of differences between
    /// neighbours, which are small in the slow modes of a long graph.
    pub fn of(rule: &Admm<f64>, plant: &Plant) -> Self {
        let rounded = |ratio: f64| ratio.max(1.0).log2().round().exp2();
        let mean_degree = plant.degrees().sum::<usize>() as f64 / plant.block() as f64;
        let plus = rounded((1.0 + rule.rho * mean_degree).abs() / 2.0);
        let smoothness = (plant.hops() as f64 / RADIANS_ACROSS).min(SMOOTHEST);
        let minus = plus / rounded(smoothness);
        Self { plus, minus }
    }
}

/// The coefficients that join v with p and with m, in their units.
#[derive(Clone, Copy)]
struct Weights {
    /// 2μκρ.
    drives: [f64; 2],
    /// 1/2.
    halves: [f64; 2],
}

impl Weights {
    fn of(rule: &Admm<f64>, units: Units) -> Self {
        let units = [units.plus, units.minus];
        Self {
            drives: units.map(|unit| 2.0 * rule.mu * rule.kappa * rule.rho / unit),
            halves: units.map(|unit| 0.5 * unit),
        }
    }
}

pub(crate) struct ReducedModel<'a> {
    rule: Admm<f64>,
    plant: Plant<'a>,
    has_x: bool,
    weights: Weights,
    degrees: Streamed<f64>,
    /// λ / (1 + ρd).
    gains: Streamed<f64>,
    /// v when it is not a state.
    spare: Streamed<f64>,
    /// Adj·v and Hess·x.
    adjacent: Streamed<f64>,
    curved: Streamed<f64>,
    constraints: Vec<Constraint<'a>>,
}

impl<'a> ReducedModel<'a> {
    pub fn new(rule: &Admm<f64>, plant: Plant<'a>, has_x: bool) -> Self {
        let first = usize::from(has_x) + usize::from(rule.lambda != 1.0);
        let pairs = (0..1 + usize::from(rule.mu != 1.0)).map(|pair| first + 2 * pair);
        let constraints = pairs.flat_map(|p| {
            [
                plant.constrain(p, plant.sides),
                plant.constrain(p + 1, plant.ones),
            ]
        });
        Self {
            rule: rule.clone(),
            plant,
            has_x,
            weights: Weights::of(rule, Units::of(rule, &plant)),
            degrees: plant.degrees().map(|d| d as f64).collect(),
            gains: plant
                .degrees()
                .map(|d| rule.lambda * rule.weight(d))
                .collect(),
            spare: Streamed::zeros(plant.block()),
            adjacent: Streamed::zeros(plant.block()),
            curved: Streamed::zeros(plant.block()),
            constraints: constraints.flatten().collect(),
        }
    }
}

impl Kernel for ReducedModel<'_> {
    /// A step's last pass over the entries is also the first of the next step, since the time goes
    /// into moving them through the caches.
    #[inline(always)]
    fn run(&mut self, state: &mut [f64], times: usize) {
        let size = self.plant.block();
        let has_momentum = self.rule.mu != 1.0;
        let (x, rest) = state.split_at_mut(if self.has_x { size } else { 0 });
        let (v, rest) = if self.rule.lambda == 1.0 {
            (&mut self.spare[..], rest)
        } else {
            rest.split_at_mut(size)
        };
        let (mut now, mut before) = rest.split_at_mut(2 * size);
        for turn in 0..=times {
            let exchanges = turn > 0;
            let tracks = turn < times;
            if exchanges {
                self.plant.spread(v, &mut self.adjacent);
            }
            if tracks && self.has_x {
                self.plant.curve(x, &mut self.curved);
            }
            let pass = Pass {
                rule: &self.rule,
                weights: self.weights,
                degrees: &self.degrees,
                gains: &self.gains,
                adjacent: &self.adjacent,
                curved: &self.curved,
            };
            match (exchanges, tracks) {
                (true, true) => pass.choose::<true, true>(x, v, now, before),
                (true, false) => pass.choose::<true, false>(x, v, now, before),
                (false, true) => pass.choose::<false, true>(x, v, now, before),
                (false, false) => {}
            }
            if exchanges && has_momentum {
                std::mem::swap(&mut now, &mut before);
            }
        }
        if has_momentum && times % 2 == 1 {
            now.swap_with_slice(before);
        }
    }
}

/// What a pass over the entries only reads.
struct Pass<'a> {
    rule: &'a Admm<f64>,
    weights: Weights,
    degrees: &'a [f64],
    gains: &'a [f64],
    adjacent: &'a [f64],
    curved: &'a [f64],
}

impl Pass<'_> {
    /// `now` holds p and m, and `before` holds p⁻ and m⁻. Blocks that the model lacks are empty.
    #[inline(always)]
    fn choose<const EXCHANGES: bool, const TRACKS: bool>(
        &self,
        x: &mut [f64],
        v: &mut [f64],
        now: &mut [f64],
        before: &mut [f64],
    ) {
        let (p, m) = now.split_at_mut(v.len());
        let (old_p, old_m) = before.split_at_mut(before.len() / 2);
        match (!x.is_empty(), !old_p.is_empty()) {
            (true, true) => self.run::<EXCHANGES, TRACKS, true, true>(x, v, p, m, old_p, old_m),
            (true, false) => self.run::<EXCHANGES, TRACKS, true, false>(x, v, p, m, old_p, old_m),
            (false, true) => self.run::<EXCHANGES, TRACKS, false, true>(x, v, p, m, old_p, old_m),
            (false, false) => self.run::<EXCHANGES, TRACKS, false, false>(x, v, p, m, old_p, old_m),
        }
    }

    /// The exchange gives p⁺ and m⁺, which with momentum overwrite p⁻ and m⁻. Tracking gives v⁺ and
    /// x⁺.
    #[inline(always)]
    fn run<const EXCHANGES: bool, const TRACKS: bool, const HAS_X: bool, const MOMENTUM: bool>(
        &self,
        x: &mut [f64],
        v: &mut [f64],
        p: &mut [f64],
        m: &mut [f64],
        old_p: &mut [f64],
        old_m: &mut [f64],
    ) {
        let &Admm {
            gamma,
            kappa,
            lambda,
            mu,
            delta,
            ..
        } = self.rule;
        let turn = mu * (1.0 - 2.0 * kappa);
        let [drive_p, drive_m] = self.weights.drives;
        let [half_p, half_m] = self.weights.halves;
        // With the lengths known to be equal, the loop has no checks and vectorises.
        let size = v.len();
        let &Self {
            degrees,
            gains,
            adjacent,
            curved,
            ..
        } = self;
        assert!(degrees.len() == size && gains.len() == size);
        assert!(adjacent.len() == size && curved.len() == size);
        assert!(p.len() == size && m.len() == size && (!HAS_X || x.len() == size));
        assert!(!MOMENTUM || old_p.len() == size && old_m.len() == size);
        for i in 0..size {
            let mut plus = p[i];
            let mut minus = m[i];
            if EXCHANGES {
                let own = degrees[i] * v[i];
                plus = turn * plus + drive_p * (own + adjacent[i]);
                minus = mu * minus + drive_m * (own - adjacent[i]);
                if MOMENTUM {
                    plus += (1.0 - mu) * old_p[i];
                    minus += (1.0 - mu) * old_m[i];
                    old_p[i] = plus;
                    old_m[i] = minus;
                } else {
                    p[i] = plus;
                    m[i] = minus;
                }
            }
            if TRACKS {
                let aim = if HAS_X {
                    x[i] - delta * curved[i]
                } else {
                    -0.0
                };
                v[i] = (1.0 - lambda) * v[i] + gains[i] * (aim + (half_p * plus - half_m * minus));
                if HAS_X {
                    x[i] += gamma * (v[i] - x[i]);
                }
            }
        }
    }
}

impl Model for ReducedModel<'_> {
    fn len(&self) -> usize {
        let blocks = usize::from(self.has_x)
            + usize::from(self.rule.lambda != 1.0)
            + 2
            + 2 * usize::from(self.rule.mu != 1.0);
        blocks * self.plant.block()
    }

    fn advance(&mut self, state: &mut [f64], times: usize) {
        run_wide(self, state, times);
    }

    fn constraints(&self) -> &[Constraint<'_>] {
        &self.constraints
    }
}

/// The eigenvalues of edge states that no node's sum sees, each once and without the root at 1: μ −
/// 1 if the graph has a cycle, and the roots of σ² − μ(1 − 2κ)σ + μ − 1 if E − N + [bipartite] > 0.
pub(crate) fn edge_modes(rule: &Admm<f64>, graph: &Graph, bipartite: bool) -> Vec<Complex64> {
    let mut modes = Vec::new();
    if graph.edge_count() >= graph.nodes() {
        modes.push(Complex64::from(rule.mu - 1.0));
    }
    if graph.edge_count() + usize::from(bipartite) > graph.nodes() {
        let middle = rule.mu * (0.5 - rule.kappa);
        let spread = Complex64::from(middle * middle - (rule.mu - 1.0)).sqrt();
        modes.extend([middle + spread, middle - spread]);
    }
    modes
}
