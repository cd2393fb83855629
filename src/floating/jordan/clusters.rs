//! Single-linkage clusters of points in the complex plane, from their minimum spanning tree.
//!
//! The tree is grown by Prim's algorithm. Cutting its longest edges splits a cluster (Gower and Ross).

use std::ops::Range;

use faer::c64;

/// Points in the order in which Prim's algorithm reaches them. Every cluster is then a range.
pub(super) struct Tree {
    members: Vec<usize>,
    /// The length of the edge by which each member was reached.
    edge_lengths: Vec<f64>,
}

/// A point that the tree has not reached yet.
struct Candidate {
    index: usize,
    distance_to_tree: f64,
}

impl Tree {
    /// The tree of `points[i]` for the i in `chosen`. Quadratic time.
    pub(crate) fn new(points: &[c64], chosen: &[usize]) -> Self {
        let mut tree = Self {
            members: Vec::new(),
            edge_lengths: Vec::new(),
        };
        let mut candidates: Vec<Candidate> = chosen
            .iter()
            .map(|&index| Candidate {
                index,
                distance_to_tree: f64::INFINITY,
            })
            .collect();

        while let Some(position) = nearest_to_tree(&candidates) {
            let reached = candidates.swap_remove(position);
            tree.members.push(reached.index);
            tree.edge_lengths.push(reached.distance_to_tree);

            for candidate in &mut candidates {
                let distance = (points[candidate.index] - points[reached.index]).norm();
                candidate.distance_to_tree = candidate.distance_to_tree.min(distance);
            }
        }
        tree
    }

    pub(crate) fn root(&self) -> Range<usize> {
        0..self.members.len()
    }

    pub(crate) fn members(&self, cluster: Range<usize>) -> &[usize] {
        &self.members[cluster]
    }

    /// Cuts all the longest edges of a cluster at once, so that conjugate points split alike.
    pub(crate) fn split(&self, cluster: Range<usize>) -> Vec<Range<usize>> {
        // The first member's edge comes from outside the cluster.
        let inner = cluster.start + 1..cluster.end;
        let longest = self.edge_lengths[inner.clone()]
            .iter()
            .copied()
            .fold(0.0, f64::max);

        let mut parts = Vec::new();
        let mut start = cluster.start;
        for member in inner {
            if self.edge_lengths[member] == longest {
                parts.push(start..member);
                start = member;
            }
        }
        parts.push(start..cluster.end);
        parts
    }
}

/// The position of the first of the nearest candidates.
fn nearest_to_tree(candidates: &[Candidate]) -> Option<usize> {
    let distance = |position: usize| candidates[position].distance_to_tree;
    (0..candidates.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
}
