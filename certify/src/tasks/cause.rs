//! Why a setting is unstable, or slower than its rate.

use crate::render::summary::{self, figure};
use a2dmm_analysis::internal::is_too_near_one;
use a2dmm_analysis::{Analyser, Part, Rates};
use a2dmm_solver::Setting;
use a2dmm_solver::algorithms::Search;

/// Beyond this N·n the twenty further radii that an explanation takes are too slow.
const EXPLAINED_UP_TO: usize = 3000;

/// That a stored value overflows although x does not see it, if one does.
pub fn hidden_growth(analyser: &Analyser, setting: &Setting) -> Option<String> {
    let growth = summary::rate(analyser.hidden_growth(setting).ok()??.value);
    Some(format!(
        "a stored value grows by the factor {growth} in each step: x never sees it in exact \
         arithmetic, but a real run overflows"
    ))
}

/// That runs can be slower than the local rate, if the method leaves each node its own subgradient.
pub fn slower_at_a_kink(analyser: &Analyser, setting: &Setting) -> Option<String> {
    let note = "each node has a subgradient of its own in this method, and a run often ends with \
                one at the edge of a kink. It is then slower than the local rate; `simulate` shows \
                by how much";
    analyser.can_rest_at_an_edge(setting).then(|| note.into())
}

/// `size` is N·n, and `curvature` the largest.
pub fn of_instability(
    analyser: &Analyser,
    setting: &Setting,
    rates: &Rates,
    size: usize,
    curvature: f64,
) -> Option<String> {
    let parts = rates.unstable_parts();
    if parts.contains(&Part::Tracker) || parts.contains(&Part::EdgeModes) {
        let cause = match setting.admm() {
            Some(_) => {
                "the averaging over the links is unstable whatever the costs, so no smaller \
                 step helps; `tune --safe` keeps it stable"
            }
            None => {
                "a part that x does not see grows whatever the costs are, and overflows a real run"
            }
        };
        return Some(cause.into());
    }
    if let Some(growth) = hidden_growth(analyser, setting) {
        return Some(growth);
    }
    if parts.contains(&Part::ClosedLoop) && is_too_near_one(rates.rate()) {
        return Some(
            "the rate is within 1e-13 of 1, where floating point cannot tell on which side it \
             lies; at best a digit takes 1e13 steps"
                .into(),
        );
    }
    let (scale, value) = setting.iter().find(|(parameter, _)| {
        matches!(parameter.search, Search::PerCurvature(..)) || parameter.name == "step"
    })?;
    // A shorter step helps only if the tracker is stable.
    let knows_the_tracker = rates.tracker.is_none_or(|radius| !radius.is_lower_bound());
    let share = (!parts.is_empty() && knows_the_tracker && size <= EXPLAINED_UP_TO)
        .then(|| analyser.stable_share(setting, scale.name))??;
    let short = |value: f64| figure(format!("{value:.2e}").parse().unwrap_or(value));
    Some(format!(
        "{0} times the largest curvature is {1}, which is {2} times too large for these \
         parameters: they are stable up to about {0} = {3}",
        scale.symbol,
        short(value * curvature),
        short(1.0 / share),
        short(0.995 * value * share)
    ))
}
