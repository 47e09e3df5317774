//! The interface of methods that average their neighbours' messages.

/// How many numbers a [`Mixing`] method keeps and sends for each coordinate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    /// Numbers kept from step to step. The first is the estimate x.
    pub stored: usize,
    /// Numbers sent to each neighbour in a step.
    pub sent: usize,
    /// The stored numbers whose sums over the nodes never change, and start at zero. Each gives
    /// the iteration an eigenvalue at 1, which the analysis removes by this declaration.
    pub conserved: &'static [usize],
}

/// The rule of one node for one coordinate. It must be linear in its arguments.
///
/// In a step a node takes its gradient at [`Self::query`], broadcasts [`Self::send`], and is
/// given the Metropolis average W of its own and its neighbours' messages. In place of a lost
/// message the average takes the node's own.
pub trait Mixing<S>: Send + Sync {
    /// The sizes of `state` and `message`.
    fn shape(&self) -> Shape;

    /// The point at which the gradient is taken.
    fn query(&self, state: &[S]) -> S;

    /// Writes the message for all neighbours.
    fn send(&self, state: &[S], gradient: &S, message: &mut [S]);

    /// Advances the state, given the averaged messages.
    fn update(&self, state: &mut [S], gradient: &S, mixed: &[S]);

    /// The first step, for a method that starts differently.
    fn start(&self, state: &mut [S], gradient: &S, mixed: &[S]) {
        self.update(state, gradient, mixed);
    }
}
