//! Bounds on the mean-square rate when messages are lost and nodes sleep.
//!
//! Let P satisfy r²P − E[AᵀPA] ≻ 0, with the states that no step moves factored out. If P ≻ 0 the rate is
//! below r. If the rate were below r then P would be a sum of positive definite terms, so a vector
//! with vᵀPv < 0 shows that it is not.

use super::counterexamples::{claimed_setting, without_momentum};
use crate::certificate::{Faults, Instance, Moment, Parameters, Part};
use crate::exact::congruence::congruence;
use crate::exact::definite::is_positive_definite;
use crate::exact::{Exact, Matrix, Rational};
use crate::given;
use crate::limits::{Limits, MOST_LOSSY_STATES};
use crate::verdict::{Checked, Rejection, require};
use crate::wording;
use a2dmm_solver::algorithms::Method;
use a2dmm_solver::internal::{Chances, FaultyStep, Links, OnMissing, Row, echelon, faulty_step};
use a2dmm_solver::{Costs, Quadratic, Setting};
use rayon::prelude::*;

const MOST_TERMS: usize = 2000;

fn step(
    problem: &Instance,
    setting: &Setting<Rational>,
    faults: &Faults,
    part: Part,
    on_missing: OnMissing,
    limits: Limits,
) -> Result<FaultyStep<Rational>, Rejection> {
    let (graph, costs) = given::problem(problem)?;
    let chances = Chances { awake: faults.activation.0.clone(), delivered: Rational::ONE - &faults.drop.0 };
    let is_chance = |chance: &Rational| Rational::ZERO < *chance && *chance <= Rational::ONE;
    require(
        is_chance(&chances.awake) && is_chance(&chances.delivered),
        "the faults need 0 ≤ drop < 1 and 0 < activation ≤ 1",
    )?;
    let (nodes, arcs) = (graph.nodes(), 2 * graph.edge_count());
    let (states, rounds) = match setting.seen(Links::Lossy) {
        Method::Admm(rule) => {
            (nodes * (1 + usize::from(!rule.lambda.is_one())) + arcs * (1 + usize::from(!rule.mu.is_one())), 0)
        }
        Method::Mixing(rule) => (nodes * rule.shape().stored, rule.as_table().map_or(1, |table| table.step.rounds())),
    };
    let (states, paths) = (states * costs.dimension(), (1 + graph.degree_range().1).saturating_pow(rounds as u32));
    limits.allow(states, "states", MOST_LOSSY_STATES)?;
    limits.allow(paths, "terms", MOST_TERMS)?;
    let costs =
        Quadratic::homogeneous(costs.dimension(), costs.hessians().to_vec()).map_err(|error| error.to_string())?;
    let step = faulty_step(&graph, (part == Part::ClosedLoop).then_some(&costs), setting, chances, on_missing);
    let mut step = step.filter(|_| part != Part::EdgeModes).ok_or("the method has no such part")?;
    // The later columns are those of noise.
    step.terms.iter_mut().for_each(|term| term.entries.retain(|(column, _)| *column < step.states));
    limits.allow(step.terms.len(), "terms", MOST_TERMS)?;
    Ok(step)
}

/// The states that remain, and what each state is in those once multiples of the fixed ones have cleared the rest.
fn quotient(step: &FaultyStep<Rational>) -> Result<(Vec<usize>, Vec<Row<Rational>>), Rejection> {
    let mut fixed: Matrix = vec![vec![Rational::ZERO; step.states]; step.fixed.len()];
    for (dense, sparse) in fixed.iter_mut().zip(&step.fixed) {
        sparse.iter().for_each(|(k, value)| dense[*k] = value.clone());
        let mut certain = vec![Rational::ZERO; step.states];
        for term in &step.terms {
            let image = term.entries.iter().fold(Rational::ZERO, |sum, (k, value)| sum + value * &dense[*k]);
            require(term.events.is_empty() || image.is_zero(), "a state that is said to be fixed can move")?;
            certain[term.row] += image;
        }
        require(certain == *dense, "a state that is said to be fixed moves")?;
    }
    let cleared = echelon(&mut fixed);
    let free: Vec<usize> = (0..step.states).filter(|k| !cleared.contains(k)).collect();
    let image = |state: usize| -> Row<Rational> {
        let along = cleared.iter().position(|&k| k == state).map(|row| &fixed[row]);
        let entry = |&k: &usize| along.map_or(Rational::from(u8::from(k == state)), |fixed| -&fixed[k]);
        free.iter().map(entry).enumerate().filter(|(_, value)| !value.is_zero()).collect()
    };
    let images = (0..step.states).map(image).collect();
    Ok((free, images))
}

/// The states over which a certificate's matrix runs.
pub fn free_states(
    problem: &Instance,
    setting: &Setting<Rational>,
    faults: &Faults,
    part: Part,
) -> Result<Vec<usize>, Rejection> {
    Ok(quotient(&step(problem, setting, faults, part, OnMissing::Hold, Limits::Usual)?)?.0)
}

/// Checks the rate to be below the witness's if `upper`, and else to be at least that.
fn bound(step: &FaultyStep<Rational>, witness: &Moment, upper: bool) -> Result<(), Rejection> {
    let ((free, images), rate) = (quotient(step)?, &witness.rate.0);
    let p = given::symmetric(&witness.matrix, free.len())?;
    let whole = congruence(&p, &images);
    let weighted = |a: &a2dmm_solver::internal::Term<Rational>| {
        step.terms
            .iter()
            .map(|b| step.chance(&a.events, &b.events) * &whole[a.row.max(b.row)][a.row.min(b.row)])
            .collect()
    };
    let mut columns = vec![Row::new(); step.states];
    step.terms.iter().enumerate().for_each(|(k, term)| {
        term.entries.iter().for_each(|(column, value)| columns[*column].push((k, value.clone())))
    });
    let next = congruence(
        &step.terms.par_iter().map(weighted).collect(),
        &free.iter().map(|&k| columns[k].clone()).collect::<Vec<_>>(),
    );
    let slack: Matrix = next
        .iter()
        .zip(&p)
        .map(|(next, p)| next.iter().zip(p).map(|(next, p)| rate * rate * p - next).collect())
        .collect();
    require(
        *rate > Rational::ZERO && is_positive_definite(&slack),
        format!("the matrix inequality does not hold at {rate}"),
    )?;
    if upper {
        return require(
            witness.vector.is_empty() && is_positive_definite(&p),
            format!("the mean-square rate is not shown to be below {rate}"),
        );
    }
    let vector: Row<Rational> = witness.vector.iter().map(|entry| entry.0.clone()).enumerate().collect();
    require(
        vector.len() == free.len() && congruence(&p, &[vector])[0][0] < Rational::ZERO,
        format!("the mean-square rate is not shown to reach {rate}"),
    )
}

fn conditions(problem: &Instance, faults: &Faults) -> String {
    let (nodes, n, Faults { drop, activation }) = (problem.graph.nodes, problem.dimension, faults);
    format!(
        "on the certificate's problem (N = {nodes}, n = {n}), when each message is lost with probability {drop} and each node is awake with probability {activation}, all independently"
    )
}

pub fn enclosure(
    problem: &Instance,
    setting: &Setting<Rational>,
    faults: &Faults,
    part: Part,
    lower: Option<&Moment>,
    upper: Option<&Moment>,
    limits: Limits,
) -> Result<Checked, Rejection> {
    let step = step(problem, setting, faults, part, OnMissing::Hold, limits)?;
    require(lower.or(upper).is_some(), "there is no bound")?;
    [(lower, false), (upper, true)]
        .into_iter()
        .try_for_each(|(witness, upper)| witness.map_or(Ok(()), |witness| bound(&step, witness, upper)))?;
    let (from, to) = (
        lower.map_or(String::new(), |lower| format!("{} ≤ ", lower.rate)),
        upper.map_or(String::new(), |upper| format!(" < {}", upper.rate)),
    );
    let (graph, costs) = given::problem(problem)?;
    let links = Links::under(!faults.drop.0.is_zero(), !faults.activation.0.is_one());
    let [from_rate, to_rate] = [lower, upper].map(|witness| witness.map(|witness| &witness.rate.0));
    let warning = wording::no_convergence(setting, &graph, &costs, links, from_rate, to_rate)
        .filter(|_| part == Part::ClosedLoop);
    let destination = match part {
        Part::ClosedLoop => wording::destination(setting, warning.as_deref()),
        _ => "nothing is claimed of x".into(),
    };
    let without_a_message = match setting.method() {
        Method::Admm(_) => "a link without a message keeps its z, without momentum",
        Method::Mixing(_) => "a node averages with its own value in the place of a lost one",
    };
    let statement = format!(
        "{from}mean-square rate{to} for {} {}, if {} and {without_a_message}. It is the rate of {}, with the \
         states that no step moves factored out. An upper bound holds {}, and a lower one {}; {destination}",
        wording::method_with_weights(setting),
        conditions(problem, faults),
        wording::rounds(setting),
        if part == Part::ClosedLoop { wording::closed_loop(setting) } else { part.name() },
        wording::start(setting),
        wording::almost_every_start(setting)
    );
    let rests_on: &[&str] = match setting.method() {
        Method::Admm(_) => &["The second moment"],
        Method::Mixing(_) => &["What x sees", "Where a method rests", "The second moment"],
    };
    Ok(Checked { warning, ..Checked::new(statement, rests_on) })
}

pub fn robustness(
    problem: &Instance,
    parameters: &Parameters,
    faults: &Faults,
    perfect: &[Moment; 2],
    faulty: &[Moment; 3],
    admm_gt: &[Moment; 2],
    limits: Limits,
) -> Result<Checked, Rejection> {
    let (setting, none) = (
        claimed_setting(parameters, &[], &[])?,
        Faults { drop: Exact(Rational::ZERO), activation: Exact(Rational::ONE) },
    );
    require(
        problem.dimension == 1 && problem.hessians.iter().all(|h| h.0 > Rational::ZERO),
        "the costs are not scalar and strongly convex",
    )?;
    for (setting, faults, witnesses) in [(&setting, &none, perfect), (&without_momentum(&setting), faults, admm_gt)] {
        for (part, witness) in [Part::ClosedLoop, Part::Tracker].into_iter().zip(witnesses) {
            require(witness.rate.0 <= Rational::ONE, "a bound above 1 shows no stability")?;
            bound(&step(problem, setting, faults, part, OnMissing::Hold, limits)?, witness, true)?;
        }
    }
    for (rule, witness) in [OnMissing::Hold, OnMissing::Freeze, OnMissing::Coast].into_iter().zip(faulty) {
        require(witness.rate.0 > Rational::ONE, "a bound that is not above 1 shows no instability")?;
        bound(&step(problem, &setting, faults, Part::ClosedLoop, rule, limits)?, witness, false)?;
    }
    let statement = format!(
        "A2DMM-GT does not keep ADMM-GT's robustness: {} is stable on a perfect network, but {}, its mean-square rate is at least {}, {} and {} \
         if a link without a message holds z, freezes it with its previous value, or coasts on its momentum; ADMM-GT with the same γ, ρ and α is stable there",
        wording::method(&setting, &[]),
        conditions(problem, faults),
        faulty[0].rate,
        faulty[1].rate,
        faulty[2].rate
    );
    Ok(Checked::new(statement, &["The second moment"]))
}
