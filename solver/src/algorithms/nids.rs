//! NIDS, whose step size does not depend on the network.

use super::description::{Algorithm, Method};
use super::mixing::{Mixing, Shape};
use super::parameter::Parameter;
use crate::Scalar;

/// NIDS with W̃ = (I + W)/2, started by x¹ = x⁰ − step·∇f(x⁰):
///
/// ```text
/// x⁺ = W̃(2x − x⁻ − step·(∇f(x) − ∇f(x⁻)))
/// ```
///
/// With ψ = x − step·∇f(x) it runs as x⁺ = W̃(ψ + c), c⁺ = x⁺ − ψ, which gives the same iterates.
pub static NIDS: Algorithm =
    Algorithm::new("nids", "NIDS", &[Parameter::step("0.1")], build, build);

fn build<S: Scalar>(values: &[S]) -> Method<S> {
    Method::Mixing(Box::new(Nids {
        step: values[0].clone(),
    }))
}

struct Nids<S> {
    step: S,
}

impl<S: Scalar> Nids<S> {
    fn descended(&self, state: &[S], gradient: &S) -> S {
        state[0].clone() - &(self.step.clone() * gradient)
    }
}

impl<S: Scalar> Mixing<S> for Nids<S> {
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

    fn send(&self, state: &[S], gradient: &S, message: &mut [S]) {
        message[0] = self.descended(state, gradient) + &state[1];
    }

    fn update(&self, state: &mut [S], gradient: &S, mixed: &[S]) {
        let descended = self.descended(state, gradient);
        state[0] = (descended.clone() + &state[1] + &mixed[0]) / &S::int(2);
        state[1] = state[0].clone() - &descended;
    }

    fn start(&self, state: &mut [S], gradient: &S, _: &[S]) {
        state[0] = self.descended(state, gradient) + &state[1];
    }
}
