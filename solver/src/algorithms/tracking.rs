//! The step that DIGing, AGT and A2GT share.

use super::description::Method;
use super::mixing::{Mixing, Shape};
use crate::Scalar;

pub(super) fn method<S: Scalar>([step, beta, nesterov]: [S; 3]) -> Method<S> {
    let momentum = beta != S::int(0) || nesterov != S::int(0);
    Method::Mixing(Box::new(Tracking {
        step,
        beta,
        nesterov,
        momentum,
    }))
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
        if self.momentum {
            state[0].clone() - &state[2]
        } else {
            S::int(0)
        }
    }
}

impl<S: Scalar> Mixing<S> for Tracking<S> {
    fn shape(&self) -> Shape {
        Shape {
            stored: 2 + usize::from(self.momentum),
            sent: 2,
            conserved: &[1],
        }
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
