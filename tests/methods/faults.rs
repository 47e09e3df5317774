//! The mean-square rate and the noise floor, against the running solver.

use a2dmm_analysis::Analyser;
use a2dmm_analysis::internal::{Floor, Loss, Lossy};
use a2dmm_solver::algorithms::{A2DMM_GT, ADMM_GT, ALL};
use a2dmm_solver::{Faults, Graph, Network, Quadratic, Setting, Simulation};

const LOSS: Loss = Loss {
    drop: 0.25,
    activation: 0.8,
};

/// One bit for each of three nodes, and then one for each arc.
struct Pattern(u32);

impl Network<f64> for Pattern {
    fn awake(&self, _: u64, node: usize) -> bool {
        self.0 >> node & 1 == 1
    }

    fn delivers(&self, _: u64, arc: usize) -> bool {
        self.0 >> (3 + arc) & 1 == 1
    }
}

fn costs() -> Quadratic {
    Quadratic::homogeneous(1, vec![1.0, 2.0, 3.5]).unwrap()
}

/// The root of the radius of Σ p(ω)·A(ω) ⊗ A(ω), with each A(ω) read off the solver.
fn over_every_pattern(graph: &Graph, setting: &Setting) -> f64 {
    let costs = costs();
    let mut solver = Simulation::new(graph, &costs, setting.method());
    let size = solver.state().len();
    let bits = 3 + 2 * graph.edge_count();
    let mut square = faer::Mat::<f64>::zeros(size * size, size * size);
    for pattern in 0..1u32 << bits {
        let chance = |bit: usize| {
            let good = if bit < 3 {
                LOSS.activation
            } else {
                1.0 - LOSS.drop
            };
            if pattern >> bit & 1 == 1 {
                good
            } else {
                1.0 - good
            }
        };
        let chance = (0..bits).map(chance).product::<f64>();
        let mut entries = Vec::new();
        for column in 0..size {
            solver.set_state(
                &(0..size)
                    .map(|k| f64::from(k == column))
                    .collect::<Vec<_>>(),
            );
            solver.step_on(&Pattern(pattern));
            let image = solver.state().into_iter().enumerate();
            entries.extend(
                image
                    .filter(|(_, value)| *value != 0.0)
                    .map(|(row, value)| (row, column, value)),
            );
        }
        for (i, j, a) in &entries {
            for (k, l, b) in entries.iter() {
                square[(i * size + k, j * size + l)] += chance * a * b;
            }
        }
    }
    square
        .eigenvalues()
        .unwrap()
        .iter()
        .map(|value| value.norm())
        .fold(0.0, f64::max)
        .sqrt()
}

#[test]
fn the_rate_is_that_of_the_sum_over_every_pattern_of_faults() {
    let path = Graph::path(3).unwrap();
    let triangle = Graph::ring(3).unwrap();
    let bold = [
        ("gamma", 0.01),
        ("rho", 4.0),
        ("alpha", 0.75),
        ("epsilon", 0.9),
        ("lambda", 1.75),
        ("mu", 1.25),
    ];
    // The sum keeps the states that no step moves, so where there are any the setting is an
    // unstable one.
    let mut cases = vec![
        (&path, Setting::new(&A2DMM_GT)),
        (&path, Setting::new(&ADMM_GT)),
        (&triangle, Setting::new(&A2DMM_GT).with_all(bold).unwrap()),
    ];
    cases
        .extend(ALL.iter().filter_map(|algorithm| {
            Some((&path, Setting::new(algorithm).with("step", 0.9).ok()?))
        }));
    assert_eq!(cases.len(), 8);
    for (graph, setting) in cases {
        let analyser = Analyser::of_quadratic(graph, costs()).unwrap();
        let found = Lossy::new(&analyser, LOSS, &())
            .mean_square(&setting)
            .unwrap();
        let ours = found.rate.max(found.tracker.unwrap_or(0.0));
        let summed = over_every_pattern(graph, &setting);
        assert!(
            (ours - summed).abs() < 1e-5,
            "{ours} against {summed} for {setting:?}"
        );
    }
}

/// The mean of ‖x‖² at each step, over runs from x = 1.
fn mean_squares(
    graph: &Graph,
    setting: &Setting,
    runs: u64,
    steps: usize,
    faults: fn(u64) -> Faults,
) -> Vec<f64> {
    let costs = costs();
    let mut means = vec![0.0; steps];
    for seed in 0..runs {
        let mut solver = Simulation::new(graph, &costs, setting.method());
        solver.set_state(
            &(0..solver.state().len())
                .map(|k| f64::from(k < 3))
                .collect::<Vec<_>>(),
        );
        for mean in &mut means {
            solver.step_on(&faults(seed));
            *mean += solver.estimates().iter().map(|x| x * x).sum::<f64>() / runs as f64;
        }
    }
    means
}

#[test]
fn the_mean_of_many_runs_falls_at_the_rate() {
    let graph = Graph::ring(3).unwrap();
    let setting = Setting::new(&A2DMM_GT).with("gamma", 0.03).unwrap();
    let analyser = Analyser::of_quadratic(&graph, costs()).unwrap();
    let rate = Lossy::new(&analyser, LOSS, &())
        .mean_square(&setting)
        .unwrap()
        .rate;
    let means = mean_squares(&graph, &setting, 2000, 301, |seed| {
        LOSS.faults(seed).unwrap()
    });
    let observed = (means[300] / means[200]).powf(0.005);
    assert!((observed - rate).abs() < 1e-3, "{observed} against {rate}");
    assert!((analyser.rates(&setting).unwrap().rate() - rate).abs() > 5e-3);
}

#[test]
fn long_runs_end_on_the_predicted_floor() {
    let graph = Graph::ring(3).unwrap();
    let setting = Setting::new(&A2DMM_GT);
    let analyser = Analyser::of_quadratic(&graph, costs()).unwrap();
    let lossy = Lossy::new(&analyser, LOSS, &());
    let Ok(Floor::Computed(floor)) = lossy.floor(&setting, [0.2, 0.1], 1) else {
        panic!("no floor")
    };
    let noisy = |seed| {
        LOSS.faults(seed)
            .unwrap()
            .with_gradient_noise(0.2)
            .unwrap()
            .with_noise(0.1)
            .unwrap()
    };
    let means = mean_squares(&graph, &setting, 4, 50_000, noisy);
    let observed = (means[1000..].iter().sum::<f64>() / 49_000.0).sqrt();
    assert!(
        (observed / floor - 1.0).abs() < 0.03,
        "{observed} against {floor}"
    );
    assert_eq!(
        lossy
            .floor(&Setting::new(crate::two_rounds()), [0.0, 0.1], 1)
            .unwrap(),
        Floor::Drifts
    );
}
