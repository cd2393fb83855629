//! A square matrix from a table.

use super::cell::{self, are_counts};
use super::table::{Lines, Table};
use super::{labels, marked, moves, moves_header, no_reading};
use crate::error::bail;
use crate::formula::canonical_name;
use crate::matrix::{UserEntries, UserMatrix};
use crate::reading::{ReadOptions, Reading};
use crate::{Error, Matrix, Result, limits};

pub(crate) fn parse(text: &str, options: &ReadOptions) -> Result<Reading<UserMatrix>> {
    let mut lines = Lines::of(text)?;
    if let Some(header) = moves_header::Header::find(&lines)? {
        return moves::parse(lines, &header);
    }
    if ["]", "];"].iter().any(|end| text.trim_end().ends_with(end)) {
        bail!(
            Input,
            "the text ends in a bracket, and no matrix starts with one; nothing is evaluated, so paste the matrix alone"
        );
    }

    lines.restore(marked::table_rows(&lines));
    let hint = moves_header::lack_header(&lines).then_some(moves_header::HEADER_HINT);
    parse_table(lines, options, hint).map_err(|error| match (error, hint) {
        (Error::Input(message), Some(hint)) => Error::Input(format!("{message}; {hint}")),
        (error @ Error::Input(_), None) => no_reading::error(text).unwrap_or(error),
        (error, _) => error,
    })
}

/// The `hint` is kept for a later refusal: three moves pass for a matrix, with their states as parameters.
fn parse_table(
    lines: Lines<'_>,
    options: &ReadOptions,
    hint: Option<&str>,
) -> Result<Reading<UserMatrix>> {
    let mut table = Table::of_matrix(lines, options.labels)?;
    settle_counting_lines(&mut table, options)?;
    let order = table.height();
    Matrix::check_shape(order as u64, table.width() as u64)?;
    limits::check_order(
        order as u64,
        limits::DENSE_ORDER,
        "a dense matrix",
        "save it as Matrix Market",
    )?;

    let mut notes = Vec::new();
    let mut column_names = table.header();
    let row_names = table.labels();
    let mut places: Vec<usize> = (0..order).collect();
    if let (Some(rows), Some(columns)) = (&row_names, &mut column_names) {
        Reading {
            content: places,
            notes,
            ..
        } = labels::match_labels(rows, columns)?;
        for (name, &place) in columns.clone().into_iter().zip(&places) {
            columns[place] = name;
        }
    }

    let mut entries = entries(&table, &places)?;
    if let Some(hint) = hint {
        entries.reason = Some(match &entries.reason {
            Some(reason) => format!("{reason}; {hint}"),
            None => hint.to_owned(),
        });
    }
    doubt_header(&mut table, &entries);
    let content =
        entries.into_matrix(order, labels::state_names(row_names, column_names), false)?;
    let mut reading = table.into_reading(content, &[]);
    reading.notes.extend(notes);
    Ok(reading)
}

/// Decides about a first row or column 0, 1, 2, …, which looks like numbers and may be labels.
fn settle_counting_lines(table: &mut Table<'_>, options: &ReadOptions) -> Result<()> {
    if table.height() == table.width() + 1 && !table.has_labels() && table.first_row_counts() {
        table.use_first_row_as_header();
    } else if table.width() == table.height() + 1 && are_counts(&table.first_column()) {
        if !table.has_header() {
            bail!(
                Input,
                "the table can be read two ways, as a matrix that is not square or as one with numbered rows; give --labels yes, or remove the first column"
            );
        }
        table.use_first_column_as_labels();
    } else if options.labels.is_none() && table.may_be_from_pandas() {
        table.note(format!(
            "line {} was read as a row of the matrix, though it is also the header that pandas gives unnamed columns; give --labels no to confirm that",
            table.first_line()
        ));
    }
    Ok(())
}

/// Notes a header that could be one more row of a matrix with parameters.
fn doubt_header(table: &mut Table<'_>, entries: &UserEntries) {
    let Some(names) = table.header().filter(|_| entries.has_parameters()) else {
        return;
    };
    let is_telling = |name: &String| {
        name.contains(['+', '-', '*', '/']) || entries.has_parameter(&canonical_name(name))
    };
    let are_entries = names.iter().all(|name| cell::may_be_entry(name));
    if !table.has_labels() && are_entries && names.iter().any(is_telling) {
        table.note(format!(
            "the line above line {} was taken for a header; if it is a row, the matrix is not square",
            table.first_line()
        ));
    }
}

/// The entries of a square `table`, with its k-th column at `places[k]`.
fn entries(table: &Table<'_>, places: &[usize]) -> Result<UserEntries> {
    let order = places.len();
    let mut entries = UserEntries::zeroed(order * order)?;
    entries.reason = table.reason();
    for (row_index, row) in table.rows().enumerate() {
        let row = row?;
        for (index, &column) in places.iter().enumerate() {
            let may_be_label = row_index == 0 || index == 0;
            let read = |cell: &str| cell::entry(cell, table.marks, row.origin(index));
            let value = match row.read(index, read) {
                Err(error) if may_be_label => return Err(table.explain(error, &row.cells[index])),
                outcome => outcome?,
            };
            entries.set(
                column * order + row_index,
                row_index as u32,
                column as u32,
                value,
            )?;
        }
    }

    cell::check_fortran_exponents(&entries, table.rows().flatten().flat_map(|row| row.cells))?;
    Ok(entries)
}
