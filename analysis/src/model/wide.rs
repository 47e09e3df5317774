//! Several numbers that are computed side by side.

use a2dmm_solver::internal::Fusing;
use std::array::from_fn;
use std::ops::{Add, AddAssign, Index, IndexMut, Mul, Sub, SubAssign};

pub(crate) const LANES: usize = 8;

/// A number for each lane. It is aligned, since a load across two cache lines counts twice.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Wide([f64; LANES]);

impl Wide {
    /// Adding to −0 changes nothing, so the compiler drops a sum's first addition.
    pub const EMPTY_SUM: Self = Self([-0.0; LANES]);

    pub fn all(value: f64) -> Self {
        Self([value; LANES])
    }

    /// self·factor + added.
    #[inline(always)]
    pub fn mul_add(self, fusing: Fusing, factor: Self, added: Self) -> Self {
        Self(from_fn(|k| {
            fusing.mul_add(self.0[k], factor.0[k], added.0[k])
        }))
    }
}

impl Index<usize> for Wide {
    type Output = f64;

    fn index(&self, lane: usize) -> &f64 {
        &self.0[lane]
    }
}

impl IndexMut<usize> for Wide {
    fn index_mut(&mut self, lane: usize) -> &mut f64 {
        &mut self.0[lane]
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(from_fn(|k| self.0[k] + other.0[k]))
    }
}

impl Sub for Wide {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(from_fn(|k| self.0[k] - other.0[k]))
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(from_fn(|k| self.0[k] * other.0[k]))
    }
}

impl Mul<f64> for Wide {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self(from_fn(|k| self.0[k] * factor))
    }
}

impl AddAssign for Wide {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Wide {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}
