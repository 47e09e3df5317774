//! A mixing method's rate on every sequence of balanced graphs with ‖W − 11ᵀ/N‖ ≤ σ.
//!
//! Let u be the gradient at y, z the messages, v = (I − W)z, and S = −2(u − cy)(u − Ly). With P, P′ and R positive definite,
//!
//! ```text
//! r²·ξᵀPξ − ξ⁺ᵀPξ⁺ − S > 0                                       where v = 0 and the conserved sums are zero
//! r²·ξᵀP′ξ − ξ⁺ᵀP′ξ⁺ − S − σ²·zᵀRz + (z − v)ᵀR(z − v) > 0        everywhere but at zero.
//! ```

use crate::certificate::Triangle;
use crate::exact::definite::is_positive_definite;
use crate::exact::{Interval, Matrix, Rational, ratio};
use crate::given;
use crate::verdict::{Checked, Rejection, require};
use crate::wording;
use a2dmm_solver::Setting;
use a2dmm_solver::internal::{Links, Row, Table};

/// A linear form over the free stored values, u and v.
type Form = Vec<Rational>;

/// Adds scale·aᵀMa, for a list of forms a.
fn add(sum: &mut Matrix, scale: &Rational, forms: &[Form], matrix: &Matrix) {
    for ((a, b), entry) in forms.iter().flat_map(|a| forms.iter().map(move |b| (a, b))).zip(matrix.iter().flatten()) {
        let weight = scale * entry;
        sum.iter_mut()
            .zip(a)
            .for_each(|(row, a)| row.iter_mut().zip(b).for_each(|(entry, b)| *entry += &weight * a * b));
    }
}

/// The first inequality if there is no R, and else the second.
fn holds(
    table: &Table<Rational>,
    sigma: &Rational,
    curvature: &Interval,
    rate: &Rational,
    p: &Triangle,
    r: Option<&Triangle>,
) -> Result<(), Rejection> {
    let step = &table.step;
    let free: Vec<usize> = (0..step.inputs).filter(|slot| r.is_some() || !table.conserved.contains(slot)).collect();
    let rounds: Vec<usize> = step.averages().map(|(_, average)| average.round).filter(|_| r.is_some()).collect();
    let (p, r) = (given::symmetric(p, free.len())?, given::symmetric(r.unwrap_or(&Vec::new()), rounds.len())?);
    // W may differ between the rounds of a step.
    require(
        r.iter().zip(&rounds).all(|(row, a)| row.iter().zip(&rounds).all(|(entry, b)| a == b || entry.is_zero())),
        "R links two rounds",
    )?;
    let width = free.len() + 1 + rounds.len();
    let unit = |k: usize| (0..width).map(|j| Rational::from(u8::from(j == k))).collect::<Form>();
    let combine = |row: &Row<Rational>, all: &[Form]| {
        (0..width).map(|j| row.iter().fold(Rational::ZERO, |sum, (k, c)| sum + c * &all[*k][j])).collect::<Form>()
    };
    let mut registers: Vec<Form> =
        (0..step.inputs).map(|slot| unit(free.iter().position(|&k| k == slot).unwrap_or(width))).collect();
    let (mut sector, mut sent, mut mixed) = (Vec::new(), Vec::new(), Vec::new());
    for operation in &step.operations {
        let argument = combine(&operation.argument, &registers);
        if operation.averages {
            // Without R there is no such variable as v, so this takes nothing away.
            registers.push(argument.iter().zip(unit(free.len() + 1 + sent.len())).map(|(z, v)| z - v).collect());
            mixed.extend(registers.last().cloned());
            sent.push(argument);
        } else {
            registers.push(unit(free.len()));
            sector = vec![argument, unit(free.len())];
        }
    }
    let (c, l, mut slack) = (&curvature.low.0, &curvature.high.0, vec![vec![Rational::ZERO; width]; width]);
    add(&mut slack, &(rate * rate), &(0..free.len()).map(unit).collect::<Vec<_>>(), &p);
    add(
        &mut slack,
        &Rational::NEG_ONE,
        &free.iter().map(|&slot| combine(&step.outputs[slot], &registers)).collect::<Vec<_>>(),
        &p,
    );
    add(&mut slack, &Rational::ONE, &sector, &vec![vec![c * l * ratio(2, 1), -(c + l)], vec![-(c + l), ratio(2, 1)]]);
    add(&mut slack, &-(sigma * sigma), &sent, &r);
    add(&mut slack, &Rational::ONE, &mixed, &r);
    require(is_positive_definite(&p) && is_positive_definite(&r), "P or R is not positive definite")?;
    require(is_positive_definite(&slack), "a matrix inequality does not hold")
}

pub fn guarantee(
    setting: &Setting<Rational>,
    sigma: &Rational,
    curvature: &Interval,
    rate: &Rational,
    [constant, others, messages]: [&Triangle; 3],
) -> Result<Checked, Rejection> {
    given::curvature(curvature)?;
    given::rate(rate, &Rational::ZERO)?;
    require(Rational::ZERO <= *sigma && *sigma < Rational::ONE, "σ must lie in [0, 1)")?;
    let table = given::exact_method(setting, None, Links::Changing)?;
    holds(table, sigma, curvature, rate, constant, None)?;
    holds(table, sigma, curvature, rate, others, Some(messages))?;
    let statement = format!(
        "‖xᵗ − 1x*‖ ≤ C·({rate})ᵗ for {}, {}, on any number of nodes, for all {}-strongly convex, {}-smooth costs in any \
         dimension, if every node is awake, each round has a W whose rows and columns sum to 1 with ‖W − 11ᵀ/N‖ ≤ {sigma}, and {}{}",
        wording::method(setting, &[]),
        wording::start(setting),
        curvature.low,
        curvature.high,
        wording::rounds(setting),
        wording::unseen(setting)
    );
    Ok(Checked::new(statement, &["What x sees", "Where a method rests", "Changing graphs"]))
}
