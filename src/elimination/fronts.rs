//! The pattern of an elimination, as a tree of dense fronts (Duff and Reid, 1983).
//!
//! States go by their places in the ordering. A front takes out some consecutive ones, and hands the moves that
//! this makes among the states of its border on to its parent.

use std::ops::Range;

use super::{Ordering, WORK};
use crate::{Matrix, Progress, Result, memory};

/// A state joins a front if that stores no more zeros than this, and a share of its own entries.
const FREE_ZEROS: usize = 2;
/// One over that share.
const ENTRIES_PER_ZERO: usize = 8;

/// An entry off the diagonal.
#[derive(Clone, Copy, Default)]
pub(super) struct Move {
    pub target: u32,
    pub source: u32,
    /// Where it stands among the values of the matrix.
    pub index: u32,
}

pub(super) struct Front {
    /// The states that it takes out.
    pub pivots: Range<usize>,
    /// Those, and then its border, ascending.
    pub states: Vec<u32>,
    /// The fronts whose borders it takes over.
    pub children: Vec<usize>,
}

impl Front {
    pub fn border(&self) -> &[u32] {
        &self.states[self.pivots.len()..]
    }

    /// Its entries in one triangular factor.
    fn entries(&self) -> usize {
        let width = self.pivots.len();
        width * self.border().len() + width * (width - 1) / 2
    }
}

/// All that eliminations of one pattern share.
pub(crate) struct Fronts {
    pub(super) places: Vec<u32>,
    pub(super) fronts: Vec<Front>,
    /// Sorted by the earlier of their two ends.
    moves: Vec<Move>,
    /// For each state, where the moves start whose earlier end it is.
    starts: Vec<usize>,
    pub(super) progress: Progress,
    /// As in [`Ordering`].
    pub(crate) operations: f64,
}

impl Fronts {
    /// Linear in the entries of the factors.
    pub(crate) fn new(matrix: &Matrix, ordering: Ordering) -> Result<Self> {
        let order = matrix.order();
        memory::require(12.0 * matrix.nonzeros() as f64 + 200.0 * order as f64, WORK)?;

        let places = ordering.places;
        let all_moves = || {
            let entries = (0..).zip(matrix.nonzero_entries());
            let moves = entries.map(|(index, (row, column, _))| Move {
                target: places[row],
                source: places[column],
                index,
            });
            moves.filter(|own| own.target != own.source)
        };
        let earlier_end = |own: Move| own.target.min(own.source) as usize;

        let mut starts = vec![0; order + 1];
        for own in all_moves() {
            starts[earlier_end(own) + 1] += 1;
        }
        for state in 0..order {
            starts[state + 1] += starts[state];
        }
        let mut moves = vec![Move::default(); starts[order]];
        let mut next_free = starts.clone();
        for own in all_moves() {
            moves[next_free[earlier_end(own)]] = own;
            next_free[earlier_end(own)] += 1;
        }

        let mut fronts = Self {
            places,
            fronts: Vec::new(),
            moves,
            starts,
            progress: matrix.progress.clone(),
            operations: ordering.operations,
        };
        fronts.grow();
        Ok(fronts)
    }

    pub(super) fn order(&self) -> usize {
        self.places.len()
    }

    /// The entries of one triangular factor.
    pub(crate) fn entries(&self) -> usize {
        self.fronts.iter().map(Front::entries).sum()
    }

    /// The moves whose earlier end is among these `states`.
    pub(super) fn moves_of(&self, states: &Range<usize>) -> &[Move] {
        &self.moves[self.starts[states.start]..self.starts[states.end]]
    }

    /// The border of a state is made of its later neighbours, and of the borders that begin with it.
    fn grow(&mut self) {
        let mut waiting: Vec<Vec<usize>> = vec![Vec::new(); self.order()];
        let mut last_seen_by = vec![usize::MAX; self.order()];

        for state in 0..self.order() {
            let children = std::mem::take(&mut waiting[state]);
            let inherited = children
                .iter()
                .flat_map(|&child| self.fronts[child].border());
            let moves = self.moves_of(&(state..state + 1)).iter();
            let neighbours = moves.map(|own| own.target.max(own.source));

            last_seen_by[state] = state;
            let is_new =
                |&other: &u32| std::mem::replace(&mut last_seen_by[other as usize], state) != state;
            let mut border: Vec<u32> = inherited
                .copied()
                .chain(neighbours)
                .filter(is_new)
                .collect();
            border.sort();

            self.add(state, &border, children);
            if let Some(&parent) = border.first() {
                waiting[parent as usize].push(self.fronts.len() - 1);
            }
        }
    }

    /// Adds `state` to the last front if that is its child and has nearly its `border`. Else it begins a new one.
    fn add(&mut self, state: usize, border: &[u32], mut children: Vec<usize>) {
        let is_alike = |front: &Front| {
            let zeros = (border.len() + 1 - front.border().len()) * front.pivots.len();
            zeros <= FREE_ZEROS + border.len() / ENTRIES_PER_ZERO
        };
        let is_joined =
            |child: &mut usize| *child + 1 == self.fronts.len() && is_alike(&self.fronts[*child]);

        let mut first = state;
        if children.pop_if(is_joined).is_some()
            && let Some(joined) = self.fronts.pop()
        {
            first = joined.pivots.start;
            children.extend(joined.children);
        }
        let pivots = first as u32..=state as u32;
        self.fronts.push(Front {
            pivots: first..state + 1,
            states: pivots.chain(border.iter().copied()).collect(),
            children,
        });
    }
}
