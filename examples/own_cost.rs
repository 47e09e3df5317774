//! Adds a cost from outside the crates: sensors that estimate one quantity, some of them badly
//! wrong.

use a2dmm_analysis::{Analyser, Error};
use a2dmm_solver::{Costs, Graph, Problem, RunOptions, Setting, SmoothCosts, algorithms, run};

/// f_i(x) = √(1 + (x − reading_i)²) + x²/20, which an outlier pulls on only gently.
struct RobustMean {
    readings: Vec<f64>,
}

impl Costs for RobustMean {
    fn nodes(&self) -> usize {
        self.readings.len()
    }

    fn dimension(&self) -> usize {
        1
    }

    fn gradient(&self, node: usize, x: &[f64], gradient: &mut [f64]) {
        let gap = x[0] - self.readings[node];
        gradient[0] = gap / gap.hypot(1.0) + x[0] / 10.0;
    }
}

impl SmoothCosts for RobustMean {
    fn hessian(&self, node: usize, x: &[f64], hessian: &mut [f64]) {
        hessian[0] = (x[0] - self.readings[node]).hypot(1.0).powi(-3) + 0.1;
    }
}

fn main() -> Result<(), Error> {
    let problem = Problem::new(
        Graph::path(5)?,
        RobustMean {
            readings: vec![1.1, 0.9, 1.0, 40.0, 1.2],
        },
    )?;
    let setting = Setting::new(&algorithms::ADMM_GT);
    let local_rate = Analyser::new(&problem)?.rates(&setting)?.rate();
    let outcome = run(&problem, &setting, &RunOptions::default());
    let solution = outcome.solution().expect("the local rate is well below 1");
    println!(
        "optimum {:.6}, reached {:.6}, local rate {local_rate:.4}",
        problem.optimum()[0],
        solution[0]
    );
    Ok(())
}
