//! A step with random terms, and the search over rates and multipliers for its inequality.

use super::class::Candidate;
use super::feedback::{Feedback, lower_triangle};
use super::newton::Inequality;
use a2dmm_solver::Scalar;
use a2dmm_solver::internal::{OpenLoop, RandomLoop, RandomTerm, Row};
use faer::Mat;

/// The multiplier as a share of r²: the usual one, and the others that an answer tries.
pub(super) const USUAL_SHARE: f64 = 0.85;
const OTHER_SHARES: [f64; 4] = [1.0, 0.6, 0.3, 0.0];
/// The best of those is then moved by each of these in turn.
const CHANGES_OF_SHARE: [f64; 3] = [0.08, 0.04, 0.02];
/// The factors on the weights of a gradient's changes, where a step has such inputs.
const EMPHASES: [f64; 8] = [1.0, 0.25, 4.0, 0.0625, 16.0, 0.015625, 64.0, 256.0];
/// An answer is bisected to this share of its gap to 1,
const FINE: f64 = 1.5e-3;
/// and to this width at most.
const FINE_WIDTH: f64 = 5e-5;
/// Past this many states an equation takes many seconds, and this coarser share serves.
const FINE_UP_TO: usize = 600;
const COARSE: f64 = 0.02;

/// A setting's step in floating point, with the states of the exact one.
pub struct Step {
    pub(super) feedback: Feedback,
    random: Vec<RandomTerm<f64>>,
    states: usize,
    /// For each w, the weight of its node.
    weights: Vec<f64>,
    /// Each node's x, over the states.
    pub estimates: Vec<Row<f64>>,
}

fn floats<S: Scalar>(row: &Row<S>) -> Row<f64> {
    row.iter().map(|(j, entry)| (*j, entry.float())).collect()
}

impl Step {
    pub(super) fn of<S: Scalar>(step: &RandomLoop<S>, weights: &[f64]) -> Self {
        let mean = OpenLoop {
            next: step.mean.next.iter().map(floats).collect(),
            points: step.mean.points.iter().map(floats).collect(),
            nodes: step.mean.nodes,
        };
        let weights: Vec<f64> = step
            .owners()
            .into_iter()
            .map(|node| weights[node])
            .collect();
        let term = |term: &RandomTerm<S>| RandomTerm {
            direction: floats(&term.direction),
            form: floats(&term.form),
            covariances: floats(&term.covariances),
        };
        Self {
            feedback: Feedback::new(&mean, weights.clone()),
            weights,
            random: step.terms.iter().map(term).collect(),
            states: mean.next.len(),
            estimates: step.estimates.iter().map(floats).collect(),
        }
    }

    /// The weights, with those of the changes of a gradient times `emphasis`.
    fn weights(&self, emphasis: f64) -> Vec<f64> {
        let mut weights = self.weights.clone();
        for weight in &mut weights[self.estimates.len()..] {
            *weight *= emphasis;
        }
        weights
    }

    /// Those of these that make a difference.
    pub(super) fn emphases<'a>(&self, all: &'a [f64]) -> &'a [f64] {
        if self.weights.len() > self.estimates.len() {
            all
        } else {
            &all[..1]
        }
    }

    pub(super) fn inequality(&self, multiplier: f64, emphasis: f64, margin: f64) -> Inequality {
        let feedback = self
            .feedback
            .with_multiplier(multiplier)
            .weighted(self.weights(emphasis));
        Inequality::new(&feedback, &self.random, self.states, margin)
    }

    /// The solution with the lowest rate found. `floor` is a rate that some problem attains.
    pub(super) fn lowest(&self, margin: f64, floor: f64, circle_only: bool) -> Option<Weighted> {
        let is_fine = self.states <= FINE_UP_TO;
        let gap = 1.0 - floor;
        let mut search = Lowest {
            step: self,
            margin,
            floor,
            width: if is_fine {
                FINE_WIDTH.min(FINE * gap)
            } else {
                COARSE * gap
            },
            best: None,
        };
        for &emphasis in self.emphases(&EMPHASES) {
            search.attempt(if circle_only { 0.0 } else { USUAL_SHARE }, emphasis);
        }
        if circle_only {
            return search.candidate();
        }
        for share in OTHER_SHARES {
            search.try_share(share);
        }
        for change in CHANGES_OF_SHARE.into_iter().filter(|_| is_fine) {
            let share = search.best.as_ref()?.share;
            search.try_share((share + change).min(1.0));
            search.try_share((share - change).max(0.0));
        }
        search.candidate()
    }
}

/// A matrix that shows a tracker's mean-square rate to be below `rate`.
pub fn tracker_candidate<S: Scalar>(tracker: &RandomLoop<S>, rate: f64) -> Option<Candidate> {
    let margin = 1.0;
    let inequality = Step::of(tracker, &[]).inequality(0.0, 1.0, margin);
    Some(Candidate {
        rate,
        multiplier: 0.0,
        matrix: lower_triangle(&inequality.solve(rate, None)?),
        margin,
    })
}

/// A multiplier near `share`·r², with few digits.
pub(super) fn multiplier(share: f64, rate: f64) -> f64 {
    (share * rate * rate * 65536.0).floor() / 65536.0
}

/// A solution, with its rate.
pub(super) struct Solved {
    pub rate: f64,
    pub p: Mat<f64>,
}

/// Lowers a solution's rate until it is within `width` of one that fails, or of `floor`. Most
/// proofs come close to the floor, so it moves fast until it first fails.
fn descend(inequality: &Inequality, mut best: Solved, floor: f64, width: f64) -> Solved {
    let mut low = floor;
    while best.rate - low > width {
        let share = if low == floor { 0.125 } else { 0.5 };
        let rate = low + (share * (best.rate - low)).max(width / 2.0);
        match inequality.solve(rate, Some(&best.p)) {
            Some(p) => best = Solved { rate, p },
            None => low = rate,
        }
    }
    best
}

/// A solution of the inequality, with the weight of each w.
pub struct Weighted {
    /// The solution.
    pub candidate: Candidate,
    /// The weights.
    pub weights: Vec<f64>,
}

/// The best solution so far, with its multiplier.
struct Best {
    share: f64,
    emphasis: f64,
    multiplier: f64,
    solved: Solved,
}

/// The search over multipliers.
struct Lowest<'a> {
    step: &'a Step,
    margin: f64,
    floor: f64,
    /// The difference in the rate that is worth an equation.
    width: f64,
    best: Option<Best>,
}

impl Lowest<'_> {
    /// A multiplier costs one equation, unless it is better.
    fn attempt(&mut self, share: f64, emphasis: f64) {
        let Self { floor, width, .. } = *self;
        let gap = 1.0 - floor;
        let first_rates = match &self.best {
            Some(best)
                if (best.share, best.emphasis) == (share, emphasis)
                    || best.solved.rate - floor < 2.0 * width =>
            {
                return;
            }
            Some(best) => vec![best.solved.rate - width],
            None => vec![floor + gap / 4.0, 1.0 - COARSE * gap],
        };
        // It must not be above the square of any rate that is tried.
        let multiplier = multiplier(share, floor);
        let inequality = self.step.inequality(multiplier, emphasis, self.margin);
        let solve = |rate: f64| inequality.solve(rate, None).map(|p| Solved { rate, p });
        if let Some(first) = first_rates.into_iter().find_map(solve) {
            let solved = descend(&inequality, first, floor, width);
            self.best = Some(Best {
                share,
                emphasis,
                multiplier,
                solved,
            });
        }
    }

    /// With the best emphasis so far.
    fn try_share(&mut self, share: f64) {
        self.attempt(
            share,
            self.best.as_ref().map_or(EMPHASES[0], |best| best.emphasis),
        );
    }

    fn candidate(self) -> Option<Weighted> {
        let best = self.best?;
        let candidate = Candidate {
            rate: best.solved.rate,
            multiplier: best.multiplier,
            matrix: lower_triangle(&best.solved.p),
            margin: self.margin,
        };
        Some(Weighted {
            candidate,
            weights: self.step.weights(best.emphasis),
        })
    }
}
