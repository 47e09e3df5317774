//! The radii of many small models of the ADMM family, whose products are taken in [`Lanes`].
//!
//! Each has the first of its own [`Rounds`], with the same start and guard as it would have alone.
//! When one is done, the next takes its lane.

use super::accuracy::Accuracy;
use super::powers::{DIGIT, random_start};
use super::route::{Purpose, accuracy, is_dense};
use super::sparse::{HIGH_POWER, Progress, Round, Rounds};
use crate::Radius;
use crate::model::admm::ReducedModel;
use crate::model::lanes::{Lanes, STRIDE};
use crate::model::{LANES, Model, Plant};
use a2dmm_solver::Graph;
use a2dmm_solver::algorithms::Admm;
use std::collections::HashMap;

/// The logarithm of how much a state may grow in a step, since a lane is scaled only afterwards.
const MOST_GROWTH: f64 = 300.0;

/// One model's search.
struct Search<'a> {
    /// Its place among the rules.
    index: usize,
    model: ReducedModel<'a>,
    accuracy: Accuracy,
    rounds: Rounds,
    round: Round,
}

impl<'a> Search<'a> {
    /// `None` if lanes do not suit this model. Models of one length share their random start.
    fn begin(
        index: usize,
        mut model: ReducedModel<'a>,
        starts: &mut HashMap<usize, Vec<f64>>,
    ) -> Option<Self> {
        let accuracy = accuracy(Purpose::Sweep, model.order());
        if is_dense(Purpose::Sweep, model.order()) || !Rounds::starts_high(&model, accuracy) {
            return None;
        }
        let start = starts.entry(model.len());
        let start = start.or_insert_with(|| random_start(&model)).clone();
        let rounds = Rounds::new(&mut model, start, accuracy);
        let log_estimate = rounds.estimate().ln();
        let removed_modes_gain = log_estimate * (STRIDE as f64) < -2.0 * DIGIT;
        let may_overflow = log_estimate * HIGH_POWER as f64 > MOST_GROWTH;
        if removed_modes_gain || may_overflow {
            return None;
        }
        Some(Self {
            index,
            round: rounds.begin(accuracy).ok()?,
            model,
            accuracy,
            rounds,
        })
    }
}

/// For each rule the radius of its model, or `None` if that must be found alone.
pub(crate) fn radii(
    rules: &[Admm<f64>],
    graph: &Graph,
    plant: Plant,
    has_x: bool,
) -> Vec<Option<Radius>> {
    let mut radii = vec![None; rules.len()];
    let mut starts = HashMap::new();
    let mut waiting = rules.iter().enumerate().filter_map(|(index, rule)| {
        Search::begin(index, ReducedModel::new(rule, plant, has_x), &mut starts)
    });
    let mut lanes = Lanes::new(graph, plant, has_x);
    let mut next_in = |lanes: &mut Lanes, lane: usize| {
        let search = waiting.next();
        lanes.assign(lane, search.as_ref().map(|search| &rules[search.index]));
        search
    };
    let mut searches: [_; LANES] = std::array::from_fn(|lane| next_in(&mut lanes, lane));
    while searches.iter().any(Option::is_some) {
        for (lane, search) in searches.iter().enumerate() {
            if let Some(search) = search {
                lanes.load(lane, search.round.last());
            }
        }
        lanes.advance(HIGH_POWER);
        for (lane, place) in searches.iter_mut().enumerate() {
            let Some(search) = place else {
                continue;
            };
            let factor = search.rounds.scaling();
            let share = search
                .round
                .extend(|state| lanes.store(lane, factor, state));
            let progress =
                search
                    .rounds
                    .look(&mut search.round, share, &mut search.model, search.accuracy);
            match progress {
                Ok(Progress::Going) => continue,
                Ok(Progress::Settled(radius)) => radii[search.index] = Some(radius),
                Ok(Progress::Spent) | Err(_) => {}
            }
            *place = next_in(&mut lanes, lane);
        }
    }
    radii
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Analyser;
    use crate::spectrum::dense;
    use a2dmm_solver::algorithms::A2DMM_GT;
    use a2dmm_solver::{Quadratic, Setting};
    use rand::{RngExt, SeedableRng};

    /// Stable and unstable, with and without v and momentum.
    fn rules() -> Vec<Admm<f64>> {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let rule = |k: usize| {
            let values = [
                ("gamma", random.random_range(0.02..0.5)),
                ("rho", random.random_range(0.3..8.0)),
                ("alpha", random.random_range(0.1..1.0)),
                ("lambda", [1.0, random.random_range(0.3..1.4)][k % 2]),
                ("mu", [1.0, random.random_range(1.0..1.9)][(k % 3).min(1)]),
                ("delta", random.random_range(0.05..0.4)),
            ];
            let setting = Setting::new(&A2DMM_GT).with_all(values).unwrap();
            setting.admm().unwrap()
        };
        (0..2 * LANES + 3).map(rule).collect()
    }

    /// A lane that goes wrong mostly gives no answer, which would only slow a surface down.
    #[test]
    fn each_lane_gives_the_dense_radius_whatever_the_others_hold() {
        let rules = rules();
        let bipartite = Graph::grid(4, 6).unwrap();
        let plane = Graph::proximity(23, 0.17, 1).unwrap();
        for (graph, n) in [(&bipartite, 2), (&plane, 1), (&plane, 3)] {
            let costs = Quadratic::random(graph.nodes(), n, (1.0, 5.0), 1).unwrap();
            let analyser = Analyser::of_quadratic(graph, costs).unwrap();
            for has_x in [true, false] {
                let plant = analyser.plant_for(has_x);
                let found = radii(&rules, graph, plant, has_x);
                assert!(4 * found.iter().flatten().count() >= 3 * rules.len());
                for (rule, found) in rules.iter().zip(found) {
                    let alone = radii(std::slice::from_ref(rule), graph, plant, has_x);
                    assert_eq!(alone, [found]);
                    let Some(found) = found else {
                        continue;
                    };
                    let matrix = ReducedModel::new(rule, plant, has_x).dense();
                    let all = dense::eigenvalues(matrix).unwrap();
                    let largest = all.iter().map(|value| value.norm()).fold(0.0, f64::max);
                    assert!((found.value - largest).abs() < 1e-9, "{rule:?}");
                }
            }
        }
    }
}
