//! Splits a factor into two branches that can be solved at once.
//!
//! A panel's parent is the one that holds its first row below. All its rows lie among its ancestors,
//! so two subtrees meet only in the trunk above them.

use super::panel::Panel;
use std::collections::BinaryHeap;

/// No subtree of a branch holds more than this share of the factor, so that two even halves exist.
const LARGEST_SUBTREE: f64 = 0.3;
/// With a larger share in the trunk, a second thread gains little.
const LARGEST_TRUNK: f64 = 0.5;

/// Each part is in the order of elimination.
pub(super) struct Branches {
    pub sides: [Vec<Panel>; 2],
    pub trunk: Vec<Panel>,
}

impl Branches {
    /// `None` if the tree is mostly trunk.
    pub fn of(panels: &[Panel], parents: &[Option<usize>]) -> Option<Self> {
        let mut sizes: Vec<usize> = panels.iter().map(|panel| panel.numbers().len()).collect();
        let total = sizes.iter().sum::<usize>() as f64;
        for (child, parent) in parents.iter().enumerate() {
            if let Some(parent) = *parent {
                sizes[parent] += sizes[child];
            }
        }
        let is_trunk = |panel: usize| sizes[panel] as f64 > LARGEST_SUBTREE * total;
        let roots = (0..panels.len()).filter(|&k| !is_trunk(k) && parents[k].is_none_or(is_trunk));
        let mut roots: BinaryHeap<_> = roots.map(|root| (sizes[root], root)).collect();

        let mut side_of = vec![None; panels.len()];
        let mut loads = [0, 0];
        while let Some((size, root)) = roots.pop() {
            let lighter = usize::from(loads[1] < loads[0]);
            loads[lighter] += size;
            side_of[root] = Some(lighter);
        }
        for (child, parent) in parents.iter().enumerate().rev() {
            side_of[child] = side_of[child].or(parent.and_then(|parent| side_of[parent]));
        }
        let part = |side: Option<usize>| {
            let chosen = panels.iter().zip(&side_of).filter(|(_, own)| **own == side);
            chosen.map(|(panel, _)| panel.clone()).collect()
        };
        ((loads[0] + loads[1]) as f64 > (1.0 - LARGEST_TRUNK) * total).then(|| Self {
            sides: [part(Some(0)), part(Some(1))],
            trunk: part(None),
        })
    }
}
