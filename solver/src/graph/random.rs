//! Seeded random graphs.

use super::Graph;
use crate::abandon::checkpoint;
use crate::{Error, limits};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The paper keeps a new node if its nearest placed node is between these distances.
const NEAREST: f64 = 0.1;
const FARTHEST: f64 = 0.17;

impl Graph {
    /// Joins each pair with the given probability, and draws again until the graph is connected.
    pub fn erdos_renyi(nodes: usize, probability: f64, seed: u64) -> Result<Self, Error> {
        limits::check("nodes", nodes as u128, limits::NODES)?;
        if !(probability > 0.0 && probability <= 1.0) {
            return Err(Error::Graph(format!(
                "the probability of a link must lie in (0, 1], but it is {probability}"
            )));
        }
        let expected = probability * nodes as f64 * (nodes as f64 - 1.0) / 2.0;
        limits::check("edges", expected as u128, limits::EDGES)?;
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let draws = (2e7 / (expected + nodes as f64)).clamp(1.0, 1000.0) as usize;
        for _ in 0..draws {
            let mut edges = Vec::new();
            for i in 1..nodes {
                checkpoint();
                // Geometric gaps between links make the work proportional to the edges.
                let mut gap =
                    || ((1.0 - rng.random::<f64>()).ln() / (-probability).ln_1p()) as usize;
                let mut j = gap();
                while j < i {
                    edges.push((j, i));
                    j = (j + 1).saturating_add(gap());
                }
            }
            match Self::new(nodes, &edges) {
                Err(Error::Disconnected { .. }) => continue,
                other => return other,
            }
        }
        Err(Error::Graph(format!(
            "none of {draws} draws was connected: raise the probability of a link"
        )))
    }

    /// The paper's proximity graph. Points fall uniformly in a square, and one is kept if its
    /// nearest kept point is 0.1 to 0.17 away. Nodes within `radius` are linked.
    ///
    /// The square is 2 × 2 up to 200 nodes. It cannot hold many more, so beyond that it grows to
    /// keep the paper's density.
    pub fn proximity(nodes: usize, radius: f64, seed: u64) -> Result<Self, Error> {
        limits::check(
            "nodes in a proximity graph",
            nodes as u128,
            limits::PROXIMITY_NODES,
        )?;
        if !(radius.is_finite() && radius > 0.0) {
            return Err(Error::Graph(format!(
                "the link radius must be positive, but it is {radius}"
            )));
        }
        let side = 2.0 * (nodes as f64 / 200.0).sqrt().max(1.0);
        let share = (std::f64::consts::PI * (radius / side).powi(2)).min(1.0);
        limits::check(
            "edges",
            (share * (nodes as f64).powi(2) / 2.0) as u128,
            limits::EDGES,
        )?;
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut plane = Plane::new(side);
        let mut edges = Vec::new();
        while plane.points.len() < nodes {
            let point = [side * rng.random::<f64>(), side * rng.random::<f64>()];
            if plane.points.is_empty() || plane.accepts(point) {
                checkpoint();
                edges.extend(
                    plane
                        .within(point, radius)
                        .map(|(j, _)| (j, plane.points.len())),
                );
                plane.insert(point);
            }
        }
        Self::new(nodes, &edges)
    }
}

/// Points filed by square cell, so that a search looks at nearby cells only.
struct Plane {
    width: usize,
    cells: Vec<Vec<usize>>,
    /// The cells in which a point may be within `FARTHEST` of another. Most draws fall elsewhere.
    reached: Vec<bool>,
    points: Vec<[f64; 2]>,
}

impl Plane {
    fn new(side: f64) -> Self {
        let width = (side / FARTHEST) as usize + 1;
        Self {
            width,
            cells: vec![Vec::new(); width * width],
            reached: vec![false; width * width],
            points: Vec::new(),
        }
    }

    fn cell(&self, coordinate: f64) -> usize {
        ((coordinate / FARTHEST) as usize).min(self.width - 1)
    }

    fn home(&self, [x, y]: [f64; 2]) -> usize {
        self.cell(x) * self.width + self.cell(y)
    }

    fn around(&self, [x, y]: [f64; 2], radius: f64) -> impl Iterator<Item = usize> + use<> {
        let [rows, columns] = [x, y].map(|c| self.cell(c - radius)..=self.cell(c + radius));
        let width = self.width;
        rows.flat_map(move |i| columns.clone().map(move |j| i * width + j))
    }

    fn insert(&mut self, point: [f64; 2]) {
        let home = self.home(point);
        self.cells[home].push(self.points.len());
        self.points.push(point);
        for cell in self.around(point, 1.001 * FARTHEST) {
            self.reached[cell] = true;
        }
    }

    fn accepts(&self, point: [f64; 2]) -> bool {
        self.reached[self.home(point)]
            && self.within(point, NEAREST).all(|(_, d)| d >= NEAREST)
            && self.within(point, FARTHEST).next().is_some()
    }

    fn within(&self, [x, y]: [f64; 2], radius: f64) -> impl Iterator<Item = (usize, f64)> {
        let cells = self.around([x, y], radius).map(|cell| &self.cells[cell]);
        let distance = move |[a, b]: [f64; 2]| ((a - x).powi(2) + (b - y).powi(2)).sqrt();
        cells
            .flatten()
            .map(move |&k| (k, distance(self.points[k])))
            .filter(move |&(_, d)| d <= radius)
    }
}
