//! Real or complex entries, for the code that serves shifts on and off the real axis.

use a2dmm_solver::internal::Fusing;
use faer::traits::ComplexField;
use num_complex::Complex64;
use pulp::bytemuck::Pod;
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub};

pub(crate) trait Number:
    ComplexField<Real = f64>
    + Pod
    + From<f64>
    + Into<Complex64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + MulAssign
{
    /// The doubles in one.
    const PARTS: usize = size_of::<Self>() / size_of::<f64>();

    /// For `f64`, the real part.
    fn nearest(value: Complex64) -> Self;

    fn times(self, factor: f64) -> Self;

    fn conjugate(self) -> Self;

    /// self·factor + added.
    fn times_plus(self, fusing: Fusing, factor: Self, added: Self) -> Self;

    /// Applies a real linear map in place.
    fn change(values: &mut [Self], map: impl FnMut(&mut [f64]));

    /// Writes a real linear map's image of `values` to `out`.
    fn image(values: &[Self], out: &mut [Self], map: impl Fn(&[f64], &mut [f64]));
}

impl Number for f64 {
    fn nearest(value: Complex64) -> Self {
        value.re
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * factor
    }

    #[inline(always)]
    fn conjugate(self) -> Self {
        self
    }

    #[inline(always)]
    fn times_plus(self, fusing: Fusing, factor: Self, added: Self) -> Self {
        fusing.mul_add(self, factor, added)
    }

    fn change(values: &mut [Self], mut map: impl FnMut(&mut [f64])) {
        map(values);
    }

    #[inline(always)]
    fn image(values: &[Self], out: &mut [Self], map: impl Fn(&[f64], &mut [f64])) {
        map(values, out);
    }
}

impl Number for Complex64 {
    fn nearest(value: Complex64) -> Self {
        value
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * factor
    }

    #[inline(always)]
    fn conjugate(self) -> Self {
        self.conj()
    }

    #[inline(always)]
    fn times_plus(self, _: Fusing, factor: Self, added: Self) -> Self {
        self * factor + added
    }

    fn change(values: &mut [Self], mut map: impl FnMut(&mut [f64])) {
        let (mut re, mut im): (Vec<f64>, Vec<f64>) =
            values.iter().map(|value| (value.re, value.im)).unzip();
        map(&mut re);
        map(&mut im);
        for (value, (re, im)) in values.iter_mut().zip(re.into_iter().zip(im)) {
            *value = Self::new(re, im);
        }
    }

    fn image(values: &[Self], out: &mut [Self], map: impl Fn(&[f64], &mut [f64])) {
        out.copy_from_slice(values);
        Self::change(out, |part| {
            let before = part.to_vec();
            map(&before, part);
        });
    }
}

/// target ← target + factor·source.
#[inline(always)]
pub(crate) fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    for (entry, added) in target.iter_mut().zip(source) {
        *entry += factor * added;
    }
}
