//! Where a mixing method comes to rest, decided in exact arithmetic.
//!
//! At the optimum all nodes hold x*, and their gradients are any numbers that sum to zero. So along
//! the constant vector the method needs a fixed state with x = 1 and no gradient, and along every
//! other eigenvector of W one with x = 0 and the gradient 1.

use crate::elimination::echelon;
use crate::graph::few_modes::MinimalPolynomial;
use crate::program::row::unit;
use crate::program::{Program, Row};
use crate::structure::verdict::Miss;
use crate::{Graph, Rational};

/// How W acts on a space of vectors over the nodes, row by row.
type Action = Vec<Vec<Rational>>;

fn eigenvalue(w: Rational) -> Action {
    vec![vec![w]]
}

/// Linear equations for a fixed state. Each register is an unknown vector of such a space.
struct Equations {
    registers: usize,
    dimension: usize,
    /// The coefficients, then the right side.
    rows: Vec<Vec<Rational>>,
}

/// Of the equations' left sides, and of the whole.
#[derive(Clone, Copy, Default)]
struct Ranks {
    left: usize,
    whole: usize,
}

impl Ranks {
    fn has_solution(self) -> bool {
        self.left == self.whole
    }
}

impl Equations {
    fn blank(&self) -> Vec<Rational> {
        vec![Rational::ZERO; self.registers * self.dimension + 1]
    }

    /// The combination is `value` times the first vector of the space.
    fn fix(&mut self, terms: &Row<Rational>, value: &Rational) {
        for component in 0..self.dimension {
            let mut row = self.blank();
            for (register, coefficient) in terms {
                row[register * self.dimension + component] += coefficient;
            }
            if component == 0 {
                row[self.registers * self.dimension] = value.clone();
            }
            self.rows.push(row);
        }
    }

    /// The register holds the image of the combination under `action`.
    fn define(&mut self, register: usize, action: &Action, terms: &Row<Rational>) {
        for (component, factors) in action.iter().enumerate() {
            let mut row = self.blank();
            row[register * self.dimension + component] -= Rational::ONE;
            for (other, coefficient) in terms {
                for (k, factor) in factors.iter().enumerate() {
                    row[other * self.dimension + k] += factor * coefficient;
                }
            }
            self.rows.push(row);
        }
    }

    fn ranks(mut self) -> Ranks {
        let pivots = echelon(&mut self.rows);
        let left = pivots
            .iter()
            .filter(|&&column| column < self.registers * self.dimension)
            .count();
        Ranks {
            left,
            whole: pivots.len(),
        }
    }
}

impl Program<Rational> {
    /// A state that is fixed under each of the actions, with this x, at which every gradient is
    /// taken, and this gradient.
    fn fixed_state(&self, actions: &[Action], x: &Rational, gradient: &Rational) -> Equations {
        let mut equations = Equations {
            registers: self.step.registers(),
            dimension: actions[0].len(),
            rows: Vec::new(),
        };
        equations.fix(&unit(0), x);
        for (slot, next) in self.step.outputs.iter().enumerate() {
            let change = next
                .iter()
                .cloned()
                .chain([(slot, Rational::NEG_ONE)])
                .collect();
            equations.fix(&change, &Rational::ZERO);
        }
        for (register, operation) in self.step.gradients() {
            equations.fix(&operation.argument, x);
            equations.fix(&unit(register), gradient);
        }
        for (register, operation) in self.step.averages() {
            for action in actions {
                equations.define(register, action, &operation.argument);
            }
        }
        equations
    }

    /// Whether there is such a state along the constant vector, with the conserved sums at zero.
    fn rests_along_the_mean(&self, x: &Rational, gradient: &Rational) -> bool {
        let mut equations = self.fixed_state(&[eigenvalue(Rational::ONE)], x, gradient);
        for &slot in &self.conserved {
            equations.fix(&unit(slot), &Rational::ZERO);
        }
        equations.ranks().has_solution()
    }

    fn ranks_along(&self, actions: &[Action]) -> Ranks {
        self.fixed_state(actions, &Rational::ZERO, &Rational::ONE)
            .ranks()
    }

    fn rests_along_almost_every_mode(&self) -> bool {
        // A minor has at most the degree of the number of averages in w, so it cannot vanish at one
        // value more.
        let mut most = Ranks::default();
        for sample in 0..=self.step.averages().count() {
            let ranks = self.ranks_along(&[eigenvalue(Rational::ONE / Rational::from(sample + 2))]);
            most = Ranks {
                left: most.left.max(ranks.left),
                whole: most.whole.max(ranks.whole),
            };
        }
        most.has_solution()
    }

    /// A method that misses the optimum on most graphs can rest there at a few values of w, no more
    /// than it has averages. Some graphs have no others, as a complete one has only 0.
    fn rests_along_the_modes_of(&self, graph: &Graph) -> bool {
        graph.nodes() == 1
            || MinimalPolynomial::propose(graph, self.step.averages().count()).is_some_and(
                |polynomial| {
                    self.ranks_along(&[polynomial.companion()]).has_solution()
                        && polynomial.holds_on(graph)
                },
            )
    }

    /// Whether the start gives a conserved sum another value than zero.
    pub(crate) fn starts_off_its_sums(&self) -> bool {
        let start = self
            .start
            .as_ref()
            .map(|start| start.in_mode(&Rational::ONE));
        start.is_some_and(|rows| {
            self.conserved
                .iter()
                .any(|&slot| rows[slot].iter().any(|c| !c.is_zero()))
        })
    }

    /// Whether it rests at the optimum on a graph, or without one, on graphs in general.
    pub(super) fn check_rest(&self, graph: Option<&Graph>) -> Result<(), Miss> {
        let is_fixed = self.step.gradients().next().is_some()
            && self.rests_along_the_mean(&Rational::ONE, &Rational::ZERO)
            && (self.rests_along_almost_every_mode()
                || graph.is_some_and(|own| self.rests_along_the_modes_of(own)));
        if !is_fixed {
            Err(Miss::Elsewhere)
        } else if self.rests_along_the_mean(&Rational::ZERO, &Rational::ONE) {
            Err(Miss::Anywhere)
        } else if self.starts_off_its_sums() {
            Err(Miss::WrongStart)
        } else {
            Ok(())
        }
    }

    /// Whether all nodes send the same messages at rest, so that no change of the links moves it.
    pub(super) fn rests_on_any_links(&self) -> bool {
        // Two eigenvalues at once leave the messages no part along the eigenvector.
        self.ranks_along(&[eigenvalue(Rational::ZERO), eigenvalue(Rational::ONE)])
            .has_solution()
    }
}
