//! What is certified, against the running solver on problems drawn from the certified class.

use crate::certificate::{Certificate, Lyapunov};
use crate::exact::{Interval, Rational, ratio};
use crate::prove::{any_graph, class::Class, guarantee, proof::Proof};
use a2dmm_analysis::Analyser;
use a2dmm_analysis::lyapunov::CostClass;
use a2dmm_checker::check;
use a2dmm_checker::internal::lyapunov_matrix;
use a2dmm_solver::algorithms::{A2DMM_GT, ADMM_GT, Admm};
use a2dmm_solver::{Costs, Graph, Quadratic, Scalar, Setting, Simulation, parse_rational};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

const LOW: f64 = 1.0;
const HIGH: f64 = 5.0;

fn for_all<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let mut runner = TestRunner::new_with_rng(
        Config {
            cases,
            failure_persistence: None,
            ..Config::default()
        },
        TestRng::deterministic_rng(RngAlgorithm::ChaCha),
    );
    runner
        .run(&strategy, |value| {
            test(value);
            Ok(())
        })
        .unwrap();
}

fn with_momentum() -> Setting<Rational> {
    let values = [
        ("gamma", "0.4"),
        ("rho", "3"),
        ("alpha", "0.8"),
        ("epsilon", "0.9"),
        ("lambda", "0.75"),
        ("mu", "1.1"),
    ];
    values
        .iter()
        .fold(Setting::new(&A2DMM_GT), |setting, (name, value)| {
            setting.with(name, parse_rational(value).unwrap()).unwrap()
        })
}

/// c·x²/2 + (L − c)·g(x), where g is convex and 1-smooth with its minimum 0 at 0. So the optimum is
/// the zero state.
#[derive(Debug, Clone, Copy)]
enum Bend {
    /// The curvature is L between the two points, and c outside.
    Switching(f64, f64),
    /// A logistic loss, steepest at this point.
    Logistic(f64),
}

impl Bend {
    /// g and g′.
    fn at(self, x: f64) -> (f64, f64) {
        let raw = |x: f64| match self {
            Self::Switching(a, b) => (x.clamp(a, b) * (x - x.clamp(a, b) / 2.0), x.clamp(a, b)),
            Self::Logistic(centre) => (
                4.0 * (x - centre).exp().ln_1p(),
                4.0 / (1.0 + (centre - x).exp()),
            ),
        };
        (
            raw(x).0 - raw(0.0).0 - raw(0.0).1 * x,
            raw(x).1 - raw(0.0).1,
        )
    }
}

struct Bent(Vec<Bend>);

impl Costs for Bent {
    fn nodes(&self) -> usize {
        self.0.len()
    }

    fn dimension(&self) -> usize {
        1
    }

    fn gradient(&self, node: usize, x: &[f64], gradient: &mut [f64]) {
        gradient[0] = LOW * x[0] + (HIGH - LOW) * self.0[node].at(x[0]).1;
    }
}

/// The x, v, p, m, p⁻ and m⁻ of `docs/proofs.md` for a simulation's state with n = 1, worked out
/// without the evaluator.
fn reduced_state(graph: &Graph, rule: &Admm<f64>, state: &[f64]) -> Vec<f64> {
    let nodes = graph.nodes();
    let differences: Vec<f64> = state[nodes..]
        .chunks(2)
        .map(|pair| pair[0] - rule.delta * pair[1])
        .collect();
    let (v, links) = differences.split_at(nodes);
    let mut reduced = state[..nodes].to_vec();
    reduced.extend(if rule.lambda == 1.0 { &[] } else { v });
    for z in links
        .chunks(2 * graph.edge_count())
        .take(if rule.mu == 1.0 { 1 } else { 2 })
    {
        let own = |node: usize| z[graph.arcs(node)].iter().sum::<f64>();
        let theirs = |node: usize| {
            graph
                .reverse_arcs(node)
                .iter()
                .map(|&arc| z[arc as usize])
                .sum::<f64>()
        };
        reduced.extend(
            (0..nodes - usize::from(graph.sides().is_some())).map(|node| theirs(node) + own(node)),
        );
        reduced.extend((0..nodes - 1).map(|node| theirs(node) - own(node)));
    }
    reduced
}

/// Runs the solver, and checks that ξᵀPξ + φ(x⁻)/Δ² falls by `factor` in every step.
fn falls(
    graph: &Graph,
    setting: &Setting<Rational>,
    certified: &Lyapunov,
    divisor: &Rational,
    factor: f64,
) {
    let nodes = graph.nodes();
    let rule = setting.to_f64().admm().unwrap();
    let p: Vec<Vec<f64>> = lyapunov_matrix(certified, nodes, divisor)
        .unwrap()
        .iter()
        .map(|row| row.iter().map(Scalar::float).collect())
        .collect();
    let bend = prop_oneof![
        (-2.0..1.0, 0.0..3.0).prop_map(|(a, width): (f64, f64)| Bend::Switching(a, a + width)),
        (-2.0..2.0).prop_map(Bend::Logistic)
    ];
    let start = prop::collection::vec(-3.0..3.0, 3 * nodes + 8 * graph.edge_count());
    for_all(
        24,
        (prop::collection::vec(bend, nodes), start),
        |(bends, start)| {
            let costs = Bent(bends);
            let mut solver = Simulation::new(graph, &costs, setting.to_f64().method());
            solver.set_state(&start);
            let mut before = f64::INFINITY;
            for _ in 0..25 {
                let last: Vec<(f64, (f64, f64))> = solver
                    .estimates()
                    .iter()
                    .zip(&costs.0)
                    .map(|(&x, bend)| (x, bend.at(x)))
                    .collect();
                solver.step();
                // Here w = 2g′ − x, so ζ = 2(x − g′) and φ/Δ² = 4(g − g′²/2).
                let memory = last.iter().map(|(x, (_, slope))| 2.0 * (x - slope));
                let xi: Vec<f64> = reduced_state(graph, &rule, &solver.state())
                    .into_iter()
                    .chain(memory)
                    .collect();
                let quadratic: f64 = p
                    .iter()
                    .zip(&xi)
                    .map(|(row, a)| a * row.iter().zip(&xi).map(|(p, b)| p * b).sum::<f64>())
                    .sum();
                let now = quadratic
                    + last
                        .iter()
                        .map(|(_, (value, slope))| 4.0 * value - 2.0 * slope * slope)
                        .sum::<f64>();
                assert!(
                    now > 0.0 && now <= factor * before + 1e-11,
                    "{now} after {before}"
                );
                before = now;
            }
        },
    );
}

#[test]
fn the_lyapunov_function_falls_as_certified() {
    let curvature = Interval::new(LOW as i32, HIGH as i32);
    for (graph, setting) in [
        (Graph::path(3), with_momentum()),
        (Graph::ring(5), with_momentum()),
        (Graph::star(4), Setting::new(&ADMM_GT)),
    ] {
        let graph = graph.unwrap();
        let summary =
            crate::parsed::NamedGraph::numbered(graph.clone()).summary(String::new(), 1, false);
        let class = Class {
            graph: graph.clone(),
            ranges: vec![curvature.clone(); graph.nodes()],
            curvature: curvature.clone(),
            summary,
            loaded: None,
            premises: None,
        };
        let float = class.float().unwrap();
        let Proof {
            rate, certificate, ..
        } = guarantee::Search {
            class: &class,
            float: &float,
            setting: &setting,
            circle_only: false,
            goal: None,
        }
        .rate()
        .unwrap()
        .0
        .unwrap();
        assert!(
            rate.float()
                >= float
                    .worst_quadratic(&setting.to_f64(), 1)
                    .unwrap()
                    .rates
                    .rate()
        );
        let Certificate::Guarantee { lyapunov, .. } = certificate else {
            panic!("another kind")
        };
        falls(
            &graph,
            &setting,
            &lyapunov,
            &Rational::ONE,
            rate.float().powi(2),
        );
    }
}

#[test]
fn it_falls_for_every_step_below_the_bound() {
    let graph = Graph::path(3).unwrap();
    let setting = with_momentum();
    let class = CostClass::new(&graph, (LOW, HIGH)).unwrap();
    let found = guarantee::max_gamma(
        &class,
        &graph,
        &setting,
        &Interval::new(LOW as i32, HIGH as i32),
    )
    .unwrap();
    let Some((_, Certificate::MaxGamma { intervals, .. })) = found else {
        panic!("no bound")
    };
    let tiny = (&intervals[0].end.0 * ratio(1, 1000), &intervals[0]);
    for (gamma, interval) in intervals
        .iter()
        .map(|interval| (interval.end.0.clone(), interval))
        .chain([tiny])
    {
        falls(
            &graph,
            &setting.clone().with("gamma", gamma.clone()).unwrap(),
            &interval.lyapunov,
            &gamma,
            1.0,
        );
    }
}

#[test]
fn graphs_in_a_proved_class_are_stable() {
    let setting = with_momentum();
    let any_graph::Decision::Proved(certificate) =
        any_graph::decide(&setting, &Interval::new(1, 8), &Interval::new(2, 10))
    else {
        panic!("not proved")
    };
    check(&certificate).unwrap();
    for_all(
        100,
        (2..10usize, 0.3..1.0, 1..3usize, any::<u64>()),
        |(nodes, density, n, seed)| {
            let graph = Graph::erdos_renyi(nodes, density, seed).unwrap();
            let analyser = Analyser::of_quadratic(
                &graph,
                Quadratic::random(nodes, n, (2.0, 10.0), seed).unwrap(),
            )
            .unwrap();
            assert!(analyser.rates(&setting.to_f64()).unwrap().stable());
        },
    );
}
