//! Seeded proptest searches over fractions, which shrink towards small denominators.

use crate::exact::{Interval, Rational};
use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngAlgorithm, TestCaseError, TestError, TestRng, TestRunner};
use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// One of the `count` simplest fractions strictly inside `range`.
pub fn simple(range: &Interval, count: usize) -> impl Strategy<Value = Rational> + use<> {
    let gap = |low: &Rational, high: &Rational| {
        let middle = Rational::simplest_in(low.clone(), high.clone());
        let size =
            middle.numerator() * middle.numerator() + middle.denominator() * middle.denominator();
        Reverse((size, middle, low.clone(), high.clone()))
    };
    let mut gaps = BinaryHeap::from([gap(&range.low.0, &range.high.0)]);
    let mut pool = Vec::new();
    while let Some(Reverse((_, middle, low, high))) = gaps.pop().filter(|_| pool.len() < count) {
        gaps.extend([gap(&low, &middle), gap(&middle, &high)]);
        pool.push(middle);
    }
    proptest::sample::select(pool)
}

/// What a search found, if anything, and how many cases it drew before shrinking.
pub struct Searched<T> {
    pub found: Option<T>,
    pub cases: u32,
}

/// Looks for a value that `fails`, among few simple fractions first and then among more.
/// `strategy` is given the number of fractions to use for each parameter.
pub fn search<S: Strategy>(
    seed: u64,
    cases: u32,
    strategy: impl Fn(usize) -> S,
    fails: impl Fn(&S::Value) -> bool,
) -> Searched<S::Value> {
    let drawn = Cell::new(0);
    let shrinking = Cell::new(false);
    let few = (cases / 8).min(100);
    let some = cases / 4;
    for (pool, cases) in [(3, few), (12, some), (2000, cases - few - some)] {
        let config = Config {
            cases,
            failure_persistence: None,
            max_shrink_iters: 4096,
            max_shrink_time: 0,
            verbose: 0,
            ..Config::default()
        };
        let rng = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
        let outcome = TestRunner::new_with_rng(config, rng).run(&strategy(pool), |value| {
            drawn.set(drawn.get() + u32::from(!shrinking.get()));
            let failed = fails(&value);
            shrinking.set(shrinking.get() || failed);
            if failed {
                Err(TestCaseError::fail("counterexample"))
            } else {
                Ok(())
            }
        });
        // proptest also reports a panic as a failure, which is no counterexample.
        if let Err(TestError::Fail(_, value)) = outcome {
            return Searched {
                found: Some(value).filter(&fails),
                cases: drawn.get(),
            };
        }
    }
    Searched {
        found: None,
        cases: drawn.get(),
    }
}
