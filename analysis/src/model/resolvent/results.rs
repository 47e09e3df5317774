//! The sparse system rₖ − Opₖ(G·r)ₖ for the results r of a program's operations, at any G.

use super::{Pivots, fits};
use crate::factor::{Factor, NodeOrder, Pattern, Pivoted, Places};
use crate::model::Plant;
use crate::model::block::{Block, Entry};
use crate::number::Number;
use a2dmm_solver::Graph;
use a2dmm_solver::internal::checkpoint;
use faer::MatRef;
use faer::sparse::Triplet;

/// An operation, and one whose result reaches its argument.
pub(super) type PlaceInG = (usize, usize);

pub(super) struct Results {
    terms: Terms,
    pub pattern: Pattern,
    /// About how many numbers a factorisation by [`Pivots::BySize`] holds.
    pivoted_fill: f64,
}

pub(super) enum Solver<'a, T> {
    InOrder(Factor<'a, T>),
    BySize(Box<Pivoted<T>>),
}

/// The system without its identity.
struct Terms {
    /// The matrix of each operation.
    entries: Vec<Vec<Entry>>,
    couplings: Vec<PlaceInG>,
    /// The unknowns of one operation.
    size: usize,
}

impl Terms {
    fn unknowns(&self) -> usize {
        self.entries.len() * self.size
    }

    /// The entries that one place in G multiplies.
    fn at(&self, (k, j): PlaceInG) -> impl Iterator<Item = Entry> {
        checkpoint();
        self.entries[k]
            .iter()
            .map(move |&(row, column, value)| (k * self.size + row, j * self.size + column, value))
    }

    /// Those of the system and of its transpose.
    fn places(&self) -> Places {
        let mut columns: Vec<Vec<usize>> = (0..self.unknowns()).map(|k| vec![k]).collect();
        for &place in &self.couplings {
            for (row, column, _) in self.at(place) {
                columns[row.max(column)].push(row.min(column));
            }
        }
        for rows in &mut columns {
            rows.sort();
            rows.dedup();
        }
        Places::new(columns.into_iter())
    }

    /// Gives `add` the system's entries for this G. Those at one place add up.
    fn assemble<T: Number>(&self, gains: MatRef<T>, mut add: impl FnMut(usize, usize, T)) {
        for unknown in 0..self.unknowns() {
            add(unknown, unknown, T::from(1.0));
        }
        for &place in &self.couplings {
            for (row, column, value) in self.at(place) {
                add(row, column, gains[place].times(-value));
            }
        }
    }
}

impl Results {
    pub fn new(
        operators: &[Block],
        couplings: Vec<PlaceInG>,
        graph: &Graph,
        plant: &Plant,
        order: &NodeOrder,
    ) -> Self {
        let matrix = |operator: &Block| operator.entries(graph, plant.n);
        let terms = Terms {
            entries: operators.iter().map(matrix).collect(),
            couplings,
            size: plant.block(),
        };
        Self {
            pattern: Pattern::new(terms.places(), node_by_node(operators, order, plant)),
            // There are two factors, and room for pivoting about doubles each.
            pivoted_fill: 4.0 * order.fill(operators.len() * plant.n),
            terms,
        }
    }

    /// `None` if the factors are too large, or break down.
    pub fn solver<T: Number>(&self, gains: MatRef<T>, pivots: Pivots) -> Option<Solver<'_, T>> {
        Some(match pivots {
            Pivots::InOrder => Solver::InOrder(self.in_order(gains)?),
            Pivots::BySize => Solver::BySize(Box::new(self.by_size(gains)?)),
        })
    }

    fn in_order<T: Number>(&self, gains: MatRef<T>) -> Option<Factor<'_, T>> {
        if !fits::<T>(2.0 * self.pattern.fill() as f64) {
            return None;
        }
        let places = &self.pattern.places;
        let mut values = vec![T::from(0.0); places.len()];
        let mut transposed = values.clone();
        self.terms.assemble(gains, |row, column, value| {
            let position = places.position(row.min(column), row.max(column));
            if row <= column {
                values[position] += value;
            }
            if row >= column {
                transposed[position] += value;
            }
        });
        Factor::general(&self.pattern, &values, &transposed)
    }

    fn by_size<T: Number>(&self, gains: MatRef<T>) -> Option<Pivoted<T>> {
        if !fits::<T>(self.pivoted_fill) {
            return None;
        }
        let mut entries = Vec::new();
        self.terms.assemble(gains, |row, column, value| {
            entries.push(Triplet::new(row, column, value));
        });
        Pivoted::new(self.terms.unknowns(), &entries)
    }
}

impl<T: Number> Solver<'_, T> {
    pub fn solve(&self, right: &mut [T]) {
        match self {
            Self::InOrder(factor) => factor.solve(right),
            Self::BySize(factor) => factor.solve(right),
        }
    }
}

/// The order of the unknowns. One by their own degrees would take every node's inner operations
/// first, which joins nodes two links apart and triples the work.
fn node_by_node(operators: &[Block], order: &NodeOrder, plant: &Plant) -> Vec<usize> {
    let mut turns: Vec<usize> = (0..operators.len()).collect();
    turns.sort_by_key(|&k| operators[k].exchanges());
    let mut unknowns = Vec::with_capacity(operators.len() * plant.block());
    for own in order.of_unknowns(plant.n).chunks(plant.n) {
        for k in &turns {
            unknowns.extend(own.iter().map(|entry| k * plant.block() + entry));
        }
    }
    unknowns
}
