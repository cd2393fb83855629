//! Copies of a stored matrix: its transpose, by a counting sort of its entries, and its part off the diagonal.

use crate::Result;
use crate::matrix::Matrix;

impl Matrix {
    /// Linear in the entries.
    pub(crate) fn transposed(&self) -> Result<Self> {
        let mut transpose = Self::allocate(self.order(), self.nonzeros())?;
        for &row in &self.rows {
            transpose.offsets[row as usize + 1] += 1;
        }
        for row in 0..self.order() {
            transpose.offsets[row + 1] += transpose.offsets[row];
        }

        let mut next_free = transpose.offsets.clone();
        for (row, column, value) in self.nonzero_entries() {
            let place = next_free[row] as usize;
            transpose.rows[place] = column as u32;
            transpose.values[place] = value;
            next_free[row] += 1;
        }
        Ok(transpose.with_progress(self.progress.clone()))
    }

    pub(crate) fn without_diagonal(&self) -> Result<Self> {
        let is_move = |&(row, column, _): &(usize, usize, f64)| row != column;
        let mut moves =
            Self::allocate(self.order(), self.nonzero_entries().filter(is_move).count())?;
        for (place, (row, column, value)) in self.nonzero_entries().filter(is_move).enumerate() {
            moves.rows[place] = row as u32;
            moves.values[place] = value;
            moves.offsets[column + 1] += 1;
        }
        for column in 0..self.order() {
            moves.offsets[column + 1] += moves.offsets[column];
        }
        Ok(moves.with_progress(self.progress.clone()))
    }
}
