//! The Schur–Cohn test: do all roots of a polynomial lie strictly inside a circle?
//!
//! They do exactly when every reflection coefficient (constant over leading coefficient, as the
//! degree is lowered step by step) is below 1 in size. The integers double in length at each step,
//! so long ones are shortened, with a bound on what was cut off. An answer is given only when the
//! bounds leave no doubt.

use super::Rational;
use a2dmm_solver::internal::checkpoint;
use dashu_base::{Abs, BitTest};
use dashu_int::IBig;

/// The bits to which the integers are shortened, in one attempt after another.
const LENGTHS: [usize; 9] = [256, 512, 1024, 2048, 4096, 8192, 16_384, 32_768, 65_536];
/// The bits of a reflection coefficient that must be free of doubt.
const REFLECTION_BITS: usize = 34;

/// The reflection coefficients up to the first that is not below 1 in size.
pub struct Table {
    pub inside: bool,
    /// Each is within 2⁻³⁰ of the truth, and is clamped to [−2, 2].
    pub reflections: Vec<Rational>,
}

/// A number that lies within `error` of `centre`.
#[derive(Clone)]
struct Ball {
    centre: IBig,
    error: IBig,
}

impl Ball {
    fn times(&self, other: &Self) -> Self {
        let error = (&self.centre).abs() * &other.error
            + ((&other.centre).abs() + &other.error) * &self.error;
        Self {
            centre: &self.centre * &other.centre,
            error,
        }
    }
}

/// `coefficients` rise in degree, the last is not zero, and `radius` is positive.
/// `None` if a root is too close to the circle to tell with 65,536 bits.
pub fn table(coefficients: &[IBig], radius: &Rational) -> Option<Table> {
    let degree = coefficients.len() - 1;
    let scale = |(k, c): (usize, &IBig)| {
        c * radius.numerator().pow(k) * radius.denominator().pow(degree - k)
    };
    let scaled: Vec<Ball> = coefficients
        .iter()
        .enumerate()
        .map(|term| Ball {
            centre: scale(term),
            error: IBig::ZERO,
        })
        .collect();
    LENGTHS
        .into_iter()
        .find_map(|bits| attempt(scaled.clone(), bits))
}

/// `None` if integers of this length leave a doubt.
fn attempt(mut row: Vec<Ball>, bits: usize) -> Option<Table> {
    let mut reflections = Vec::new();
    while row.len() > 1 {
        checkpoint();
        let excess = row
            .iter()
            .map(|ball| ball.centre.bit_len())
            .max()?
            .saturating_sub(bits);
        for ball in row.iter_mut().filter(|_| excess > 0) {
            *ball = Ball {
                centre: &ball.centre >> excess,
                error: (&ball.error >> excess) + 2,
            };
        }
        let degree = row.len() - 1;
        let constant = &row[0];
        let leading = &row[degree];
        let doubt = &constant.error + &leading.error;
        let lead = (&leading.centre).abs();
        let margin = &lead - (&constant.centre).abs();
        if &doubt << REFLECTION_BITS >= lead || (margin <= doubt && margin > -&doubt) {
            return None;
        }
        let reflection = Rational::from_parts(
            (&constant.centre << REFLECTION_BITS) / &leading.centre,
            (1u64 << REFLECTION_BITS).into(),
        );
        reflections.push(reflection.clamp((-2).into(), 2.into()));
        if margin <= doubt {
            return Some(Table {
                inside: false,
                reflections,
            });
        }
        let lowered = |k: usize| {
            let kept = leading.times(&row[k]);
            let removed = constant.times(&row[degree - k]);
            Ball {
                centre: kept.centre - removed.centre,
                error: kept.error + removed.error,
            }
        };
        row = (1..=degree).map(lowered).collect();
    }
    Some(Table {
        inside: true,
        reflections,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::characteristic::{of_matrix, whole};
    use crate::exact::{Polynomial, hurwitz, ratio};

    #[test]
    fn it_separates_circles_a_hair_either_side_of_a_tenfold_root() {
        // A triangular matrix with its states shuffled: the eigenvalues are 1/7 to 1/36, and −9/10
        // ten times.
        let entry = |i: i64, j: i64| match i - j {
            0 if i < 10 => ratio(-9, 10),
            0 => ratio(1, i as u64 - 3),
            ..0 => ratio(i * j % 7 - 3, 11),
            _ => Rational::ZERO,
        };
        let polynomial = of_matrix(
            &(0..40)
                .map(|i| (0..40).map(|j| entry(i * 7 % 40, j * 7 % 40)).collect())
                .collect(),
        )
        .unwrap();
        let inside = |offset| {
            table(&polynomial, &(ratio(9, 10) + ratio(offset, 1 << 60)))
                .unwrap()
                .inside
        };
        assert!(inside(1) && !inside(-1));
    }

    #[test]
    fn it_agrees_with_the_hurwitz_test_and_puts_the_circle_outside() {
        let [sigma] = &Polynomial::variables();
        for (modulus, inside) in [
            (ratio(99, 100), true),
            (ratio(1, 1), false),
            (ratio(101, 100), false),
        ] {
            let polynomial = (sigma * sigma - sigma + modulus) * (2 * sigma + 1) * (3 * sigma - 1);
            let coefficients: Vec<Rational> = polynomial
                .coefficients(0)
                .iter()
                .map(|c| c.at(&[]))
                .collect();
            assert_eq!(
                table(&whole(&coefficients).0, &Rational::ONE)
                    .unwrap()
                    .inside,
                inside
            );
            assert_eq!(
                hurwitz::conditions(&polynomial, 0)
                    .iter()
                    .all(|c| c.at(&[]) > Rational::ZERO),
                inside
            );
        }
    }
}
