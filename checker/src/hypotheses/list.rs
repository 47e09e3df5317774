//! The hypotheses of each kind of certificate.

use crate::certificate::{Certificate as C, Faults, IdentityClaim, Instance, Named, Network};
use crate::exact::{Exact, Interval, Rational};
use crate::verdict::Rejection;
use crate::{given, wording};
use a2dmm_solver::Setting;
use std::collections::BTreeMap;
use std::fmt;

pub enum Hypothesis<'a> {
    Graph(&'a Network),
    Connected,
    Degrees(&'a Interval),
    Gap(&'a Exact),
    Sigma(&'a Exact),
    Curvature {
        whole: &'a Interval,
        by_node: Option<&'a [Interval]>,
    },
    Quadratic,
    Hessians(&'a Instance),
    /// The method and its parameters, but for the `absent` ones.
    Method {
        setting: Setting<Rational>,
        absent: &'static [&'static str],
    },
    GammaUpTo(&'a Exact),
    /// A2DMM-GT with these parameters in these open ranges.
    Within(BTreeMap<String, Interval>),
    /// A2DMM-GT with these values.
    At(Vec<(&'static str, &'a Exact)>),
    SafeRegion,
    PerfectNetwork,
    Faults(&'a Faults),
    /// Something about the run, which no file or flag can show.
    OfTheRun(String),
}

impl fmt::Display for Hypothesis<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let text = match self {
            Self::Graph(network) => {
                format!("the graph is the certificate's, of {} nodes", network.nodes)
            }
            Self::Connected => "the graph is connected".into(),
            Self::Degrees(degrees) => format!("the degrees lie in [{degrees}]"),
            Self::Gap(gap) => format!("the Laplacian's second eigenvalue is at least {gap}"),
            Self::Sigma(sigma) => {
                format!("the graph, with its Metropolis weights, has ‖W − 11ᵀ/N‖ ≤ σ = {sigma}")
            }
            Self::Curvature {
                whole,
                by_node: None,
            } => format!("each cost's curvature lies in [{whole}]"),
            Self::Curvature { whole, .. } => {
                format!("each cost's curvature lies in its node's range, within [{whole}]")
            }
            Self::Quadratic => "the costs are quadratic".into(),
            Self::Hessians(_) => "the costs are quadratic, with the certificate's Hessians".into(),
            Self::Method { absent: [], .. } => {
                "the method and its parameters are the certificate's".into()
            }
            Self::Method { absent, .. } => {
                format!(
                    "the method and its parameters but {} are the certificate's",
                    absent.join(", ")
                )
            }
            Self::GammaUpTo(end) => format!("γ is at most {end}"),
            Self::Within(ranges) => {
                let sides: Vec<String> = ranges
                    .iter()
                    .map(|(name, range)| format!("{name} in ({range})"))
                    .collect();
                format!("the method is A2DMM-GT with {}", sides.join(", "))
            }
            Self::At(values) => {
                let values: Vec<String> = values
                    .iter()
                    .map(|(name, value)| format!("{name} = {value}"))
                    .collect();
                format!("the method is A2DMM-GT with {}", values.join(", "))
            }
            Self::SafeRegion => {
                "the method is of the ADMM family, with parameters in the safe region".into()
            }
            Self::PerfectNetwork => "every node is awake and every message arrives".into(),
            Self::Faults(Faults { drop, activation }) => {
                format!(
                    "a message is lost with probability {drop}, and a node is awake with \
                     probability {activation}"
                )
            }
            Self::OfTheRun(text) => text.clone(),
        };
        out.write_str(&text)
    }
}

/// The method, and its start where that matters.
fn method<'a>(setting: Setting<Rational>, absent: &'static [&'static str]) -> Vec<Hypothesis<'a>> {
    let needs_its_start = !setting.structure().holds_from_every_start();
    let start = needs_its_start
        .then(|| Hypothesis::OfTheRun(format!("the run is {}", wording::start(&setting))));
    std::iter::once(Hypothesis::Method { setting, absent })
        .chain(start)
        .collect()
}

fn of_the_method(certificate: &C) -> Result<Vec<Hypothesis<'_>>, Rejection> {
    use Hypothesis as H;
    let paper = &Named::BuiltIn("a2dmm-gt".into());
    let named =
        || given::setting_of(certificate)?.ok_or_else(|| Rejection::from("it names no method"));
    Ok(match certificate {
        C::BoxProof { ranges, .. } | C::Theorem2Fraction { ranges, .. } => {
            vec![H::Within(ranges.clone())]
        }
        C::IdentityProof {
            claim: IdentityClaim::Theorem2Repaired,
            ..
        } => {
            vec![H::Within(
                ["mu", "epsilon", "alpha"]
                    .map(|name| (name.into(), given::claimed(name)))
                    .into(),
            )]
        }
        C::IdentityProof {
            claim: IdentityClaim::Proposition1Repaired,
            ..
        } => vec![H::SafeRegion],
        C::Lemma1Counterexample { lambda } => vec![H::At(vec![("lambda", lambda)])],
        C::Lemma2Counterexample {
            mu, epsilon, alpha, ..
        }
        | C::Theorem2Counterexample {
            mu, epsilon, alpha, ..
        } => {
            vec![H::At(vec![
                ("mu", mu),
                ("epsilon", epsilon),
                ("alpha", alpha),
            ])]
        }
        C::Proposition1Counterexample { parameters, .. } => {
            method(given::setting(paper, parameters, &["gamma"])?, &["gamma"])
        }
        C::DifferentRuns { parameters, .. } | C::RobustnessCounterexample { parameters, .. } => {
            method(given::setting(paper, parameters, &[])?, &[])
        }
        C::MaxGamma { intervals, .. } => {
            let end = intervals.last().map(|last| H::GammaUpTo(&last.end));
            method(named()?, &["gamma"])
                .into_iter()
                .chain(end)
                .collect()
        }
        _ => method(named()?, &[]),
    })
}

fn of_the_problem(certificate: &C) -> Vec<Hypothesis<'_>> {
    use Hypothesis as H;
    let curved = |whole| H::Curvature {
        whole,
        by_node: None,
    };
    let of_the_run = |text: &str| H::OfTheRun(text.into());
    match certificate {
        C::BoxProof { .. }
        | C::IdentityProof {
            claim: IdentityClaim::Theorem2Repaired,
            ..
        }
        | C::Theorem2Fraction { .. }
        | C::Lemma1Counterexample { .. }
        | C::Theorem2Counterexample { .. } => Vec::new(),
        C::IdentityProof {
            claim: IdentityClaim::Proposition1Repaired,
            ..
        } => vec![H::Connected, H::PerfectNetwork],
        C::Lemma2Counterexample { graph, .. } => vec![H::Graph(graph)],
        C::Proposition1Counterexample { problem, .. } => {
            let small = of_the_run("γ is below a bound that the certificate does not give");
            vec![
                H::Graph(&problem.graph),
                H::Hessians(problem),
                H::PerfectNetwork,
                small,
            ]
        }
        C::DifferentRuns { problem, .. } => {
            let run = of_the_run(
                "the costs have the certificate's linear terms, and the run is from the zero state",
            );
            vec![
                H::Graph(&problem.graph),
                H::Hessians(problem),
                H::PerfectNetwork,
                run,
            ]
        }
        C::Rate { problem, .. } | C::Instability { problem, .. } => {
            vec![
                H::Graph(&problem.graph),
                H::Hessians(problem),
                H::PerfectNetwork,
            ]
        }
        C::MeanSquare {
            problem, faults, ..
        }
        | C::RobustnessCounterexample {
            problem, faults, ..
        } => {
            let independent =
                of_the_run("the faults are independent, of each other and from step to step");
            vec![
                H::Graph(&problem.graph),
                H::Hessians(problem),
                H::Faults(faults),
                independent,
            ]
        }
        C::Guarantee {
            graph,
            curvature,
            node_curvatures,
            ..
        } => {
            let ranges = H::Curvature {
                whole: curvature,
                by_node: node_curvatures.as_deref(),
            };
            vec![H::Graph(graph), ranges, H::PerfectNetwork]
        }
        C::SpectralGuarantee {
            graph, curvature, ..
        }
        | C::MaxGamma {
            graph, curvature, ..
        } => {
            vec![H::Graph(graph), curved(curvature), H::PerfectNetwork]
        }
        C::AnyGraphGuarantee {
            degrees,
            gap,
            curvature,
            ..
        } => {
            vec![
                H::Connected,
                H::Degrees(degrees),
                H::Gap(gap),
                curved(curvature),
                H::PerfectNetwork,
            ]
        }
        C::AnyGraph {
            degrees, curvature, ..
        } => {
            vec![
                H::Connected,
                H::Degrees(degrees),
                H::Quadratic,
                curved(curvature),
                H::PerfectNetwork,
            ]
        }
        C::Changing {
            sigma, curvature, ..
        } => {
            let later = of_the_run(
                "every other W that the run meets has rows and columns that sum to 1, and obeys σ",
            );
            vec![H::Sigma(sigma), curved(curvature), H::PerfectNetwork, later]
        }
    }
}

/// Every hypothesis of the certificate's statement.
pub fn hypotheses(certificate: &C) -> Result<Vec<Hypothesis<'_>>, Rejection> {
    let mut all = of_the_problem(certificate);
    all.extend(of_the_method(certificate)?);
    if let C::Changing { .. } | C::MeanSquare { .. } = certificate {
        all.push(Hypothesis::OfTheRun(
            "the messages travel in the rounds that the statement names".into(),
        ));
    }
    Ok(all)
}
