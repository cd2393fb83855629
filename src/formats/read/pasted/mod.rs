//! A matrix as a program or a paper writes it. Nothing is evaluated but the arithmetic inside an entry.
//!
//! | Form | Where |
//! | --- | --- |
//! | Brackets and separators: MATLAB, Julia, NumPy, SymPy, Mathematica, JSON | `brackets.rs` |
//! | The arguments of R's `matrix` and `rbind` | `vectors.rs` |
//! | What MATLAB, Julia and R print, with no brackets | `display.rs` |
//! | What R and pandas print for named states | `frame.rs` |
//! | LaTeX | `latex.rs`, `math.rs` |
//!
//! Each cuts the text into [`Rows`] with the tokenizer in `split.rs`. Text in none of these forms is a table.

mod brackets;
mod display;
mod fence;
mod frame;
mod latex;
mod math;
mod rows;
mod split;
mod unreadable;
mod vectors;

use super::cell::check_no_factor;
use super::matrix_table;
use super::number::is_numeric;
use crate::error::quoted;
use crate::matrix::UserMatrix;
use crate::reading::{ReadOptions, Reading, Skipped, SkippedKind};
use crate::{Error, Result};
use rows::Rows;
use split::Line;

/// The lines at the top among which the start of a matrix is looked for.
const TITLE_LINES: usize = 50;

/// The matrix in `text`, pasted or as a table, and inside a Markdown fence or not.
pub(crate) fn parse(text: &str, options: &ReadOptions) -> Result<Reading<UserMatrix>> {
    let Some(block) = fence::block(text)? else {
        return parse_unfenced(text, options);
    };
    let mut reading = parse_unfenced(&block.text, options)?;
    reading.skipped.extend(block.prose);
    reading.skipped.sort_by_key(|skipped| skipped.line);
    Ok(reading)
}

fn parse_unfenced(text: &str, options: &ReadOptions) -> Result<Reading<UserMatrix>> {
    unreadable::check_not_saved_sparse(text)?;
    let outcome = match parse_pasted(text) {
        Ok(Some(reading)) => Ok(reading),
        Ok(None) => parse_table_or_frame(text, options),
        Err(error) => Err(error),
    };
    outcome.map_err(|error| match error {
        Error::Input(_) => unreadable::cause(text).unwrap_or(error),
        _ => error,
    })
}

/// A table, or else a printed frame, which may stand below one line such as `> Q`.
fn parse_table_or_frame(text: &str, options: &ReadOptions) -> Result<Reading<UserMatrix>> {
    let outcome = matrix_table::parse(text, options);
    if matches!(outcome, Err(Error::Input(_))) && options.labels != Some(false) {
        let top: Vec<Line<'_>> = split::lines(text).take(2).collect();
        for (index, line) in top.iter().enumerate() {
            if let Some(rows) = frame::find(text, line)? {
                return read_below(&top[..index], rows, line);
            }
        }
    }
    outcome
}

/// `None` if `text` is to be read as a table.
fn parse_pasted(text: &str) -> Result<Option<Reading<UserMatrix>>> {
    // Nothing that starts below a row of numbers is the matrix, so a table costs a look at its top.
    let top: Vec<Line<'_>> = split::lines(text)
        .take(TITLE_LINES)
        .take_while(|line| !is_row_of_numbers(line.text))
        .collect();

    for (index, line) in top.iter().enumerate() {
        let rows = if let Some(rows) = latex::find(text, line)? {
            rows
        } else if let Some(rows) = display::find(text, line)? {
            rows
        } else if let Some(rows) = brackets::find(text, line)? {
            rows
        } else {
            continue;
        };

        return read_below(&top[..index], rows, line).map(Some);
    }
    Ok(None)
}

/// The matrix of these `rows`, which start in the line `first`, with an account of the `titles` above it.
fn read_below(titles: &[Line<'_>], rows: Rows, first: &Line<'_>) -> Result<Reading<UserMatrix>> {
    for title in titles {
        check_no_factor(title.number, title.text)?;
    }

    let mut reading = rows.read(first.number)?;
    let skipped = |line: &Line<'_>| Skipped::line(SkippedKind::Title, line.number, &[line.text]);
    reading.skipped.splice(0..0, titles.iter().map(skipped));
    reading.notes.extend(note_on_code(titles));
    Ok(reading)
}

/// Whether `line` starts with a number and holds little else. Only its start is looked at.
fn is_row_of_numbers(line: &str) -> bool {
    const CELLS_LOOKED_AT: usize = 8;
    line.split([',', ';', '|', ' ', '\t'])
        .filter(|cell| !cell.is_empty())
        .take(CELLS_LOOKED_AT)
        .all(is_numeric)
}

/// A note on the first of the `titles` that is a statement, such as `p = 0.3`.
fn note_on_code(titles: &[Line<'_>]) -> Option<String> {
    let is_statement = |line: &&Line<'_>| {
        (line.text.contains('=') || line.text.contains("<-")) && !line.text.ends_with('=')
    };
    let line = titles.iter().find(is_statement)?;
    Some(format!(
        "line {}: {} was left out, and not evaluated",
        line.number,
        quoted(line.text)
    ))
}
