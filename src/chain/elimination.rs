//! The stationary law of an irreducible chain, by the elimination of Grassmann, Taksar and Heyman (1985).
//!
//! Taking a state out leaves a chain on the others, whose moves through it become direct. Nothing is ever
//! subtracted, so each probability keeps its relative accuracy, however small it is (O'Cinneide, 1993).
//! That fails if the rate of a path underflows. The elimination then starts over in [`Wide`] numbers.

use std::iter::Sum;
use std::ops::{Add, Div, Mul};

use rayon::prelude::*;

use crate::progress::Stage;
use crate::simd::vectorized;
use crate::wide::Wide;
use crate::{Error, Matrix, Result, memory};

const WORK: &str = "the stationary law";
/// The states that are taken out in one pass over the other columns.
const PANEL: usize = 32;
/// The fewest columns that are worth a task of their own.
const COLUMNS_PER_TASK: usize = 64;

/// The largest distance of an entry from the diagonal. Elimination stays within that band.
pub(super) fn bandwidth(moves: &Matrix) -> usize {
    let distances = moves
        .nonzero_entries()
        .map(|(row, column, _)| row.abs_diff(column));
    distances.max().unwrap_or(0)
}

/// The arithmetic of an elimination.
trait Number:
    Copy
    + Send
    + Sync
    + PartialOrd
    + From<f64>
    + Into<Wide>
    + Sum
    + Add<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    /// Whether this number, which should be positive, is too small to have all its digits.
    fn has_underflowed(self) -> bool;

    fn is_zero(self) -> bool {
        self == Self::from(0.0)
    }
}

impl Number for f64 {
    fn has_underflowed(self) -> bool {
        self < f64::MIN_POSITIVE
    }
}

impl Number for Wide {
    fn has_underflowed(self) -> bool {
        false
    }
}

/// The rates out of one state, to the states from `first` on.
struct Column<T> {
    first: usize,
    rates: Vec<T>,
    /// Once the state is out, the rates to earlier states have become chances. This was their sum.
    leaving: T,
    /// The least of those chances, but for zeros.
    least_chance: T,
}

impl<T: Number> Column<T> {
    fn rate_to(&self, state: usize) -> T {
        let place = state.checked_sub(self.first);
        place
            .and_then(|place| self.rates.get(place))
            .copied()
            .unwrap_or(T::from(0.0))
    }

    /// Turns the rates from `state`, whose column this is, to earlier states into chances. `None` on underflow.
    fn make_chances(&mut self, state: usize) -> Option<()> {
        let rates = &mut self.rates[..state - self.first];
        self.leaving = rates.iter().copied().sum();
        for rate in rates.iter_mut().filter(|rate| !rate.is_zero()) {
            *rate = *rate / self.leaving;
            if *rate < self.least_chance {
                self.least_chance = *rate;
            }
        }
        (!self.least_chance.has_underflowed()).then_some(())
    }

    /// Sends the moves to `state` on to earlier states, with the chances in `onward`, its own column.
    ///
    /// `None` on underflow. A product may underflow beside a larger rate, to which it adds less than a rounding error.
    fn bypass(&mut self, state: usize, onward: &Self) -> Option<()> {
        let rate = self.rate_to(state);
        if rate.is_zero() {
            return Some(());
        }
        let targets = &mut self.rates[onward.first - self.first..];
        let chances = &onward.rates[..state - onward.first];
        vectorized(
            #[inline(always)]
            || {
                for (target, &chance) in targets.iter_mut().zip(chances) {
                    *target = *target + rate * chance;
                }
            },
        );

        let is_lost = |(target, chance): (&T, &T)| !chance.is_zero() && target.has_underflowed();
        let may_lose = (rate * onward.least_chance).has_underflowed();
        (!may_lose || !targets.iter().zip(chances).any(is_lost)).then_some(())
    }
}

/// The law of the irreducible chain with these `moves`, in O(order·bandwidth²).
pub(super) fn law(moves: &Matrix) -> Result<Vec<f64>> {
    match law_in::<f64>(moves)? {
        Some(law) => Ok(law),
        None => law_in::<Wide>(moves)?
            .ok_or_else(|| Error::Failed("internal error: a wide number underflowed".to_owned())),
    }
}

/// The same in the arithmetic `T`. `None` on underflow.
fn law_in<T: Number>(moves: &Matrix) -> Result<Option<Vec<f64>>> {
    let order = moves.order();
    let band = bandwidth(moves);
    let column_bytes = size_of::<Column<T>>() + 32 + size_of::<T>() * order.min(2 * band + 1);
    memory::require(order as f64 * column_bytes as f64, WORK)?;

    let stage = moves.progress.stage("stationary law", order);
    let columns = banded::<T>(moves, band).and_then(|columns| take_out(columns, band, &stage));
    Ok(columns.map(|columns| put_back(&columns, band)))
}

/// The `moves` over a power of two near the largest, so that no sum overflows. `None` on underflow.
fn banded<T: Number>(moves: &Matrix, band: usize) -> Option<Vec<Column<T>>> {
    let order = moves.order();
    let unit = T::from(moves.unit());
    let column = |state: usize| {
        let first = state.saturating_sub(band);
        let mut rates = vec![T::from(0.0); order.min(state + band + 1) - first];
        for (target, rate) in moves.column(state).filter(|&(_, rate)| rate > 0.0) {
            let scaled = T::from(rate) / unit;
            if scaled.has_underflowed() {
                return None;
            }
            rates[target - first] = scaled;
        }
        Some(Column {
            first,
            rates,
            leaving: T::from(1.0),
            least_chance: T::from(1.0),
        })
    };
    (0..order).map(column).collect()
}

/// Takes out all states but the first, from the last one down. `None` on underflow.
fn take_out<T: Number>(
    mut columns: Vec<Column<T>>,
    band: usize,
    stage: &Stage<'_>,
) -> Option<Vec<Column<T>>> {
    let order = columns.len();
    for first in (1..order).step_by(PANEL).rev() {
        let (earlier, panel) = columns[..order.min(first + PANEL)].split_at_mut(first);
        for offset in (0..panel.len()).rev() {
            let (before, own) = panel.split_at_mut(offset);
            own[0].make_chances(first + offset)?;
            for column in before {
                column.bypass(first + offset, &own[0])?;
            }
        }

        let within_reach = earlier[first.saturating_sub(band)..].par_iter_mut();
        within_reach
            .with_min_len(COLUMNS_PER_TASK)
            .try_for_each(|column| {
                for (offset, onward) in panel.iter().enumerate().rev() {
                    column.bypass(first + offset, onward)?;
                }
                Some(())
            })?;
        stage.advance(panel.len());
    }
    Some(columns)
}

/// Puts the states back in turn. What flows into each from the earlier ones equals what leaves it for them.
///
/// The weights of a long chain pass the range of `f64`, and may come back into it.
fn put_back<T: Number>(columns: &[Column<T>], band: usize) -> Vec<f64> {
    let mut weights = vec![Wide::from(1.0)];
    for state in 1..columns.len() {
        let flow = |source: usize| weights[source] * columns[source].rate_to(state).into();
        let inflow: Wide = (state.saturating_sub(band)..state).map(flow).sum();
        weights.push(inflow / columns[state].leaving.into());
    }

    let total: Wide = weights.iter().copied().sum();
    weights
        .iter()
        .map(|&weight| (weight / total).to_f64())
        .collect()
}
