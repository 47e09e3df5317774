//! Theorem 2's third reading: the two algorithms' true rates on a network, with the same γ, ρ and α.

use super::surface::without_momentum;
use crate::certificate::Parameters;
use crate::claims::Verdict;
use crate::claims::theorem2::{Point, SIDES};
use crate::exact::{Exact, Interval, Rational, ratio};
use crate::failure::Result;
use crate::input::{ProblemArgs, ProblemSummary};
use crate::outputs::Outputs;
use crate::prove;
use crate::render::lines::{self, Panel};
use crate::render::summary::{exact_setting, percent};
use crate::terminal::Progress;
use a2dmm_analysis::{Analyser, Axis, Cell};
use a2dmm_solver::algorithms::{A2DMM_GT, ADMM_GT};
use a2dmm_solver::{RunOptions, Setting, run};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "On a network (the third reading)")]
pub struct NetworkArgs {
    /// γ of both algorithms (default 0.1)
    #[arg(long, allow_hyphen_values = true)]
    gamma: Option<Exact>,
    /// ρ of both algorithms (default 1)
    #[arg(long, allow_hyphen_values = true)]
    rho: Option<Exact>,
    /// δ of both algorithms (default 1)
    #[arg(long, allow_hyphen_values = true)]
    delta: Option<Exact>,
    /// λ of A2DMM-GT (default 1.1)
    #[arg(long, allow_hyphen_values = true)]
    lambda: Option<Exact>,
    #[command(flatten)]
    problem: ProblemArgs,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct OnNetwork {
    /// Observed if A2DMM-GT is the faster in both senses at every point of a grid over the box.
    verdict: Verdict,
    pub problem: ProblemSummary,
    points: usize,
    /// The share of the points at which A2DMM-GT's tracker is the faster.
    tracker_faster: f64,
    /// The share at which it is stable and its closed loop is the faster.
    closed_loop_faster: f64,
    unstable: f64,
    /// The setting that is plotted: the first counterexample, or else the centre of the box.
    parameters: Parameters,
    a2dmm_gt: Speeds,
    admm_gt: Speeds,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
struct Speeds {
    rate: f64,
    tracker_rate: Option<f64>,
}

impl OnNetwork {
    pub fn sentence(&self) -> String {
        let [tracker, closed_loop, unstable] =
            [self.tracker_faster, self.closed_loop_faster, self.unstable].map(percent);
        format!(
            "faster tracker on {tracker}, faster closed loop on {closed_loop}, unstable on {unstable} of {} points   (measured)",
            self.points
        )
    }
}

pub fn midpoints(side: &Interval, count: u64) -> Vec<Rational> {
    (0..count).map(|k| side.at(&ratio(2 * k as i64 + 1, 2 * count))).collect()
}

pub fn compare(
    args: &NetworkArgs,
    sides: &[Interval; 3],
    shown: &Point,
    seed: u64,
    outputs: &mut Outputs,
) -> Result<(OnNetwork, Option<String>)> {
    let given = [("gamma", &args.gamma), ("rho", &args.rho), ("delta", &args.delta), ("lambda", &args.lambda)];
    let values = given
        .into_iter()
        .filter_map(|(name, value)| Some((name, value.clone()?.0)))
        .chain(SIDES.into_iter().zip(shown.clone()));
    let accelerated = Setting::new(&A2DMM_GT).with_all(values)?;
    let loaded = args.problem.load(seed)?;
    let (analyser, progress) = (Analyser::new(&loaded.problem)?, Progress::new("network"));
    let count = if loaded.summary.nodes * loaded.summary.dimension <= 500 { 10 } else { 4 };
    let axes: Vec<Axis> = SIDES
        .iter()
        .zip(sides)
        .map(|(name, side)| Axis { name: name.to_string(), values: midpoints(side, count) })
        .collect();
    let cells = analyser.surface(&accelerated, &axes, &progress)?.cells;
    let plain = without_momentum(&accelerated)?;
    let rivals = analyser.surface(&plain, &axes[2..], &progress)?.cells;
    let share = |wins: fn(&Cell, &Cell) -> bool| {
        cells.iter().zip(rivals.iter().cycle()).filter(|(cell, rival)| wins(cell, rival)).count() as f64
            / cells.len() as f64
    };
    let tracker_faster = share(|cell, rival| cell.tracker_rate.map(|rate| rate + 1e-9) < rival.tracker_rate);
    let closed_loop_faster = share(|cell, rival| cell.stable && cell.rate + 1e-9 < rival.rate);

    let settings = [accelerated.to_f64(), plain.to_f64()];
    let speeds = |setting: &Setting| {
        analyser.rates(setting).map(|rates| Speeds { rate: rates.rate(), tracker_rate: rates.tracker.map(|r| r.value) })
    };
    let (a2dmm_gt, admm_gt, parameters) =
        (speeds(&settings[0])?, speeds(&settings[1])?, prove::parameters(&accelerated));
    let picture = outputs.add("theorem2-network.svg", || {
        let curve = |(setting, speeds): (&Setting, &Speeds)| {
            (
                format!("{}, rate {:.4}", setting.algorithm().title(), speeds.rate),
                run(&loaded.problem, setting, &RunOptions::default()).errors,
            )
        };
        let panel =
            Panel { title: String::new(), curves: settings.iter().zip([&a2dmm_gt, &admm_gt]).map(curve).collect() };
        let caption = format!(
            "Both algorithms in full, on {}. {}. {} has the same γ, ρ, α and δ.",
            loaded.summary,
            exact_setting(A2DMM_GT.name(), &parameters),
            ADMM_GT.title()
        );
        lines::errors("Theorem 2 on a network (third reading)", &caption, "‖x − 1x*‖", &[panel])
    })?;
    let verdict = Verdict::measured(tracker_faster == 1.0 && closed_loop_faster == 1.0);
    let unstable = share(|cell, _| !cell.stable);
    Ok((
        OnNetwork {
            verdict,
            problem: loaded.summary,
            points: cells.len(),
            tracker_faster,
            closed_loop_faster,
            unstable,
            parameters,
            a2dmm_gt,
            admm_gt,
        },
        picture,
    ))
}
