//! A mixing method's rate, from one scalar problem for each eigenvalue 1 − ℓ of W.
//!
//! Let p_c and p_L be that problem's characteristic polynomials with the curvatures c and L. The
//! rate r holds if the roots of p_c lie inside |σ| = r, and on that circle Re((1 −
//! β/σ)·conj(p_c)·p_L) > 0.

use super::boxes::all_positive;
use super::radii::on_circle;
use crate::certificate::Cut;
use crate::exact::{Interval, Matrix, Polynomial, Rational, bernstein, characteristic};
use crate::verdict::{Rejection, require};
use a2dmm_solver::internal::Program;

const MOST_STORED: usize = 8;

/// The eigenvector of W that a scalar problem belongs to.
#[derive(Clone, Copy)]
enum Mode<'a> {
    /// There ℓ = 0, and the conserved sums are zero and are left out.
    Constant,
    /// With its ℓ.
    Other(&'a Rational),
}

/// The monic characteristic polynomial, rising in degree.
fn polynomial(
    program: &Program<Rational>,
    mode: Mode,
    curvature: &Rational,
) -> Result<Vec<Rational>, Rejection> {
    let stored = program.stored();
    let (w, left_out) = match mode {
        Mode::Constant => (Rational::ONE, &program.conserved[..]),
        Mode::Other(ell) => (Rational::ONE - ell, &[][..]),
    };
    // The last row is the gradient's point, and the last column the gradient.
    let rows = program.step.in_mode(&w);
    let entry = |i: usize, j: usize| &rows[i][j] + &rows[i][stored] * curvature * &rows[stored][j];
    let free: Vec<usize> = (0..stored)
        .filter(|slot| !left_out.contains(slot))
        .collect();
    let matrix: Matrix = free
        .iter()
        .map(|&i| free.iter().map(|&j| entry(i, j)).collect())
        .collect();
    let whole = characteristic::of_matrix(&matrix)?;
    let lead = Rational::from(whole[free.len()].clone());
    Ok(whole
        .into_iter()
        .map(|coefficient| Rational::from(coefficient) / &lead)
        .collect())
}

/// Its coefficients as polynomials in ℓ. Each average adds at most one to their degree, so they can
/// be interpolated.
fn in_every_mode(
    program: &Program<Rational>,
    curvature: &Rational,
) -> Result<Vec<Polynomial>, Rejection> {
    let [ell] = &Polynomial::variables();
    let points = 0..=program.step.averages().count() as i32;
    let mut coefficients = vec![Polynomial::default(); program.stored() + 1];
    for point in points.clone() {
        // Lagrange's polynomial, which is 1 at this point and 0 at the others.
        let mut basis = Polynomial::from(1);
        for other in points.clone().filter(|&other| other != point) {
            basis = basis * (ell - other) * (Rational::ONE / Rational::from(point - other));
        }
        for (sum, value) in
            coefficients
                .iter_mut()
                .zip(polynomial(program, Mode::Other(&point.into()), curvature)?)
        {
            *sum = &*sum + &basis * value;
        }
    }
    Ok(coefficients)
}

fn in_the_constant_mode(
    program: &Program<Rational>,
    curvature: &Rational,
) -> Result<Vec<Polynomial>, Rejection> {
    Ok(polynomial(program, Mode::Constant, curvature)?
        .into_iter()
        .map(Into::into)
        .collect())
}

/// cos kθ in the variable cos θ, for k up to `most`: Chebyshev's polynomials.
fn cosines(most: usize) -> Vec<Polynomial> {
    let [_, cosine] = &Polynomial::variables();
    let mut cosines = vec![Polynomial::from(1), cosine.clone()];
    for k in 2..=most {
        cosines.push(2 * cosine * &cosines[k - 1] - &cosines[k - 2]);
    }
    cosines
}

/// Re((1 − β/σ)·conj(flat)·steep) at σ = r·e^(iθ), in the variable cos θ.
fn real_part(
    flat: &[Polynomial],
    steep: &[Polynomial],
    rate: &Rational,
    multiplier: &Rational,
) -> Polynomial {
    let cosines = cosines(flat.len());
    let mut sum = Polynomial::default();
    for (j, left) in flat.iter().enumerate() {
        for (k, right) in steep.iter().enumerate() {
            let angle = &cosines[k.abs_diff(j)] - &cosines[k.abs_diff(j + 1)] * (multiplier / rate);
            let power = (0..j + k).fold(Rational::ONE, |power, _| power * rate);
            sum = sum + left * right * angle * power;
        }
    }
    sum
}

/// What must be positive, in ℓ and cos θ: for the other eigenvectors, and for the constant one.
pub fn conditions(
    program: &Program<Rational>,
    curvature: &Interval,
    rate: &Rational,
    multiplier: &Rational,
) -> Result<[Polynomial; 2], Rejection> {
    require(
        program.stored() <= MOST_STORED,
        format!("the method is past the checker's limit of {MOST_STORED} stored values"),
    )?;
    let c = &curvature.low.0;
    let l = &curvature.high.0;
    Ok([
        real_part(
            &in_every_mode(program, c)?,
            &in_every_mode(program, l)?,
            rate,
            multiplier,
        ),
        real_part(
            &in_the_constant_mode(program, c)?,
            &in_the_constant_mode(program, l)?,
            rate,
            multiplier,
        ),
    ])
}

/// `spectrum` holds the ℓ of the other eigenvectors, and is positive.
pub fn check(
    program: &Program<Rational>,
    spectrum: &Interval,
    curvature: &Interval,
    rate: &Rational,
    multiplier: &Rational,
    [others, constant]: [&[Cut]; 2],
) -> Result<(), Rejection> {
    let holds = |condition: Polynomial, range: Interval, first: Mode, subdivision: &[Cut]| {
        // p_c has no root on the circle for any ℓ of the range, so its roots are inside for all if
        // they are for one.
        let flat = characteristic::whole(&polynomial(program, first, &curvature.low.0)?).0;
        require(
            on_circle(&flat, rate)?.inside,
            format!("a quadratic problem in the class is slower than {rate}"),
        )?;
        all_positive(
            &[condition],
            bernstein::sides(&[range, Interval::new(-1, 1)], true),
            subdivision,
        )
    };
    let [for_others, for_constant] = conditions(program, curvature, rate, multiplier)?;
    holds(
        for_others,
        spectrum.clone(),
        Mode::Other(&spectrum.low.0),
        others,
    )?;
    holds(for_constant, Interval::new(0, 0), Mode::Constant, constant)
}
