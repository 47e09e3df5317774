//! A rate, in words.

use crate::certificate::Part;
use crate::exact::Exact;
use crate::render::summary::Findings;
use crate::render::summary::{self, Summary, exact_setting, figure, title};
use crate::report::rate::{RateReport, Solver};
use a2dmm_analysis::internal::is_too_near_one;
use a2dmm_solver::Scalar;

fn enclosed(what: &str, (low, high): (&Exact, &Exact)) -> String {
    format!(
        "{low} ≤ {what} < {high}   ({:.8} to {:.8})",
        low.0.float(),
        high.0.float()
    )
}

fn radius(value: f64, is_lower_bound: bool) -> String {
    let words = if is_lower_bound { "at least " } else { "" };
    format!("{words}{}", summary::rate(value))
}

impl RateReport {
    /// The rate on which the verdict rests, with its kind.
    fn deciding_rate(&self) -> String {
        let (kind, rate) = match (self.mean_square_rate, self.typical_rate) {
            (Some(rate), _) => ("mean-square rate", summary::rate(rate)),
            (_, Some(rate)) => ("typical rate", summary::rate(rate)),
            _ => ("rate", radius(self.rate, self.rate_is_lower_bound)),
        };
        if self.local {
            format!("local {kind} at the optimum {rate}")
        } else {
            format!("{kind} {rate}")
        }
    }

    fn with_disturbances(&self, summary: Summary) -> Summary {
        let interval = |(low, high): (f64, f64)| {
            format!(
                "{} to {} (95 %), from runs: at this size there is no mean-square rate, which \
                 may be higher",
                summary::rate(low),
                summary::rate(high)
            )
        };
        let source = if self.error_floor_estimated == Some(true) {
            ", estimated from runs"
        } else {
            ""
        };
        summary
            .row_if("faults", self.faults.as_ref().map(summary::faults))
            .row_if("estimate", self.typical_rate_interval.map(interval))
            .row_if(
                "tracker under faults",
                self.tracker_mean_square_rate
                    .or(self.tracker_typical_rate)
                    .map(summary::rate),
            )
            .row_if(
                "on a perfect network",
                self.faults.as_ref().map(|_| {
                    format!(
                        "rate {}, to which the next rows belong",
                        radius(self.rate, self.rate_is_lower_bound)
                    )
                }),
            )
            .row_if(
                "error floor",
                self.error_floor.map(|floor| {
                    format!(
                        "{}   (root mean square of ‖x − 1x*‖{source})",
                        figure(floor)
                    )
                }),
            )
            .row_if(
                "error floor",
                (self.error_drifts == Some(true))
                    .then_some("none: the noise gathers in a conserved sum, and the error drifts"),
            )
    }
}

impl Findings for RateReport {
    fn summary(&self) -> Summary {
        let deciding = if self.faults.is_some() {
            self.mean_square_rate
        } else {
            Some(self.rate)
        };
        let is_marginal = self.unstable_parts == [Part::ClosedLoop]
            && deciding.is_some_and(|rate| rate < 1.0 || is_too_near_one(rate));
        let state = match (self.stable, self.unstable_parts.is_empty()) {
            (true, _) => "STABLE",
            (false, true) => "NOT STABLE: it settles at the wrong point",
            (false, false) if is_marginal => "NOT STABLE as far as floating point can tell",
            (false, false) => "UNSTABLE",
        };
        let method = match self.method {
            Solver::ClosedForm => "the closed form".into(),
            Solver::Dense => "dense eigenvalues".into(),
            Solver::Sparse if self.rate_is_lower_bound => format!(
                "sparse Arnoldi, residual {:.1e}",
                self.residual.unwrap_or(0.0)
            ),
            Solver::Sparse => format!(
                "sparse Arnoldi, residual {:.1e}, nothing beyond {:.9}",
                self.residual.unwrap_or(0.0),
                self.guard_radius.unwrap_or(0.0)
            ),
        };
        let parts = self
            .unstable_parts
            .iter()
            .map(|part| part.name())
            .collect::<Vec<_>>()
            .join(" and ");
        let hidden = if self.unstable_parts.contains(&Part::ClosedLoop) {
            ""
        } else {
            ": x never sees this in exact arithmetic, but a real run overflows"
        };
        let claimed = |inside| {
            if inside {
                "inside".into()
            } else {
                format!("outside, in {}", self.outside_claimed_box.join(", "))
            }
        };
        let safe = |inside| {
            if inside {
                "inside: the tracker is proved stable on every graph"
            } else {
                "outside: the tracker is not proved stable on other graphs, or for other ρ"
            }
        };
        let enclosure = self.rate_lower.as_ref().zip(self.rate_upper.as_ref());
        let mean_square = self
            .mean_square_lower
            .as_ref()
            .zip(self.mean_square_upper.as_ref());
        let summary = Summary::new(format!(
            "{}: {state}, {}",
            title(&self.algorithm),
            self.deciding_rate()
        ))
        .row_if("unstable part", (!parts.is_empty()).then(|| parts + hidden))
        .row_if("why", self.cause.as_ref())
        .row("problem", &self.problem)
        .active_set(&self.problem)
        .row_if("note", self.note.as_ref())
        .row(
            "parameters",
            exact_setting(&self.algorithm, &self.parameters),
        )
        .row_if(
            "six digits in",
            self.steps_for_six_digits
                .map(|steps| format!("{steps} steps")),
        );
        let summary = (self.with_disturbances(summary))
            .row(
                if self.rate_is_lower_bound {
                    "an eigenvalue"
                } else {
                    "dominant eigenvalue"
                },
                format!(
                    "{:.6} ± {:.6}i",
                    self.dominant_eigenvalue.re, self.dominant_eigenvalue.im
                ),
            )
            .row_if(
                "tracker rate",
                self.tracker_rate
                    .map(|rate| radius(rate, self.tracker_rate_is_lower_bound)),
            )
            .row_if("edge modes", self.edge_mode_rate.map(summary::rate))
            .row_if("claimed box", self.in_claimed_box.map(claimed))
            .row_if("safe region", self.in_safe_region.map(safe))
            .row("measured by", method)
            .row_if(
                "stopped early",
                (self.rate_is_lower_bound || self.tracker_rate_is_lower_bound).then_some(
                    "eigenvalues may lie further out; --outermost goes on to the largest",
                ),
            )
            .row_if("proved", enclosure.map(|ends| enclosed("rate", ends)))
            .row_if(
                "proved",
                mean_square.map(|ends| enclosed("mean-square rate", ends)),
            )
            .row_if(
                "certificate",
                enclosure
                    .or(mean_square)
                    .map(|_| summary::certificate(&self.certificate)),
            );
        summary.advice(&self.advice)
    }
}
