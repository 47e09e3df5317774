//! Runs loops with the widest vectors that the processor has, up to AVX2.

/// Only what is inlined into `work` gets those vectors, so the closure and the functions that it
/// calls need `#[inline(always)]`.
///
/// pulp takes a closure too. But without the bound `FnOnce` the compiler calls it through a shim
/// that it does not inline, and the loops silently keep the narrowest vectors.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    fused(
        #[inline(always)]
        |_| work(),
    )
}

/// The same for work whose last digits may differ between processors.
#[inline(always)]
pub fn fused<R>(work: impl FnOnce(Fusing) -> R) -> R {
    struct Call<F>(F);

    impl<R, F: FnOnce(Fusing) -> R> pulp::WithSimd for Call<F> {
        type Output = R;

        #[inline(always)]
        fn with_simd<V: pulp::Simd>(self, _: V) -> R {
            (self.0)(Fusing(V::F64_LANES > 1))
        }
    }

    pulp::Arch::new().dispatch(Call(work))
}

/// Whether the processor multiplies and adds in one instruction. Once everything is inlined, that
/// is a constant.
#[derive(Clone, Copy)]
pub struct Fusing(bool);

impl Fusing {
    /// a·b + c.
    #[inline(always)]
    pub fn mul_add(self, a: f64, b: f64, c: f64) -> f64 {
        if self.0 { a.mul_add(b, c) } else { a * b + c }
    }
}
