//! Writing a Jordan basis, in the formats of a matrix.

use std::io::Write;

use super::captions::Labels;
use super::labelled;
use super::matrix;
use crate::analysis::JordanBasis;
use crate::formats::MatrixFormat;
use crate::{Matrix, Result};

/// Writes P, with a column for each vector, and in CSV and LaTeX with the states as the labels of its rows.
///
/// With `exact` the entries are fractions, which only those two formats hold. `about` is as for
/// [`write_matrix`](crate::formats::write_matrix).
pub fn write_basis(
    out: &mut dyn Write,
    basis: &JordanBasis,
    format: MatrixFormat,
    exact: bool,
    about: &impl serde::Serialize,
) -> Result<()> {
    let order = basis.labels().len();
    format.check_order(order as u64)?;
    let vectors = 0..basis.count;

    if !exact && !matches!(format, MatrixFormat::Csv | MatrixFormat::Latex) {
        let column = |index: usize| {
            basis
                .column(index)
                .map(move |(row, value)| (row, index, value))
        };
        let padded = Matrix::from_entries(order, vectors.flat_map(column))?;
        return matrix::write_numbers(out, &padded, basis.count, format, about);
    }

    // Each column is walked once, in step with the rows.
    let mut columns: Vec<_> = vectors
        .clone()
        .map(|index| basis.exact_column(index).peekable())
        .collect();
    let row = |row: usize| {
        let entries = columns
            .iter_mut()
            .map(|column| column.next_if(|(own, _)| *own == row));
        let spell = |entry: Option<(usize, crate::Rational)>| match entry {
            None => "0".to_owned(),
            Some((_, value)) if exact => value.to_string(),
            Some((_, value)) => zmij::Buffer::new().format(value.to_f64()).to_owned(),
        };
        entries.map(spell).collect()
    };

    let names: Vec<String> = vectors.map(|index| format!("v{}", index + 1)).collect();
    let labels = Labels {
        rows: basis.labels(),
        columns: &names,
    };
    labelled::write(out, &labels, format, about, row)
}
