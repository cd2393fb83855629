//! The closed classes of a chain, and its period.

use std::collections::VecDeque;

use crate::matrix::{Components, Direction, Matrix};

/// The sets of states that all reach each other, and that no move leaves.
pub(crate) struct ClosedClasses {
    /// The states of each, ascending. The classes are in the order of their first states.
    pub(crate) members: Vec<Vec<usize>>,
}

impl ClosedClasses {
    /// Linear in the entries.
    pub(crate) fn of(matrix: &Matrix, components: &Components, direction: Direction) -> Self {
        let mut is_closed = vec![true; components.count];
        for (row, column, _) in matrix.nonzero_entries() {
            if components.of_index[row] != components.of_index[column] {
                let source = direction.line(row, column);
                is_closed[components.of_index[source] as usize] = false;
            }
        }

        let mut members: Vec<Vec<usize>> = Vec::new();
        let mut class_of_component = vec![None; components.count];
        for (state, &component) in components.of_index.iter().enumerate() {
            if is_closed[component as usize] {
                let class = *class_of_component[component as usize].get_or_insert(members.len());
                if class == members.len() {
                    members.push(Vec::new());
                }
                members[class].push(state);
            }
        }
        Self { members }
    }

    /// The greatest common divisor of the lengths of the cycles in the closed class. `None` if there are several.
    ///
    /// After a breadth-first search, each edge closes a walk as long as the levels of its ends differ, less 1.
    pub(crate) fn period(&self, matrix: &Matrix) -> Option<u64> {
        let [class] = &self.members[..] else {
            return None;
        };
        let mut levels: Vec<Option<u64>> = vec![None; matrix.order()];
        levels[class[0]] = Some(0);

        let mut period = 0;
        let mut pending = VecDeque::from([(class[0], 0)]);
        while let Some((state, level)) = pending.pop_front() {
            let neighbours = matrix.column(state).map(|(row, _)| row);
            for neighbour in neighbours.filter(|row| class.binary_search(row).is_ok()) {
                match levels[neighbour] {
                    Some(known) => period = gcd(period, level + 1 - known),
                    None => {
                        levels[neighbour] = Some(level + 1);
                        pending.push_back((neighbour, level + 1));
                    }
                }
            }
        }
        Some(period.max(1))
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
