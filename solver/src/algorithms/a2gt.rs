//! A2GT: gradient tracking with heavy-ball and Nesterov momentum.

use super::{AGT, Algorithm, Method, Mixing, Parameter, Search, Shape};
use crate::Scalar;

pub(super) const fn beta(default: &'static str) -> Parameter {
    Parameter::new("beta", "β", default, Search::Linear(0.0, 1.0))
}

/// Gradient tracking with two kinds of momentum, started at u = x = x⁻ and y = ∇f(u):
///
/// ```text
/// x⁺ = W u − step·y + β(x − x⁻)      u⁺ = x⁺ + ν(x⁺ − x)      y⁺ = W y + ∇f(u⁺) − ∇f(u)
/// ```
///
/// The defaults are the paper's. The update has not been compared with the text of the work that
/// the paper cites for it.
pub static A2GT: Algorithm = Algorithm::new(
    "a2gt",
    "A2GT",
    &[Parameter::step("0.0008"), beta("0.7"), Parameter::new("nesterov", "ν", "0.2", Search::Linear(0.0, 1.0))],
    build,
    build,
)
.containing(&AGT, &[("nesterov", 0.0)]);

pub(super) fn build<S: Scalar>(values: &[S]) -> Method<S> {
    let [step, beta, nesterov] = std::array::from_fn(|k| values[k].clone());
    let momentum = beta != S::int(0) || nesterov != S::int(0);
    Method::Mixing(Box::new(Tracking { step, beta, nesterov, momentum }))
}

/// The state is x, then y − ∇f(u), whose sum is conserved, then x⁻ if there is momentum.
struct Tracking<S> {
    step: S,
    beta: S,
    nesterov: S,
    momentum: bool,
}

impl<S: Scalar> Tracking<S> {
    fn velocity(&self, state: &[S]) -> S {
        if self.momentum { state[0].clone() - &state[2] } else { S::int(0) }
    }
}

impl<S: Scalar> Mixing<S> for Tracking<S> {
    fn shape(&self) -> Shape {
        Shape { stored: 2 + usize::from(self.momentum), sent: 2, conserved: &[1] }
    }

    fn query(&self, state: &[S]) -> S {
        self.velocity(state) * &self.nesterov + &state[0]
    }

    fn send(&self, state: &[S], gradient: &S, message: &mut [S]) {
        message[0] = self.query(state);
        message[1] = state[1].clone() + gradient;
    }

    fn update(&self, state: &mut [S], gradient: &S, mixed: &[S]) {
        let y = state[1].clone() + gradient;
        let next = self.velocity(state) * &self.beta + &mixed[0] - &(y * &self.step);
        let x = std::mem::replace(&mut state[0], next);
        state[1] = mixed[1].clone() - gradient;
        if self.momentum {
            state[2] = x;
        }
    }
}
