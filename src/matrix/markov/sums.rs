//! Sums along the lines of a matrix: its norm, and how far a chain's lines are from their sum.

use dashu_ratio::RBig;

use super::{ChainKind, Convention, Direction};
use crate::matrix::Matrix;
use crate::{Result, limits, memory, rational};

/// The sum of one row or column, and what bounds its rounding.
#[derive(Clone, Copy, Default)]
struct LineSum {
    sum: f64,
    absolute_sum: f64,
    terms: u32,
}

impl LineSum {
    fn add(&mut self, term: f64) {
        self.sum += term;
        self.absolute_sum += term.abs();
        self.terms += 1;
    }

    /// The most that the arithmetic of `f64` has moved the sum.
    fn rounding(self) -> f64 {
        f64::from(self.terms) * f64::EPSILON * self.absolute_sum
    }
}

impl Matrix {
    /// In multiples of `unit`, so that they stay finite.
    fn line_sums(&self, direction: Direction, unit: f64) -> Vec<LineSum> {
        let mut lines = vec![LineSum::default(); self.order()];
        for (row, column, value) in self.nonzero_entries() {
            lines[direction.line(row, column)].add(value / unit);
        }
        lines
    }

    /// The larger of ‖A‖₁ and ‖A‖∞. It bounds ‖A‖₂, and so every eigenvalue.
    pub(crate) fn norm_bound(&self) -> f64 {
        let unit = self.unit();
        let lines = [Direction::Columns, Direction::Rows]
            .into_iter()
            .flat_map(|direction| self.line_sums(direction, unit));
        let largest = lines.map(|line| line.absolute_sum).fold(0.0, f64::max);
        (largest * unit).min(f64::MAX)
    }

    /// By how much each line of a chain misses its sum, where that is more than the rounding of `f64`.
    ///
    /// All are 0 for a matrix that is no `chain`.
    pub(crate) fn misses(&self, chain: Option<Convention>) -> Result<Vec<f64>> {
        memory::require(32.0 * self.order() as f64, "the sums of the matrix")?;
        let Some(Convention { kind, direction }) = chain else {
            return Ok(vec![0.0; self.order()]);
        };

        let unit = self.unit();
        let miss = |line: LineSum| {
            let miss = (line.sum - kind.line_sum() / unit).abs();
            if miss > line.rounding() {
                miss * unit
            } else {
                0.0
            }
        };
        Ok(self
            .line_sums(direction, unit)
            .into_iter()
            .map(miss)
            .collect())
    }

    /// The one direction in which the entries as written have the sums of this `kind` of chain exactly, if there is one.
    ///
    /// In `f64`, a chain that is slow enough has them in both. A rounded matrix may have exact sums by chance.
    pub(super) fn exact_direction(&self, kind: ChainKind) -> Option<Direction> {
        if self.is_balanced() || !self.is_as_written() {
            return None;
        }
        let target = RBig::from(kind.line_sum() as u8);
        let holds = |direction| Some(self.exact_sums(direction)?.iter().all(|sum| *sum == target));
        match (holds(Direction::Rows)?, holds(Direction::Columns)?) {
            (true, false) => Some(Direction::Rows),
            (false, true) => Some(Direction::Columns),
            _ => None,
        }
    }

    /// Whether, off the diagonal, each row has the sum of its column but for rounding. Exact sums are then not worth their cost.
    fn is_balanced(&self) -> bool {
        let unit = self.unit();
        let mut differences = vec![LineSum::default(); self.order()];
        for (row, column, value) in self.nonzero_entries() {
            if row != column {
                differences[row].add(value / unit);
                differences[column].add(-value / unit);
            }
        }
        differences
            .iter()
            .all(|line| line.sum.abs() <= line.rounding())
    }

    /// The sum of each line, of the entries as written. `None` if one grows too long.
    pub(super) fn exact_sums(&self, direction: Direction) -> Option<Vec<RBig>> {
        let mut sums = vec![RBig::ZERO; self.order()];
        for (row, column, entry) in self.exact_entries() {
            let sum = &mut sums[direction.line(row, column)];
            *sum += entry.0;
            if rational::bits(sum) > limits::COEFFICIENT_BITS {
                return None;
            }
        }
        Some(sums)
    }

    /// Whether every line in this `direction` sums to about 100.
    pub(super) fn is_in_percent(&self, direction: Direction) -> bool {
        /// Whole percent may miss by this much in a line.
        const ROUNDING: f64 = 2.0;
        let lines = self.line_sums(direction, 1.0);
        lines
            .iter()
            .all(|line| (line.sum - 100.0).abs() <= ROUNDING)
    }
}
