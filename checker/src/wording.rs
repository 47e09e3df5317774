//! The parts that statements share: the method, its start, its rounds, and what its iterates approach.

use crate::certificate::Certificate;
use crate::exact::definite::is_positive_definite;
use a2dmm_solver::internal::{Links, Structure};
use a2dmm_solver::{Costs, Graph, Quadratic, Rational, Setting};

pub const PERFECT_NETWORK: &str = "when every node is awake and every message arrives";

/// The method with its parameters, but for those in `absent`.
pub fn method(setting: &Setting<Rational>, absent: &[&str]) -> String {
    let shown = setting.iter().filter(|(parameter, _)| !absent.contains(&parameter.name));
    let values: Vec<String> = shown.map(|(parameter, value)| format!("{} = {value}", parameter.symbol)).collect();
    let values = if values.is_empty() { String::new() } else { format!(" with {}", values.join(", ")) };
    match setting.algorithm().definition() {
        // Its author chooses the name, so only the equations say which method it is.
        Some(own) => {
            format!("the method {:?} (start {:?}, update {:?}){values}", own.name, own.start.trim(), own.update.trim())
        }
        None => format!("{}{values}", setting.algorithm().title()),
    }
}

/// The same on a fixed graph, where a mixing method has a W.
pub fn method_with_weights(setting: &Setting<Rational>) -> String {
    let weights = if setting.structure().is_some() { " and the Metropolis weights for W" } else { "" };
    method(setting, &[]) + weights
}

/// A mixing method relies on what its start conserves. The ADMM family conserves nothing that x sees.
pub fn start(setting: &Setting<Rational>) -> &'static str {
    if setting.structure().is_some() { "from the method's own start" } else { "from every start" }
}

/// An eigenvalue shows in a run unless the start happens to miss it.
pub fn almost_every_start(setting: &Setting<Rational>) -> &'static str {
    match setting.structure() {
        Some(_) => "from almost every start that keeps at zero what the method's own start does",
        None => "from almost every start",
    }
}

/// Which messages meet the same links.
pub fn rounds(setting: &Setting<Rational>) -> String {
    let Some(structure) = setting.structure().filter(|structure| !structure.rounds().is_empty()) else {
        return "all that a node sends to a neighbour in a step is one message".into();
    };
    let round = |(k, uses): (usize, &Vec<String>)| format!("round {} carries {}", k + 1, uses.join(" and "));
    let kept = |text: &String| format!("{text} is made from averages that the node already has");
    let parts: Vec<String> =
        structure.rounds().iter().enumerate().map(round).chain(structure.kept_averages().iter().map(kept)).collect();
    format!("the uses of W in one round share their links ({})", parts.join("; "))
}

/// What a statement about x alone leaves open.
pub fn unseen(setting: &Setting<Rational>) -> &'static str {
    match setting.structure().and_then(|structure| structure.hidden()) {
        Some(_) => "; nothing is claimed of the stored values that x never sees",
        None => "",
    }
}

fn has_a_minimum(costs: &Quadratic<Rational>) -> bool {
    let n = costs.dimension();
    let mut sum = vec![vec![Rational::ZERO; n]; n];
    for (k, entry) in costs.hessians().iter().enumerate() {
        sum[k / n % n][k % n] += entry;
    }
    is_positive_definite(&sum)
}

/// Why these bounds on the closed loop's rate do not show that x approaches the optimum, if they do not.
pub fn no_convergence(
    setting: &Setting<Rational>,
    graph: &Graph,
    costs: &Quadratic<Rational>,
    links: Links,
    lower: Option<&Rational>,
    upper: Option<&Rational>,
) -> Option<String> {
    // Where x goes does not depend on which stored values the bounds are about.
    let values = setting.iter().map(|(parameter, value)| (parameter.name, value.clone()));
    let as_it_runs = Setting::new(setting.algorithm()).with_all(values).ok()?;
    if let Some(cause) = as_it_runs.structure().and_then(|structure| structure.misses_optimum(Some(graph), links)) {
        return Some(format!(
            "x does not approach the optimum, but for special costs, and the rate is only that at which two runs \
             draw together or apart: {cause}"
        ));
    }
    let warning = if lower.is_some_and(|lower| *lower > Rational::ONE) {
        "a run does not converge, since the rate is above 1"
    } else if upper.is_none_or(|upper| *upper > Rational::ONE) {
        "x is not shown to approach the optimum, since the rate is not shown to be below 1"
    } else if !has_a_minimum(costs) {
        "x approaches the point at which the gradients sum to zero, which is not shown to be a minimum"
    } else {
        return None;
    };
    Some(warning.into())
}

/// What the iterates approach, given the outcome of [`no_convergence`], and what a rate of x leaves open.
pub fn destination(setting: &Setting<Rational>, warning: Option<&str>) -> String {
    let open = match setting.structure() {
        Some(_) => unseen(setting),
        None => "; nothing is claimed of the tracker and the edge modes, which overflow a run if they are unstable",
    };
    format!("{}{open}", warning.unwrap_or("x approaches the optimum"))
}

/// How a statement about a written method as it was first read differs from one about the method as it runs.
pub fn as_first_read(certificate: &Certificate, setting: &Setting<Rational>) -> Option<String> {
    let kept = setting.structure()?.kept_averages();
    let links_change = matches!(certificate, Certificate::MeanSquare { .. } | Certificate::Changing { .. });
    (links_change && !kept.is_empty()).then(|| {
        format!("it is about a form that sends {} again, and not the one that runs; make it again", kept.join(" and "))
    })
}

/// What the closed loop holds.
pub fn closed_loop(setting: &Setting<Rational>) -> &'static str {
    let is_first_read =
        setting.algorithm().definition().is_some() && setting.structure().is_some_and(Structure::is_whole);
    if is_first_read {
        "all stored values, whether or not x sees them"
    } else {
        "the closed loop, which is what x sees"
    }
}
