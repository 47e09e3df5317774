//! "The second moment" of `docs/proofs.md`.
//!
//! Let P satisfy r²P − E[AᵀPA] ≻ 0, with the states that no step moves factored out. If P ≻ 0 the
//! rate is below r. If the rate were below r then P would be a sum of positive definite terms, so a
//! vector with vᵀPv < 0 shows that it is not.

use crate::certificate::{Faults, Instance, Moment, Part};
use crate::exact::congruence::congruence;
use crate::exact::definite::is_positive_definite;
use crate::exact::variance::add_variance;
use crate::exact::{Matrix, Rational};
use crate::given;
use crate::limits::{FaultySize, Limits};
use crate::verdict::{Rejection, reject, require};
use a2dmm_solver::internal::{
    Faulty, FaultyStep, Links, Observed, OnMissing, RandomTerm, Row, echelon, transposed,
};
use a2dmm_solver::{Costs, Setting};

/// One part of a setting, on a problem with faults.
pub struct Subject<'a> {
    pub problem: &'a Instance,
    pub setting: &'a Setting<Rational>,
    pub faults: &'a Faults,
    pub part: Part,
    pub on_missing: OnMissing,
}

/// Its random step, on the states that remain once the fixed ones are factored out.
pub struct SecondMoment {
    step: FaultyStep<Rational>,
    /// The states that remain.
    pub free: Vec<usize>,
    /// The expectation of the step on those, by columns,
    mean: Vec<Row<Rational>>,
    /// and what varies about it.
    random: Vec<RandomTerm<Rational>>,
}

fn random_step(subject: &Subject, limits: Limits) -> Result<FaultyStep<Rational>, Rejection> {
    let Subject {
        setting,
        on_missing,
        ..
    } = *subject;
    let (graph, costs) = given::problem(subject.problem)?;
    let chances = given::chances(subject.faults)?;
    let structure = setting.structure();
    let (observed, program) = match (subject.part, structure.trackers(Links::Lossy)) {
        (Part::ClosedLoop, _) => (Observed::ClosedLoop(&costs), structure.seen(Links::Lossy)),
        (Part::Tracker, [tracker]) => (Observed::Tracker(0), tracker),
        _ => return Err("the method has no such part".into()),
    };
    limits.allow_faulty(&FaultySize::of(
        program,
        &graph,
        costs.dimension(),
        &chances,
    ))?;

    let mut step = Faulty {
        graph: &graph,
        setting,
        chances,
        on_missing,
    }
    .step(observed)
    .map_err(reject)?;
    // The later columns are those of noise.
    for term in &mut step.terms {
        term.entries.retain(|(column, _)| *column < step.states);
    }
    Ok(step)
}

/// Every term that needs an event annuls the state, and the others add up to it.
fn confirm_fixed(step: &FaultyStep<Rational>, state: &[Rational]) -> Result<(), Rejection> {
    let mut certain = vec![Rational::ZERO; step.states];
    for term in &step.terms {
        let image = term
            .entries
            .iter()
            .fold(Rational::ZERO, |sum, (column, entry)| {
                sum + entry * &state[*column]
            });
        require(
            term.events.is_empty() || image.is_zero(),
            "a state that is said to be fixed can move",
        )?;
        certain[term.row] += image;
    }
    require(certain == state, "a state that is said to be fixed moves")
}

impl SecondMoment {
    pub fn of(subject: &Subject, limits: Limits) -> Result<Self, Rejection> {
        let step = random_step(subject, limits)?;
        let mut fixed: Matrix = vec![vec![Rational::ZERO; step.states]; step.fixed.len()];
        for (state, entries) in fixed.iter_mut().zip(&step.fixed) {
            for (index, entry) in entries {
                state[*index] = entry.clone();
            }
            confirm_fixed(&step, state)?;
        }
        let cleared = echelon(&mut fixed);
        let free: Vec<usize> = (0..step.states)
            .filter(|state| !cleared.contains(state))
            .collect();
        // What each state is in those, once multiples of the fixed ones have cleared the rest.
        let mut images = vec![Row::new(); step.states];
        let mut columns = images.clone();
        for (position, &state) in free.iter().enumerate() {
            columns[state].push((position, Rational::ONE));
            images[state].push((position, Rational::ONE));
            for (&pivot, row) in cleared
                .iter()
                .zip(&fixed)
                .filter(|(_, row)| !row[state].is_zero())
            {
                images[pivot].push((position, -&row[state]));
            }
        }
        let (mean, random) = step.moments(free.len(), &images, &columns);
        Ok(Self {
            mean: transposed(&mean, free.len()),
            random,
            step,
            free,
        })
    }

    /// Whether a state that is factored out has an entry among the first so many.
    pub fn factors_out_any_of(&self, first: usize) -> bool {
        self.step
            .fixed
            .iter()
            .flatten()
            .any(|(state, _)| *state < first)
    }

    /// The lower triangle of E[AᵀPA]. It needs only the chance of each pair of terms.
    fn expected(&self, p: &Matrix) -> Matrix {
        let mut expected = congruence(p, &self.mean);
        add_variance(&mut expected, &Rational::ONE, p, &self.random);
        expected
    }

    /// The witness's P, if r²P − E[AᵀPA] ≻ 0.
    fn contracted(&self, witness: &Moment) -> Result<Matrix, Rejection> {
        let rate = &witness.rate.0;
        let p = given::symmetric(&witness.matrix, self.free.len())?;
        let mut slack = self.expected(&p);
        for (row, before) in slack.iter_mut().zip(&p) {
            for (entry, before) in row.iter_mut().zip(before) {
                *entry = rate * rate * before - &*entry;
            }
        }
        let holds = *rate > Rational::ZERO && is_positive_definite(&slack);
        require(
            holds,
            format!("the matrix inequality does not hold at {rate}"),
        )?;
        Ok(p)
    }

    /// The rate is below the witness's.
    pub fn is_below(&self, witness: &Moment) -> Result<(), Rejection> {
        let p = self.contracted(witness)?;
        let is_shown = witness.vector.is_empty() && is_positive_definite(&p);
        require(
            is_shown,
            format!(
                "the mean-square rate is not shown to be below {}",
                witness.rate
            ),
        )
    }

    /// The rate is at least the witness's.
    pub fn reaches(&self, witness: &Moment) -> Result<(), Rejection> {
        let p = self.contracted(witness)?;
        let vector: Row<Rational> = witness
            .vector
            .iter()
            .map(|entry| entry.0.clone())
            .enumerate()
            .collect();
        let is_shown = vector.len() == p.len() && congruence(&p, &[vector])[0][0] < Rational::ZERO;
        require(
            is_shown,
            format!(
                "the mean-square rate is not shown to reach {}",
                witness.rate
            ),
        )
    }
}
