//! Tries a tuned setting on what a user will meet next.

use crate::failure::Result;
use crate::input::Loaded;
use crate::prove::class;
use crate::render::summary;
use crate::report::tune::{Entry, Trial};
use crate::tasks::advice::Remedy;
use a2dmm_analysis::internal::{self as analysis, Loss, Lossy, starts};
use a2dmm_analysis::{Analyser, Monitor};
use a2dmm_solver::{Quadratic, Setting};
use rayon::prelude::*;

/// Runs on quadratic costs only repeat what the rate says, so they are left out past this many
/// operations.
const MOST_WORK: f64 = 3e9;
/// Past this many states a run is quicker than the mean-square rate.
const MEAN_SQUARE_UP_TO: usize = 300;

pub struct Trials<'a> {
    pub loaded: &'a Loaded,
    pub setting: &'a Setting,
    pub entry: &'a Entry,
    /// The setting's rate on this problem, under `loss`.
    pub rate: f64,
    pub loss: Loss,
    pub seed: u64,
    pub monitor: &'a dyn Monitor,
}

fn trial(name: &str, passed: bool, outcome: String, remedy: &str) -> Trial {
    Trial {
        name: name.into(),
        passed,
        outcome,
        remedy: (!passed).then(|| remedy.into()),
        command: None,
    }
}

impl Trials<'_> {
    fn can_run(&self) -> bool {
        let about = &self.loaded.summary;
        !about.quadratic
            || -6.0 / self.rate.log10()
                * ((about.nodes * about.dimension + 8 * about.edges) * about.dimension) as f64
                <= MOST_WORK
    }

    fn run(&self, loss: Loss, rate: f64, start: a2dmm_solver::Start) -> Option<usize> {
        analysis::Trial {
            problem: &self.loaded.problem,
            faults: loss.faults(self.seed).ok()?,
            monitor: self.monitor,
        }
        .steps(self.setting, rate, start)
    }

    /// The two trials, and the steps that a run from zero takes.
    fn runs(&self) -> (Vec<Trial>, Option<usize>) {
        let steps: Vec<Option<usize>> = starts(self.setting, self.seed)
            .par_iter()
            .map(|&start| self.run(self.loss, self.rate, start))
            .collect();
        let judge = |name: &str, steps: &[Option<usize>]| {
            let most = steps
                .iter()
                .copied()
                .collect::<Option<Vec<_>>>()
                .and_then(|all| all.into_iter().max());
            let failed = if self.monitor.interrupted() {
                "not tried: interrupted"
            } else {
                "does not converge"
            };
            trial(
                name,
                most.is_some(),
                most.map_or(failed.into(), |steps| {
                    format!("six digits in {steps} steps")
                }),
                "--guaranteed",
            )
        };
        (
            vec![
                judge("a run from zero", &steps[..1]),
                judge("runs from random starts", &steps[1..]),
            ],
            steps[0],
        )
    }

    fn lossy(&self) -> Result<Option<Trial>> {
        let analyser = Analyser::new(&self.loaded.problem)?;
        let loss = Loss {
            drop: self.loss.drop.max(0.1),
            ..self.loss
        };
        let lossy = Lossy::new(&analyser, loss, self.monitor);
        let name = if loss.drop == 0.1 {
            "a tenth of the messages lost".into()
        } else {
            format!("{} of the messages lost", summary::percent(loss.drop))
        };
        let Remedy { other, flags } = Remedy::of(
            &self.setting.to_exact(),
            self.loaded.problem.graph(),
            self.loaded.summary.dimension,
            loss,
        );
        if let Some(other) = other {
            let remedy = format!("{} --algorithm {other}", flags.join(" "));
            return Ok(Some(trial(
                &name,
                false,
                "settles at the wrong point".into(),
                &remedy,
            )));
        }
        let found = (lossy.states(self.setting) <= MEAN_SQUARE_UP_TO)
            .then(|| lossy.mean_square(self.setting).ok())
            .flatten();
        let (passed, outcome) =
            match found.filter(|found| self.loaded.summary.quadratic || !found.stable()) {
                Some(found) if found.stable() => (
                    true,
                    format!("mean-square rate {}", summary::rate(found.rate)),
                ),
                Some(found) => (
                    false,
                    format!(
                        "unstable in mean square, at {}",
                        summary::rate(found.rate.max(found.tracker.unwrap_or(0.0)))
                    ),
                ),
                None if !self.can_run() => return Ok(None),
                None => self
                    .run(loss, self.rate.sqrt(), a2dmm_solver::Start::Zero)
                    .map_or((false, "a run does not converge".into()), |steps| {
                        (true, format!("six digits in {steps} steps"))
                    }),
            };
        Ok(Some(trial(&name, passed, outcome, &flags.join(" "))))
    }

    /// Quadratic costs with each node's curvature at one end of its own range: all low, all high,
    /// and mixed.
    fn other_costs(&self) -> Option<Trial> {
        let ranges = class::measured(self.loaded.problem.costs(), &self.loaded.origin)
            .ok()
            .filter(|ranges| class::hull(ranges).0 > 0.0)?;
        let patterns: [fn(usize) -> bool; 5] = [
            |_| false,
            |_| true,
            |i| i % 2 == 0,
            |i| i % 2 == 1,
            |i| i % 3 == 0,
        ];
        let measure = |steep: &fn(usize) -> bool| {
            let hessians = ranges
                .iter()
                .enumerate()
                .map(|(node, range)| if steep(node) { range.1 } else { range.0 })
                .collect();
            Analyser::of_quadratic(
                self.loaded.problem.graph(),
                Quadratic::homogeneous(1, hessians).ok()?,
            )
            .ok()?
            .rates(self.setting)
            .ok()
        };
        let all: Vec<_> = patterns.par_iter().map(measure).collect::<Option<_>>()?;
        let worst = all.iter().map(|rates| rates.rate()).fold(0.0, f64::max);
        Some(trial(
            "other costs of the same curvature",
            all.iter().all(|rates| rates.stable()),
            format!("worst rate {}", summary::rate(worst)),
            "--guaranteed",
        ))
    }

    /// The trials, and the steps that a run from zero takes.
    pub fn all(&self, margin: f64) -> Result<(Vec<Trial>, Option<usize>)> {
        let (mut trials, steps) = if self.can_run() {
            self.runs()
        } else {
            (Vec::new(), None)
        };
        let percent = (margin * 1e6).round() / 1e4;
        trials.extend(
            self.entry
                .worst_rate
                .zip(self.entry.worst_stable)
                .map(|(rate, stable)| {
                    let outcome = format!(
                        "worst rate {}{}",
                        self.entry.worst().unwrap_or_default(),
                        if stable || rate >= 1.0 {
                            ""
                        } else {
                            ", but the tracker is unstable"
                        }
                    );
                    trial(
                        &format!("the parameters off by {percent} %"),
                        stable,
                        outcome,
                        &format!("--margin {percent}%"),
                    )
                }),
        );
        if !self.monitor.interrupted() {
            trials.extend(self.lossy()?.into_iter().chain(self.other_costs()));
        }
        Ok((trials, steps))
    }
}
