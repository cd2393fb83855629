//! Sums along the lines of a matrix: its norm, and how far a chain's lines are from their sum.

use super::{Convention, Direction};
use crate::matrix::Matrix;
use crate::{Result, memory};

/// The sum of one row or column, and what bounds its rounding.
#[derive(Clone, Copy, Default)]
struct LineSum {
    sum: f64,
    absolute_sum: f64,
    terms: u32,
}

impl Matrix {
    /// In multiples of `unit`, so that they stay finite.
    fn line_sums(&self, direction: Direction, unit: f64) -> Vec<LineSum> {
        let mut lines = vec![LineSum::default(); self.order()];
        for (row, column, value) in self.nonzero_entries() {
            let line = &mut lines[direction.line(row, column)];
            line.sum += value / unit;
            line.absolute_sum += (value / unit).abs();
            line.terms += 1;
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
            let rounding = f64::from(line.terms) * f64::EPSILON * line.absolute_sum;
            let miss = (line.sum - kind.line_sum() / unit).abs();
            if miss > rounding { miss * unit } else { 0.0 }
        };
        Ok(self
            .line_sums(direction, unit)
            .into_iter()
            .map(miss)
            .collect())
    }
}
