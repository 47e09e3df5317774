//! Runs a method until the nodes agree on a solution, with no central solve.

use super::share::{Run, Share, check_mpi};
use crate::failure::{Failure, Result};
use crate::input::Data;
use crate::prove;
use crate::render::csv;
use crate::report::solve::SolveReport;
use crate::request::{Solve, rules};
use crate::session::Session;
use a2dmm_analysis::internal::Loss;
use a2dmm_solver::limits;

/// A look needs sums over the whole network, so it is not taken in every step.
const LOOK_EVERY: usize = 10;
/// A run is given up if it has gained nothing in this many steps, nor in the later three quarters of all.
const PATIENCE: usize = 20_000;

/// The mean estimate, the largest distance of a node from it, and the length of the mean gradient there.
fn look(run: &Run, session: &Session) -> (Vec<f64>, [f64; 2]) {
    let mean = run.mean();
    let farthest =
        session.team.numbers(&[run.squares(&mean).fold(0.0, f64::max)]).concat().into_iter().fold(0.0, f64::max).sqrt();
    let gradient = run.share.gradient(&mean).iter().map(|g| g * g).sum::<f64>().sqrt() / run.share.summary.nodes as f64;
    (mean, [farthest, gradient])
}

/// w·(value − mean)/deviation + b, as weights of the values themselves and another intercept.
fn in_data_units(solution: &[f64], data: &Data) -> Option<Vec<f64>> {
    let scales = data.scales.as_ref()?;
    let mut weights: Vec<f64> = scales
        .iter()
        .zip(solution)
        .map(|(scale, w)| if scale.deviation == 0.0 { 0.0 } else { w / scale.deviation })
        .collect();
    weights.push(solution[scales.len()] - scales.iter().zip(&weights).map(|(scale, w)| scale.mean * w).sum::<f64>());
    Some(weights)
}

/// Runs a method until the nodes agree and the mean gradient vanishes. Only then is there a solution.
pub fn solve(request: &Solve, session: &mut Session) -> Result<SolveReport> {
    check_mpi(request.mpi, session)?;
    let (tolerance, most) = (
        request.tolerance.unwrap_or(1e-8),
        rules::count("steps", request.steps, limits::STEPS as u64)?.unwrap_or(1_000_000),
    );
    if tolerance <= 0.0 {
        return Err(Failure::input("--tolerance must be positive"));
    }
    let (faults, setting) = (
        request.faults.loss()?.unwrap_or(Loss::NONE).faults(session.seed)?,
        session.team.agree(request.setting.one(session))?,
    );
    let mut share = Share::read(&request.problem, session, |_| false)?;
    let mut run = share.start(&setting.to_f64(), true)?;
    let (mut mean, mut errors) = look(&run, session);
    let (ceiling, mut best, mut steps) = (1e12 * errors[1].max(1.0), (f64::MAX, 0), 0);
    let (is_within, is_bounded) = (
        |errors: [f64; 2]| errors.iter().all(|error| *error <= tolerance),
        |errors: [f64; 2]| errors.iter().all(|error| *error <= ceiling),
    );
    while !is_within(errors) && is_bounded(errors) && steps < most.min(4 * best.1 + PATIENCE) {
        let stretch = LOOK_EVERY.min(most - steps);
        (0..stretch).for_each(|_| run.step(&faults));
        (steps, (mean, errors)) = (steps + stretch, look(&run, session));
        best = if errors[0].max(errors[1]) < 0.999 * best.0 { (errors[0].max(errors[1]), steps) } else { best };
        session.begin(&format!("step {steps}, gradient {:.1e}", errors[1]))?;
    }
    let (sharing, solution, data) = (run.sharing(), is_within(errors).then_some(mean), share.data.as_ref());
    let named = |data: &Data| data.features.iter().cloned().chain(["intercept".into()]).collect();
    let report = SolveReport {
        algorithm: setting.algorithm().name().into(),
        definition: setting.algorithm().definition().cloned(),
        parameters: prove::parameters(&setting),
        tolerance,
        converged: solution.is_some(),
        diverged: !is_bounded(errors),
        steps,
        disagreement: Some(errors[0]).filter(|error| error.is_finite()),
        gradient: Some(errors[1]).filter(|error| error.is_finite()),
        names: data.map_or_else(|| (1..=share.summary.dimension).map(|k| format!("x{k}")).collect(), named),
        solution_in_data_units: solution.as_ref().zip(data).and_then(|(solution, data)| in_data_units(solution, data)),
        solution,
        sharing,
        problem: share.summary,
    };
    if let Some(solution) = &report.solution {
        let plain = report.solution_in_data_units.as_ref();
        let heads = ["name", "value"].into_iter().chain(plain.map(|_| "in_data_units")).map(Into::into).collect();
        let row = |(k, name): (usize, &String)| {
            [name.clone(), csv::number(Some(solution[k]))]
                .into_iter()
                .chain(plain.map(|plain| csv::number(Some(plain[k]))))
                .collect()
        };
        session.add("solution.csv", || csv::table(heads, report.names.iter().enumerate().map(row)))?;
    }
    Ok(report)
}
