//! Upper bounds on roots and powers, whose exact values are irrational or too long.

use super::Rational;
use dashu_base::{BitTest, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// The bits that are kept beyond those that the answer needs.
const SPARE_BITS: usize = 128;

/// A whole number whose square is above `count`.
pub fn above_the_root(count: usize) -> Rational {
    Rational::from(UBig::from(count).sqrt() + UBig::ONE)
}

/// A sufficient test that base^exponent ≤ limit, for 0 < base < 1 and limit > 0. Each product is
/// rounded up.
pub fn power_is_at_most(base: &Rational, exponent: u64, limit: &Rational) -> bool {
    let bits = SPARE_BITS + (Rational::ONE / limit).ceil().unsigned_abs().bit_len();
    let unit = Rational::from(IBig::ONE << bits);
    let rounded_up = |value: Rational| Rational::from((value * &unit).ceil()) / &unit;
    let mut power = Rational::ONE;
    for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
        power = rounded_up(&power * &power);
        if exponent >> bit & 1 == 1 {
            power = rounded_up(power * base);
        }
    }
    power <= *limit
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::ratio;

    #[test]
    fn a_power_is_told_from_its_neighbours() {
        let base = ratio(99, 100);
        let exact = base.pow(1000);
        assert!(power_is_at_most(
            &base,
            1000,
            &(&exact * ratio(1_000_001, 1_000_000))
        ));
        assert!(!power_is_at_most(
            &base,
            1000,
            &(&exact * ratio(999_999, 1_000_000))
        ));
    }
}
