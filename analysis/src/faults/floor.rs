//! The error that noise leaves.

use super::lossy::Lossy;
use super::moments::{self};
use crate::Error;
use crate::spectrum::krylov::norm;
use a2dmm_solver::internal::{Links, Row};
use a2dmm_solver::{Costs, Setting};

/// The residual of the second moment's fixed point, as a share of the noise.
const FLOOR_RESIDUAL: f64 = 1e-8;

/// Where noise leaves the error of a stable setting.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Floor {
    /// The root mean square of ‖x − 1x*‖, from the second moment's fixed point.
    Computed(f64),
    /// The same, from runs.
    Estimated(f64),
    /// The noise gathers in a conserved sum, and the error grows like a random walk.
    Drifts,
}

impl Lossy<'_> {
    /// From the second moment's fixed point.
    fn computed_floor(
        &self,
        setting: &Setting,
        deviations: [f64; 2],
        conserved: &[usize],
    ) -> Result<Floor, Error> {
        let n = self.analyser.costs.dimension();
        let size = self.analyser.costs.linear().len();
        let step = self.step(setting, self.closed_loop())?;
        // A mixing method's resting states show in x, so the error is kept where its sums are zero,
        // and not taken modulo those.
        let mut sums: Vec<Row<f64>> = Vec::new();
        for slot in conserved {
            sums.extend((0..n).map(|k| {
                (k..size)
                    .step_by(n)
                    .map(|entry| (slot * size + entry, 1.0))
                    .collect()
            }));
        }
        let mut powers = self.powers(
            &step,
            if sums.is_empty() { &step.fixed } else { &sums },
            false,
        );
        let mut added = moments::noise(&step, deviations);
        powers.moments.project(&mut added);
        let moment = powers.solve(1.0, &added, FLOOR_RESIDUAL * norm(&added))?;
        Ok(Floor::Computed(
            (0..size)
                .map(|k| moment[k * step.states + k])
                .sum::<f64>()
                .max(0.0)
                .sqrt(),
        ))
    }

    /// For a stable setting, with noise of these standard deviations on the gradients and on the
    /// messages.
    pub fn floor(
        &self,
        setting: &Setting,
        deviations: [f64; 2],
        seed: u64,
    ) -> Result<Floor, Error> {
        let graph = self.analyser.graph;
        let conserved = setting.seen(Links::Lossy).conserved;
        // Its sums are known only on a perfect network, so its second moment does not keep them.
        let has_other_sums = setting.structure().can_rest_off_the_optimum(graph);
        if (has_other_sums || !conserved.is_empty()) && deviations[1] > 0.0 && graph.nodes() > 1 {
            return Ok(Floor::Drifts);
        }
        if let Some(held) = self.held(setting)? {
            if deviations[1] > 0.0 && held.step.rounds() > 0 {
                return Err(Error::parameter(
                    "in this method noise on a message moves a variable that the penalty holds, \
                     and then there is no error floor; `simulate` shows the error",
                ));
            } else if !self.analyser.has_free_variables() {
                return Ok(Floor::Computed(0.0));
            }
        }
        // Without faults, noise can gather in link values that x does not see, and the second
        // moment has no fixed point.
        let may_gather =
            self.is_perfect_for(setting) && setting.structure().whole().has_link_state();
        if self.fits(setting) && !has_other_sums {
            match self.computed_floor(setting, deviations, &conserved) {
                Err(Error::NotConverged { .. }) if may_gather => {}
                outcome => return outcome,
            }
        }
        self.runs(setting, deviations, |runs| runs.floor(seed))
            .map(Floor::Estimated)
    }
}
