//! The run and its report.

use super::checkpoint::{Checkpoint, Identity};
use super::judge::{End, Judge, LOOK_EVERY};
use super::look::length;
use super::solution;
use crate::failure::{Failure, Result};
use crate::prove;
use crate::ranks::{Run, Share, agreed_methods, check_mpi};
use crate::render::csv;
use crate::report::solve::SolveReport;
use crate::request::{Solve, rules};
use crate::session::Session;
use crate::tasks::advice::{NONE_ON_ONE_WAY_LINKS, Remedy};
use a2dmm_analysis::internal::{Loss, misses_optimum};
use a2dmm_solver::{Faults, limits};

/// Of `--tolerance`.
const DEFAULT_TOLERANCE: f64 = 1e-8;

const STALLED: &str = "the error has stopped falling: the parameters do not suit the problem, rounding rules out \
     the tolerance, or the costs have no minimum";

/// Steps and looks until the judge ends the run.
fn run_to_the_end<'a>(
    run: &mut Run<'a>,
    mut judge: Judge<'a>,
    faults: &Faults,
    checkpoint: &mut Option<Checkpoint>,
    session: &Session,
) -> Result<End> {
    // A run that was saved between two looks gets its verdict at the next, as any other would.
    let mut has_looked = (run.steps as usize).is_multiple_of(LOOK_EVERY);
    while !(has_looked && judge.is_over(run.steps as usize)) {
        let next_look = (run.steps as usize + 1).next_multiple_of(LOOK_EVERY);
        let end = next_look.min(judge.limit()) as u64;
        if let Some(checkpoint) = checkpoint {
            checkpoint.note(&judge);
        }
        while run.steps < end {
            run.step(faults);
            if let Some(checkpoint) = checkpoint.as_mut().filter(|_| run.steps < end) {
                checkpoint.between_looks(run, session)?;
            }
        }
        judge.look_at(run);
        has_looked = true;
        let work = format!("step {}, error about {:.1e}", run.steps, judge.error());
        let Some(checkpoint) = checkpoint else {
            session.begin(&work)?;
            continue;
        };
        session.observer.progress(&work, 0, 0);
        if run.steps == next_look as u64 {
            checkpoint.note(&judge);
        }
        checkpoint.attend(run, session)?;
    }
    if let Some(checkpoint) = checkpoint {
        checkpoint.save_or_warn(run, session);
    }
    Ok(judge.end(run.steps as usize))
}

/// Runs a method until every node is at the optimum, to within the tolerance. Only then is there a
/// solution.
pub fn solve(request: &Solve, session: &mut Session) -> Result<SolveReport> {
    let request = &Solve {
        problem: request.problem.with_its_file(session)?,
        ..request.clone()
    };
    check_mpi(request.mpi, request, session)?;
    let tolerance = request.tolerance.unwrap_or(DEFAULT_TOLERANCE);
    let most = rules::count("steps", request.steps, limits::STEPS as u64)?;
    if tolerance <= 0.0 {
        return Err(Failure::input("--tolerance must be positive"));
    }
    let loss = request.faults.loss()?.unwrap_or(Loss::NONE);
    let faults = request
        .faults
        .in_bursts(loss.faults(session.seed)?, request.burst)?;
    let [chosen] = agreed_methods(request.setting.one(session).map(|one| [one]), session)?;
    let mut share = Share::read(&request.problem, session, |_| true)?;
    share
        .summary
        .note_methods([chosen.algorithm], &request.problem.network, session);
    // The whole graph is not kept during the run, since a rank holds only its share.
    let graph = share.graph.take().expect("it was asked for");
    let setting = session.team.agree(share.known(&graph).setting(&chosen))?;
    let cause = misses_optimum(&setting, Some(&graph), loss.links());
    let remedy = Remedy::of(&setting, &graph, share.summary.dimension, loss);
    let floating = setting.to_f64();
    let mut checkpoint = request.checkpoint.as_ref().map(|folder| {
        let identity = Identity::of(request, &floating, &graph, &share, session.seed);
        Checkpoint::new(folder, identity, &share)
    });
    drop(graph);
    let mut run = share.start(&floating, true)?;
    let history = match &mut checkpoint {
        Some(checkpoint) => checkpoint.load(&mut run)?,
        None => None,
    };
    let resumed_at = history.as_ref().map(|_| run.steps as usize);
    if most.is_some_and(|most| most < run.steps as usize) {
        session.warn(format!(
            "the checkpoint is at step {}, which is past --steps, so no step is taken",
            run.steps
        ));
    }
    let judge = Judge::new(&run, tolerance, most, history);
    if let Some(checkpoint) = &mut checkpoint {
        checkpoint.open(&mut run, &judge, session)?;
    }
    let End {
        look,
        steps,
        converged,
        diverged,
        stalled,
        is_flat,
        error_bound,
    } = run_to_the_end(&mut run, judge, &faults, &mut checkpoint, session)?;
    if converged && is_flat {
        session.warn(
            "the sum of the costs is flat along some direction, so this is one minimiser of many",
        );
    }
    let sharing = run.sharing();
    let finite = |value: f64| Some(value).filter(|_| look.is_finite() && value.is_finite());
    let solution = converged.then(|| look.centre.point.clone());
    share.summary.active_set = solution
        .as_ref()
        .and_then(|solution| solution::active_set(solution, &share));
    if remedy.is_none() && !converged {
        session.warn(NONE_ON_ONE_WAY_LINKS);
    }
    let advice = |remedy: Remedy| {
        remedy.commands(
            &request.problem,
            setting.algorithm(),
            &request.setting,
            session,
        )
    };
    let report = SolveReport {
        algorithm: setting.algorithm().name().into(),
        definition: setting.algorithm().definition().cloned(),
        parameters: prove::parameters(&setting),
        tolerance,
        converged,
        diverged,
        steps,
        resumed_at,
        disagreement: finite(look.farthest),
        gradient: finite(length(&look.centre.gradient) / share.summary.nodes as f64),
        error_bound,
        names: share.variables.names.clone(),
        solution_in_data_units: solution
            .as_ref()
            .and_then(|solution| solution::in_data_units(solution, &share)),
        solution,
        cause: cause
            .or(stalled.then_some(STALLED))
            .filter(|_| !converged)
            .map(Into::into),
        advice: remedy.filter(|_| !converged).map_or(Vec::new(), advice),
        sharing,
        problem: share.summary,
    };
    if let Some(solution) = &report.solution {
        let plain = report.solution_in_data_units.as_ref();
        let heads = ["name", "value"]
            .into_iter()
            .chain(plain.map(|_| "in_data_units"))
            .map(Into::into)
            .collect();
        let row = |(k, name): (usize, &String)| {
            [name.clone(), csv::number(Some(solution[k]))]
                .into_iter()
                .chain(plain.map(|plain| csv::number(Some(plain[k]))))
                .collect()
        };
        session.add("solution.csv", || {
            csv::table(heads, report.names.iter().enumerate().map(row))
        })?;
    }
    Ok(report)
}
