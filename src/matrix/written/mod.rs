//! What a stored matrix remembers of how its entries were written, and how much rounding that allows.

mod entries;
pub(super) mod spelling;

use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use super::Matrix;
use super::markov::Direction;
use super::written::spelling::{Decimal, Spelling};
use crate::{Result, memory};

const WORK: &str = "the sums of the matrix";
/// The relative error of one rounding to float32.
const SINGLE_ROUNDOFF: f64 = f32::EPSILON as f64 / 2.0;
/// Decimals with fewer digits are the shortest form of some float32 as a matter of course.
const TELLING_DIGITS: u32 = 8;

/// A column and a row.
pub(super) type Place = (u32, u32);

/// The record of a matrix from a file. The default one stands for shortest decimals.
#[derive(Clone, Debug, Default)]
pub(crate) struct Written {
    /// The packed [`Spelling`] of each entry, or nothing if all are binary.
    pub(super) spellings: Vec<u16>,
    /// An entry minus the decimal that its `f64` and spelling give, where that is not zero.
    pub(super) corrections: FxHashMap<Place, RBig>,
    /// For each row, the rounding of the numbers that are no entries: zeros, and terms of sums.
    row_rounding: Vec<f64>,
    /// The same for each column.
    column_rounding: Vec<f64>,
    /// Some entry is a sum with a rounded term, or a sum that was too long to keep.
    pub(super) has_rounded_sum: bool,
    /// The file held float32 or less.
    pub(super) is_single: bool,
}

impl Written {
    /// The spelling of the entry that is stored at this index.
    pub(super) fn spelling(&self, index: usize) -> Spelling {
        self.spellings
            .get(index)
            .map_or(Spelling::Binary, |&code| Spelling::unpack(code))
    }

    /// Keeps the `rounding` of a number that does not become an entry of its own.
    pub(super) fn keep_rounding(
        &mut self,
        order: usize,
        place: Place,
        rounding: f64,
    ) -> Result<()> {
        if rounding == 0.0 {
            return Ok(());
        }
        if self.row_rounding.is_empty() {
            self.row_rounding = memory::zeroed(order, WORK)?;
            self.column_rounding = memory::zeroed(order, WORK)?;
        }
        let (column, row) = place;
        self.row_rounding[row as usize] += rounding;
        self.column_rounding[column as usize] += rounding;
        Ok(())
    }
}

impl Matrix {
    /// For each line, the most that rounding to its written decimals, or to float32, has moved its sum.
    pub(crate) fn line_rounding(&self, direction: Direction) -> Result<Vec<f64>> {
        let mut rounding: Vec<f64> = memory::zeroed(self.order(), WORK)?;
        let kept = match direction {
            Direction::Columns => &self.written.column_rounding,
            Direction::Rows => &self.written.row_rounding,
        };
        rounding[..kept.len()].copy_from_slice(kept);

        for (index, (row, column, value)) in self.nonzero_entries().enumerate() {
            rounding[direction.line(row, column)] += self.written.spelling(index).rounding(value);
        }

        if self.written.is_single || self.looks_single() {
            // The diagonal may have been summed in float32 too, with one rounding for each term.
            let mut terms: Vec<u32> = memory::zeroed(self.order(), WORK)?;
            for (row, column, _) in self.nonzero_entries() {
                terms[direction.line(row, column)] += 1;
            }
            for (row, column, value) in self.nonzero_entries() {
                let line = direction.line(row, column);
                rounding[line] += f64::from(terms[line]) * SINGLE_ROUNDOFF * value.abs();
            }
        }
        Ok(rounding)
    }

    /// Whether the entries are float32 that were widened or printed: all could be, and not by chance.
    fn looks_single(&self) -> bool {
        let mut is_telling = false;
        for (index, &value) in self.values.iter().enumerate() {
            let single = value as f32;
            let decimal = Decimal::shortest(value);
            let is_widened = f64::from(single) == value;
            let is_printed = single.is_finite() && Decimal::shortest_single(single) == decimal;
            if !is_widened && !is_printed {
                return false;
            }
            let is_rounded = self.written.spelling(index).rounding(value) > 0.0;
            is_telling |= is_rounded && decimal.digits() >= TELLING_DIGITS;
        }
        is_telling
    }
}
