//! A mixing method's rate, from one scalar problem for each eigenvalue 1 − ℓ of W.
//!
//! Let p_c and p_L be that problem's characteristic polynomials with the curvatures c and L. The rate r
//! holds if the roots of p_c lie inside |σ| = r, and on that circle Re((1 − β/σ)·conj(p_c)·p_L) > 0.

use super::boxes::all_positive;
use super::radii::on_circle;
use crate::certificate::Cut;
use crate::exact::{Interval, Matrix, Polynomial, Rational, bernstein, characteristic};
use crate::verdict::{Rejection, require};
use a2dmm_solver::internal::Table;

const MOST_STORED: usize = 8;

/// The monic characteristic polynomial at one ℓ. At ℓ = 0 the conserved sums are zero, and are left out.
fn at_mode(
    table: &Table<Rational>,
    ell: &Rational,
    curvature: &Rational,
    constant: bool,
) -> Result<Vec<Rational>, Rejection> {
    let (rows, stored) = (table.step.in_mode(&(Rational::ONE - ell)), table.step.inputs);
    let free: Vec<usize> = (0..stored).filter(|slot| !constant || !table.conserved.contains(slot)).collect();
    let entry = |i: usize, j: usize| &rows[i][j] + &rows[i][stored] * curvature * &rows[stored][j];
    let matrix: Matrix = free.iter().map(|&i| free.iter().map(|&j| entry(i, j)).collect()).collect();
    let whole = characteristic::of_matrix(&matrix)?;
    Ok(whole.iter().map(|c| Rational::from(c.clone()) / Rational::from(whole[free.len()].clone())).collect())
}

/// Its coefficients as polynomials in ℓ. Each average adds at most one to their degree, so they can be interpolated.
fn in_every_mode(table: &Table<Rational>, curvature: &Rational) -> Result<Vec<Polynomial>, Rejection> {
    let ([ell], points) = (&Polynomial::variables(), 0..=table.step.averages().count() as i32);
    let mut coefficients = vec![Polynomial::default(); table.step.inputs + 1];
    for k in points.clone() {
        let basis = points
            .clone()
            .filter(|&j| j != k)
            .fold(Polynomial::from(1), |basis, j| basis * (ell - j) * (Rational::ONE / Rational::from(k - j)));
        coefficients
            .iter_mut()
            .zip(at_mode(table, &k.into(), curvature, false)?)
            .for_each(|(sum, value)| *sum = &*sum + &basis * value);
    }
    Ok(coefficients)
}

/// Re((1 − β/σ)·conj(flat)·steep) at σ = r·e^(iθ), in the variable cos θ.
fn real_part(flat: &[Polynomial], steep: &[Polynomial], rate: &Rational, multiplier: &Rational) -> Polynomial {
    let [_, cosine] = &Polynomial::variables();
    let mut chebyshev = vec![Polynomial::from(1), cosine.clone()];
    (0..flat.len()).for_each(|k| chebyshev.push(2 * cosine * &chebyshev[k + 1] - &chebyshev[k]));
    let pairs = (0..flat.len()).flat_map(|j| (0..steep.len()).map(move |k| (j, k)));
    pairs.fold(Polynomial::default(), |sum, (j, k)| {
        let angle = &chebyshev[k.abs_diff(j)] - &chebyshev[k.abs_diff(j + 1)] * (multiplier / rate);
        sum + &flat[j] * &steep[k] * angle * (0..j + k).fold(Rational::ONE, |power, _| power * rate)
    })
}

/// What must be positive, in ℓ and cos θ: for the other eigenvectors, and for the constant one.
pub fn conditions(
    table: &Table<Rational>,
    curvature: &Interval,
    rate: &Rational,
    multiplier: &Rational,
) -> Result<[Polynomial; 2], Rejection> {
    require(
        table.step.inputs <= MOST_STORED,
        format!("the method is past the checker's limit of {MOST_STORED} stored values"),
    )?;
    let (c, l) = (&curvature.low.0, &curvature.high.0);
    let constant = |h| {
        Ok::<Vec<Polynomial>, Rejection>(
            at_mode(table, &Rational::ZERO, h, true)?.into_iter().map(Into::into).collect(),
        )
    };
    Ok([
        real_part(&in_every_mode(table, c)?, &in_every_mode(table, l)?, rate, multiplier),
        real_part(&constant(c)?, &constant(l)?, rate, multiplier),
    ])
}

pub fn check(
    table: &Table<Rational>,
    spectrum: &Interval,
    curvature: &Interval,
    rate: &Rational,
    multiplier: &Rational,
    subdivisions: [&[Cut]; 2],
) -> Result<(), Rejection> {
    let ranges = [spectrum.clone(), Interval::new(0, 0)];
    for ((condition, range), subdivision) in
        conditions(table, curvature, rate, multiplier)?.into_iter().zip(ranges).zip(subdivisions)
    {
        // p_c has no root on the circle for any ℓ of the range, so its roots are inside for all if they are for one.
        let flat = characteristic::whole(&at_mode(table, &range.low.0, &curvature.low.0, range.low.0.is_zero())?).0;
        require(on_circle(&flat, rate)?.inside, format!("a quadratic problem in the class is slower than {rate}"))?;
        all_positive(&[condition], bernstein::sides(&[range, Interval::new(-1, 1)], true), subdivision)?;
    }
    Ok(())
}
