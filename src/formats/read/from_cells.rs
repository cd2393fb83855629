//! A matrix from the texts of its entries, as a program hands them over.

use super::cell;
use super::labels::are_distinct;
use super::number::Marks;
use crate::error::bail;
use crate::matrix::{Origin, UserEntries, UserMatrix, Value};
use crate::{Matrix, Result};

/// What `text` stands for, where a program has given it as the entry in this `row` and `column`.
pub(crate) fn value_of(text: &str, row: usize, column: usize) -> Result<Value> {
    cell::arithmetic_entry(
        text.trim(),
        Marks::default(),
        Origin::Row {
            row: row + 1,
            column: column + 1,
        },
    )
}

/// The matrix of this `order` with the given (row, column, text) entries, which count from 0.
///
/// A text is what a cell of a table may be: `3`, `1/3`, `1e-05` or `a/2 + 1`. Entries that are left out
/// are zero, and those at one place add up. Messages count rows and columns from 1.
///
/// ```
/// use hilbert_galton::formats;
///
/// let cells = [(0, 0, "-1/3".to_owned()), (1, 0, "1/3".to_owned())];
/// let numbers = formats::matrix_from_cells(2, cells, None)?.into_numbers()?;
/// assert_eq!(numbers.matrix.get(1, 0), 1.0 / 3.0);
/// # Ok::<(), hilbert_galton::Error>(())
/// ```
pub fn matrix_from_cells(
    order: usize,
    cells: impl IntoIterator<Item = (usize, usize, String)>,
    labels: Option<Vec<String>>,
) -> Result<UserMatrix> {
    Matrix::check_shape(order as u64, order as u64)?;
    if let Some(labels) = &labels
        && (labels.len() != order || !are_distinct(labels))
    {
        bail!(
            Input,
            "a matrix of order {order} takes {order} labels, no two alike"
        );
    }

    let cells: Vec<(usize, usize, String)> = cells.into_iter().collect();
    let mut entries = UserEntries::zeroed(cells.len())?;
    for (at, (row, column, text)) in cells.into_iter().enumerate() {
        if row >= order || column >= order {
            bail!(
                Input,
                "the index ({row}, {column}) is outside a matrix of order {order}; indices count from 0"
            );
        }
        let origin = Origin::Row {
            row: row + 1,
            column: column + 1,
        };
        let value =
            cell::entry(text.trim(), Marks::default(), origin).map_err(|error| error.at(origin))?;
        entries.set(at, row as u32, column as u32, value)?;
    }
    entries.into_matrix(order, labels, false)
}
