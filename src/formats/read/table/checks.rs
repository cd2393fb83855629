//! Refusing a table in which something above the body is data, and would be lost as a title or a header.

use std::borrow::Cow;

use super::body::Body;
use super::grid::Grid;
use crate::board::rate_index;
use crate::error::{bail, quoted};
use crate::formats::read::cell::{are_counts, stands_for_number};
use crate::formats::read::labels::are_same_set;
use crate::formats::read::number::is_numeric;
use crate::formats::read::text::trim;
use crate::sweep::Variable;
use crate::{Error, Result};

/// All checks, for a body that was found by its looks.
pub(super) fn nothing_is_lost(grid: &Grid<'_>, body: &Body) -> Result<()> {
    titles_are_words(grid, body)?;
    header_is_words(grid, body)?;
    lone_column_is_whole(grid, body)?;
    rates_have_values(grid, body)?;
    header_is_wide_enough(grid, body)?;
    empty_corner_is_no_gap(grid, body)
}

/// The error for a line that is a row with a mistake. It names the first cell that is no number.
fn mistyped(grid: &Grid<'_>, index: usize, cells: &[Cow<'_, str>]) -> Error {
    let line = grid.line(index);
    if !cells.is_empty() && cells.iter().all(|cell| is_numeric(cell)) {
        return Error::Input(format!(
            "line {}: {} has only numbers, and does not fit the rows below it; mend it, or put # before a line that is not data",
            line.number,
            quoted(line.text)
        ));
    }
    let culprit = cells
        .iter()
        .find(|cell| !is_numeric(cell))
        .map_or(line.text, |cell| cell);
    Error::Input(format!(
        "line {}: {} is not a finite number; mend it, or put # before a line that is not data",
        line.number,
        quoted(culprit)
    ))
}

/// Refuses a title that has nothing but numbers, apart from what would be its labels.
pub(super) fn titles_are_words(grid: &Grid<'_>, body: &Body) -> Result<()> {
    for index in 0..body.titles() {
        let cells = grid.cells(index);
        let fits = (body.width..=body.width + body.label_columns).contains(&cells.len());
        let values = if fits {
            &cells[cells.len() - body.width..]
        } else {
            &cells[..]
        };
        if !values.is_empty() && values.iter().all(|cell| stands_for_number(cell)) {
            return Err(mistyped(grid, index, values));
        }
    }
    Ok(())
}

/// Refuses a header that is half numbers, unless it has a corner or counts the columns.
fn header_is_words(grid: &Grid<'_>, body: &Body) -> Result<()> {
    let Some(names) = body.header(grid) else {
        return Ok(());
    };
    let index = body.start - 1;
    let heads_labels =
        body.label_columns > 0 && (grid.cells(index)[0].is_empty() || are_counts(&names));
    let counts_after_corner =
        names.len() > 1 && are_counts(&names[1..]) && !stands_for_number(&names[0]);
    let numbers = names.iter().filter(|name| stands_for_number(name)).count();

    if !heads_labels && !counts_after_corner && 2 * numbers >= names.len() {
        return Err(mistyped(grid, index, &names));
    }
    Ok(())
}

/// In a single column, a value that is dropped shifts all below it. pandas writes a missing one
/// as `""`, and a mistyped first one would pass for the header.
fn lone_column_is_whole(grid: &Grid<'_>, body: &Body) -> Result<()> {
    if body.width + body.label_columns > 1 {
        return Ok(());
    }

    let mut lines_above = 0;
    if let Some(index) = body.start.checked_sub(1) {
        let line = grid.line(index);
        let is_below_header = index > 0 && grid.cells(index - 1).len() == 1;
        let holds_number = line.text.split_whitespace().any(is_numeric);
        if is_below_header && holds_number || is_marked_decimal(trim(line.text)) {
            return Err(mistyped(grid, index, &[]));
        }
        lines_above = line.number;
    }

    for (number, text) in (1..).zip(grid.lines.text.lines()).skip(lines_above) {
        if trim(text) == "\"\"" {
            bail!(
                Input,
                "line {number}: the cell is empty; write 0 for a zero, or remove the line"
            );
        }
    }
    Ok(())
}

/// Whether `text` is a decimal among signs that are no letters, such as `≈0.5` or `(0.5)`.
fn is_marked_decimal(text: &str) -> bool {
    let inner = text.trim_matches(|c: char| !c.is_alphanumeric());
    inner.contains(['.', ',']) && is_numeric(inner)
}

/// Refuses a rate's name with no number beside it, and a header with rates that the rows lack.
fn rates_have_values(grid: &Grid<'_>, body: &Body) -> Result<()> {
    let is_rate = |cell: &Cow<'_, str>| rate_index(cell).is_some();
    let rows_name_rates = grid.cells(body.start).first().is_some_and(is_rate);

    for index in 0..body.start {
        let line = grid.line(index).number;
        let cells = grid.cells(index);
        let rates = cells.iter().filter(|cell| is_rate(cell)).count();
        if rates == 1 && is_rate(&cells[0]) && rows_name_rates {
            bail!(
                Input,
                "line {line}: {} has no number beside it; give it one",
                quoted(&cells[0])
            );
        }
        if rates == cells.len() && rates > body.width + body.label_columns {
            bail!(
                Input,
                "line {line} names {rates} rates, and the rows hold {}; fill in every cell",
                body.width
            );
        }
    }
    Ok(())
}

/// Refuses a line of variables above the body that does not fit it as a header.
fn header_is_wide_enough(grid: &Grid<'_>, body: &Body) -> Result<()> {
    if body.has_header || body.start == 0 {
        return Ok(());
    }
    let index = body.start - 1;
    if grid
        .cells(index)
        .iter()
        .all(|name| Variable::named(name).is_ok())
    {
        bail!(
            Input,
            "line {} names too few columns, so the first can be read two ways, as row labels or as numbers; name it too",
            grid.line(index).number
        );
    }
    Ok(())
}

/// Refuses an empty corner among numbers, unless the first row counts or has the names of the first column.
pub(super) fn empty_corner_is_no_gap(grid: &Grid<'_>, body: &Body) -> Result<()> {
    let Some(names) = body.header(grid) else {
        return Ok(());
    };
    let index = body.start - 1;
    if !grid.cells(index)[0].is_empty() || !names.iter().all(|name| is_numeric(name)) {
        return Ok(());
    }

    let labels = grid.column(0, body.start);
    let are_indices = are_counts(&names) && labels.iter().all(|label| label.parse::<u64>().is_ok());
    if labels.iter().all(|label| is_numeric(label))
        && !are_indices
        && !are_same_set(&labels, &names)
    {
        bail!(
            Input,
            "line {} can be read two ways, as labels or as numbers whose first cell is empty; fill that cell, label with words, or for a matrix give --labels yes",
            grid.line(index).number
        );
    }
    Ok(())
}
