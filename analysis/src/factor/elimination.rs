//! L·D·U of a real or complex matrix with symmetric places, panel by panel and without pivoting.
//!
//! faer's LDLᵀ takes a complex matrix to be Hermitian, and on a graph's narrow supernodes its kernels
//! cost more to call than to run. Its LU leaves room for any pivot, which on a plane graph takes
//! many times the fill.

use super::blocks;
use super::panel::{Panel, WIDEST, Waiting};
use super::pattern::Pattern;
use crate::number::Number;
use a2dmm_solver::internal::{Fusing, Streamed, checkpoint, fused};
use num_complex::Complex64;
use std::array::from_fn;
use std::ops::Range;

/// A factorisation may be unstable, so the caller must check a solution's residual.
pub(crate) struct Factor<'a, T> {
    pub(super) pattern: &'a Pattern,
    /// The numbers of L, and unless they are the same those of Uᵀ, in [`blocks`].
    pub(super) sides: Vec<Streamed<T>>,
}

impl<'a, T: Number> Factor<'a, T> {
    /// `None` if it breaks down.
    pub fn symmetric(pattern: &'a Pattern, values: &[T]) -> Option<Self> {
        Self::new(pattern, [values])
    }

    /// With the values of the matrix at the pattern's places, and those of its transpose.
    pub fn general(pattern: &'a Pattern, values: &[T], transposed: &[T]) -> Option<Self> {
        Self::new(pattern, [values, transposed])
    }

    fn new<const SIDES: usize>(pattern: &'a Pattern, values: [&[T]; SIDES]) -> Option<Self> {
        let size = pattern.order.len();
        let mut elimination = Elimination {
            pattern,
            numbers: from_fn(|_| Streamed::zeros(pattern.fill())),
            pivots: Vec::with_capacity(size),
            columns: from_fn(|_| Streamed::zeros(size)),
            waiting: Waiting::new(size),
            used_rows: pattern.panels.iter().map(|panel| panel.width).collect(),
        };
        fused(
            #[inline(always)]
            |fusing| {
                elimination.run(fusing, values);
                blocks::rewrite(pattern, &mut elimination.numbers);
            },
        );
        let is_regular = |&pivot: &T| Into::<Complex64>::into(pivot).l1_norm().is_normal();
        elimination.pivots.iter().all(is_regular).then_some(Self {
            pattern,
            sides: elimination.numbers.into(),
        })
    }
}

/// A factorisation under way. A panel is made from the matrix's columns, less the shares of the
/// earlier panels that have rows among those columns. The first side is L, and the last is Uᵀ.
struct Elimination<'a, T, const SIDES: usize> {
    pattern: &'a Pattern,
    numbers: [Streamed<T>; SIDES],
    pivots: Vec<T>,
    /// The panel that is being made, with a place for every row. Between panels it is zero.
    columns: [Streamed<[T; WIDEST]>; SIDES],
    /// For each row, the panels that have it as their first row not yet used,
    waiting: Waiting,
    /// and for each panel, how many have been.
    used_rows: Vec<usize>,
}

impl<T: Number, const SIDES: usize> Elimination<'_, T, SIDES> {
    #[inline(always)]
    fn run(&mut self, fusing: Fusing, values: [&[T]; SIDES]) {
        let pattern = self.pattern;
        for (index, panel) in pattern.panels.iter().enumerate() {
            checkpoint();
            for column in panel.columns() {
                for entry in pattern.lower.column(column) {
                    let row = entry.row as usize;
                    let is_transposed = pattern.order[row] > pattern.order[column];
                    for (side, columns) in self.columns.iter_mut().enumerate() {
                        let values = values[(side + usize::from(is_transposed)) % SIDES];
                        columns[row][column - panel.first] = values[entry.position as usize];
                    }
                }
            }
            for column in panel.columns() {
                while let Some(earlier) = self.waiting.pop(column) {
                    match pattern.panels[earlier].width {
                        1 => self.subtract::<1>(fusing, earlier, panel),
                        2 => self.subtract::<2>(fusing, earlier, panel),
                        3 => self.subtract::<3>(fusing, earlier, panel),
                        _ => self.subtract::<WIDEST>(fusing, earlier, panel),
                    }
                    self.wait(earlier);
                }
            }
            match panel.width {
                1 => self.finish::<1>(panel),
                2 => self.finish::<2>(panel),
                3 => self.finish::<3>(panel),
                _ => self.finish::<WIDEST>(panel),
            }
            self.wait(index);
        }
    }

    #[inline(always)]
    fn unused_rows(&self, index: usize) -> Range<usize> {
        let rows = &self.pattern.panels[index].rows;
        rows.start + self.used_rows[index]..rows.end
    }

    #[inline(always)]
    fn wait(&mut self, index: usize) {
        if let Some(&row) = self.pattern.rows[self.unused_rows(index)].first() {
            self.waiting.push(row as usize, index);
        }
    }

    /// Takes an earlier panel's share of L·D·U from the columns of `panel`.
    #[inline(always)]
    fn subtract<const WIDTH: usize>(&mut self, fusing: Fusing, index: usize, panel: &Panel) {
        let earlier = &self.pattern.panels[index];
        let rows = &self.pattern.rows[self.unused_rows(index)];
        let used = self.used_rows[index];
        let is_within = |&&row: &&u32| (row as usize) < panel.first + panel.width;
        let within = rows.iter().take_while(is_within).count();
        self.used_rows[index] += within;
        for side in 0..SIDES {
            let lines = &self.numbers[side][earlier.numbers()].as_chunks::<WIDTH>().0[used..];
            let across = &self.numbers[SIDES - 1 - side][earlier.numbers()];
            let across = &across.as_chunks::<WIDTH>().0[used..];
            let mut weights = [[T::from(0.0); WIDEST]; WIDTH];
            for (&row, line) in rows[..within].iter().zip(across) {
                for k in 0..WIDTH {
                    weights[k][row as usize - panel.first] =
                        -line[k] * self.pivots[earlier.first + k];
                }
            }
            let columns = &mut self.columns[side][..];
            if WIDTH.is_multiple_of(2) && self.pattern.has_pairs {
                add_lines::<T, WIDTH, 2>(fusing, rows, lines, &weights, columns);
            } else {
                add_lines::<T, WIDTH, 1>(fusing, rows, lines, &weights, columns);
            }
        }
    }

    /// Eliminates within the panel, and stores it.
    #[inline(always)]
    fn finish<const WIDTH: usize>(&mut self, panel: &Panel) {
        let tops = self.tops::<WIDTH>(panel);
        for side in 0..SIDES {
            let across = &tops[SIDES - 1 - side];
            let lines = self.numbers[side][panel.numbers()]
                .as_chunks_mut::<WIDTH>()
                .0;
            let (top, below) = lines.split_at_mut(WIDTH);
            top.copy_from_slice(&tops[side]);
            let columns = &mut self.columns[side][..];
            for (&row, stored) in self.pattern.below(panel).iter().zip(below) {
                let mut line = take_line(columns, row as usize);
                for j in 1..WIDTH {
                    for k in 0..j {
                        line[j] -= line[k] * across[j][k];
                    }
                }
                *stored = from_fn(|j| line[j] * across[j][j]);
            }
        }
    }

    /// The rows of the panel's own columns, which give its pivots.
    #[inline(always)]
    fn tops<const WIDTH: usize>(&mut self, panel: &Panel) -> [[[T; WIDTH]; WIDTH]; SIDES] {
        let mut tops = [[[T::from(0.0); WIDTH]; WIDTH]; SIDES];
        for i in 0..WIDTH {
            let mut lines: [_; SIDES] =
                from_fn(|side| take_line(&mut self.columns[side], panel.first + i));
            for j in 0..=i {
                for (side, line) in lines.iter_mut().enumerate() {
                    for k in 0..j {
                        line[j] -= line[k] * tops[SIDES - 1 - side][j][k];
                    }
                    if j < i {
                        tops[side][i][j] = line[j] * tops[side][j][j];
                    }
                }
            }
            let pivot = lines[0][i];
            for top in &mut tops {
                top[i][i] = T::from(1.0) / pivot;
            }
            self.pivots.push(pivot);
        }
        tops
    }
}

#[inline(always)]
fn take_line<T: Number>(columns: &mut [[T; WIDEST]], row: usize) -> [T; WIDEST] {
    std::mem::replace(&mut columns[row], [T::from(0.0); WIDEST])
}

/// Adds lines·weights to these rows of `columns`, of which every `HEIGHT` are neighbours.
#[inline(always)]
fn add_lines<T: Number, const WIDTH: usize, const HEIGHT: usize>(
    fusing: Fusing,
    rows: &[u32],
    lines: &[[T; WIDTH]],
    weights: &[[T; WIDEST]; WIDTH],
    columns: &mut [[T; WIDEST]],
) {
    let rows = rows.as_chunks::<HEIGHT>().0;
    for (rows, lines) in rows.iter().zip(lines.as_chunks::<HEIGHT>().0) {
        let first = rows[0] as usize;
        let targets = &mut columns[first..first + HEIGHT];
        for i in 0..HEIGHT {
            let mut sum = targets[i];
            for k in 0..WIDTH {
                for j in 0..WIDEST {
                    sum[j] = lines[i][k].times_plus(fusing, weights[k][j], sum[j]);
                }
            }
            targets[i] = sum;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::factor::{Places, minimum_degree};
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};

    type Layout = fn(Places, Vec<usize>) -> Pattern;

    /// The length of b − A·x, for a random A with about so many entries in each column.
    fn misfit<T: Number>(
        layout: Layout,
        size: usize,
        per_column: f64,
        is_symmetric: bool,
        seed: u64,
    ) -> f64 {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
        let chance = (per_column / size as f64).min(1.0);
        let places = Places::new((0..size).map(|j| {
            let rows = (0..=j).filter(|&i| i == j || random.random_bool(chance));
            rows.collect::<Vec<_>>()
        }));
        let mut order = minimum_degree(&places, f64::MAX).unwrap();
        if seed.is_multiple_of(2) {
            order.shuffle(&mut random);
        }
        let mut number = || {
            let [re, im] = [(); 2].map(|()| random.random_range(-1.0..1.0));
            T::nearest(Complex64::new(re, im))
        };
        let mut values: Vec<T> = (0..places.len()).map(|_| number()).collect();
        for j in 0..size {
            values[places.position(j, j)] += T::from(if j % 3 == 0 { -40.0 } else { 40.0 });
        }
        let mut transposed = values.clone();
        for j in (0..size).filter(|_| !is_symmetric) {
            for &i in places.rows(j).iter().filter(|&&i| i < j) {
                transposed[places.position(i, j)] = number();
            }
        }
        let mut left: Vec<T> = (0..size).map(|_| number()).collect();
        let mut x = left.clone();
        let mut pattern = layout(places, order);
        if seed >= 30 {
            pattern.branches = pattern.split();
            assert!(per_column > 2.0 || pattern.branches.is_some() || seed.is_multiple_of(2));
        }
        let factor = if is_symmetric {
            Factor::symmetric(&pattern, &values)
        } else {
            Factor::general(&pattern, &values, &transposed)
        };
        factor.unwrap().solve(&mut x);
        for j in 0..size {
            for &i in pattern.places.rows(j) {
                let position = pattern.places.position(i, j);
                left[i] -= values[position] * x[j];
                if i != j {
                    left[j] -= transposed[position] * x[i];
                }
            }
        }
        crate::spectrum::krylov::norm(&left)
    }

    #[test]
    fn a_solution_satisfies_its_equations() {
        for seed in 0..60 {
            let size = 1 + 3 * seed as usize;
            let per_column = [0.5, 2.0, 5.0, 30.0, 300.0][seed as usize % 5];
            let mut layouts: Vec<Layout> = vec![Pattern::new];
            if size.is_multiple_of(2) {
                layouts.push(Pattern::in_pairs);
            }
            for layout in layouts {
                for is_symmetric in [true, false] {
                    let real = misfit::<f64>(layout, size, per_column, is_symmetric, seed);
                    let complex = misfit::<Complex64>(layout, size, per_column, is_symmetric, seed);
                    assert!(real < 1e-12 && complex < 1e-12, "{seed}");
                }
            }
        }
    }

    #[test]
    fn a_pivot_that_vanishes_or_is_no_number_gives_no_factor() {
        let pattern = Pattern::new(Places::new([0..1, 0..2].into_iter()), vec![0, 1]);
        assert!(Factor::symmetric(&pattern, &[1.0, 2.0, 5.0]).is_some());
        for values in [[1.0, 2.0, 4.0], [0.0, 1.0, 1.0], [1.0, f64::NAN, 1.0]] {
            assert!(Factor::symmetric(&pattern, &values).is_none());
        }
    }
}
