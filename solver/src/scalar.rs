//! The two kinds of number in which a step runs, and exact reading of numbers.

use crate::{Error, limits};
use dashu_int::{IBig, UBig};
use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// An exact fraction of any size.
pub type Rational = dashu_ratio::RBig;

/// `f64` or [`Rational`].
pub trait Scalar:
    Clone
    + Debug
    + PartialOrd
    + Send
    + Sync
    + 'static
    + Neg<Output = Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
    + sealed::Sealed
{
    /// Whether its arithmetic has no rounding.
    #[doc(hidden)]
    const IS_EXACT: bool;
    /// A double in this kind of number. In exact ones, one that is not finite gives 0.
    #[doc(hidden)]
    fn from_float(value: f64) -> Self;
    /// The absolute value.
    #[doc(hidden)]
    fn size(&self) -> Self {
        if *self < Self::int(0) {
            -self.clone()
        } else {
            self.clone()
        }
    }
    /// The integer `value`.
    fn int(value: i32) -> Self;
    /// The nearest value to an exact one.
    fn from_exact(value: &Rational) -> Self;
    /// The nearest double.
    fn float(&self) -> f64;
    /// The exact value. A double means its shortest decimal, and one that is not finite gives 0.
    fn exact(&self) -> Rational;
    /// `self + weight·(target − self)`.
    #[inline(always)]
    fn towards(&self, target: Self, weight: &Self) -> Self {
        (target - self) * weight + self
    }
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for f64 {}
    impl Sealed for super::Rational {}
}

impl Scalar for f64 {
    const IS_EXACT: bool = false;
    fn from_float(value: f64) -> Self {
        value
    }
    #[inline(always)]
    fn int(value: i32) -> Self {
        value.into()
    }
    fn from_exact(value: &Rational) -> Self {
        value.float()
    }
    fn float(&self) -> f64 {
        *self
    }
    fn exact(&self) -> Rational {
        shortest_decimal(*self).unwrap_or_default()
    }
}

impl Scalar for Rational {
    const IS_EXACT: bool = true;
    fn from_float(value: f64) -> Self {
        value.exact()
    }
    fn int(value: i32) -> Self {
        value.into()
    }
    fn from_exact(value: &Rational) -> Self {
        value.clone()
    }
    fn float(&self) -> f64 {
        self.to_f64().value()
    }
    fn exact(&self) -> Rational {
        self.clone()
    }
}

/// Reads a decimal, an exponent form or a fraction exactly.
///
/// ```
/// use a2dmm_solver::parse_rational;
/// assert_eq!(parse_rational("1e-1")?, parse_rational("1/10")?);
/// assert!(parse_rational("NaN").is_err());
/// # Ok::<(), a2dmm_solver::Error>(())
/// ```
pub fn parse_rational(text: &str) -> Result<Rational, Error> {
    let refuse = |cause| Error::Number {
        text: text.chars().take(40).collect(),
        cause,
    };
    if text.len() > limits::DIGITS {
        return Err(refuse("it has too many digits"));
    }
    let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
    let top = decimal(top).map_err(refuse)?;
    let bottom = decimal(bottom).map_err(refuse)?;
    if bottom.is_zero() {
        return Err(refuse("its denominator is zero"));
    }
    Ok(top / bottom)
}

fn decimal(text: &str) -> Result<Rational, &'static str> {
    const FORM: &str =
        "write a finite decimal (0.25), an exponent form (25e-2) or a fraction (1/4)";
    let text = text.trim();
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}");
    if !digits.bytes().all(|b| b.is_ascii_digit()) {
        return Err(FORM);
    }
    let digits: IBig = digits.parse().map_err(|_| FORM)?;
    let exponent: i64 = exponent.parse().map_err(|_| FORM)?;
    if exponent.unsigned_abs() > 400 {
        return Err("its exponent is beyond ±400");
    }
    let shift = exponent - fraction.len() as i64;
    let power = Rational::from(UBig::from(10u8).pow(shift.unsigned_abs() as usize));
    let size = if shift < 0 {
        digits / power
    } else {
        digits * power
    };
    Ok(if text.starts_with('-') { -size } else { size })
}

/// The shortest decimal that rounds to `value`: 0.1 gives 1/10. `None` for NaN and infinities.
pub fn shortest_decimal(value: f64) -> Option<Rational> {
    decimal(&format!("{value:e}")).ok()
}
