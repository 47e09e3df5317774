//! Runs loops with the widest vectors that the processor has.

/// Only what is inlined into `work` gets those vectors, so the closure and the functions that it
/// calls need `#[inline(always)]`.
///
/// pulp takes a closure too. But without the bound `FnOnce` the compiler calls it through a shim
/// that it does not inline, and the loops silently keep the narrowest vectors.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    struct Call<F>(F);

    impl<R, F: FnOnce() -> R> pulp::WithSimd for Call<F> {
        type Output = R;

        #[inline(always)]
        fn with_simd<V: pulp::Simd>(self, _: V) -> R {
            (self.0)()
        }
    }

    pulp::Arch::new().dispatch(Call(work))
}
