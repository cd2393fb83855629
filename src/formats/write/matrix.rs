//! Writing a matrix as Matrix Market, `.npz`, `.npy`, CSV or LaTeX.

use std::io::Write;
use std::ops::Range;

use rayon::prelude::*;

use super::captions::{comment, label};
use super::latex;
use crate::formats::exchange::{npy, npz};
use crate::matrix::Basis;
use crate::{Matrix, Result, limits};

/// About how many entries of a Matrix Market file one task formats.
const ENTRIES_PER_TASK: usize = 1 << 15;
/// The tasks between two writes. Each has a buffer, which is used again.
const TASKS_PER_BATCH: usize = 16;

/// A format in which to write a matrix. All but LaTeX read back to the same bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatrixFormat {
    /// Sparse text, `.mtx`.
    MatrixMarket,
    /// Sparse, for `scipy.sparse.load_npz`.
    Npz,
    /// Dense, for `numpy.load`.
    Npy,
    /// Dense, with a row and a column of labels.
    Csv,
    /// A labelled array, with the f/g blocks ruled off.
    Latex,
}

impl MatrixFormat {
    /// Refuses an order that is too large for this format, so that a caller can ask before the work.
    pub fn check_order(self, order: u64) -> Result<()> {
        match self {
            Self::MatrixMarket | Self::Npz => Ok(()),
            Self::Npy | Self::Csv => limits::check_order(
                order,
                limits::DENSE_ORDER,
                "a dense matrix",
                "write .mtx or .npz",
            ),
            Self::Latex => latex::check_order(order),
        }
    }
}

/// Writes `matrix`, in time linear in the size of the file.
///
/// If it is a generator M_n in some `basis`, its labels are states; else they are numbers. `about` goes
/// into the file as JSON, except in `.npy` and CSV, which have no place for it.
pub fn write_matrix(
    out: &mut dyn Write,
    matrix: &Matrix,
    format: MatrixFormat,
    basis: Option<Basis>,
    about: &impl serde::Serialize,
) -> Result<()> {
    let order = matrix.order();
    format.check_order(order as u64)?;

    match format {
        MatrixFormat::Csv => write_csv(out, matrix, basis),
        MatrixFormat::Latex => {
            let entry = |row, column| latex::number(matrix.get(row, column));
            latex::write_array(out, order, basis, &comment(about)?, entry)
        }
        _ => write_numbers(out, matrix, order, format, about),
    }
}

/// Writes the first `columns` of `matrix`, whose others must be zero, in a format that has no labels.
pub(super) fn write_numbers(
    out: &mut dyn Write,
    matrix: &Matrix,
    columns: usize,
    format: MatrixFormat,
    about: &impl serde::Serialize,
) -> Result<()> {
    match format {
        MatrixFormat::Npz => {
            let json = serde_json::to_string(about).map_err(std::io::Error::other)?;
            Ok(npz::write(out, matrix, columns, &json)?)
        }
        MatrixFormat::Npy => write_npy(out, matrix, columns),
        _ => write_market(out, matrix, columns, &comment(about)?),
    }
}

fn write_market(out: &mut dyn Write, matrix: &Matrix, columns: usize, comment: &str) -> Result<()> {
    let order = matrix.order();
    writeln!(out, "%%MatrixMarket matrix coordinate real general")?;
    writeln!(out, "{comment}{order} {columns} {}", matrix.nonzeros())?;

    let columns_per_task = (ENTRIES_PER_TASK * order / matrix.nonzeros().max(1)).max(1);
    let columns_per_batch = columns_per_task * TASKS_PER_BATCH;
    let stage = matrix.progress.stage("writing", order);
    let mut buffers = vec![Vec::new(); TASKS_PER_BATCH];

    for first in (0..order).step_by(columns_per_batch) {
        buffers
            .par_iter_mut()
            .enumerate()
            .for_each(|(task, buffer)| {
                let start = first + task * columns_per_task;
                let columns = start..order.min(start + columns_per_task);
                *buffer = market_lines(matrix, columns, std::mem::take(buffer));
            });
        for text in &buffers {
            out.write_all(text)?;
        }
        stage.advance(columns_per_batch);
    }
    Ok(())
}

/// The lines of these `columns`, in the memory of `text`. That comes by value, so that the lengths
/// which the tasks update do not share a cache line.
fn market_lines(matrix: &Matrix, columns: Range<usize>, mut text: Vec<u8>) -> Vec<u8> {
    let mut row_digits = itoa::Buffer::new();
    let mut column_digits = itoa::Buffer::new();
    let mut value_digits = zmij::Buffer::new();

    text.clear();
    for column in columns {
        let column_text = column_digits.format(column + 1);
        for (row, value) in matrix.column(column) {
            text.extend_from_slice(row_digits.format(row + 1).as_bytes());
            text.push(b' ');
            text.extend_from_slice(column_text.as_bytes());
            text.push(b' ');
            text.extend_from_slice(value_digits.format_finite(value).as_bytes());
            text.push(b'\n');
        }
    }
    text
}

fn write_npy(out: &mut dyn Write, matrix: &Matrix, columns: usize) -> Result<()> {
    let order = matrix.order();
    out.write_all(&npy::header("<f8", &[order as u64, columns as u64], true))?;

    for index in 0..columns {
        let mut column = vec![0f64.to_le_bytes(); order];
        for (row, value) in matrix.column(index) {
            column[row] = value.to_le_bytes();
        }
        out.write_all(column.as_flattened())?;
    }
    Ok(())
}

fn write_csv(out: &mut dyn Write, matrix: &Matrix, basis: Option<Basis>) -> Result<()> {
    let order = matrix.order();
    let labels: Vec<String> = (0..order)
        .map(|index| format!("\"{}\"", label(basis, order, index)))
        .collect();
    writeln!(out, "\"\",{}", labels.join(","))?;

    // Each column is walked once, in step with the rows.
    let mut columns: Vec<_> = (0..order)
        .map(|index| matrix.column(index).peekable())
        .collect();
    for (row, mut line) in labels.into_iter().enumerate() {
        for column in &mut columns {
            line.push(',');
            match column.next_if(|&(next_row, _)| next_row == row) {
                Some((_, value)) => line.push_str(zmij::Buffer::new().format_finite(value)),
                None => line.push('0'),
            }
        }
        writeln!(out, "{line}")?;
    }
    Ok(())
}
