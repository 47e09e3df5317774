//! The resolvent of the ADMM family's reduced model.
//!
//! Every block but v⁺ can be eliminated entry by entry. What is left is the sparse symmetric matrix
//!
//! ```text
//! T(σ) = (σ − 1 + λ)/(λσ)·(I + ρD) − γ/(σ − 1 + γ)·(I − δ·Hess) − μκρσ·((D + Adj)/q₊ − (D − Adj)/q₋).
//! ```

use super::{Effort, MOST_FILL, Resolvent, Structure};
use crate::factor::{NodeOrder, Pattern, Symmetric};
use crate::model::Plant;
use crate::model::admm::unit_of_sums;
use a2dmm_solver::Graph;
use a2dmm_solver::algorithms::Admm;
use num_complex::Complex64;

/// With a smaller share of the Hessians in use, an order that follows their zeros pays for itself.
const SPARSE_BELOW: f64 = 0.2;
/// It seldom makes the factor smaller than by this much.
const MOST_SAVED: f64 = 4.0;

/// The places of T: a block for each node, and a diagonal one for each edge.
pub(crate) fn pattern(graph: &Graph, order: &NodeOrder, plant: Plant) -> Option<Pattern> {
    let Plant { n, hessians, .. } = plant;
    let in_use = || hessians.iter().filter(|&&entry| entry != 0.0).count();
    let is_sparse = n > 1 && (in_use() as f64) < SPARSE_BELOW * hessians.len() as f64;
    let column = |k: usize| {
        let earlier = graph
            .neighbours(k / n)
            .iter()
            .map(|&j| j as usize * n + k % n)
            .filter(|&row| row < k);
        let own = (k - k % n..k).filter(|row| !is_sparse || hessians[k * n + row % n] != 0.0);
        earlier.chain(own).chain([k]).collect()
    };
    let columns = (0..plant.block()).map(column);
    if !is_sparse {
        let fits = order.fill(n) <= MOST_FILL;
        return fits.then(|| Pattern::in_order(columns, &order.of_unknowns(n)))?;
    }
    let may_fit = order.fill(n) <= MOST_SAVED * MOST_FILL;
    let pattern = may_fit.then(|| Pattern::new(columns))??;
    (pattern.fill() as f64 <= MOST_FILL).then_some(pattern)
}

/// The tracker has no x, and n = 1.
#[derive(Clone, Copy)]
pub(crate) struct Reduced<'a> {
    pub rule: &'a Admm<f64>,
    pub plant: Plant<'a>,
    pub pattern: &'a Pattern,
    pub has_x: bool,
}

struct Factored<'a, T> {
    structure: Reduced<'a>,
    sigma: T,
    /// σ/q₊ and σ/q₋.
    gains: [T; 2],
    unit: f64,
    degrees: Vec<f64>,
    factor: Vec<f64>,
}

impl Structure for Reduced<'_> {
    fn effort(&self) -> Effort {
        Effort::of(self.pattern.fill() as f64, 1.0, &self.plant)
    }

    fn resolvent(&self, sigma: f64) -> Option<Box<dyn Resolvent<f64> + '_>> {
        Some(Box::new(self.factored(sigma)?))
    }

    fn complex_resolvent(&self, sigma: Complex64) -> Option<Box<dyn Resolvent<Complex64> + '_>> {
        let fits = 4.0 * self.pattern.fill() as f64 <= MOST_FILL;
        Some(Box::new(fits.then(|| self.factored(sigma))??))
    }
}

impl<'a> Reduced<'a> {
    fn factored<T: Symmetric>(&self, sigma: T) -> Option<Factored<'a, T>> {
        let &Admm {
            gamma,
            rho,
            kappa,
            lambda,
            mu,
            delta,
            ..
        } = self.rule;
        let n = self.plant.n;
        let past_one = sigma - T::from(1.0);
        let minus = past_one * (sigma - T::from(mu) + T::from(1.0));
        let gains = [
            sigma / (minus + sigma.times(2.0 * mu * kappa)),
            sigma / minus,
        ];
        let descent = if self.has_x {
            T::from(gamma) / (past_one + T::from(gamma))
        } else {
            T::from(0.0)
        };
        let drive = mu * kappa * rho;
        let averaging = (past_one + T::from(lambda)) / sigma.times(lambda);
        let degrees: Vec<f64> = self.plant.degrees().map(|degree| degree as f64).collect();
        let mut values = Vec::with_capacity(self.pattern.len());
        let steepness = descent.times(delta);
        for (column, d) in degrees.iter().enumerate() {
            let first = column - column % n;
            let rows = self.pattern.rows(column);
            values.extend(rows[..rows.len() - 1].iter().map(|&row| {
                if row < first {
                    (gains[0] + gains[1]).times(-drive)
                } else {
                    steepness.times(self.plant.hessians[column * n + row - first])
                }
            }));
            let mut diagonal =
                averaging.times(1.0 + rho * d) - descent - (gains[0] - gains[1]).times(drive * d);
            if self.has_x {
                diagonal += steepness.times(self.plant.hessians[column * n + column % n]);
            }
            values.push(diagonal);
        }
        Some(Factored {
            structure: *self,
            sigma,
            gains,
            unit: unit_of_sums(self.rule, &self.plant),
            degrees,
            factor: T::factorise(self.pattern, &values)?,
        })
    }
}

impl<T: Symmetric> Resolvent<T> for Factored<'_, T> {
    fn apply(&self, state: &mut [T]) {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || self.eliminate(state),
        );
    }
}

impl<T: Symmetric> Factored<'_, T> {
    #[inline(always)]
    fn eliminate(&self, state: &mut [T]) {
        let Reduced {
            rule,
            plant,
            pattern,
            has_x,
        } = self.structure;
        let size = self.degrees.len();
        let [by_sigma, by_lag] = [self.sigma, self.sigma - T::from(1.0) + T::from(rule.gamma)]
            .map(|value| T::from(1.0) / value);
        let (x, rest) = state.split_at_mut(if has_x { size } else { 0 });
        let (v, rest) = rest.split_at_mut(if rule.lambda == 1.0 { 0 } else { size });
        let (now, before) = rest.split_at_mut(2 * size);
        for (now, &before) in now.iter_mut().zip(&*before) {
            *now += by_sigma.times(1.0 - rule.mu) * before;
        }
        for (block, gain) in now.chunks_exact_mut(size).zip(self.gains) {
            for entry in block.iter_mut() {
                *entry *= gain;
            }
        }
        for x in x.iter_mut() {
            *x *= by_lag;
        }

        let mut next: Vec<T> = (0..size)
            .map(|k| (now[k] - now[size + k]).times(0.5 * self.unit))
            .collect();
        let mut product = vec![T::from(0.0); size];
        if has_x {
            T::image(
                x,
                &mut product,
                #[inline(always)]
                |x, out| plant.curve(x, out),
            );
            for (next, (&x, curved)) in next.iter_mut().zip(x.iter().zip(&product)) {
                *next += x - curved.times(rule.delta);
            }
        }
        let memory = by_sigma.times((1.0 - rule.lambda) / rule.lambda);
        for (next, (&v, degree)) in next.iter_mut().zip(v.iter().zip(&self.degrees)) {
            *next += memory.times(1.0 + rule.rho * degree) * v;
        }
        T::solve(pattern, &self.factor, &mut next);

        for (x, &next) in x.iter_mut().zip(&next) {
            *x += by_lag.times(rule.gamma) * next;
        }
        for (v, &next) in v.iter_mut().zip(&next) {
            *v = (*v + next) * by_sigma;
        }
        T::image(
            &next,
            &mut product,
            #[inline(always)]
            |x, out| plant.spread(x, out),
        );
        for ((block, gain), sign) in now.chunks_exact_mut(size).zip(self.gains).zip([1.0, -1.0]) {
            let drive = gain.times(2.0 * rule.mu * rule.kappa * rule.rho / self.unit);
            for (k, entry) in block.iter_mut().enumerate() {
                *entry += drive * (next[k].times(self.degrees[k]) + product[k].times(sign));
            }
        }
        for (before, &now) in before.iter_mut().zip(&*now) {
            *before = (*before + now) * by_sigma;
        }
    }
}
