//! Rates that hold on every sequence of balanced graphs with ‖W − 11ᵀ/N‖ ≤ σ, for mixing methods.
//!
//! The two inequalities are those of Sundararajan, Van Scoy and Lessard (2020). With u the gradient
//! at y, z the messages, v = (I − W)z and S = −2(u − cy)(u − Ly), along the constant vector
//!
//! ```text
//! r²·ξᵀPξ − ξ⁺ᵀPξ⁺ − S > 0                                    where v = 0 and the conserved sums are zero,
//! ```
//!
//! and along all others r²·ξᵀP′ξ − ξ⁺ᵀP′ξ⁺ − S − σ²·zᵀRz + (z − v)ᵀR(z − v) > 0.

use super::barrier::{Square, feasible};
use crate::growth::hidden_growth;
use a2dmm_solver::Setting;
use a2dmm_solver::internal::{Links, Program};

/// Stands in for the size of a message that is zero.
const LEAST_REACH: f64 = 1e-300;
/// The precision of a rate above 1, which only shows a search the way.
const ABOVE_ONE: f64 = 1e-3;
/// The finest precision of a rate below 1.
const BELOW_ONE: f64 = 1e-10;
/// The share of its gap to 1 to which a search needs a rate.
const FOR_A_SEARCH: f64 = 5e-4;

/// All costs with curvature in a range, on all such sequences of graphs.
#[derive(Debug, Clone, Copy)]
pub struct Changing {
    /// σ.
    pub sigma: f64,
    /// c and L.
    pub curvature: (f64, f64),
}

/// Floating-point solutions of the inequalities.
pub struct ChangingCandidate {
    /// P, over the stored values that are not conserved.
    pub constant: Square,
    /// P′.
    pub others: Square,
    /// R, which does not link messages of different rounds.
    pub messages: Square,
}

/// The symmetric matrix of the product of two linear forms, times `scale`, added to `sum`.
fn add(sum: &mut Square, scale: f64, a: &[f64], b: &[f64]) {
    for i in 0..a.len() {
        for j in 0..a.len() {
            sum[i][j] += scale * (a[i] * b[j] + a[j] * b[i]) / 2.0;
        }
    }
}

impl Changing {
    /// P and R for one of the inequalities. The forms are over the free stored values, u/L, and v.
    fn solve(&self, program: &Program<f64>, rate: f64, constant: bool) -> Option<(Square, Square)> {
        let step = &program.step;
        let (c, l) = self.curvature;
        let free: Vec<usize> = (0..step.inputs.len())
            .filter(|slot| !constant || !program.conserved.contains(slot))
            .collect();
        let stored = free.len();
        let sent = if constant { 0 } else { step.averages().count() };
        // The matrix also holds P, R and the weight of S on its diagonal, so that they come out
        // positive.
        let width = stored + 1 + sent;
        let size = 2 * (stored + 1 + sent);
        let unit = |k: Option<usize>| {
            (0..size)
                .map(|j| f64::from(Some(j) == k))
                .collect::<Vec<f64>>()
        };
        let combine = |row: &[(usize, f64)], all: &[Vec<f64>]| {
            (0..size)
                .map(|j| row.iter().map(|(k, c)| c * all[*k][j]).sum())
                .collect::<Vec<f64>>()
        };
        // A value that holds gradients is about L times as large as x, which the barrier would
        // feel.
        let scale_of = |slot: usize| {
            if slot == 0 {
                1.0
            } else {
                step.outputs[slot]
                    .iter()
                    .filter(|(k, _)| step.gradients().any(|(g, _)| g == *k))
                    .map(|(_, c)| c.abs() * l)
                    .fold(1.0, f64::max)
            }
        };
        let scaled = |form: Vec<f64>, by: f64| {
            form.into_iter()
                .map(|entry| entry * by)
                .collect::<Vec<f64>>()
        };
        let mut registers: Vec<Vec<f64>> = (0..step.inputs.len())
            .map(|slot| scaled(unit(free.iter().position(|&k| k == slot)), scale_of(slot)))
            .collect();
        let mut point = Vec::new();
        let mut messages = Vec::new();
        for operation in &step.operations {
            let argument = combine(&operation.argument, &registers);
            if operation.operator.is_message() {
                let reach = argument
                    .iter()
                    .map(|entry| entry.abs())
                    .fold(LEAST_REACH, f64::max);
                let mixed: Vec<f64> = argument
                    .iter()
                    .zip(unit((!constant).then_some(stored + 1 + messages.len())))
                    .map(|(z, v)| z - reach * v)
                    .collect();
                messages.push((
                    scaled(argument, 1.0 / reach),
                    scaled(mixed.clone(), 1.0 / reach),
                    operation.round,
                    reach,
                ));
                registers.push(mixed);
            } else {
                point = argument;
                registers.push(scaled(unit(Some(stored)), l));
            }
        }
        let next: Vec<Vec<f64>> = free
            .iter()
            .map(|&slot| {
                scaled(
                    combine(&step.outputs[slot], &registers),
                    1.0 / scale_of(slot),
                )
            })
            .collect();
        let matrix = |terms: &[(f64, &Vec<f64>, &Vec<f64>)]| {
            let mut sum = vec![vec![0.0; size]; size];
            for (scale, a, b) in terms.iter() {
                add(&mut sum, *scale, a, b);
            }
            sum
        };
        let own = |k: usize| unit(Some(width + k));
        let off = |h: f64| {
            unit(Some(stored))
                .iter()
                .zip(&point)
                .map(|(u, y)| u - h / l * y)
                .collect::<Vec<f64>>()
        };
        let triangle = |count: usize| (0..count).flat_map(|i| (0..=i).map(move |j| (i, j)));
        let same_round = || triangle(sent).filter(|&(i, j)| messages[i].2 == messages[j].2);
        let mut basis = vec![matrix(&[
            (2.0, &off(c), &off(l)),
            (1.0, &own(stored), &own(stored)),
        ])];
        basis.extend(triangle(stored).map(|(i, j)| {
            matrix(&[
                (rate * rate, &unit(Some(i)), &unit(Some(j))),
                (-1.0, &next[i], &next[j]),
                (1.0, &own(i), &own(j)),
            ])
        }));
        basis.extend(same_round().map(|(i, j)| {
            matrix(&[
                (-self.sigma * self.sigma, &messages[i].0, &messages[j].0),
                (1.0, &messages[i].1, &messages[j].1),
                (1.0, &own(stored + 1 + i), &own(stored + 1 + j)),
            ])
        }));
        let x = feasible(&basis)?;
        let mut entries = x[1..].iter().map(|entry| entry * l * l / x[0]);
        let mut fill = |count: usize,
                        places: &mut dyn Iterator<Item = (usize, usize)>,
                        scale: &dyn Fn(usize) -> f64| {
            let mut square = vec![vec![0.0; count]; count];
            for ((i, j), entry) in places.zip(&mut entries) {
                square[i][j] += entry / (2.0 * scale(i) * scale(j));
                square[j][i] += entry / (2.0 * scale(i) * scale(j));
            }
            square
        };
        Some((
            fill(stored, &mut triangle(stored), &|k| scale_of(free[k])),
            fill(sent, &mut same_round(), &|k| messages[k].3),
        ))
    }

    /// The method, if the theorem covers it and nothing in it overflows.
    fn program(&self, setting: &Setting) -> Option<Program<f64>> {
        let structure =
            Some(setting.structure()).filter(|structure| structure.whole().is_mixing())?;
        let program = structure.seen(Links::Changing);
        let is_covered = program.step.gradients().count() == 1
            && structure.misses_optimum(None, Links::Changing).is_none();
        (is_covered && hidden_growth(setting, -self.sigma, self.sigma) == Ok(None))
            .then(|| program.rounded())
    }

    /// The inequalities have no solution below this, for any method with so many rounds of messages
    /// in a step.
    ///
    /// It limits the proof and not the method: they let the curvature change from step to step.
    pub fn limit(&self, rounds: usize) -> f64 {
        let (c, l) = self.curvature;
        ((l - c) / (l + c)).max(self.sigma.powi(rounds as i32))
    }

    /// The lowest rate up to 4 at which both inequalities have a solution, to a share of its gap to
    /// 1.
    pub fn estimate(&self, setting: &Setting, share: f64) -> Option<f64> {
        let program = self.program(setting)?;
        [true, false]
            .into_iter()
            .try_fold(0.0, |floor: f64, constant| {
                let works = |rate: f64| self.solve(&program, rate, constant).is_some();
                if floor > 0.0 && works(floor) {
                    return Some(floor);
                }
                let mut low = floor;
                let mut high = [1.0, 4.0]
                    .into_iter()
                    .find(|&rate| rate > floor && works(rate))?;
                low = if high > 1.0 { low.max(1.0) } else { low };
                while high - low
                    > if low >= 1.0 {
                        0.05 * (low - 1.0) + ABOVE_ONE
                    } else {
                        share * (1.0 - low) + BELOW_ONE
                    }
                {
                    let middle = (low + high) / 2.0;
                    *(if works(middle) { &mut high } else { &mut low }) = middle;
                }
                Some(high)
            })
    }

    pub(crate) fn score(&self, setting: &Setting) -> f64 {
        self.estimate(setting, FOR_A_SEARCH).unwrap_or(5.0)
    }

    /// Solves both inequalities at `rate`.
    pub fn candidate(&self, setting: &Setting, rate: f64) -> Option<ChangingCandidate> {
        let program = self.program(setting)?;
        let (constant, _) = self.solve(&program, rate, true)?;
        let (others, messages) = self.solve(&program, rate, false)?;
        Some(ChangingCandidate {
            constant,
            others,
            messages,
        })
    }
}
