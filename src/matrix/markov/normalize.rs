//! From counts of transitions, or percent, to a transition matrix.

use dashu_ratio::RBig;

use super::Direction;
use crate::error::{bail, quoted};
use crate::matrix::{Coordinates, Matrix, Number};
use crate::{Result, memory, text};

const WORK: &str = "normalizing the matrix";

impl Matrix {
    /// The matrix with each line in this `direction` divided by its sum. Entries as written stay exact.
    ///
    /// Fails for a negative entry, and for a line of zeros, with its state if there are `labels`.
    pub(crate) fn normalized(
        &self,
        direction: Direction,
        labels: Option<&[String]>,
    ) -> Result<Self> {
        if let Some((row, column, value)) =
            self.nonzero_entries().find(|&(_, _, value)| value < 0.0)
        {
            bail!(
                Input,
                "row {}, column {} holds {}, which is no count; for rates, leave --normalize out",
                row + 1,
                column + 1,
                text::number(value)
            );
        }

        // Over its largest entry, no line overflows in its sum.
        let mut largest: Vec<f64> = memory::zeroed(self.order(), WORK)?;
        for (row, column, value) in self.nonzero_entries() {
            let own = &mut largest[direction.line(row, column)];
            *own = own.max(value);
        }
        if let Some(line) = largest.iter().position(|&largest| largest == 0.0) {
            let state = labels.map_or(String::new(), |labels| {
                format!(", with the moves from {},", quoted(&labels[line]))
            });
            bail!(
                Input,
                "{} {}{state} sums to 0, and cannot be normalized; give that state a move to itself, or remove it",
                direction.line_name(),
                line + 1
            );
        }

        match self
            .is_as_written()
            .then(|| self.exact_sums(direction))
            .flatten()
        {
            Some(sums) => self.divided_exactly(direction, &sums),
            None => self.divided_in_floating_point(direction, &largest),
        }
    }

    fn divided_exactly(&self, direction: Direction, sums: &[RBig]) -> Result<Self> {
        let mut entries = Coordinates::zeroed(self.nonzeros())?;
        for (at, (row, column, entry)) in self.exact_entries().enumerate() {
            let share = entry.0 / &sums[direction.line(row, column)];
            entries.set(at, row as u32, column as u32, Number::exact(&share))?;
        }
        entries.into_matrix(self.order())
    }

    fn divided_in_floating_point(&self, direction: Direction, largest: &[f64]) -> Result<Self> {
        memory::require(16.0 * self.nonzeros() as f64, WORK)?;
        let mut sums: Vec<f64> = memory::zeroed(self.order(), WORK)?;
        for (row, column, value) in self.nonzero_entries() {
            let line = direction.line(row, column);
            sums[line] += value / largest[line];
        }

        let share = |(row, column, value): (usize, usize, f64)| {
            let line = direction.line(row, column);
            (row, column, value / largest[line] / sums[line])
        };
        let matrix = Self::from_entries(self.order(), self.nonzero_entries().map(share))?;
        Ok(if self.is_single() {
            matrix.rounded_to_single()
        } else {
            matrix
        })
    }
}
