//! Writing a Jordan basis, in the formats of a matrix.

use std::io::Write;

use faer::c64;

use super::captions::{Labels, comment};
use super::{labelled, latex, matrix};
use crate::analysis::JordanBasis;
use crate::error::bail;
use crate::formats::MatrixFormat;
use crate::formats::exchange::npy;
use crate::{Matrix, Result};

/// Writes P, with a column for each vector, and in CSV and LaTeX with the states as the labels of its rows.
///
/// With `exact` the entries are fractions, which only those two formats hold. A complex P does not go into `.npz`,
/// and in CSV its entries are like `1.5-2.0j`. `about` is as for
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

    if exact && !basis.is_exact() {
        bail!(
            Input,
            "the vectors of irrational eigenvalues are no fractions; leave --exact or --complete out"
        );
    }
    if !basis.is_exact() && (basis.is_complex() || is_labelled(format)) {
        return write_rounded(out, basis, format, about);
    }

    if !exact && !is_labelled(format) {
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

    let names: Vec<String> = column_names(basis);
    let labels = Labels {
        rows: basis.labels(),
        columns: &names,
    };
    labelled::write(out, &labels, format, about, row)
}

fn is_labelled(format: MatrixFormat) -> bool {
    matches!(format, MatrixFormat::Csv | MatrixFormat::Latex)
}

fn column_names(basis: &JordanBasis) -> Vec<String> {
    (1..=basis.count)
        .map(|number| format!("v{number}"))
        .collect()
}

/// Writes a whole P, with the columns of irrational eigenvalues, as a dense matrix.
fn write_rounded(
    out: &mut dyn Write,
    basis: &JordanBasis,
    format: MatrixFormat,
    about: &impl serde::Serialize,
) -> Result<()> {
    let order = basis.count;
    let mut by_columns = vec![c64::ZERO; order * order];
    for index in 0..order {
        for (row, value) in basis.complex_column(index) {
            // Adding 0 turns −0 into 0.
            by_columns[index * order + row] = value + c64::ZERO;
        }
    }

    let names = column_names(basis);
    let labels = Labels {
        rows: basis.labels(),
        columns: &names,
    };
    let row = |row: usize| by_columns[row..].iter().step_by(order);
    match format {
        MatrixFormat::Csv => {
            let spell = |value: &c64| spelled(*value, shortest, "j");
            labelled::write(out, &labels, format, about, |index| {
                row(index).map(spell).collect()
            })?;
        }
        MatrixFormat::Latex => {
            let spell = |value: &c64| spelled(*value, latex::number, "\\,i");
            latex::write_labelled(out, &labels, None, &comment(about)?, |index| {
                row(index).map(spell).collect()
            })?;
        }
        MatrixFormat::MatrixMarket => {
            writeln!(out, "%%MatrixMarket matrix array complex general")?;
            writeln!(out, "{}{order} {order}", comment(about)?)?;
            for value in &by_columns {
                writeln!(out, "{} {}", shortest(value.re), shortest(value.im))?;
            }
        }
        MatrixFormat::Npy => {
            out.write_all(&npy::header("<c16", &[order as u64; 2], true))?;
            for value in &by_columns {
                out.write_all([value.re, value.im].map(f64::to_le_bytes).as_flattened())?;
            }
        }
        MatrixFormat::Npz => bail!(
            Input,
            "a complex P is dense, and does not go into .npz; write .npy or .mtx"
        ),
    }
    Ok(())
}

fn shortest(value: f64) -> String {
    zmij::Buffer::new().format(value).to_owned()
}

/// The real part, and the imaginary one with its `unit` unless it is 0.
fn spelled(value: c64, number: fn(f64) -> String, unit: &str) -> String {
    match value.im {
        0.0 => number(value.re),
        im if im < 0.0 => format!("{}{}{unit}", number(value.re), number(im)),
        im => format!("{}+{}{unit}", number(value.re), number(im)),
    }
}
