//! The rate of one setting on one problem.

use super::faults;
use crate::defaults::Known;
use crate::exact::Rational;
use crate::failure::{Failure, Result};
use crate::input::Loaded;
use crate::prove::{self, enclosure, instability};
use crate::render::spectrum;
use crate::render::summary::exact_setting;
use crate::report::rate::{Eigenvalue, RateReport, Solver};
use crate::request;
use crate::session::Session;
use crate::tasks::advice::{self, Remedy};
use crate::tasks::cause;
use a2dmm_analysis::internal::{Abilities, Loss, local_iteration_matrix, misses_optimum};
use a2dmm_analysis::{Analyser, Computation, Rates, Route, region};
use a2dmm_checker::internal::{MOST_LINKS, MOST_STATES};
use a2dmm_solver::Setting;
use a2dmm_solver::internal::Links;

/// The picture shows the whole spectrum up to this many eigenvalues.
const PLOTTED: usize = 1300;

fn check_certifiable(
    request: &request::Rate,
    loaded: &Loaded,
    setting: &Setting<Rational>,
) -> Result<()> {
    if loaded.summary.penalty.is_some() {
        return Err(
            Failure::input("--certify has no proof of a local rate with a penalty")
                .help("`certify guarantee` proves a rate for every convex penalty"),
        );
    } else if !loaded.summary.quadratic {
        return Err(Failure::input("--certify needs quadratic costs")
            .help("`certify guarantee` proves a rate for other costs"));
    }
    if request.faults.loss()?.is_some() {
        return faults::check_certifiable(request, loaded, setting);
    }
    let Abilities {
        blocks, link_state, ..
    } = Abilities::of(setting);
    let links = loaded.summary.edges * loaded.summary.dimension;
    match loaded.summary.nodes * loaded.summary.dimension {
        size if size * blocks > MOST_STATES => Err(Failure::input(format!(
            "--certify: N·n = {size} is past the limit of {} for this algorithm",
            MOST_STATES / blocks
        ))),
        _ if link_state && links > MOST_LINKS => Err(Failure::input(format!(
            "--certify: E·n = {links} is past the limit of {MOST_LINKS}"
        ))),
        _ => Ok(()),
    }
}

fn matrix_market(loaded: &Loaded, setting: &Setting) -> Result<String> {
    let matrix = local_iteration_matrix(&loaded.problem, setting)?;
    let states = Abilities::of(&setting.to_exact()).layout();
    let name = setting.algorithm().title();
    let size = matrix.size;
    let count = matrix.entries.len();
    let head = format!(
        "%%MatrixMarket matrix coordinate real general\n% One step of {name}, with its \
         eigenvalues at 1.\n% States: {states}.\n{size} {size} {count}\n"
    );
    Ok(matrix
        .entries
        .iter()
        .fold(head, |text, (row, column, value)| {
            text + &format!("{} {} {value:?}\n", row + 1, column + 1)
        }))
}

fn picture(
    analyser: &Analyser,
    setting: &Setting,
    rates: &Rates,
    caption: String,
) -> Result<String> {
    let pair = |radius: a2dmm_analysis::Radius| vec![radius.eigenvalue, radius.eigenvalue.conj()];
    let (groups, note) = match analyser.spectrum(setting, PLOTTED)? {
        Some(all) => (
            [all.closed_loop, all.tracker, all.edge_modes],
            "The structural eigenvalues at 1 are removed.",
        ),
        None => (
            [
                pair(rates.closed_loop),
                rates.tracker.map_or(Vec::new(), pair),
                Vec::new(),
            ],
            if rates.has_lower_bound() {
                "Only the eigenvalues shown are computed, and others may lie further out."
            } else {
                "At this size only the outermost eigenvalues are computed."
            },
        ),
    };
    let groups: Vec<_> = ["closed loop", "tracker", "edge modes"]
        .into_iter()
        .zip(groups)
        .collect();
    spectrum::in_unit_circle(
        &format!("The spectrum of {}", setting.algorithm().title()),
        &format!("{caption} {note}"),
        rates.rate(),
        &groups,
    )
}

/// The rate of one setting on one problem.
pub fn rate(request: &request::Rate, session: &mut Session) -> Result<RateReport> {
    let request = &request::Rate {
        problem: request.problem.with_its_file(session)?,
        ..request.clone()
    };
    let loss = request.faults.loss()?;
    request.noise.deviations()?;
    let chosen = request.setting.one(session)?;
    let mut loaded = request.problem.load(session)?;
    loaded
        .summary
        .note_methods([chosen.algorithm], &request.problem.network, session);
    let exact = Known::of(&loaded).setting(&chosen)?;
    let setting = exact.to_f64();
    let algorithm = exact.algorithm().name();
    let parameters = prove::parameters(&exact);
    if request.certify {
        check_certifiable(request, &loaded, &exact)?;
    }
    if let Some(path) = &request.export_matrix {
        session.add_at(path.clone(), matrix_market(&loaded, &setting)?);
    }
    let analyser = Analyser::new(&loaded.problem)?;
    let route = request.method.map_or(Route::Automatic, |forced| {
        if forced == request::Method::Dense {
            Route::Dense
        } else {
            Route::Sparse
        }
    });
    session.begin("the rate")?;
    // From inside the pool, sharing a solve wakes one thread and not two.
    let rates = rayon::scope(|_| {
        if request.outermost {
            analyser.rates_by(&setting, route)
        } else {
            analyser.verdict(&setting, route)
        }
    });
    let rates = rates.map_err(|error| match error {
        a2dmm_analysis::Error::NotConverged { .. } => Failure::from(error).help(
            "many eigenvalues have almost the largest modulus; `certify simulate` shows whether a \
             run grows",
        ),
        _ => error.into(),
    })?;
    let mut enclosed = None;
    let mut certificate = None;
    if request.certify && loss.is_none() {
        session.begin("proving the rate")?;
        let (range, proof) = enclosure::enclose(
            loaded.problem.graph(),
            &loaded.exact_costs()?,
            &exact,
            rates.rate(),
        )?;
        enclosed = Some(range);
        certificate = session.add_checked("rate", proof)?;
    }
    let caption = format!(
        "On {}, with {}.",
        loaded.summary,
        exact_setting(algorithm, &parameters)
    );
    let (method, residual, guard_radius) = match rates.closed_loop.computation {
        Computation::ClosedForm => (Solver::ClosedForm, None, None),
        Computation::Sparse {
            residual,
            upper_bound,
        } => (Solver::Sparse, Some(residual), Some(upper_bound)),
        Computation::LowerBound { residual } => (Solver::Sparse, Some(residual), None),
        _ => (Solver::Dense, None, None),
    };
    let outside = region::outside_claimed_box(&exact);
    let astray = misses_optimum(&exact, Some(loaded.problem.graph()), Links::Fixed);
    let explain = || {
        cause::of_instability(
            &analyser,
            &setting,
            &rates,
            loaded.summary.nodes * loaded.summary.dimension,
            loaded.problem.curvature().1,
        )
    };
    let mut report = RateReport {
        cause: astray.map(Into::into).or_else(explain),
        reaches_optimum: rates.reaches_optimum,
        picture: session.add("spectrum.svg", || {
            picture(&analyser, &setting, &rates, caption)
        })?,
        local: loaded.summary.is_local(),
        problem: loaded.summary.clone(),
        algorithm: algorithm.into(),
        definition: exact.algorithm().definition().cloned(),
        parameters,
        rate: rates.rate(),
        rate_is_lower_bound: rates.closed_loop.is_lower_bound(),
        stable: rates.stable(),
        unstable_parts: instability::unstable_parts(&rates),
        tracker_rate: rates.tracker.map(|radius| radius.value),
        tracker_rate_is_lower_bound: rates.tracker.is_some_and(|radius| radius.is_lower_bound()),
        edge_mode_rate: rates.edge_modes,
        steps_for_six_digits: rates
            .steps_for_digits(6.0)
            .map(|steps| steps.ceil().max(1.0)),
        dominant_eigenvalue: Eigenvalue {
            re: rates.closed_loop.eigenvalue.re,
            im: rates.closed_loop.eigenvalue.im,
        },
        method,
        residual,
        guard_radius,
        in_claimed_box: outside.as_ref().map(Vec::is_empty),
        outside_claimed_box: outside.into_iter().flatten().map(Into::into).collect(),
        in_safe_region: region::is_safe(&exact),
        rate_lower: enclosed.as_ref().map(|range| range.low.clone()),
        rate_upper: enclosed.map(|range| range.high),
        certificate,
        faults: None,
        mean_square_rate: None,
        tracker_mean_square_rate: None,
        mean_square_lower: None,
        mean_square_upper: None,
        typical_rate: None,
        typical_rate_interval: None,
        tracker_typical_rate: None,
        error_floor: None,
        error_floor_estimated: None,
        error_drifts: None,
        note: cause::slower_at_a_kink(&analyser, &setting),
        advice: Vec::new(),
    };
    faults::add(&mut report, request, &loaded, &analyser, &exact, session)?;
    if !report.stable {
        let remedy = Remedy::of(
            &exact,
            loaded.problem.graph(),
            loaded.summary.dimension,
            loss.unwrap_or(Loss::NONE),
        );
        match remedy {
            Some(remedy) => {
                report.advice = remedy.commands(
                    &request.problem,
                    exact.algorithm(),
                    &request.setting,
                    session,
                );
            }
            None => report.note = Some(advice::NONE_ON_ONE_WAY_LINKS.into()),
        }
    }
    Ok(report)
}
