//! Hands each kind of certificate to its check.

use crate::certificate::{Certificate as C, CertificateFile, VERSION};
use crate::given;
use crate::kinds::{boxes, changing, counterexamples, fraction, identities, lyapunov, mean_square, radii, spectral};
use crate::verdict::{Checked, Rejection, require};

/// Reads a stored certificate, and checks it.
pub fn check_json(text: &str) -> Result<Checked, Rejection> {
    let stored: CertificateFile = serde_json::from_str(text).map_err(|error| format!("not a certificate: {error}"))?;
    require(stored.version == VERSION, format!("unknown version {} of the certificate format", stored.version))?;
    check(&stored.certificate)
}

/// Rebuilds the statement from the certificate's parameters, and checks its witness.
pub fn check(certificate: &C) -> Result<Checked, Rejection> {
    match certificate {
        C::BoxProof { claim, ranges, subdivision } => boxes::claim(*claim, ranges, subdivision),
        C::IdentityProof { claim, proofs } => identities::claim(*claim, proofs),
        C::Theorem2Fraction { ranges, share } => fraction::check(ranges, share),
        C::Lemma1Counterexample { lambda } => counterexamples::lemma1(&lambda.0),
        C::Lemma2Counterexample { graph, mu, epsilon, alpha, eigenvalue, eigenvector } => {
            counterexamples::lemma2(graph, [&mu.0, &epsilon.0, &alpha.0], &eigenvalue.0, eigenvector)
        }
        C::Theorem2Counterexample { mu, epsilon, alpha, table } => {
            counterexamples::theorem2([&mu.0, &epsilon.0, &alpha.0], table)
        }
        C::Proposition1Counterexample { problem, parameters, radius, table } => {
            counterexamples::proposition1(problem, parameters, &radius.0, table)
        }
        C::DifferentRuns { claim, problem, parameters, steps, node, values } => {
            counterexamples::different_runs(*claim, problem, parameters, *steps, *node, values)
        }
        C::Rate { problem, algorithm, parameters, rate_lower, rate_upper } => {
            radii::enclosure(problem, &given::setting(algorithm, parameters, &[])?, &rate_lower.0, &rate_upper.0)
        }
        C::Instability { problem, algorithm, parameters, curvature, degrees, part, radius } => radii::instability(
            problem,
            &given::setting(algorithm, parameters, &[])?,
            curvature,
            degrees,
            *part,
            &radius.0,
        ),
        C::Guarantee { graph, algorithm, parameters, curvature, rate_bound, lyapunov, node_curvatures, tracker } => {
            let class = lyapunov::Class::new(graph, curvature, node_curvatures.as_deref())?;
            lyapunov::guarantee(
                &class,
                &given::setting(algorithm, parameters, &[])?,
                &rate_bound.0,
                lyapunov,
                tracker.as_deref(),
            )
        }
        C::SpectralGuarantee { graph, spectrum, algorithm, parameters, curvature, rate_bound, witness } => {
            spectral::on_one_graph(
                graph,
                spectrum,
                &given::setting(algorithm, parameters, &[])?,
                curvature,
                &rate_bound.0,
                witness,
            )
        }
        C::AnyGraphGuarantee { degrees, gap, algorithm, parameters, curvature, rate_bound, witness } => {
            spectral::on_all_graphs(
                degrees,
                &gap.0,
                &given::setting(algorithm, parameters, &[])?,
                curvature,
                &rate_bound.0,
                witness,
            )
        }
        C::Changing { sigma, algorithm, parameters, curvature, rate_bound, constant, others, messages } => {
            changing::guarantee(
                &given::setting(algorithm, parameters, &[])?,
                &sigma.0,
                curvature,
                &rate_bound.0,
                [constant, others, messages],
            )
        }
        C::MeanSquare { problem, algorithm, parameters, faults, part, lower, upper } => mean_square::enclosure(
            problem,
            &given::setting(algorithm, parameters, &[])?,
            faults,
            *part,
            lower.as_ref(),
            upper.as_ref(),
        ),
        C::RobustnessCounterexample { problem, parameters, faults, perfect, faulty, admm_gt } => {
            mean_square::robustness(problem, parameters, faults, perfect, faulty, admm_gt)
        }
        C::MaxGamma { graph, algorithm, parameters, curvature, intervals } => lyapunov::max_gamma(
            &lyapunov::Class::new(graph, curvature, None)?,
            &given::setting(algorithm, parameters, &["gamma"])?,
            intervals,
        ),
        C::AnyGraph { algorithm, parameters, degrees, curvature, subdivision } => {
            boxes::any_graph(&given::setting(algorithm, parameters, &[])?, degrees, curvature, subdivision)
        }
    }
}
