//! The resolvent of the ADMM family's reduced model.
//!
//! Every block but v⁺ can be eliminated entry by entry. What is left is the sparse symmetric matrix
//!
//! ```text
//! T(σ) = (σ − 1 + λ)/(λσ)·(I + ρD) − γ/(σ − 1 + γ)·(I − δ·Hess) − μκρσ·((D + Adj)/q₊ − (D − Adj)/q₋).
//! ```

use super::{MOST_FILL, Resolvent, Structure};
use crate::factor::{NodeOrder, Pattern};
use crate::model::Plant;
use a2dmm_solver::Graph;
use a2dmm_solver::algorithms::Admm;

/// The places of T: a dense block for each node, and a diagonal one for each edge.
pub(crate) fn pattern(graph: &Graph, order: &NodeOrder, n: usize) -> Option<Pattern> {
    let column = |k: usize| {
        let earlier = graph.neighbours(k / n).iter().map(|&j| j as usize * n + k % n).filter(|&row| row < k);
        earlier.chain(k - k % n..=k).collect()
    };
    (order.fill(n) <= MOST_FILL)
        .then(|| Pattern::in_order((0..graph.nodes() * n).map(column), &order.of_unknowns(n)))?
}

/// The tracker has no x, and n = 1.
#[derive(Clone, Copy)]
pub(crate) struct Reduced<'a> {
    pub rule: &'a Admm<f64>,
    pub plant: Plant<'a>,
    pub pattern: &'a Pattern,
    pub has_x: bool,
}

struct Factored<'a> {
    structure: Reduced<'a>,
    sigma: f64,
    /// σ/q₊ and σ/q₋.
    gains: [f64; 2],
    degrees: Vec<f64>,
    factor: Vec<f64>,
}

impl Structure for Reduced<'_> {
    fn cost(&self) -> usize {
        let size = self.plant.block() as f64;
        ((self.pattern.fill() as f64 / size).powi(2) / (60.0 + 2.0 * self.plant.n as f64)) as usize
    }

    fn resolvent(&self, sigma: f64) -> Option<Box<dyn Resolvent + '_>> {
        let (&Admm { gamma, rho, kappa, lambda, mu, delta, .. }, n) = (self.rule, self.plant.n);
        let minus = (sigma - 1.0) * (sigma - mu + 1.0);
        let gains = [sigma / (minus + 2.0 * mu * kappa * sigma), sigma / minus];
        let (drive, descent) = (mu * kappa * rho, if self.has_x { gamma / (sigma - 1.0 + gamma) } else { 0.0 });
        let degrees: Vec<f64> = self.plant.degrees().map(|degree| degree as f64).collect();
        let (mut values, steepness) = (Vec::with_capacity(self.pattern.len()), descent * delta);
        for (column, d) in degrees.iter().enumerate() {
            // As in `pattern`: the earlier neighbours, then the node's own block down to the diagonal.
            let own = column % n + 1;
            values.resize(values.len() + self.pattern.column_len(column) - own, -drive * (gains[0] + gains[1]));
            match self.has_x {
                true => values.extend(self.plant.hessians[column * n..][..own].iter().map(|h| steepness * h)),
                false => values.push(0.0),
            }
            *values.last_mut()? += (sigma - 1.0 + lambda) / (lambda * sigma) * (1.0 + rho * d)
                - descent
                - drive * d * (gains[0] - gains[1]);
        }
        let factor = values.iter().all(|value| value.is_finite()).then(|| self.pattern.factorise(&values))??;
        Some(Box::new(Factored { structure: *self, sigma, gains, degrees, factor }))
    }
}

impl Resolvent for Factored<'_> {
    fn apply(&self, state: &mut [f64]) {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || self.eliminate(state),
        );
    }
}

impl Factored<'_> {
    #[inline(always)]
    fn eliminate(&self, state: &mut [f64]) {
        let (Reduced { rule, plant, pattern, has_x }, sigma, size) = (self.structure, self.sigma, self.degrees.len());
        let (x, rest) = state.split_at_mut(if has_x { size } else { 0 });
        let (v, rest) = rest.split_at_mut(if rule.lambda == 1.0 { 0 } else { size });
        let (now, before) = rest.split_at_mut(2 * size);
        now.iter_mut().zip(&*before).for_each(|(now, before)| *now += (1.0 - rule.mu) / sigma * before);
        now.chunks_exact_mut(size)
            .zip(self.gains)
            .for_each(|(block, gain)| block.iter_mut().for_each(|entry| *entry *= gain));
        x.iter_mut().for_each(|x| *x /= sigma - 1.0 + rule.gamma);

        let (mut next, mut product): (Vec<f64>, _) =
            ((0..size).map(|k| (now[k] - now[size + k]) / 2.0).collect(), vec![0.0; size]);
        if has_x {
            plant.curve(x, &mut product);
            next.iter_mut()
                .zip(x.iter().zip(&product))
                .for_each(|(next, (x, curved))| *next += x - rule.delta * curved);
        }
        let memory = (1.0 - rule.lambda) / (rule.lambda * sigma);
        next.iter_mut()
            .zip(v.iter().zip(&self.degrees))
            .for_each(|(next, (v, degree))| *next += memory * (1.0 + rule.rho * degree) * v);
        pattern.solve(&self.factor, &mut next);

        x.iter_mut().zip(&next).for_each(|(x, next)| *x += rule.gamma / (sigma - 1.0 + rule.gamma) * next);
        v.iter_mut().zip(&next).for_each(|(v, next)| *v = (*v + next) / sigma);
        plant.spread::<false>(&next, &mut product);
        for ((block, gain), sign) in now.chunks_exact_mut(size).zip(self.gains).zip([1.0, -1.0]) {
            let drive = 2.0 * rule.mu * rule.kappa * rule.rho * gain;
            block
                .iter_mut()
                .enumerate()
                .for_each(|(k, entry)| *entry += drive * (self.degrees[k] * next[k] + sign * product[k]));
        }
        before.iter_mut().zip(&*now).for_each(|(before, now)| *before = (*before + now) / sigma);
    }
}
