//! The rate over a grid of one to three parameters.

use crate::faults::{Loss, Lossy};
use crate::radii::Known;
use crate::spectrum::route::Purpose;
use crate::{Analyser, Error, Monitor};
use a2dmm_solver::{Rational, Scalar, Setting, limits};
use rayon::prelude::*;
use std::collections::HashMap;

/// The most settings that take turns in the lanes of a vector. At the end of a group some lanes
/// stand idle, but no progress shows within one.
const LARGEST_GROUP: usize = 256;

/// The values of one parameter.
#[derive(Debug, Clone, PartialEq)]
pub struct Axis {
    /// The parameter's name.
    pub name: String,
    /// Its values. They are exact, so that equal products εα are recognised.
    pub values: Vec<Rational>,
}

impl Axis {
    /// `count` evenly spaced values, both ends included.
    pub fn even(name: &str, low: &Rational, high: &Rational, count: usize) -> Result<Self, Error> {
        limits::check("cells", count as u128, Surface::MOST_CELLS)?;
        if count == 0 || low > high || (count == 1) != (low == high) {
            return Err(Error::parameter(format!(
                "the sweep of {name} is empty: it needs A < B and at least 2 values, or A = B \
                 and 1 value"
            )));
        }
        let spacing = (high - low) / Rational::from((count - 1).max(1));
        Ok(Self {
            name: name.into(),
            values: (0..count)
                .map(|k| low + &spacing * Rational::from(k))
                .collect(),
        })
    }
}

/// What was measured at one point of a [`Surface`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// The closed loop's radius.
    pub rate: f64,
    /// The tracker's radius, if there is a tracker.
    pub tracker_rate: Option<f64>,
    /// Whether every part is stable.
    pub stable: bool,
}

/// A cell's rate, its tracker's, and whether it is stable.
type Solved = (f64, Option<f64>, bool);

/// Rates on a grid.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Surface {
    /// The cells, with the last axis changing fastest.
    pub cells: Vec<Cell>,
    /// How many different settings were solved.
    pub solved: usize,
}

impl Surface {
    /// The most cells in a surface.
    pub const MOST_CELLS: usize = 1_000_000;

    /// The index of the stable cell with the lowest rate.
    pub fn best(&self) -> Option<usize> {
        let stable = self
            .cells
            .iter()
            .enumerate()
            .filter(|(_, cell)| cell.stable);
        stable
            .min_by(|a, b| a.1.rate.total_cmp(&b.1.rate))
            .map(|(index, _)| index)
    }
}

/// Names the cell in which an algorithm's equations have no meaning.
fn in_cell(error: a2dmm_solver::Error, values: &[(&str, Rational)]) -> a2dmm_solver::Error {
    let a2dmm_solver::Error::Equation { .. } = error else {
        return error;
    };
    let cell: Vec<String> = values
        .iter()
        .map(|(name, value)| format!("{name} = {value}"))
        .collect();
    a2dmm_solver::Error::Parameter(format!(
        "at {}, {error}; sweep a range without that value",
        cell.join(", ")
    ))
}

impl Analyser<'_> {
    /// Sweeps `axes` from `base` on all threads. Cells with the same update rule are solved once.
    pub fn surface(
        &self,
        base: &Setting<Rational>,
        axes: &[Axis],
        monitor: &dyn Monitor,
    ) -> Result<Surface, Error> {
        self.sweep(base, axes, None, monitor, (0, 1), |own| {
            own.map(|cells| vec![cells])
        })
    }

    /// With `loss`, the rates are mean-square ones, and the axes may be `drop` and `activation`
    /// too. Several processes may each solve their share of the settings, which `gather` then
    /// collects by rank.
    #[doc(hidden)]
    pub fn sweep<E: From<Error> + From<a2dmm_solver::Error>>(
        &self,
        base: &Setting<Rational>,
        axes: &[Axis],
        loss: Option<Loss>,
        monitor: &dyn Monitor,
        (rank, ranks): (usize, usize),
        gather: impl FnOnce(Result<Vec<Solved>, Error>) -> Result<Vec<Vec<Solved>>, E>,
    ) -> Result<Surface, E> {
        if axes.len() > 3 {
            return Err(Error::parameter("a surface has at most three axes").into());
        }
        if let Some(k) =
            (1..axes.len()).find(|&k| axes[..k].iter().any(|other| other.name == axes[k].name))
        {
            return Err(Error::parameter(format!("{} is swept twice", axes[k].name)).into());
        }
        let count = limits::check(
            "cells",
            axes.iter().map(|axis| axis.values.len() as u128).product(),
            Surface::MOST_CELLS,
        )?;
        let mut distinct = Vec::new();
        let mut known = HashMap::new();
        let mut cell_to_distinct = Vec::with_capacity(count);
        for cell in 0..count {
            let mut values = Vec::new();
            let mut loss = loss;
            let mut rest = cell;
            for axis in axes.iter().rev() {
                let value = &axis.values[rest % axis.values.len()];
                match (axis.name.as_str(), loss) {
                    ("drop", Some(old)) => loss = Some(Loss::new(value.float(), old.activation)?),
                    ("activation", Some(old)) => loss = Some(Loss::new(old.drop, value.float())?),
                    (name, _) => values.push((name, value.clone())),
                }
                rest /= axis.values.len();
            }
            let setting = base
                .clone()
                .with_all(values.iter().cloned())
                .map_err(|error| in_cell(error, &values))?;
            let index = match setting.admm() {
                Some(r) => {
                    let faults = loss.map(|loss| [loss.drop, loss.activation].map(f64::to_bits));
                    *known
                        .entry(([r.gamma, r.rho, r.kappa, r.lambda, r.mu, r.delta], faults))
                        .or_insert(distinct.len())
                }
                None => distinct.len(),
            };
            if index == distinct.len() {
                distinct.push((self.fitted(&setting.to_f64())?.into_owned(), loss));
            }
            cell_to_distinct.push(index);
        }
        monitor.plan(distinct.len().div_ceil(ranks));
        let solve = |((setting, loss), known): (&(Setting, Option<Loss>), Known)| {
            if monitor.interrupted() {
                return Err(Error::Interrupted);
            }
            let cell = match loss {
                Some(loss) => Lossy::new(self, *loss, monitor)
                    .mean_square(setting)
                    .map(|found| (found.rate, found.tracker, found.stable())),
                None => self
                    .rates_knowing(setting, Purpose::Sweep, known)
                    .map(|rates| (rates.rate(), rates.tracker.map(|r| r.value), rates.stable())),
            };
            monitor.tick();
            cell
        };
        let solve_group = |group: &[&(Setting, Option<Loss>)]| -> Result<Vec<Solved>, Error> {
            let known = if loss.is_some() || monitor.interrupted() {
                vec![Known::default(); group.len()]
            } else {
                let settings: Vec<_> = group.iter().map(|(setting, _)| setting).collect();
                self.radii_abreast(&settings)
            };
            let cells = group.par_iter().copied().zip(known);
            cells.with_max_len(1).map(solve).collect()
        };
        let own: Vec<_> = distinct.iter().skip(rank).step_by(ranks).collect();
        let size = (own.len() / (2 * rayon::current_num_threads())).clamp(1, LARGEST_GROUP);
        let groups = own.par_chunks(size).with_max_len(1).map(solve_group);
        let groups: Result<Vec<_>, Error> = groups.collect();
        let solved = gather(groups.map(|groups| groups.concat()))?;
        let cells = cell_to_distinct
            .iter()
            .map(|&index| solved[index % ranks][index / ranks]);
        Ok(Surface {
            cells: cells
                .map(|(rate, tracker_rate, stable)| Cell {
                    rate,
                    tracker_rate,
                    stable,
                })
                .collect(),
            solved: distinct.len(),
        })
    }
}
