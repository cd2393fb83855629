//! A user's matrix with all its digits and formulas, as Python pickles it. Later releases read every version.
//!
//! It is one line of JSON, and then a line `row column text` for each summand of each entry.

use std::fmt::Write;

use serde::{Deserialize, Serialize};

use crate::analysis::MatrixSpec;
use crate::error::bail;
use crate::formats::{Reading, value_of};
use crate::matrix::{UserEntries, UserMatrix};
use crate::{Error, Matrix, Result};

const FORMAT_VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Heading {
    format_version: u32,
    order: usize,
    labels: Option<Vec<String>>,
    is_list_of_moves: bool,
    rounding_flags: [bool; 2],
    file: Option<String>,
}

/// The text that [`restore`] makes the same matrix of. Its parameters that are set are put in.
pub fn snapshot(spec: &MatrixSpec) -> Result<String> {
    let (order, labels, is_list_of_moves, rounding_flags) = match spec.matrix() {
        UserMatrix::Numbers(own) => (
            own.matrix.order(),
            own.labels.as_deref(),
            own.is_list_of_moves,
            own.matrix.rounding_flags(),
        ),
        UserMatrix::Parametric(own) => (
            own.order(),
            own.labels(),
            own.is_list_of_moves(),
            [false; 2],
        ),
    };
    let heading = Heading {
        format_version: FORMAT_VERSION,
        order,
        labels: labels.map(Vec::from),
        is_list_of_moves,
        rounding_flags,
        file: spec.file.clone(),
    };

    let mut text = serde_json::to_string(&heading).map_err(std::io::Error::from)?;
    spec.matrix().for_each_text(|row, column, entry| {
        // Writing to a string cannot fail.
        let _ = write!(text, "\n{row} {column} {entry}");
        Ok(())
    })?;
    Ok(text)
}

/// The matrix in a [`snapshot`].
pub fn restore(text: &str) -> Result<Reading<UserMatrix>> {
    let damaged = || Error::Input("the stored matrix is damaged; store it again".to_owned());
    let mut lines = text.lines();
    let heading: Heading =
        serde_json::from_str(lines.next().unwrap_or_default()).map_err(|_| damaged())?;
    if heading.format_version > FORMAT_VERSION {
        bail!(
            Input,
            "the matrix was stored by a newer release; use that one"
        );
    }
    Matrix::check_shape(heading.order as u64, heading.order as u64)?;
    if heading
        .labels
        .as_ref()
        .is_some_and(|labels| labels.len() != heading.order)
    {
        return Err(damaged());
    }

    let mut entries = UserEntries::zeroed(lines.clone().count())?;
    for (at, line) in lines.enumerate() {
        let mut words = line.splitn(3, ' ');
        let mut index = || {
            words
                .next()?
                .parse::<u32>()
                .ok()
                .filter(|&index| (index as usize) < heading.order)
        };
        let (row, column) = index().zip(index()).ok_or_else(damaged)?;
        let value = value_of(
            words.next().ok_or_else(damaged)?,
            row as usize,
            column as usize,
        )?;
        match heading.is_list_of_moves && row != column {
            true => entries.set_move(at, row, column, value)?,
            false => entries.set(at, row, column, value)?,
        }
    }

    let mut matrix =
        entries.into_matrix(heading.order, heading.labels, heading.is_list_of_moves)?;
    if let UserMatrix::Numbers(numbers) = &mut matrix {
        numbers.matrix.set_rounding_flags(heading.rounding_flags);
    }
    let mut reading = Reading::whole(matrix);
    reading.source = heading.file;
    Ok(reading)
}
