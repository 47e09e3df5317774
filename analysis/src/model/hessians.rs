//! The nodes' Hessians, laid out for quick products.

use a2dmm_solver::internal::{Fusing, Streamed, fused};
use pulp::bytemuck::cast;
use std::array::from_fn;

/// The rows of a panel, and the columns of a tile.
const SIDE: usize = 4;
/// Smaller blocks gain nothing from tiles.
const TILED_FROM: usize = 8;

type Strip = [f64; SIDE];

pub(crate) enum Packed {
    /// For n = 2: each entry's own factor, and that of the node's other entry.
    Pairs {
        own: Streamed<f64>,
        other: Streamed<f64>,
    },
    Tiled(Tiled),
}

/// A product is bound by memory, so this holds only the lower triangles, and those only for the
/// variables that a node couples. On sparse data they are few.
pub(crate) struct Tiled {
    n: usize,
    /// The diagonal, where a variable is coupled to no other.
    alone: Vec<f64>,
    /// The other variables of each node.
    coupled: Vec<Vec<u32>>,
    /// Node by node and panel by panel, up to the diagonal. The tiles on it are halved, since a
    /// product uses each tile with its transpose.
    tiles: Streamed<[Strip; SIDE]>,
}

impl Packed {
    /// `None` if the plain blocks serve as well.
    pub fn new(hessians: &[f64], n: usize) -> Option<Self> {
        match n {
            2 => {
                let blocks = hessians.as_chunks::<4>().0;
                Some(Self::Pairs {
                    own: blocks.iter().flat_map(|h| [h[0], h[3]]).collect(),
                    other: blocks.iter().flat_map(|h| [h[1], h[2]]).collect(),
                })
            }
            TILED_FROM.. => Some(Self::Tiled(Tiled::new(hessians, n))),
            _ => None,
        }
    }

    /// The entries that a product reads.
    pub fn len(&self) -> usize {
        match self {
            Self::Pairs { own, other } => own.len() + other.len(),
            Self::Tiled(tiled) => tiled.alone.len() + tiled.tiles.len() * SIDE * SIDE,
        }
    }

    /// out = Hess·x.
    #[inline(always)]
    pub fn apply(&self, x: &[f64], out: &mut [f64]) {
        match self {
            Self::Pairs { own, other } => {
                pulp::Arch::new().dispatch(PairProduct { own, other, x, out });
            }
            Self::Tiled(tiled) => fused(
                #[inline(always)]
                |fusing| tiled.apply(fusing, x, out),
            ),
        }
    }
}

/// Left to itself, the compiler takes the pairs apart and puts them together again.
struct PairProduct<'a> {
    own: &'a [f64],
    other: &'a [f64],
    x: &'a [f64],
    out: &'a mut [f64],
}

impl pulp::WithSimd for PairProduct<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<V: pulp::Simd>(self, simd: V) {
        let Self { own, other, x, out } = self;
        let mut done = 0;
        if V::F64_LANES >= 2 {
            let factors = V::as_simd_f64s(own).0.iter().zip(V::as_simd_f64s(other).0);
            let entries = V::as_simd_f64s(x).0.iter().zip(V::as_mut_simd_f64s(out).0);
            for ((&own, &other), (&x, out)) in factors.zip(entries) {
                let swapped = cast(simd.swap_re_im_c64s(cast(x)));
                *out = simd.add_f64s(simd.mul_f64s(own, x), simd.mul_f64s(other, swapped));
            }
            done = own.len() - own.len() % V::F64_LANES;
        }
        for k in done..own.len() {
            out[k] = own[k] * x[k] + other[k] * x[k ^ 1];
        }
    }
}

impl Tiled {
    fn new(hessians: &[f64], n: usize) -> Self {
        let mut tiled = Self {
            n,
            alone: Vec::new(),
            coupled: Vec::new(),
            tiles: Streamed::default(),
        };
        for block in hessians.chunks_exact(n * n) {
            let mut coupled = Vec::new();
            for (i, row) in block.chunks_exact(n).enumerate() {
                tiled.alone.push(row[i]);
                if row[..i].iter().chain(&row[i + 1..]).any(|&h| h != 0.0) {
                    coupled.push(i as u32);
                }
            }
            let entry = |i: usize, j: usize| match (coupled.get(i), coupled.get(j)) {
                (Some(&i), Some(&j)) => block[i as usize * n + j as usize],
                _ => 0.0,
            };
            for top in (0..coupled.len()).step_by(SIDE) {
                for left in (0..=top).step_by(SIDE) {
                    let share = if left == top { 0.5 } else { 1.0 };
                    let tile = from_fn(|i| from_fn(|j| share * entry(top + i, left + j)));
                    tiled.tiles.extend_from_slice(&[tile]);
                }
            }
            tiled.coupled.push(coupled);
        }
        tiled
    }

    #[inline(always)]
    fn apply(&self, fusing: Fusing, x: &[f64], out: &mut [f64]) {
        for ((out, x), factor) in out.iter_mut().zip(x).zip(&self.alone) {
            *out = factor * x;
        }
        let mut room = vec![[0.0; SIDE]; 2 * self.n.div_ceil(SIDE)];
        let mut tiles = &self.tiles[..];
        let nodes = x.chunks_exact(self.n).zip(out.chunks_exact_mut(self.n));
        for (coupled, (x, out)) in self.coupled.iter().zip(nodes) {
            let panels = coupled.len().div_ceil(SIDE);
            room[..2 * panels].fill([0.0; SIDE]);
            let (inputs, sums) = room[..2 * panels].split_at_mut(panels);
            for (input, &k) in inputs.as_flattened_mut().iter_mut().zip(coupled) {
                *input = x[k as usize];
            }
            for last in 0..panels {
                let panel;
                (panel, tiles) = tiles.split_at(last + 1);
                add_panel(fusing, panel, inputs, sums);
            }
            for (sum, &k) in sums.as_flattened().iter().zip(coupled) {
                out[k as usize] = *sum;
            }
        }
    }
}

/// Adds the products with a panel, which ends on the diagonal, and with its transpose.
#[inline(always)]
fn add_panel(fusing: Fusing, panel: &[[Strip; SIDE]], inputs: &[Strip], sums: &mut [Strip]) {
    let last = panel.len() - 1;
    let own = inputs[last];
    let mut along = [[0.0; SIDE]; SIDE];
    for ((tile, input), sum) in panel.iter().zip(inputs).zip(sums.iter_mut()) {
        for i in 0..SIDE {
            along[i] = from_fn(|j| fusing.mul_add(tile[i][j], input[j], along[i][j]));
        }
        let mut across = *sum;
        for i in 0..SIDE {
            across = from_fn(|j| fusing.mul_add(tile[i][j], own[i], across[j]));
        }
        *sum = across;
    }
    // Without this the compiler runs its vectors down the columns, and transposes every tile.
    let along = std::hint::black_box(along);
    for (sum, [a, b, c, d]) in sums[last].iter_mut().zip(along) {
        *sum += (a + b) + (c + d);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whole numbers, so that every order of adding gives the same sum.
    #[test]
    fn a_packed_product_is_the_plain_one() {
        for (nodes, n) in [(1, 2), (7, 2), (3, 8), (5, 13), (2, 30)] {
            let entry = |k: usize| {
                let node = k / (n * n);
                let i = k / n % n;
                let j = k % n;
                let is_alone = |k: usize| n > 2 && (node == 1 || (k + node).is_multiple_of(3));
                if i != j && (is_alone(i) || is_alone(j)) {
                    return 0.0;
                }
                ((i * j + 3 * (i + j) + node) % 11) as f64 - 4.0
            };
            let hessians: Vec<f64> = (0..nodes * n * n).map(entry).collect();
            let x: Vec<f64> = (0..nodes * n).map(|k| (k * k % 17) as f64 - 8.0).collect();
            let mut product = vec![f64::NAN; x.len()];
            Packed::new(&hessians, n).unwrap().apply(&x, &mut product);
            for (row, found) in product.into_iter().enumerate() {
                let plain = (0..n).map(|j| hessians[row * n + j] * x[row / n * n + j]);
                assert_eq!(found, plain.sum::<f64>(), "row {row} with n = {n}");
            }
        }
    }
}
