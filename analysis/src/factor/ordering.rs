//! The order in which to eliminate a graph's nodes, and what that will cost.

use super::Places;
use a2dmm_solver::Graph;
use a2dmm_solver::internal::checkpoint;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::amd;
use faer::sparse::{SymbolicSparseColMat, SymbolicSparseColMatRef};

/// The order, and the entries of the factor below its diagonal.
fn by_amd(places: SymbolicSparseColMatRef<usize>) -> Option<(Vec<usize>, f64)> {
    checkpoint();
    let size = places.ncols();
    let mut scratch = MemBuffer::new(amd::order_scratch::<usize>(size, places.row_idx().len()));
    let mut order = vec![0; size];
    let mut inverse = vec![0; size];
    let stack = MemStack::new(&mut scratch);
    let work = amd::order(&mut order, &mut inverse, places, Default::default(), stack).ok()?;
    Some((order, work.n_div))
}

/// An order of the unknowns themselves, unless the factor would hold more than `most` numbers.
pub(crate) fn minimum_degree(places: &Places, most: f64) -> Option<Vec<usize>> {
    let (order, below) = by_amd(places.as_faer())?;
    (below <= most).then_some(order)
}

/// By approximate minimum degree. It serves every matrix with a block for each node and each edge.
pub(crate) struct NodeOrder {
    order: Vec<usize>,
    /// The blocks of a factor below its diagonal.
    below: f64,
}

impl NodeOrder {
    pub fn of(graph: &Graph) -> Option<Self> {
        let nodes = graph.nodes();
        let starts = (0..nodes)
            .map(|node| graph.arcs(node).start)
            .chain([2 * graph.edge_count()])
            .collect();
        let rows = (0..nodes)
            .flat_map(|node| graph.neighbours(node))
            .map(|&other| other as usize)
            .collect();
        let places = SymbolicSparseColMat::new_checked(nodes, nodes, starts, None, rows);
        let (order, below) = by_amd(places.as_ref())?;
        Some(Self { order, below })
    }

    /// The order of the unknowns, if each node has `width` in a row.
    pub fn of_unknowns(&self, width: usize) -> Vec<usize> {
        self.order
            .iter()
            .flat_map(|node| node * width..(node + 1) * width)
            .collect()
    }

    /// Another order of them, for blocks with many zeros. `uses` counts the nonzero entries of each
    /// variable, and the rare ones go first.
    ///
    /// A block keeps its zeros only if no neighbour went before it. So every other node of a chain
    /// goes first, which costs no fill unless the chain ends in a leaf.
    pub fn keeping_zeros(&self, graph: &Graph, uses: &[usize]) -> Vec<usize> {
        let mut is_early = vec![false; graph.nodes()];
        if graph.degree_range().0 >= 2 {
            for &node in &self.order {
                if let &[one, other] = graph.neighbours(node) {
                    is_early[node] = !is_early[one as usize] && !is_early[other as usize];
                }
            }
        }
        let mut nodes = self.order.clone();
        nodes.sort_by_key(|&node| !is_early[node]);
        let mut variables: Vec<usize> = (0..uses.len()).collect();
        variables.sort_by_key(|&variable| uses[variable]);
        let unknowns_of = |node: usize| variables.iter().map(move |k| node * uses.len() + k);
        nodes.into_iter().flat_map(unknowns_of).collect()
    }

    /// About how many numbers a triangular factor with blocks of this width holds.
    pub fn fill(&self, width: usize) -> f64 {
        (self.below + self.order.len() as f64) * (width as f64).powi(2)
    }
}
