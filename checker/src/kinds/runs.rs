//! Two algorithms that the paper says are one, and whose runs differ.

use super::counterexamples::claimed_setting;
use crate::certificate::{Instance, Parameters, RunClaim};
use crate::exact::{Exact, Rational};
use crate::verdict::{Checked, Rejection, require};
use crate::{given, wording};
use a2dmm_solver::algorithms::{ADMM_GT, Admm};
use a2dmm_solver::{Costs, Graph, Quadratic, Setting, Simulation};

/// The numbers grow with every step.
const MOST_STEPS: usize = 20;

/// y or s, with its values on the links.
#[derive(Clone)]
struct Tracked {
    at_nodes: Vec<Rational>,
    z: Vec<Rational>,
    earlier: Vec<Rational>,
}

impl Tracked {
    /// A step of Algorithm 2 as printed: line 8 drives z_ij by the node's own y and s.
    fn step_as_printed(&mut self, rule: &Admm<Rational>, graph: &Graph, signals: Vec<Rational>) {
        for (node, signal) in signals.into_iter().enumerate() {
            let sum = graph
                .arcs(node)
                .fold(Rational::ZERO, |sum, arc| sum + &self.z[arc]);
            let own = rule.track(
                &self.at_nodes[node],
                signal,
                &sum,
                &rule.weight(graph.degree(node)),
            );
            for (arc, &back) in graph.arcs(node).zip(graph.reverse_arcs(node)) {
                let message = rule.message(&own, &self.z[back as usize]);
                self.earlier[arc] = rule.absorb(&self.z[arc], &self.earlier[arc], message);
            }
            self.at_nodes[node] = own;
        }
        std::mem::swap(&mut self.z, &mut self.earlier);
    }
}

/// The estimates under the printed listing, for n = 1.
fn printed_listing(
    rule: &Admm<Rational>,
    graph: &Graph,
    costs: &Quadratic<Rational>,
    steps: usize,
) -> Vec<Rational> {
    let mut x = vec![Rational::ZERO; graph.nodes()];
    let on_links = vec![Rational::ZERO; 2 * graph.edge_count()];
    let mut y = Tracked {
        at_nodes: x.clone(),
        z: on_links.clone(),
        earlier: on_links,
    };
    let mut s = y.clone();
    for _ in 0..steps {
        let mut gradients = x.clone();
        costs.gradients(0, &x, &mut gradients);
        y.step_as_printed(rule, graph, x.clone());
        s.step_as_printed(rule, graph, gradients);
        for (node, x) in x.iter_mut().enumerate() {
            *x = rule.descend(x, &y.at_nodes[node], &s.at_nodes[node]);
        }
    }
    x
}

fn estimates(
    setting: &Setting<Rational>,
    graph: &Graph,
    costs: &Quadratic<Rational>,
    steps: usize,
) -> Vec<Rational> {
    let mut run = Simulation::new(graph, costs, setting.method());
    for _ in 0..steps {
        run.step();
    }
    run.estimates().to_vec()
}

/// ADMM-GT with the γ, ρ, α and δ of a setting of A2DMM-GT.
pub fn without_momentum(setting: &Setting<Rational>) -> Setting<Rational> {
    let shared = setting
        .iter()
        .filter(|(parameter, _)| ADMM_GT.position(parameter.name).is_ok());
    let values = shared.map(|(parameter, value)| (parameter.name, value.clone()));
    Setting::new(&ADMM_GT)
        .with_all(values)
        .expect("the two methods allow the same values")
}

/// The estimates after `steps` steps from the zero state: of A2DMM-GT, and of what is said to be
/// the same.
pub fn both_runs(
    claim: RunClaim,
    problem: &Instance,
    setting: &Setting<Rational>,
    steps: usize,
) -> Result<[Vec<Rational>; 2], Rejection> {
    let (graph, costs) = given::problem(problem)?;
    require(
        costs.dimension() == 1 && steps <= MOST_STEPS,
        format!("a run needs n = 1 and at most {MOST_STEPS} steps"),
    )?;
    let other = match claim {
        RunClaim::SpecialCase => estimates(&without_momentum(setting), &graph, &costs, steps),
        RunClaim::Listing => printed_listing(&given::admm(setting)?, &graph, &costs, steps),
    };
    Ok([estimates(setting, &graph, &costs, steps), other])
}

pub fn different_runs(
    claim: RunClaim,
    problem: &Instance,
    parameters: &Parameters,
    steps: usize,
    node: usize,
    values: &[Exact; 2],
) -> Result<Checked, Rejection> {
    let (at_one, other): (&[&str], _) = match claim {
        RunClaim::SpecialCase => (&["mu", "epsilon"], "ADMM-GT with the same γ, ρ and α"),
        RunClaim::Listing => (&[], "the printed listing"),
    };
    let setting = claimed_setting(parameters, &[], at_one)?;
    require(
        at_one
            .iter()
            .all(|name| setting.get(name) == Some(&Rational::ONE)),
        "the special case has μ = ε = 1",
    )?;
    for (run, value) in both_runs(claim, problem, &setting, steps)?
        .iter()
        .zip(values)
    {
        require(
            run.get(node) == Some(&value.0),
            "the runs do not give those values",
        )?;
    }
    require(values[0] != values[1], "the runs agree")?;
    let statement = format!(
        "the algorithms differ: on the certificate's problem, at step {steps} from the zero \
         state, node {node} has x = {} under {}, and x = {} under {other}",
        values[0],
        wording::method(&setting, &[]),
        values[1]
    );
    Ok(Checked::new(statement, &[]))
}
