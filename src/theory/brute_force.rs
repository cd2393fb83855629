//! Small chains solved by Gauss-Jordan elimination in rationals, with no use of their structure.

use dashu_ratio::RBig;

use crate::error::bail;
use crate::matrix::{Columns, Generator};
use crate::{Board, Result};

/// A dense matrix, by rows.
pub(super) type Rows = Vec<Vec<RBig>>;

/// The exact M_n − shift·I.
pub(super) fn generator(board: &Board, shift: &RBig) -> Result<Rows> {
    let m = Generator::of_board(board)?;
    let order = m.order();

    let mut rows = vec![vec![RBig::ZERO; order]; order];
    let columns = (0..order).map(|column| (column, m.entries(column)));
    for (column, entries) in columns {
        for (row, form) in entries {
            rows[row as usize][column] = form.evaluate(board.rates().x());
        }
        rows[column][column] -= shift;
    }
    Ok(rows)
}

/// The generator on `states`, in ascending order, where `apply(state, j)` happens at rate x_j.
pub(super) fn generator_of<S: Ord>(
    states: &[S],
    rates: &[RBig],
    apply: impl Fn(&S, usize) -> Result<S>,
) -> Result<Rows> {
    let mut rows = vec![vec![RBig::ZERO; states.len()]; states.len()];
    for (from, state) in states.iter().enumerate() {
        for (j, rate) in rates.iter().enumerate() {
            let Ok(to) = states.binary_search(&apply(state, j)?) else {
                bail!(Failed, "a move left the listed states")
            };
            rows[to][from] += rate;
            rows[from][from] -= rate;
        }
    }
    Ok(rows)
}

/// The product of a matrix with itself.
pub(super) fn square(rows: &Rows) -> Rows {
    let mut product = vec![vec![RBig::ZERO; rows.len()]; rows.len()];
    for (sums, row) in product.iter_mut().zip(rows) {
        for (weight, other_row) in row.iter().zip(rows) {
            for (sum, value) in sums.iter_mut().zip(other_row) {
                *sum += weight * value;
            }
        }
    }
    product
}

/// A nonzero row of a reduced row echelon form.
struct PivotRow {
    /// The column of its leading 1.
    pivot: usize,
    entries: Vec<RBig>,
}

impl PivotRow {
    /// `row` over its first nonzero entry, if it has one.
    fn normalized(row: &[RBig]) -> Option<Self> {
        let pivot = row.iter().position(|value| !value.is_zero())?;
        let entries = row.iter().map(|value| value / &row[pivot]).collect();
        Some(Self { pivot, entries })
    }

    /// Subtracts the multiple of this row that makes `row` zero at the pivot.
    fn eliminate_from(&self, row: &mut [RBig]) {
        let factor = row[self.pivot].clone();
        if factor.is_zero() {
            return;
        }
        for (value, own) in row.iter_mut().zip(&self.entries) {
            if !own.is_zero() {
                *value -= &factor * own;
            }
        }
    }
}

/// The nonzero rows of the reduced row echelon form, from the top.
fn reduce(rows: Rows) -> Vec<PivotRow> {
    let mut reduced: Vec<PivotRow> = Vec::new();
    for mut row in rows {
        for earlier in &reduced {
            earlier.eliminate_from(&mut row);
        }
        if let Some(new) = PivotRow::normalized(&row) {
            for earlier in &mut reduced {
                new.eliminate_from(&mut earlier.entries);
            }
            reduced.push(new);
        }
    }
    reduced.sort_by_key(|row| row.pivot);
    reduced
}

/// The dimension of the kernel of a square matrix.
pub(super) fn nullity(rows: &Rows) -> usize {
    rows.len() - reduce(rows.clone()).len()
}

/// The π with Mπ = 0 and Σπ = 1. Fails if there is more than one.
pub(super) fn stationary(generator: Rows) -> Result<Vec<RBig>> {
    let order = generator.len();

    // Each equation has its right-hand side as a last entry.
    let mut equations = generator;
    for equation in &mut equations {
        equation.push(RBig::ZERO);
    }
    equations.push(vec![RBig::ONE; order + 1]);

    let reduced = reduce(equations);
    if !reduced.iter().map(|row| row.pivot).eq(0..order) {
        bail!(Failed, "the chain has no unique stationary law");
    }
    Ok(reduced
        .iter()
        .map(|row| row.entries[order].clone())
        .collect())
}
