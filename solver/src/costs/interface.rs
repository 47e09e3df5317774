//! What an algorithm and an analysis need of a cost.

/// One cost for each node, as far as an algorithm sees it: through its gradient.
pub trait Costs<S = f64>: Send + Sync {
    /// The number of costs.
    fn nodes(&self) -> usize;

    /// The number of variables, n.
    fn dimension(&self) -> usize;

    /// Writes ∇f_node(x).
    fn gradient(&self, node: usize, x: &[S], gradient: &mut [S]);

    /// The gradients of consecutive nodes from `first`, each at its own point. Override it only for
    /// speed.
    fn gradients(&self, first: usize, points: &[S], gradients: &mut [S]) {
        let n = self.dimension();
        for (i, (x, out)) in points
            .chunks_exact(n)
            .zip(gradients.chunks_exact_mut(n))
            .enumerate()
        {
            self.gradient(first + i, x, out);
        }
    }

    /// Writes the Hessian and returns true, if it is known. `argmin` otherwise takes differences of
    /// the gradient.
    #[doc(hidden)]
    fn known_hessian(&self, _node: usize, _x: &[S], _hessian: &mut [S]) -> bool {
        false
    }
}

/// Costs with Hessians, which give the optimum and the local rate.
pub trait SmoothCosts: Costs {
    /// Writes the n × n Hessian of f_node at x, row by row.
    fn hessian(&self, node: usize, x: &[f64], hessian: &mut [f64]);

    /// Whether the Hessians are the same at every point, so that a rate holds globally.
    fn is_quadratic(&self) -> bool {
        false
    }
}
