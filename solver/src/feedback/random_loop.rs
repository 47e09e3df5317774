//! The step of the error under faults, as its mean and what varies about that.

use super::coordinates::Coordinates;
use super::delay::delayed;
use super::first_error::FirstError;
use super::open_step::{Input, OpenStep};
use crate::faulty::{Faulty, RandomTerm};
use crate::program::{Linear, OpenLoop, Row, gradient_in_range};
use crate::structure::Links;
use crate::{Error, Rational, Scalar};

/// ξ⁺ for gradients h·y + Δ·w, and for faults that are drawn afresh in each step.
pub struct RandomLoop<S> {
    /// The expectation of ξ⁺, and the points y, which do not depend on the faults.
    pub mean: OpenLoop<S>,
    /// What makes ξ⁺ differ from its expectation.
    pub terms: Vec<RandomTerm<S>>,
    /// Each node's x, over the states.
    pub estimates: Vec<Row<S>>,
    open: OpenStep<S>,
    coordinates: Coordinates<S>,
}

impl<S: Scalar> RandomLoop<S> {
    /// Of the part that x sees. Each node's range of curvature is given by its ends.
    pub fn new(faulty: &Faulty<S>, ranges: &[(S, S)]) -> Result<Self, Error> {
        faulty.setting.check_on(faulty.graph)?;
        let program = faulty.setting.structure().seen(Links::Lossy).rounded();
        let (mut open, random_arguments) = OpenStep::of(faulty, &program)?;
        if !random_arguments.is_empty() {
            open = delayed(open, &random_arguments)?;
        }
        Ok(Self::of(open, ranges))
    }

    /// Of each part that x does not see. Those have no w.
    pub fn of_trackers(faulty: &Faulty<S>) -> Result<Vec<Self>, Error> {
        let mut loops = Vec::new();
        for tracker in faulty.setting.structure().trackers(Links::Lossy) {
            let open = OpenStep::of_tracker(faulty, &tracker.rounded())?;
            loops.push(Self::of(open, &[]));
        }
        Ok(loops)
    }

    fn of(open: OpenStep<S>, ranges: &[(S, S)]) -> Self {
        let coordinates = Coordinates::of(&open);
        // The states and then the gradients, over the coordinates and w.
        let mut columns = coordinates.lifts.clone();
        let mut points = Vec::new();
        for (w, Input { node, argument, t }) in (coordinates.count..).zip(&open.inputs) {
            let mut y = Row::combination(argument, &coordinates.lifts);
            let u = gradient_in_range(&y, t, &ranges[*node], w);
            y.add(&-t.clone(), &u);
            points.push(y);
            columns.push(u);
        }

        let (next, terms) = open
            .step
            .moments(coordinates.count, &coordinates.images, &columns);
        let in_coordinates = |x: &Row<S>| Row::combination(x, &coordinates.lifts);
        Self {
            mean: OpenLoop {
                next,
                points,
                nodes: open.estimates.len(),
            },
            terms,
            estimates: open.estimates.iter().map(in_coordinates).collect(),
            open,
            coordinates,
        }
    }

    /// The node whose cost gives each w.
    pub fn owners(&self) -> Vec<usize> {
        self.open.inputs.iter().map(|input| input.node).collect()
    }

    /// Whether some sum must keep the value that the method's own start gives it.
    pub fn has_conserved_sums(&self) -> bool {
        !self.coordinates.conserved.is_empty()
    }
}

impl RandomLoop<Rational> {
    /// The error at the method's own start. It fails unless, for all costs, there is a state with
    /// the start's conserved sums and with x at the optimum that no pattern of faults moves.
    pub fn first_error(&self, faulty: &Faulty<Rational>) -> Result<FirstError, Error> {
        FirstError::under_faults(faulty, &self.open, &self.coordinates)
    }
}
