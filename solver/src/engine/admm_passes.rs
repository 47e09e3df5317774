//! The two passes of a step of the ADMM family, over one block of nodes.
//!
//! They take a node's numbers as `groups` arrays of `LANES`, so that an array stays in one
//! register, and pulp compiles them again for AVX2.

use super::round::{Round, Traffic};
use crate::algorithms::Admm;
use crate::{Network, Scalar};
use pulp::{Simd, WithSimd};
use std::array::from_fn;
use std::ops::Range;

/// Each node updates y, s and x from what it holds.
pub(super) struct Compute<'a, S, N> {
    pub rule: Admm<S>,
    pub round: &'a Round<'a, S, N>,
    pub n: usize,
    pub nodes: Range<usize>,
    /// The block's x, (y, s) and room for its gradients.
    pub own: [&'a mut [S]; 3],
    pub sums: &'a [S],
    pub weights: &'a [S],
}

impl<S: Scalar, N: Network<S>> WithSimd for Compute<'_, S, N> {
    type Output = Traffic;

    #[inline(always)]
    fn with_simd<V: Simd>(self, _: V) -> Traffic {
        match (self.n, self.round.costs.penalty().is_some()) {
            (1, false) => self.run::<1, false>(1),
            (2, false) => self.run::<2, false>(1),
            (n, false) => self.run::<1, false>(n),
            (1, true) => self.run::<1, true>(1),
            (2, true) => self.run::<2, true>(1),
            (n, true) => self.run::<1, true>(n),
        }
    }
}

impl<S: Scalar, N: Network<S>> Compute<'_, S, N> {
    #[inline(always)]
    fn run<const LANES: usize, const PENALISED: bool>(self, groups: usize) -> Traffic {
        let Self {
            rule,
            round,
            nodes,
            own: [x, tracked, gradients],
            sums,
            weights,
            ..
        } = self;
        round.costs.gradients(nodes.start, x, gradients);
        let mut traffic = Traffic::default();
        let sums = sums.as_chunks::<LANES>().0[nodes.start * 2 * groups..].chunks_exact(2 * groups);
        let inputs = gradients
            .as_chunks_mut::<LANES>()
            .0
            .chunks_exact_mut(groups)
            .zip(sums);
        let tracked = tracked
            .as_chunks_mut::<LANES>()
            .0
            .chunks_exact_mut(2 * groups);
        let states = x
            .as_chunks_mut::<LANES>()
            .0
            .chunks_exact_mut(groups)
            .zip(tracked);
        for (node, ((x, tracked), (gradient, sum))) in nodes.clone().zip(states.zip(inputs)) {
            if !round.awake(node) {
                continue;
            }
            traffic.gradient_calls += 1;
            let weight = &weights[round.graph.degree(node)];
            for g in 0..groups {
                let measured = |k: usize| {
                    round.network.measured(
                        round.step,
                        (node * groups + g) * LANES + k,
                        gradient[g][k].clone(),
                    )
                };
                let y: [S; LANES] =
                    from_fn(|k| rule.track(&tracked[g][k], x[g][k].clone(), &sum[g][k], weight));
                let s: [S; LANES] = from_fn(|k| {
                    rule.track(
                        &tracked[groups + g][k],
                        measured(k),
                        &sum[groups + g][k],
                        weight,
                    )
                });
                if PENALISED {
                    // The gradient has been used, so its place takes the argument of the prox.
                    gradient[g] = from_fn(|k| rule.aim(&y[k], &s[k]));
                } else {
                    x[g] = from_fn(|k| rule.descend(&x[g][k], &y[k], &s[k]));
                }
                tracked[g] = y;
                tracked[groups + g] = s;
            }
        }
        if PENALISED && let Some(penalty) = round.costs.penalty() {
            let n = groups * LANES;
            penalty.prox_each(&rule.delta, n, gradients);
            let pairs = x.chunks_exact_mut(n).zip(gradients.chunks_exact(n));
            for (node, (x, proximal)) in nodes.zip(pairs) {
                if round.awake(node) {
                    for (x, target) in x.iter_mut().zip(proximal) {
                        *x = x.towards(target.clone(), &rule.gamma);
                    }
                }
            }
        }
        traffic
    }
}

/// Each node takes in its neighbours' messages. A message is formed from the sender's state as it
/// is delivered, so it is never stored.
pub(super) struct Exchange<'a, S, N> {
    pub rule: Admm<S>,
    pub round: &'a Round<'a, S, N>,
    pub n: usize,
    pub nodes: Range<usize>,
    pub tracked: &'a [S],
    pub z: &'a [S],
    /// The block's Σ_j z_ij⁺.
    pub sums: &'a mut [S],
    /// The block's z⁻, which is overwritten with z⁺.
    pub next: &'a mut [S],
}

impl<S: Scalar, N: Network<S>> WithSimd for Exchange<'_, S, N> {
    type Output = Traffic;

    #[inline(always)]
    fn with_simd<V: Simd>(self, _: V) -> Traffic {
        match self.n {
            1 => self.run::<2>(1),
            2 => self.run::<4>(1),
            n => self.run::<2>(n),
        }
    }
}

impl<S: Scalar, N: Network<S>> Exchange<'_, S, N> {
    #[inline(always)]
    fn run<const LANES: usize>(self, groups: usize) -> Traffic {
        let Self {
            rule,
            round,
            nodes,
            tracked,
            z,
            sums,
            next,
            ..
        } = self;
        let tracked = tracked.as_chunks::<LANES>().0;
        let z = z.as_chunks::<LANES>().0;
        let mut next = next.as_chunks_mut::<LANES>().0;
        let graph = round.graph;
        let mut traffic = Traffic::default();
        for (node, sums) in nodes.zip(sums.as_chunks_mut::<LANES>().0.chunks_exact_mut(groups)) {
            let listening = round.awake(node);
            let arcs = graph.arcs(node);
            let links = &z[arcs.start * groups..arcs.end * groups];
            let senders = graph.neighbours(node);
            let backs = graph.reverse_arcs(node);
            let own;
            (own, next) = next.split_at_mut(links.len());
            // With one group its sum stays in a register. A wider one is added up in place.
            let mut only: [S; LANES] = from_fn(|_| S::int(0));
            if groups > 1 {
                sums.fill(only.clone());
            }
            for (port, (&sender, &back)) in senders.iter().zip(backs).enumerate() {
                let arc = arcs.start + port;
                let ends = [sender as usize, node];
                let arrives = round.transmit(ends, arc, listening, groups * LANES, &mut traffic);
                let link = &links[port * groups..][..groups];
                let slot = &mut own[port * groups..][..groups];
                let estimate = &tracked[sender as usize * groups..][..groups];
                let their_link = &z[back as usize * groups..][..groups];
                let totals = match groups {
                    1 => std::slice::from_mut(&mut only),
                    _ => &mut sums[..groups],
                };
                for g in 0..groups {
                    let received = |k: usize| {
                        round.network.received(
                            round.step,
                            (arc * groups + g) * LANES + k,
                            rule.message(&estimate[g][k], &their_link[g][k]),
                        )
                    };
                    let fresh = if arrives {
                        from_fn(|k| rule.absorb(&link[g][k], &slot[g][k], received(k)))
                    } else {
                        link[g].clone()
                    };
                    totals[g] = from_fn(|k| totals[g][k].clone() + &fresh[k]);
                    slot[g] = fresh;
                }
            }
            if groups == 1 {
                sums[0] = only;
            }
        }
        traffic
    }
}
