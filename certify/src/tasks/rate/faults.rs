//! What `rate` adds when messages are lost, nodes sleep, or there is noise.

use crate::certificate::Part;
use crate::exact::Rational;
use crate::failure::{Failure, Result};
use crate::input::Loaded;
use crate::prove::mean_square::Witnesses;
use crate::report::rate::RateReport;
use crate::request::Rate;
use crate::session::Session;
use a2dmm_analysis::Analyser;
use a2dmm_analysis::internal::{Floor, Loss, Lossy, lossy_states};
use a2dmm_checker::internal::free_states;
use a2dmm_solver::Setting;

/// A mean-square rate this near to 1 cannot be told from it.
const UNDECIDED: f64 = 1e-11;
/// The most states for an enclosure: enough for any graph of 10 nodes with n = 2.
const MOST_CERTIFIED_STATES: usize = 420;

pub fn check_certifiable(
    request: &Rate,
    loaded: &Loaded,
    setting: &Setting<Rational>,
) -> Result<()> {
    let refuse = |cause| {
        Failure::input(format!("--certify: {cause}")).help("without --certify the rate is measured")
    };
    let states = lossy_states(
        &setting.to_f64(),
        loaded.problem.graph(),
        loaded.summary.dimension,
    );
    if states > MOST_CERTIFIED_STATES {
        return Err(refuse(format!(
            "{states} states are past the limit of {MOST_CERTIFIED_STATES}"
        )));
    }
    let problem = crate::prove::instance(loaded.problem.graph(), &loaded.exact_costs()?);
    free_states(&problem, setting, &request.faults.exact(), Part::ClosedLoop)
        .map(drop)
        .map_err(refuse)
}

/// Replaces the verdict by that under the faults.
fn under_loss(report: &mut RateReport, lossy: &Lossy, setting: &Setting, seed: u64) -> Result<()> {
    let (rate, tracker) = if lossy.fits(setting) {
        let found = lossy.mean_square(setting)?;
        report.mean_square_rate = Some(found.rate);
        report.tracker_mean_square_rate = found.tracker;
        (found.rate, found.tracker)
    } else {
        let (own, tracker) = lossy.typical(setting, seed)?;
        report.typical_rate = Some(own.rate);
        report.typical_rate_interval = Some(own.interval);
        report.tracker_typical_rate = tracker.map(|found| found.rate);
        (own.interval.1, tracker.map(|found| found.interval.1))
    };
    let was_stable = report.stable;
    let astray = lossy.misses_optimum(setting);
    let parts = [(Part::ClosedLoop, Some(rate)), (Part::Tracker, tracker)].into_iter();
    report.unstable_parts = parts
        .filter(|(_, rate)| rate.is_some_and(|rate| rate >= 1.0 - UNDECIDED))
        .map(|(part, _)| part)
        .collect();
    report.reaches_optimum = astray.is_none();
    report.stable = astray.is_none() && report.unstable_parts.is_empty();
    report.steps_for_six_digits = report.stable.then(|| (6.0 / -rate.log10()).ceil().max(1.0));
    let faults_alone = was_stable.then_some("the faults: on a perfect network it is stable");
    report.cause = astray
        .or(faults_alone)
        .map(Into::into)
        .or(report.cause.take())
        .filter(|_| !report.stable);
    Ok(())
}

pub fn add(
    report: &mut RateReport,
    request: &Rate,
    loaded: &Loaded,
    analyser: &Analyser,
    exact: &Setting<Rational>,
    session: &mut Session,
) -> Result<()> {
    let loss = request.faults.loss()?;
    let setting = exact.to_f64();
    let progress = session.progress("under faults");
    let lossy = Lossy::new(analyser, loss.unwrap_or(Loss::NONE), &progress);
    if loss.is_some() {
        report.faults = Some(request.faults.exact());
        under_loss(report, &lossy, &setting, session.seed)?;
    }
    if let Some(deviations) = request.noise.deviations()?.filter(|_| report.stable) {
        let floor = lossy.floor(&setting, deviations, session.seed)?;
        report.error_drifts = Some(floor == Floor::Drifts);
        if let Floor::Computed(error) | Floor::Estimated(error) = floor {
            report.error_floor = Some(error);
            report.error_floor_estimated = Some(floor == Floor::Estimated(error));
        }
    }
    if let Some(measured) = report.mean_square_rate.filter(|_| request.certify) {
        session.begin("proving the mean-square rate")?;
        let witnesses = Witnesses::new(loaded.problem.graph(), &loaded.exact_costs()?, &progress)?;
        let (range, certificate) = witnesses.enclose(exact, &request.faults.exact(), measured)?;
        report.mean_square_lower = Some(range.low);
        report.mean_square_upper = Some(range.high);
        report.certificate = session.add_checked("mean-square", certificate)?;
    }
    Ok(())
}
