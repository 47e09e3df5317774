//! The resolvent of the ADMM family's reduced model.
//!
//! Every block but v⁺ can be eliminated entry by entry. What is left is the sparse symmetric matrix
//!
//! ```text
//! T(σ) = (σ − 1 + λ)/(λσ)·(I + ρD) − γ/(σ − 1 + γ)·(I − δ·Hess) − μκρσ·((D + Adj)/q₊ − (D − Adj)/q₋).
//! ```

use super::{Blend, Effort, Pivots, Resolvent, Structure, fits};
use crate::factor::{Factor, Pattern};
use crate::model::Plant;
use crate::model::admm::Units;
use crate::number::Number;
use a2dmm_solver::algorithms::Admm;
use a2dmm_solver::internal::vectorised;
use num_complex::Complex64;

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
    /// 1/σ and 1/(σ − 1 + γ).
    by_sigma: T,
    by_lag: T,
    /// σ/q₊ and σ/q₋.
    gains: [T; 2],
    units: Units,
    degrees: Vec<f64>,
    factor: Factor<'a, T>,
}

impl Structure for Reduced<'_> {
    fn effort(&self) -> Effort {
        let entries = self.plant.block() as f64;
        let fill = self.pattern.fill() as f64;
        let factorisation = 40.0 * entries + 4.0 * fill + 0.045 * self.pattern.operations();
        Effort::of(factorisation, 9.0 * entries + 0.55 * fill, &self.plant)
    }

    fn resolvent(&self, sigma: f64, pivots: Pivots) -> Option<Box<dyn Resolvent<f64> + '_>> {
        Some(Box::new(self.factored(sigma, pivots)?))
    }

    fn complex_resolvent(
        &self,
        sigma: Complex64,
        pivots: Pivots,
    ) -> Option<Box<dyn Resolvent<Complex64> + '_>> {
        if !fits::<Complex64>(self.pattern.fill() as f64) {
            return None;
        }
        Some(Box::new(self.factored(sigma, pivots)?))
    }
}

impl<'a> Reduced<'a> {
    fn factored<T: Number>(&self, sigma: T, pivots: Pivots) -> Option<Factored<'a, T>> {
        if let Pivots::BySize = pivots {
            return None;
        }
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
        let mut values = Vec::with_capacity(self.pattern.places.len());
        let steepness = descent.times(delta);
        for (column, d) in degrees.iter().enumerate() {
            let first = column - column % n;
            let rows = self.pattern.places.rows(column);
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
            by_sigma: T::from(1.0) / sigma,
            by_lag: T::from(1.0) / (past_one + T::from(gamma)),
            gains,
            units: Units::of(self.rule, &self.plant),
            degrees,
            factor: Factor::symmetric(self.pattern, &values)?,
        })
    }
}

impl<T: Number> Resolvent<T> for Factored<'_, T> {
    fn apply(&self, blend: Blend, state: &mut [T]) {
        let Reduced { rule, has_x, .. } = self.structure;
        let size = self.degrees.len();
        let (x, rest) = state.split_at_mut(if has_x { size } else { 0 });
        let (v, rest) = rest.split_at_mut(if rule.lambda == 1.0 { 0 } else { size });
        let (now, before) = rest.split_at_mut(2 * size);
        let (p, m) = now.split_at_mut(size);
        let (old_p, old_m) = before.split_at_mut(before.len() / 2);
        let sums = [
            Sums {
                now: p,
                before: old_p,
                gain: self.gains[0],
                sign: 1.0,
                unit: self.units.plus,
            },
            Sums {
                now: m,
                before: old_m,
                gain: self.gains[1],
                sign: -1.0,
                unit: self.units.minus,
            },
        ];
        let mut next = vec![T::from(0.0); size];
        vectorised(
            #[inline(always)]
            || self.eliminate(x, v, &sums, &mut next),
        );
        self.factor.solve(&mut next);
        vectorised(
            #[inline(always)]
            || self.recover(&next, blend, x, v, sums),
        );
    }
}

/// The blocks p and p⁻, or m and m⁻.
struct Sums<'s, T> {
    now: &'s mut [T],
    /// Empty without momentum.
    before: &'s mut [T],
    /// σ/q₊ or σ/q₋.
    gain: T,
    sign: f64,
    unit: f64,
}

impl<T: Number> Sums<'_, T> {
    /// Of `now` in the right side.
    #[inline(always)]
    fn weight(&self) -> T {
        self.gain.times(0.5 * self.sign * self.unit)
    }
}

#[inline(always)]
fn add_pair<T: Number>(right: &mut [T], weights: [T; 2], plus: &[T], minus: &[T]) {
    for (right, (&plus, &minus)) in right.iter_mut().zip(plus.iter().zip(minus)) {
        *right += weights[0] * plus + weights[1] * minus;
    }
}

impl<T: Number> Factored<'_, T> {
    /// Writes the right side of the system for v⁺ to `right`, which is zero.
    #[inline(always)]
    fn eliminate(&self, x: &[T], v: &[T], sums: &[Sums<T>; 2], right: &mut [T]) {
        let Reduced { rule, plant, .. } = self.structure;
        if !x.is_empty() {
            T::image(
                x,
                right,
                #[inline(always)]
                |x, out| plant.curve(x, out),
            );
        }
        for (right, &x) in right.iter_mut().zip(x) {
            *right = self.by_lag * (x - right.times(rule.delta));
        }
        let memory = self.by_sigma.times((1.0 - rule.lambda) / rule.lambda);
        for (right, (&v, degree)) in right.iter_mut().zip(v.iter().zip(&self.degrees)) {
            *right += memory.times(1.0 + rule.rho * degree) * v;
        }
        let [plus, minus] = sums;
        let weights = [plus.weight(), minus.weight()];
        add_pair(right, weights, plus.now, minus.now);
        let momentum = self.by_sigma.times(1.0 - rule.mu);
        let weights = weights.map(|weight| weight * momentum);
        add_pair(right, weights, plus.before, minus.before);
    }

    /// Every block of the solution follows from its v⁺, which is `next`.
    #[inline(always)]
    fn recover(&self, next: &[T], blend: Blend, x: &mut [T], v: &mut [T], sums: [Sums<T>; 2]) {
        let Reduced { rule, plant, .. } = self.structure;
        let &Self {
            by_sigma, by_lag, ..
        } = self;
        for (x, &next) in x.iter_mut().zip(next) {
            blend.update(x, by_lag * (*x + next.times(rule.gamma)));
        }
        for (v, &next) in v.iter_mut().zip(next) {
            blend.update(v, by_sigma * (*v + next));
        }
        let mut adjacent = vec![T::from(0.0); next.len()];
        plant.spread_any(next, &mut adjacent);
        let momentum = by_sigma.times(1.0 - rule.mu);
        for Sums {
            now,
            before,
            gain,
            sign,
            unit,
        } in sums
        {
            let drive = 2.0 * rule.mu * rule.kappa * rule.rho / unit;
            let pushes = (next.iter().zip(&self.degrees).zip(&adjacent)).map(
                |((next, &degree), adjacent)| {
                    (next.times(degree) + adjacent.times(sign)).times(drive)
                },
            );
            if before.is_empty() {
                for (now, push) in now.iter_mut().zip(pushes) {
                    blend.update(now, gain * (*now + push));
                }
            } else {
                for ((now, before), push) in now.iter_mut().zip(before).zip(pushes) {
                    let solution = gain * (*now + momentum * *before + push);
                    blend.update(now, solution);
                    blend.update(before, by_sigma * (*before + solution));
                }
            }
        }
    }
}
