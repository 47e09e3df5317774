//! Guarantees on all graphs of some degrees, and on graphs that change.

use super::refusals::refuse_unprovable;
use crate::defaults::Known;
use crate::exact::{Exact, Interval, Rational};
use crate::failure::{Failure, Result};
use crate::input::algorithm::Chosen;
use crate::prove::any_graph::{self, Decision};
use crate::prove::changing::Sequences;
use crate::prove::class::check_curvature;
use crate::prove::refutation::Graphs;
use crate::prove::{self, spectral};
use crate::report::guarantee::GuaranteeReport;
use crate::request::{Guarantee, Verdict};
use crate::session::Session;
use a2dmm_analysis::internal::Abilities;
use a2dmm_solver::internal::Links;
use a2dmm_solver::{Scalar, limits};

/// A smaller spectral gap is lost in rounding.
const LEAST_GAP: f64 = 1e-12;

pub fn on_all_graphs(
    request: &Guarantee,
    chosen: &Chosen,
    degrees: &Interval,
    curvature: &Interval,
    session: &mut Session,
) -> Result<GuaranteeReport> {
    check_curvature(curvature)?;
    let setting = &Known::of_range(curvature).setting(chosen)?;
    refuse_unprovable(setting, None, Links::Fixed)?;
    if !(degrees.low.0.is_int()
        && degrees.high.0.is_int()
        && Interval::new(1, limits::NODES).covers(degrees))
    {
        return Err(Failure::input(format!(
            "--degrees needs whole numbers with 1 ≤ A ≤ B ≤ {}",
            limits::NODES
        )));
    }
    let mut report = GuaranteeReport {
        degrees: Some(degrees.clone()),
        ..GuaranteeReport::open(setting, curvature)
    };
    if let Some(gap) = request.gap.as_ref().map(|gap| gap.exact()) {
        if gap.float() < LEAST_GAP || gap > &degrees.high.0 + Rational::ONE {
            return Err(Failure::input(
                "--gap must be at least 1e-12, and no graph has one above its largest degree \
                 plus 1",
            ));
        }
        report.prove(
            spectral::on_all_graphs(degrees, &gap, curvature, setting, request.circle_only),
            session,
        )?;
        report.try_to_refute(setting, &Graphs::WithDegrees(degrees, Some(&gap)), session)?;
        return Ok(GuaranteeReport {
            gap: Some(Exact(gap)),
            ..report
        });
    }
    match any_graph::decide(setting, degrees, curvature) {
        Decision::Proved(certificate) => {
            (report.verdict, report.certificate) =
                (Verdict::Proved, session.certify("any-graph", *certificate)?)
        }
        Decision::Open(point) => report.unstable_point = point.as_deref().map(prove::exact),
    }
    report.try_to_refute(setting, &Graphs::WithDegrees(degrees, None), session)?;
    if report.verdict == Verdict::NotRefuted && !Abilities::of(setting).is_admm {
        return Err(Failure::input(
            "no small graph fails, but without a bound on the gap only the ADMM family has a proof",
        )
        .help("pass --gap G, which also gives a rate"));
    }
    Ok(report)
}

pub fn on_changing_graphs(
    request: &Guarantee,
    chosen: &Chosen,
    session: &mut Session,
) -> Result<GuaranteeReport> {
    let class = Sequences::asked(request.sigma.as_ref(), request.curvature.as_ref())?;
    let setting = &Known {
        sigma: Some(class.sigma.float()),
        ..Known::of_range(&class.curvature)
    }
    .setting(chosen)?;
    refuse_unprovable(setting, None, Links::Changing)?;
    let mut report = GuaranteeReport::open(setting, &class.curvature);
    report.sigma = Some(Exact(class.sigma.clone()));
    report.rate_limit = Some(
        class
            .float
            .limit(setting.structure().seen(Links::Changing).step.rounds()),
    );
    report.prove(class.prove(setting), session)?;
    report.try_to_refute(setting, &Graphs::WithSigma(&class.sigma), session)?;
    Ok(report)
}
