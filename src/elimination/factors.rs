//! The numbers of an elimination: D − N = (I − L)·P·(I − U), with the pivots in P.

use std::iter::Sum;
use std::ops::{Add, Div, Mul};

use rayon::prelude::*;

use super::WORK;
use super::fronts::{Front, Fronts};
use crate::simd::vectorized;
use crate::{Result, memory};

/// The states that are taken out in one pass over the other columns of a front.
const PANEL: usize = 32;
/// The fewest columns that are worth a task of their own.
const COLUMNS_PER_TASK: usize = 128;
/// The largest front, and what waits to be added to it, take about so many times its own room.
const FRONT_COPIES: usize = 3;
/// What stands for a pivot of 0, as the last one of a closed class is. A solve then gives the null vector.
const LEAST_PIVOT: f64 = f64::EPSILON;

/// The arithmetic of an elimination.
pub(crate) trait Number:
    Copy
    + Send
    + Sync
    + PartialEq
    + From<f64>
    + Sum
    + Add<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
}

impl<T> Number for T where
    T: Copy
        + Send
        + Sync
        + PartialEq
        + From<f64>
        + Sum
        + Add<Output = T>
        + Mul<Output = T>
        + Div<Output = T>
{
}

/// The factors. Each pivot has one entry in `lower` and one in `upper` for each later state of its front.
pub(crate) struct Factors<'a, T> {
    fronts: &'a Fronts,
    /// The chances of the moves from each pivot.
    lower: Vec<T>,
    /// The rates of the moves into it, over the pivot.
    upper: Vec<T>,
    pivots: Vec<T>,
    /// The chance that it is left by a loss.
    lost: Vec<T>,
}

/// What one step of an elimination has left.
pub(super) struct Step<'a, T> {
    pub pivot: T,
    pub lower: &'a [T],
    pub upper: &'a [T],
    pub lost: T,
}

impl<'a, T: Number> Factors<'a, T> {
    /// Eliminates with the `rate` of each entry of the matrix, by its index, and with the `losses` of the states.
    pub(crate) fn new(fronts: &'a Fronts, rate: impl Fn(usize) -> T, losses: &[T]) -> Result<Self> {
        let order = fronts.order();
        let entries = fronts.entries();
        let sizes = fronts.fronts.iter().map(|front| front.states.len());
        let room = FRONT_COPIES * sizes.max().unwrap_or(0).pow(2);
        memory::require(
            (size_of::<T>() * (2 * entries + 4 * order + room)) as f64,
            WORK,
        )?;

        let mut factors = Self {
            fronts,
            lower: Vec::with_capacity(entries),
            upper: Vec::with_capacity(entries),
            pivots: Vec::with_capacity(order),
            lost: Vec::with_capacity(order),
        };
        let losses = factors.by_place(losses);
        let stage = fronts.progress.stage("elimination", entries);
        let mut handed_on: Vec<Vec<T>> = vec![Vec::new(); fronts.fronts.len()];
        let mut local = vec![0; order];
        let mut dense = Vec::new();

        for (number, front) in fronts.fronts.iter().enumerate() {
            // Each column has a last row for its loss. Its diagonal entry means nothing.
            let height = front.states.len() + 1;
            dense.clear();
            dense.resize(height * (height - 1), T::from(0.0));
            for (index, &state) in front.states.iter().enumerate() {
                local[state as usize] = index;
            }

            for own in fronts.moves_of(&front.pivots) {
                let place = local[own.source as usize] * height + local[own.target as usize];
                dense[place] = rate(own.index as usize);
            }
            for (column, state) in dense.chunks_mut(height).zip(front.pivots.clone()) {
                column[height - 1] = losses[state];
            }
            for &child in &front.children {
                let moves = std::mem::take(&mut handed_on[child]);
                extend_add(
                    &mut dense,
                    height,
                    &moves,
                    fronts.fronts[child].border(),
                    &local,
                );
            }

            let before = factors.lower.len();
            factors.take_out(front, &mut dense, || stage.advance(0));
            let width = front.pivots.len();
            handed_on[number].reserve_exact(front.border().len() * (height - width));
            for column in dense.chunks(height).skip(width) {
                handed_on[number].extend_from_slice(&column[width..]);
            }
            stage.advance(factors.lower.len() - before);
        }
        Ok(factors)
    }

    /// Takes the pivots of `front` out of its `dense` matrix, and keeps their rows and columns.
    fn take_out(&mut self, front: &Front, dense: &mut [T], after_panel: impl Fn()) {
        let height = front.states.len() + 1;
        let width = front.pivots.len();

        for first in (0..width).step_by(PANEL) {
            let count = PANEL.min(width - first);
            let (panel, later) = dense[first * height..].split_at_mut(count * height);
            for offset in 0..count {
                let (before, own) = panel.split_at_mut(offset * height);
                bypass(&mut own[..height], before, first);
                self.pivots
                    .push(make_chances(&mut own[first + offset + 1..height]));
            }

            let update = |column: &mut [T]| bypass(column, panel, first);
            if later.len() < 2 * COLUMNS_PER_TASK * height {
                later.chunks_mut(height).for_each(update);
            } else {
                let columns = later.par_chunks_mut(height);
                columns.with_min_len(COLUMNS_PER_TASK).for_each(update);
                after_panel();
            }
        }

        for (k, state) in front.pivots.clone().enumerate() {
            let column = &dense[k * height..][..height];
            self.lower.extend_from_slice(&column[k + 1..height - 1]);
            self.lost.push(column[height - 1]);

            let inverse = T::from(1.0) / self.pivots[state];
            let later = dense.chunks(height).skip(k + 1);
            self.upper.extend(later.map(|column| column[k] * inverse));
        }
    }

    fn by_place<V: Copy>(&self, values: &[V]) -> Vec<V> {
        let mut placed = values.to_vec();
        for (&place, &value) in self.fronts.places.iter().zip(values) {
            placed[place as usize] = value;
        }
        placed
    }

    /// Each pivot, with the later states of its front.
    fn tails(&self) -> impl DoubleEndedIterator<Item = (usize, &[u32])> {
        self.fronts.fronts.iter().flat_map(|front| {
            let pivots = front.pivots.clone().enumerate();
            pivots.map(|(k, state)| (state, &front.states[k + 1..]))
        })
    }

    pub(super) fn steps(&self) -> impl Iterator<Item = Step<'_, T>> {
        self.tails().scan(0, |end, (state, tail)| {
            let span = *end..*end + tail.len();
            *end = span.end;
            Some(Step {
                pivot: self.pivots[state],
                lower: &self.lower[span.clone()],
                upper: &self.upper[span],
                lost: self.lost[state],
            })
        })
    }

    /// x ← (D − N)⁻¹x, or the same for the transpose. `widen` takes the factors into the arithmetic of `x`.
    pub(crate) fn solve<V>(&self, x: &mut [V], is_transposed: bool, widen: impl Fn(T) -> V)
    where
        V: Copy + Add<Output = V> + Mul<Output = V> + Div<Output = V>,
    {
        let (mut forward, mut backward) = (&self.lower[..], &self.upper[..]);
        if is_transposed {
            std::mem::swap(&mut forward, &mut backward);
        }
        let mut y = self.by_place(x);

        for (state, tail) in self.tails() {
            let (own, rest) = forward.split_at(tail.len());
            let value = y[state];
            for (&later, &factor) in tail.iter().zip(own) {
                y[later as usize] = y[later as usize] + widen(factor) * value;
            }
            y[state] = value / widen(self.pivots[state]);
            forward = rest;
        }
        for (state, tail) in self.tails().rev() {
            let (rest, own) = backward.split_at(backward.len() - tail.len());
            let mut sum = y[state];
            for (&later, &factor) in tail.iter().zip(own) {
                sum = sum + widen(factor) * y[later as usize];
            }
            y[state] = sum;
            backward = rest;
        }

        for (value, &place) in x.iter_mut().zip(&self.fronts.places) {
            *value = y[place as usize];
        }
    }
}

/// Adds the `moves` among the states of a child's `border`, and their losses, at their `local` places.
fn extend_add<T: Number>(
    dense: &mut [T],
    height: usize,
    moves: &[T],
    border: &[u32],
    local: &[usize],
) {
    for (own, &source) in moves.chunks(border.len() + 1).zip(border) {
        let column = &mut dense[local[source as usize] * height..][..height];
        for (&rate, &target) in own.iter().zip(border) {
            let row = local[target as usize];
            column[row] = column[row] + rate;
        }
        column[height - 1] = column[height - 1] + own[border.len()];
    }
}

/// Divides the `rates` out of a state by their sum, and returns that.
fn make_chances<T: Number>(rates: &mut [T]) -> T {
    let sum: T = rates.iter().copied().sum();
    if sum == T::from(0.0) {
        return T::from(LEAST_PIVOT);
    }
    for rate in rates {
        *rate = *rate / sum;
    }
    sum
}

/// Sends on the moves in `column` to the states from `first` on, whose chances are the columns of `panel`.
fn bypass<T: Number>(column: &mut [T], panel: &[T], first: usize) {
    let height = column.len();
    let end = first + panel.len() / height;
    let (inside, below) = column.split_at_mut(end);
    for (state, chances) in (first..).zip(panel.chunks(height)) {
        let rate = inside[state];
        add_multiple(&mut inside[state + 1..], rate, &chances[state + 1..]);
    }

    // Four states at a time save most of the stores.
    let (groups, rest) = inside[first..].as_chunks::<4>();
    let length = below.len();
    let chances = |offset: usize| &panel[offset * height + end..][..length];
    vectorized(
        #[inline(always)]
        || {
            for (group, &rates) in groups.iter().enumerate() {
                let [a, b, c, d] = [0, 1, 2, 3].map(|offset| chances(4 * group + offset));
                let terms = a.iter().zip(b).zip(c.iter().zip(d));
                for (sum, ((&a, &b), (&c, &d))) in below.iter_mut().zip(terms) {
                    *sum = *sum + (rates[0] * a + rates[1] * b) + (rates[2] * c + rates[3] * d);
                }
            }
            for (offset, &rate) in (4 * groups.len()..).zip(rest) {
                add_multiple(below, rate, chances(offset));
            }
        },
    );
}

#[inline(always)]
fn add_multiple<T: Number>(sums: &mut [T], factor: T, terms: &[T]) {
    for (sum, &term) in sums.iter_mut().zip(terms) {
        *sum = *sum + factor * term;
    }
}
