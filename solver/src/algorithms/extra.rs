//! EXTRA, the exact first-order algorithm.

use super::description::{Algorithm, Method};
use super::mixing::{Mixing, Shape};
use super::parameter::Parameter;
use crate::Scalar;

/// EXTRA with W̃ = (I + W)/2, started by x¹ = W x⁰ − step·∇f(x⁰):
///
/// ```text
/// x⁺ = (I + W)x − W̃x⁻ − step·(∇f(x) − ∇f(x⁻))
/// ```
///
/// It runs in the summed form x⁺ = W x − step·∇f(x) − w, w⁺ = w + (x − W x)/2, which gives the
/// same iterates and keeps two numbers in place of four.
pub static EXTRA: Algorithm =
    Algorithm::new("extra", "EXTRA", &[Parameter::step("0.03")], build, build);

fn build<S: Scalar>(values: &[S]) -> Method<S> {
    Method::Mixing(Box::new(Extra {
        step: values[0].clone(),
    }))
}

struct Extra<S> {
    step: S,
}

impl<S: Scalar> Mixing<S> for Extra<S> {
    fn shape(&self) -> Shape {
        Shape {
            stored: 2,
            sent: 1,
            conserved: &[1],
        }
    }

    fn query(&self, state: &[S]) -> S {
        state[0].clone()
    }

    fn send(&self, state: &[S], _: &S, message: &mut [S]) {
        message[0] = state[0].clone();
    }

    fn update(&self, state: &mut [S], gradient: &S, mixed: &[S]) {
        let next = mixed[0].clone() - &(self.step.clone() * gradient) - &state[1];
        state[1] = (state[0].clone() - &mixed[0]) / &S::int(2) + &state[1];
        state[0] = next;
    }
}
