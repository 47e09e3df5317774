//! Witnesses for bounds on a mean-square rate.

use super::{instance, parameters, round_down, round_up};
use crate::certificate::{Certificate, Faults, Instance, Moment, Part};
use crate::exact::{Exact, Interval, Rational, ratio};
use crate::failure::{Failure, Result};
use a2dmm_analysis::internal::{Loss, Lossy};
use a2dmm_analysis::{Analyser, Monitor};
use a2dmm_checker::internal::free_states;
use a2dmm_solver::internal::OnMissing;
use a2dmm_solver::{Graph, Quadratic, Scalar, Setting};

/// How far an enclosure reaches to either side, in one attempt after another.
const REACHES: [f64; 3] = [3e-7, 1e-5, 1e-3];

/// One problem with exact costs.
pub struct Witnesses<'a> {
    pub problem: Instance,
    analyser: Analyser<'a>,
    monitor: &'a dyn Monitor,
}

/// A vector with vᵀPv < 0. Just below the rate the most negative direction dominates P, and further
/// below a shift finds it.
fn negative_direction(p: &[Vec<f64>]) -> Vec<Exact> {
    let shift = p
        .iter()
        .map(|row| row.iter().map(|entry| entry.abs()).sum())
        .fold(0.0, f64::max);
    let lowest = (0..p.len())
        .min_by(|&i, &j| p[i][i].total_cmp(&p[j][j]))
        .unwrap_or(0);
    let step = |v: Vec<f64>, _| {
        let next: Vec<f64> = p
            .iter()
            .zip(&v)
            .map(|(row, own)| shift * own - row.iter().zip(&v).map(|(a, b)| a * b).sum::<f64>())
            .collect();
        let largest = next
            .iter()
            .map(|entry| entry.abs())
            .fold(f64::MIN_POSITIVE, f64::max);
        next.into_iter().map(|entry| entry / largest).collect()
    };
    (0..300)
        .fold((0..p.len()).map(|k| f64::from(k == lowest)).collect(), step)
        .into_iter()
        .map(|entry| Exact(round_down(1e4 * entry, 1)))
        .collect()
}

impl<'a> Witnesses<'a> {
    pub fn new(
        graph: &'a Graph,
        costs: &Quadratic<Rational>,
        monitor: &'a dyn Monitor,
    ) -> Result<Self> {
        Ok(Self {
            problem: instance(graph, costs),
            analyser: Analyser::of_quadratic(graph, costs.to_f64())?,
            monitor,
        })
    }

    pub fn lossy(&self, faults: &Faults, on_missing: OnMissing) -> Result<Lossy<'_>> {
        Ok(Lossy {
            on_missing,
            ..Lossy::new(
                &self.analyser,
                Loss::new(faults.drop.0.float(), faults.activation.0.float())?,
                self.monitor,
            )
        })
    }

    /// A candidate for the rate being below `rate` if `upper`, and else for its being at least
    /// that.
    pub fn bound(
        &self,
        setting: &Setting<Rational>,
        faults: &Faults,
        (part, on_missing): (Part, OnMissing),
        rate: Rational,
        upper: bool,
    ) -> Result<Moment> {
        let free = free_states(&self.problem, setting, faults, part).map_err(Failure::input)?;
        let whole = self.lossy(faults, on_missing)?.witness(
            &setting.to_f64(),
            part == Part::Tracker,
            rate.float(),
        )?;
        // The inequality holds with about I to spare, so whole numbers keep enough of it after
        // this.
        let scale = 1e3 * free.len() as f64 / rate.float().min(1.0).powi(2);
        let p: Vec<Vec<f64>> = free
            .iter()
            .map(|&i| {
                free.iter()
                    .map(|&j| (scale * whole[i][j]).round())
                    .collect()
            })
            .collect();
        Ok(Moment {
            rate: Exact(rate),
            matrix: super::triangle(&p),
            vector: if upper {
                Vec::new()
            } else {
                negative_direction(&p)
            },
        })
    }

    pub fn certificate(
        &self,
        setting: &Setting<Rational>,
        faults: &Faults,
        part: Part,
        lower: Option<Moment>,
        upper: Option<Moment>,
    ) -> Certificate {
        let algorithm = setting.algorithm().into();
        let parameters = parameters(setting);
        Certificate::MeanSquare {
            problem: self.problem.clone(),
            algorithm,
            parameters,
            faults: faults.clone(),
            part,
            lower,
            upper,
        }
    }

    /// An enclosure of a measured rate that the checker has accepted. It is under 1e-6 wide unless
    /// eigenvalues coalesce.
    pub fn enclose(
        &self,
        setting: &Setting<Rational>,
        faults: &Faults,
        measured: f64,
    ) -> Result<(Interval, Certificate)> {
        let mut cause = String::new();
        for reach in REACHES {
            let range = Interval::new(
                round_down(measured - reach, 10_000_000).max(Rational::ZERO),
                round_up(measured + reach, 10_000_000).max(ratio(1, 100)),
            );
            let bound = |end: &Exact, upper| {
                self.bound(
                    setting,
                    faults,
                    (Part::ClosedLoop, OnMissing::Hold),
                    end.0.clone(),
                    upper,
                )
            };
            let (lower, upper) = rayon::join(
                || {
                    (!range.low.0.is_zero())
                        .then(|| bound(&range.low, false))
                        .transpose()
                },
                || bound(&range.high, true),
            );
            let certificate = lower.and_then(|lower| {
                Ok(self.certificate(setting, faults, Part::ClosedLoop, lower, Some(upper?)))
            });
            match certificate.and_then(|certificate| {
                a2dmm_checker::check(&certificate)
                    .map(|_| certificate)
                    .map_err(Failure::no_answer)
            }) {
                Ok(certificate) => return Ok((range, certificate)),
                Err(failure) if failure.cause != crate::failure::Cause::NoAnswer => {
                    return Err(failure);
                }
                Err(failure) => cause = failure.message,
            }
        }
        Err(Failure::no_answer(format!(
            "no exact enclosure of the mean-square rate was found: {cause}"
        )))
    }
}
