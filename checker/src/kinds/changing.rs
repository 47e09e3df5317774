//! A mixing method's rate on every sequence of balanced graphs with ‖W − 11ᵀ/N‖ ≤ σ.
//!
//! Let u be the gradient at y, z the messages, v = (I − W)z, and S = −2(u − cy)(u − Ly). With P, P′
//! and R positive definite,
//!
//! ```text
//! r²·ξᵀPξ − ξ⁺ᵀPξ⁺ − S > 0                                       where v = 0 and the conserved sums are zero
//! r²·ξᵀP′ξ − ξ⁺ᵀP′ξ⁺ − S − σ²·zᵀRz + (z − v)ᵀR(z − v) > 0        everywhere but at zero.
//! ```

use crate::certificate::Triangle;
use crate::exact::definite::is_positive_definite;
use crate::exact::{Interval, Matrix, Rational, ratio};
use crate::verdict::{Checked, Rejection, require};
use crate::{given, wording};
use a2dmm_solver::Setting;
use a2dmm_solver::internal::{Linear, Links, Program, Row};

/// A linear form over the free stored values, u and v.
type Form = Row<Rational>;

fn variable(number: usize) -> Form {
    vec![(number, Rational::ONE)]
}

/// Adds scale·aᵀMa, for a list of forms a.
fn add(sum: &mut Matrix, scale: &Rational, forms: &[Form], matrix: &Matrix) {
    for (left, row) in forms.iter().zip(matrix) {
        for (right, entry) in forms.iter().zip(row) {
            for (i, a) in left {
                for (j, b) in right {
                    sum[*i][*j] += scale * entry * a * b;
                }
            }
        }
    }
}

/// Each vector over the nodes is split in two.
#[derive(Clone, Copy, PartialEq)]
enum Share {
    Mean,
    Rest,
}

/// One share of a step, as forms.
#[derive(Default)]
struct Step {
    variables: usize,
    states: Vec<Form>,
    next: Vec<Form>,
    /// y and u.
    point_and_gradient: Vec<Form>,
    /// z, z − v, and the round of each.
    sent: Vec<Form>,
    mixed: Vec<Form>,
    rounds: Vec<usize>,
}

impl Step {
    fn of(program: &Program<Rational>, share: Share) -> Self {
        let is_free = |slot: &usize| share == Share::Rest || !program.conserved.contains(slot);
        let free: Vec<usize> = (0..program.stored()).filter(is_free).collect();
        let mut stored = vec![Form::new(); program.stored()];
        for (number, &slot) in free.iter().enumerate() {
            stored[slot] = variable(number);
        }
        let u = variable(free.len());
        let mut step = Self {
            variables: free.len() + 1,
            states: (0..free.len()).map(variable).collect(),
            ..Self::default()
        };
        let outputs = program.step.evaluate(stored, |operation, argument| {
            if operation.operator.is_gradient() {
                step.point_and_gradient = vec![argument, u.clone()];
                return u.clone();
            } else if share == Share::Mean {
                return argument;
            }
            let mut mixed = argument.clone();
            mixed.add(&Rational::NEG_ONE, &variable(step.variables));
            step.variables += 1;
            step.sent.push(argument);
            step.mixed.push(mixed.clone());
            step.rounds.push(operation.round);
            mixed
        });
        Self {
            next: free.iter().map(|&slot| outputs[slot].clone()).collect(),
            ..step
        }
    }

    /// W may differ between the rounds of a step.
    fn keeps_rounds_apart(&self, r: &Matrix) -> bool {
        let mut rows = r.iter().zip(&self.rounds);
        rows.all(|(row, own)| {
            row.iter()
                .zip(&self.rounds)
                .all(|(entry, other)| own == other || entry.is_zero())
        })
    }
}

/// What both inequalities share.
struct Claim<'a> {
    sigma: &'a Rational,
    curvature: &'a Interval,
    rate: &'a Rational,
}

impl Claim<'_> {
    /// −S, as a form in (y, u).
    fn sector(&self) -> Matrix {
        let c = &self.curvature.low.0;
        let l = &self.curvature.high.0;
        vec![
            vec![c * l * ratio(2, 1), -(c + l)],
            vec![-(c + l), ratio(2, 1)],
        ]
    }

    /// The mean sends nothing, so its R is empty.
    fn holds(&self, step: &Step, p: &Triangle, r: &Triangle) -> Result<(), Rejection> {
        let p = given::symmetric(p, step.states.len())?;
        let r = given::symmetric(r, step.sent.len())?;
        require(step.keeps_rounds_apart(&r), "R links two rounds")?;
        let mut slack = vec![vec![Rational::ZERO; step.variables]; step.variables];
        add(&mut slack, &(self.rate * self.rate), &step.states, &p);
        add(&mut slack, &Rational::NEG_ONE, &step.next, &p);
        add(
            &mut slack,
            &Rational::ONE,
            &step.point_and_gradient,
            &self.sector(),
        );
        add(&mut slack, &-(self.sigma * self.sigma), &step.sent, &r);
        add(&mut slack, &Rational::ONE, &step.mixed, &r);
        require(
            is_positive_definite(&p) && is_positive_definite(&r),
            "P or R is not positive definite",
        )?;
        require(
            is_positive_definite(&slack),
            "a matrix inequality does not hold",
        )
    }
}

pub fn guarantee(
    setting: &Setting<Rational>,
    sigma: &Rational,
    curvature: &Interval,
    rate: &Rational,
    [constant, others, messages]: [&Triangle; 3],
) -> Result<Checked, Rejection> {
    given::curvature(curvature)?;
    given::rate(rate)?;
    require(
        Rational::ZERO <= *sigma && *sigma < Rational::ONE,
        "σ must lie in [0, 1)",
    )?;
    let program = given::mixing_method(setting, None, Links::Changing)?;
    let claim = Claim {
        sigma,
        curvature,
        rate,
    };
    claim.holds(&Step::of(program, Share::Mean), constant, &Triangle::new())?;
    claim.holds(&Step::of(program, Share::Rest), others, messages)?;
    let statement = format!(
        "‖xᵗ − 1x*‖ ≤ C·({rate})ᵗ for {}, {}, on any number of nodes, for all {}-strongly \
         convex, {}-smooth costs in any dimension, if every node is awake, each round has a W \
         whose rows and columns sum to 1 with ‖W − 11ᵀ/N‖ ≤ {sigma}, and {}{}",
        wording::method(setting, &[]),
        wording::start(setting),
        curvature.low,
        curvature.high,
        wording::rounds(setting),
        wording::unseen(setting)
    );
    Ok(Checked::new(
        statement,
        &["What x sees", "Where a method rests", "Changing graphs"],
    ))
}
