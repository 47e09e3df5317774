//! Theorem 2 in its three readings.

use super::network;
use super::pictures;
use crate::claims::theorem2::{self, SIDES, betas};
use crate::exact::{Exact, Interval, Rational, ratio};
use crate::failure::Result;
use crate::report::theorem2::{Counterexample, Literal, Theorem2Report};
use crate::request;
use crate::request::Verdict;
use crate::session::Session;
use a2dmm_solver::Scalar;

fn measured_share(sides: &[Interval; 3]) -> f64 {
    let [mus, epsilons, alphas] = sides.each_ref().map(|side| {
        network::midpoints(side, 200)
            .iter()
            .map(Scalar::float)
            .collect::<Vec<_>>()
    });
    let holding = |&mu: &f64| {
        epsilons
            .iter()
            .flat_map(|&e| alphas.iter().map(move |&a| betas([mu, e, a])))
            .filter(|(plain, momentum)| momentum < plain)
            .count()
    };
    mus.iter().map(holding).sum::<usize>() as f64 / 8e6
}

/// Decides Theorem 2 in its three readings.
pub fn theorem2(request: &request::Theorem2, session: &mut Session) -> Result<Theorem2Report> {
    let request = &request::Theorem2 {
        problem: request.problem.with_its_file(session)?,
        ..request.clone()
    };
    let ranges = request.search.ranges(&None, &None)?;
    let sides = ranges.sides(SIDES)?;
    let mut inquiry = request.search.inquiry(&ranges, session)?;
    let (finding, points) = theorem2::investigate(&mut inquiry)?;
    let (share, holds_fraction_certificate) = theorem2::share(&mut inquiry)?;
    let centre: [Rational; 3] = sides.each_ref().map(|side| side.at(&ratio(1, 2)));
    let literal = Literal {
        certificate: session.certify("theorem2-literal", theorem2::literal_candidate(&centre))?,
        verdict: Verdict::Refuted,
    };
    let shown = points.first().unwrap_or(&centre);
    let mut pictures: Vec<String> = Vec::new();
    pictures.extend(session.add("theorem2.svg", || pictures::region(&sides))?);
    pictures.extend(session.add("theorem2-model.svg", || pictures::in_the_model(shown))?);
    let (network, picture) = network::compare(request, &sides, shown, session)?;
    pictures.extend(picture);
    let counterexample = |point: &theorem2::Point| {
        let (beta1, beta2) = betas(point.each_ref().map(Scalar::float));
        let [mu, epsilon, alpha] = point.clone().map(Exact);
        Counterexample {
            mu,
            epsilon,
            alpha,
            beta1,
            beta2,
        }
    };
    Ok(Theorem2Report {
        verdict: finding.verdict,
        expected: request.search.expect,
        ranges: SIDES
            .map(String::from)
            .into_iter()
            .zip(sides.clone())
            .collect(),
        cases: finding.cases.unwrap_or(0),
        certificate: finding.certificate,
        holds_fraction: measured_share(&sides),
        holds_fraction_lower: share.low,
        holds_fraction_upper: share.high,
        holds_fraction_certificate,
        counterexamples: points.iter().map(counterexample).collect(),
        literal,
        network,
        pictures,
    })
}
