//! Real runs, as the test of a setting whose rate is known only near the optimum.

use crate::Monitor;
use a2dmm_solver::internal::run_watched;
use a2dmm_solver::{Faults, Problem, RunOptions, Setting, Start, Status, limits};

/// An optimum with no larger entry is the zero start itself.
const AT_THE_ORIGIN: f64 = 1e-9;

/// Zero, then random starts. A random state would give a mixing method's conserved sums another
/// value.
pub fn starts(setting: &Setting, seed: u64) -> [Start; 4] {
    let scattered = |k: u64| Start::Scattered(seed.wrapping_add(k));
    [
        Start::Zero,
        if setting.structure().holds_from_every_start() {
            Start::Random(seed)
        } else {
            scattered(2)
        },
        scattered(0),
        scattered(1),
    ]
}

/// A run that must cut the error to 1e-6 of the first.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
    /// The problem.
    pub problem: &'a Problem,
    /// What goes wrong on its network.
    pub faults: Faults,
    /// Who may stop it.
    pub monitor: &'a dyn Monitor,
}

impl Trial<'_> {
    /// The steps that it takes, if it converges. It is given up once a stretch in which `rate`
    /// would gain four digits does not gain a tenth, or after the steps for sixty digits.
    pub fn steps(&self, setting: &Setting, rate: f64, start: Start) -> Option<usize> {
        let digit = Some(-1.0 / rate.log10())
            .filter(|digit| *digit >= 0.0 && 6.0 * digit < limits::STEPS as f64)?;
        let stretch = (4.0 * digit) as usize + 300;
        let mut options = RunOptions::default();
        options.steps = (15 * stretch).min(limits::STEPS);
        options.faults = self.faults;
        options.start = start;
        let highest = |errors: &[f64]| errors.iter().copied().fold(0.0, f64::max);
        let mut watch = |errors: &[f64]| {
            let steps = errors.len();
            let stalled = steps.is_multiple_of(stretch)
                && steps > stretch
                && highest(&errors[steps - stretch..])
                    > 0.9 * highest(&errors[steps - 2 * stretch..][..stretch]);
            // Well inside the tolerance, so that it is no passing dip.
            let arrived =
                steps > 8 && highest(&errors[steps - 8..]) <= 0.1 * options.tolerance * errors[0];
            !(stalled || arrived || self.monitor.interrupted())
        };
        match run_watched(self.problem, setting, &options, &mut watch).status {
            Status::Converged { reached, .. } => Some(reached.step),
            // From the optimum itself there is no error to cut.
            Status::NotConverged
                if start == Start::Zero
                    && self
                        .problem
                        .optimum()
                        .iter()
                        .all(|x| x.abs() < AT_THE_ORIGIN) =>
            {
                Some(0)
            }
            _ => None,
        }
    }
}
