//! The graph of a matrix: its strongly connected components, by Tarjan's algorithm (1972), its blocks, and paths.

use std::borrow::Cow;

use crate::matrix::Matrix;
use crate::{Result, memory};

/// The mark of an index that the search has not reached, or has not yet put in a component.
const UNSET: u32 = u32::MAX;

/// The strongly connected components of the graph with an edge from j to i for each entry (i, j).
///
/// With the indices sorted by component, the matrix is block triangular.
pub(crate) struct Components {
    /// For each index, its component.
    pub(crate) of_index: Vec<u32>,
    pub(crate) count: usize,
}

/// An index on the path of the depth-first search.
struct Visit {
    index: usize,
    /// Where in the matrix its next edge is stored.
    next_entry: usize,
    /// The earliest discovery that it is known to reach, among indices with no component yet.
    low_link: u32,
}

struct Search<'a> {
    matrix: &'a Matrix,
    components: Components,
    /// For each index, how many were discovered before it.
    discovery: Vec<u32>,
    discovered: u32,
    /// The discovered indices that have no component yet.
    open: Vec<u32>,
    path: Vec<Visit>,
}

impl Search<'_> {
    fn explore_from(&mut self, root: usize) {
        self.enter(root);
        while let Some(visit) = self.path.last_mut() {
            if visit.next_entry == self.matrix.offsets[visit.index + 1] as usize {
                self.leave();
                continue;
            }

            let target = self.matrix.rows[visit.next_entry] as usize;
            visit.next_entry += 1;
            if self.discovery[target] == UNSET {
                self.enter(target);
            } else if self.components.of_index[target] == UNSET {
                visit.low_link = visit.low_link.min(self.discovery[target]);
            }
        }
    }

    fn enter(&mut self, index: usize) {
        self.discovery[index] = self.discovered;
        self.open.push(index as u32);
        self.path.push(Visit {
            index,
            next_entry: self.matrix.offsets[index] as usize,
            low_link: self.discovered,
        });
        self.discovered += 1;
    }

    fn leave(&mut self) {
        let Some(visit) = self.path.pop() else { return };
        if let Some(parent) = self.path.last_mut() {
            parent.low_link = parent.low_link.min(visit.low_link);
        }
        if visit.low_link < self.discovery[visit.index] {
            return;
        }

        // It reaches nothing earlier, so it closes a component: itself and all that are open after it.
        while let Some(member) = self.open.pop() {
            self.components.of_index[member as usize] = self.components.count as u32;
            if member as usize == visit.index {
                break;
            }
        }
        self.components.count += 1;
    }
}

impl Components {
    /// Linear in the entries.
    pub(crate) fn of(matrix: &Matrix) -> Result<Self> {
        let order = matrix.order();
        memory::require(64.0 * order as f64, "the graph of the matrix")?;
        let mut search = Search {
            matrix,
            components: Self {
                of_index: vec![UNSET; order],
                count: 0,
            },
            discovery: vec![UNSET; order],
            discovered: 0,
            open: Vec::new(),
            path: Vec::new(),
        };

        for root in 0..order {
            if search.discovery[root] == UNSET {
                search.explore_from(root);
            }
        }
        Ok(search.components)
    }

    /// The indices of each component, ascending.
    pub(crate) fn members(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.count];
        for (index, &component) in self.of_index.iter().enumerate() {
            members[component as usize].push(index);
        }
        members
    }
}

impl Matrix {
    /// The rows and columns of these `members`, which ascend.
    pub(crate) fn restricted_to(&self, members: &[usize]) -> Result<Cow<'_, Self>> {
        if members.len() == self.order() {
            return Ok(Cow::Borrowed(self));
        }
        let column = |(place, &index): (usize, &usize)| {
            let entry = move |(row, value)| Some((members.binary_search(&row).ok()?, place, value));
            self.column(index).filter_map(entry)
        };
        let entries = members.iter().enumerate().flat_map(column);
        let block = Self::from_entries(members.len(), entries)?;
        Ok(Cow::Owned(block.with_progress(self.progress.clone())))
    }

    /// The indices from one end to the other, if the graph is a path whose edges have one sign both ways.
    ///
    /// In that order the matrix is tridiagonal, and a diagonal similarity makes it symmetric.
    pub(crate) fn as_path(&self) -> Option<Vec<usize>> {
        let neighbours = |index: usize| self.column(index).filter(move |&(row, _)| row != index);
        let is_mirrored =
            |index: usize, (row, value): (usize, f64)| value.signum() * self.get(index, row) > 0.0;
        let fits = |index: usize| {
            neighbours(index).count() <= 2 && neighbours(index).all(|edge| is_mirrored(index, edge))
        };
        if !(0..self.order()).all(fits) {
            return None;
        }

        let end = (0..self.order()).find(|&index| neighbours(index).count() < 2)?;
        let step = |&(before, index): &(usize, usize)| {
            let (next, _) = neighbours(index).find(|&(row, _)| row != before)?;
            Some((index, next))
        };
        let steps = std::iter::successors(Some((end, end)), step);
        let path: Vec<usize> = steps.map(|(_, index)| index).collect();
        (path.len() == self.order()).then_some(path)
    }
}
