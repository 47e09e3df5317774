//! The whole spectrum of a small problem, for a picture.

use crate::Error;
use crate::analyser::Analyser;
use crate::kinks::{self};
use crate::spectrum::dense;
use crate::spectrum::route::DENSE_STATES;
use crate::system::{self, System};
use a2dmm_solver::Setting;
use a2dmm_solver::internal::{Links, Seen};
use num_complex::Complex64;

/// All eigenvalues of a setting, without those at 1.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Spectrum {
    /// Of the closed loop. States that nothing reads, whose eigenvalues are 0, are left out.
    pub closed_loop: Vec<Complex64>,
    /// Of the tracker, for one coordinate.
    pub tracker: Vec<Complex64>,
    /// The edge modes, each once.
    pub edge_modes: Vec<Complex64>,
}

impl Analyser<'_> {
    /// All eigenvalues by the dense solver, or `None` if there are more than `most`.
    pub fn spectrum(&self, setting: &Setting, most: usize) -> Result<Option<Spectrum>, Error> {
        let setting = &*self.fitted(setting)?;
        setting.check_on(self.graph)?;
        let closed_loop = match self.hidden_growth(setting)? {
            Some(_) => Box::new(setting.structure().whole().rounded::<f64>()),
            None => system::closed_loop(setting),
        };
        let mut models = Vec::new();
        let mut has_free_block = self.has_free_variables();
        if let Some(kinks) = &self.kinks {
            models.push(match kinks::held(setting, Links::Fixed).seen {
                Seen::Apart(held) => held.rounded::<f64>().model(self.plant_for(false))?,
                Seen::Coupled(all) => {
                    has_free_block = false;
                    all.rounded::<f64>().model(self.whole_plant(kinks))?
                }
            });
        }
        if has_free_block {
            models.push(closed_loop.model(self.plant())?);
        }
        if models.iter().map(|model| model.order()).sum::<usize>() > most.min(DENSE_STATES) {
            return Ok(None);
        }
        let mut closed_loop = Vec::new();
        for mut model in models {
            closed_loop.extend(dense::eigenvalues(model.dense())?);
        }
        let mut tracker = Vec::new();
        for part in self.trackers(setting) {
            let mut model = part.model(self.plant_for(false))?;
            if model.order() > DENSE_STATES {
                return Ok(None);
            }
            tracker.extend(dense::eigenvalues(model.dense())?);
        }
        tracker.retain(|eigenvalue| !system::only_drifts(setting, eigenvalue.norm()));
        Ok(Some(Spectrum {
            closed_loop,
            tracker,
            edge_modes: self.edge_modes(setting)?,
        }))
    }
}
