//! The values of a polynomial on a disc of the complex plane, enclosed in whole numbers.

use dashu_base::{SquareRoot, UnsignedAbs};
use dashu_int::IBig;

/// A disc's centre and radius are whole multiples of 2^−`BITS`.
pub const BITS: usize = 64;

/// The real and the imaginary part.
type Complex = [IBig; 2];

pub struct Disc {
    pub centre: Complex,
    pub radius: IBig,
}

fn dot(a: &Complex, b: &Complex) -> IBig {
    &a[0] * &b[0] + &a[1] * &b[1]
}

/// A whole number above the modulus.
fn size(z: &Complex) -> IBig {
    IBig::from(dot(z, z).unsigned_abs().sqrt()) + 1
}

/// A polynomial's values on a disc. For the degree n, all are 2^(n·BITS) times too large.
pub struct Ball {
    /// The value at the centre,
    centre: Complex,
    /// and the most that any other differs from it.
    spread: IBig,
}

impl Ball {
    /// By Taylor's formula at the centre, whose coefficients come from repeated division.
    pub fn of(polynomial: &[IBig], disc: &Disc) -> Self {
        let degree = polynomial.len() - 1;
        let scaled = |(power, coefficient): (usize, &IBig)| {
            [coefficient << ((degree - power) * BITS), IBig::ZERO]
        };
        let mut taylor: Vec<Complex> = polynomial.iter().enumerate().map(scaled).collect();
        let [x, y] = &disc.centre;
        for done in 0..degree {
            for k in (done..degree).rev() {
                let [re, im] = &taylor[k + 1];
                taylor[k] = [
                    &taylor[k][0] + re * x - im * y,
                    &taylor[k][1] + re * y + im * x,
                ];
            }
        }
        let spread = taylor[1..]
            .iter()
            .rev()
            .fold(IBig::ZERO, |sum, term| (sum + size(term)) * &disc.radius);
        Self {
            centre: taylor.swap_remove(0),
            spread,
        }
    }

    /// A bound on the modulus of its values.
    pub fn reach(&self) -> IBig {
        size(&self.centre) + &self.spread
    }
}

/// Whether a line has zero on one side, and all the balls further than `reach` from zero on the
/// other.
pub fn is_beyond(balls: &[Ball], reach: &IBig) -> bool {
    let separates = |normal: &Complex| {
        let length = size(normal);
        balls
            .iter()
            .all(|ball| dot(normal, &ball.centre) > &length * (&ball.spread + reach))
    };
    // The nearest point of their hull is a corner, or lies on a side.
    let across = |a: &Complex, b: &Complex| [&b[1] - &a[1], &a[0] - &b[0]];
    balls.iter().any(|corner| separates(&corner.centre))
        || balls.iter().any(|a| {
            balls
                .iter()
                .any(|b| separates(&across(&a.centre, &b.centre)))
        })
}
