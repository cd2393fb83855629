//! Finding the body of a matrix by its shape. It must be square, so labels may look like anything.
//!
//! A square block is either all entries, or labels around a smaller matrix. `docs/files.md` has the
//! rules that decide, and [`square_block`] applies them in that order.

use std::borrow::Cow;

use super::body::Body;
use super::checks;
use super::grid::Grid;
use super::header::{doubt_titles, lift_long_corner, lower_header};
use crate::Result;
use crate::error::{bail, quoted};
use crate::formats::read::cell::{
    are_counts, are_placeholders, holds_parameter, is_plainly_entry, is_text, may_be_entry,
    stands_for_number,
};
use crate::formats::read::labels::{are_distinct, are_same_set, share_a_name};
use crate::formats::read::number::is_numeric;

impl Body {
    /// The body of a square matrix. `labels` is the user's word on its first row and column.
    pub(in crate::formats) fn of_matrix(grid: &mut Grid<'_>, labels: Option<bool>) -> Result<Self> {
        lower_header(grid);
        lift_long_corner(grid);
        let body = Self::by_shape(grid, labels)?;
        doubt_titles(grid, &body);
        Ok(body)
    }

    fn by_shape(grid: &mut Grid<'_>, labels: Option<bool>) -> Result<Self> {
        let mut found = labels_on_the_right(grid, labels);
        if found.is_none() {
            cut_remarks_unless_entries(grid, labels)?;
            found = match square_block(grid, labels)? {
                Some(body) => Some(body),
                None => labels_on_one_side(grid, labels),
            };
        }

        match found {
            Some(body) => {
                checks::titles_are_words(grid, &body)?;
                Ok(body)
            }
            None => Self::by_looks(grid),
        }
    }

    /// A matrix of this `order` in the last lines, with a column of labels.
    fn labelled(grid: &Grid<'_>, order: usize, has_header: bool) -> Self {
        Self {
            has_header,
            label_columns: 1,
            ..Self::bare(grid.len() - order, order)
        }
    }
}

fn all_numeric(cells: &[Cow<'_, str>]) -> bool {
    cells.iter().all(|cell| is_numeric(cell))
}

fn any_numeric(cells: &[Cow<'_, str>]) -> bool {
    cells.iter().any(|cell| is_numeric(cell))
}

/// The cells of the line above line number `index`, or none at the top.
fn cells_above<'a>(grid: &Grid<'a>, index: usize) -> Vec<Cow<'a, str>> {
    index
        .checked_sub(1)
        .map_or(Vec::new(), |above| grid.cells(above))
}

/// Whether all lines from number `start` on have `width` cells.
fn is_even(grid: &Grid<'_>, start: usize, width: usize) -> bool {
    (start..grid.len()).all(|index| grid.cells(index).len() == width)
}

/// The index of the top line of a square block as wide as the last line, if that line is as wide too.
fn top_of_square(grid: &Grid<'_>) -> Option<usize> {
    let width = grid.last_cells().len();
    let top = grid.len().checked_sub(width)?;
    (width > 1 && grid.cells(top).len() == width).then_some(top)
}

/// Rows of numbers that each end in a label.
fn labels_on_the_right(grid: &Grid<'_>, labels: Option<bool>) -> Option<Body> {
    let last = grid.last_cells();
    let order = last.len().checked_sub(1).filter(|&order| order > 1)?;
    let start = grid.len().checked_sub(order)?;
    if labels == Some(false) || !all_numeric(&last[..order]) {
        return None;
    }

    let header = cells_above(grid, start);
    let has_header = (order..=order + 1).contains(&header.len());
    let has_corner = header.len() == order + 1;
    let may_be_entries = has_corner && (is_numeric(&header[order]) || is_plainly_entry(&header[0]));
    let is_named = !is_numeric(&last[order]);
    if !is_named
        && (!has_corner || is_numeric(&header[order]) || may_be_entries && labels.is_none())
    {
        return None;
    }

    let names = grid.column(order, start);
    let are_words =
        names.iter().all(|name| !name.is_empty() && is_text(name)) && are_distinct(&names);
    let fits = if has_header {
        let columns = &header[..order];
        let says_nothing = are_placeholders(columns) && (!may_be_entries || labels.is_some());
        are_same_set(columns, &names)
            || are_words && (says_nothing || !may_be_entries && share_a_name(columns, &names))
    } else {
        are_words
    };
    let starts_with_numbers = all_numeric(&grid.column(0, start));
    (fits && starts_with_numbers).then(|| Body {
        labels_are_last: true,
        ..Body::labelled(grid, order, has_header)
    })
}

/// In a square block, a last column of words is either remarks or entries with parameters.
fn cut_remarks_unless_entries(grid: &mut Grid<'_>, labels: Option<bool>) -> Result<()> {
    let Some(top) = top_of_square(grid) else {
        grid.cut_remarks();
        return Ok(());
    };
    let first_row = grid.cells(top);
    let is_headed = cells_above(grid, top).len() >= first_row.len();
    if !is_headed && (labels == Some(false) || is_plainly_entry(&first_row[0])) {
        return Ok(());
    }

    // Without its last column, a block with labels around it would not be square.
    let is_labelled = first_row[0].is_empty()
        || labels == Some(true) && are_same_set(&first_row[1..], &grid.column(0, top + 1));
    let last_column = grid.column(first_row.len() - 1, top + 1);
    if is_labelled && last_column.iter().all(|cell| may_be_entry(cell)) {
        return Ok(());
    }

    let ends_in_parameter = grid
        .last_cells()
        .last()
        .is_some_and(|cell| holds_parameter(cell));
    let may_be_entries =
        labels.is_none() && ends_in_parameter && is_even(grid, top, first_row.len());
    grid.cut_remarks();
    if grid.remarks.is_some() && may_be_entries && !is_headed {
        if first_row.len() == 2 {
            return one_cell_left(grid, top);
        }
        grid.notes.push(format!(
            "line {} was taken for a header, and its column {} for remarks; if they are entries, give --labels no",
            grid.line(top).number,
            quoted(&first_row[first_row.len() - 1])
        ));
    }
    Ok(())
}

fn one_cell_left<T>(grid: &Grid<'_>, top: usize) -> Result<T> {
    bail!(
        Input,
        "line {} is ambiguous: the table can be read two ways, as one number with labels or as a matrix of order 2; give --labels yes or --labels no",
        grid.line(top).number
    )
}

/// The last lines as a square block. `None` if they are none, or if their looks tell as much.
fn square_block(grid: &mut Grid<'_>, labels: Option<bool>) -> Result<Option<Body>> {
    let Some(top) = top_of_square(grid) else {
        return Ok(None);
    };
    let first_row = grid.cells(top);
    let width = first_row.len();
    let corner = &first_row[0];
    let above = cells_above(grid, top);
    let is_headed = above.len() == width;
    let entries = Body {
        has_header: is_headed,
        ..Body::bare(top, width)
    };
    let labelled = Body::labelled(grid, width - 1, true);

    // With one more line as wide, the shape tells: it is a header, a title, or a row too many.
    if is_headed && !corner.is_empty() {
        let are_names = above
            .iter()
            .all(|name| !name.is_empty() && !is_numeric(name));
        if is_plainly_entry(corner) {
            let is_header =
                (are_names || labels == Some(true)) && are_distinct(&above) && !above[0].is_empty();
            return Ok(is_header.then_some(entries));
        }
        if !are_names || any_numeric(&first_row) && cause_for_entries(grid, top).is_none() {
            return Ok(None);
        }
    }

    let is_plain = all_numeric(&first_row) && is_numeric(&grid.last_cells()[0]);
    let is_below_title = grid
        .cells(top + 1)
        .first()
        .is_none_or(|cell| cell.is_empty())
        && !any_numeric(&first_row);
    if is_plain && labels.is_none() || is_below_title || !is_even(grid, top, width) {
        return Ok(None);
    }

    if let Some(has_labels) = labels {
        return Ok(Some(if has_labels { labelled } else { entries }));
    }
    if corner.is_empty() {
        checks::empty_corner_is_no_gap(grid, &labelled)?;
        return Ok(Some(labelled));
    }
    if let Some(cause) = cause_for_entries(grid, top) {
        let reason = format!(
            "the first row and column are entries, because {cause}; if they are labels, give --labels yes"
        );
        return Ok(Some(Body {
            reason: Some(reason),
            ..entries
        }));
    }

    let columns = &first_row[1..];
    let rows = grid.column(0, top + 1);
    let are_alike = are_same_set(columns, &rows);
    if !are_alike && stands_for_number(corner) && any_numeric(columns) {
        return Ok(Some(entries));
    }
    if width == 2 {
        return one_cell_left(grid, top);
    }
    if !are_alike {
        doubt_labels(grid, top, columns, &rows)?;
    }
    Ok(Some(labelled))
}

/// Why the first row and column of the block at `top` are entries, if something shows that.
fn cause_for_entries(grid: &Grid<'_>, top: usize) -> Option<String> {
    let corner = &grid.cells(top)[0];
    if is_plainly_entry(corner) {
        return Some(format!("the corner {} is one", quoted(corner)));
    }
    for index in top + 1..grid.len() {
        let cells = grid.cells(index);
        if let Some(column) = (1..cells.len()).find(|&column| holds_parameter(&cells[column])) {
            return Some(format!(
                "line {}, column {} holds {}",
                grid.line(index).number,
                grid.margin + column + 1,
                quoted(&cells[column])
            ));
        }
    }
    None
}

/// Rows and columns have different names. That is worth a note, and a refusal if they look like data.
fn doubt_labels(
    grid: &mut Grid<'_>,
    top: usize,
    columns: &[Cow<'_, str>],
    rows: &[Cow<'_, str>],
) -> Result<()> {
    let line = grid.line(top).number;
    let look_like_data = |names| all_numeric(names) && !are_counts(names);
    if look_like_data(columns) || look_like_data(rows) {
        bail!(
            Input,
            "line {line} and the first column can be read two ways, as labels or as numbers of a matrix that is not square; if they are labels, give --labels yes"
        );
    }
    grid.notes.push(format!(
        "line {line} and the first column were taken for labels, though their names differ; give --labels yes to confirm that"
    ));
    Ok(())
}

/// A column of labels on the left, under no header or under one with no corner, as R writes it.
fn labels_on_one_side(grid: &Grid<'_>, labels: Option<bool>) -> Option<Body> {
    let order = grid
        .last_cells()
        .len()
        .checked_sub(1)
        .filter(|&order| order > 1)?;
    let start = grid.len().checked_sub(order)?;
    let above = cells_above(grid, start);
    let first_row = grid.cells(start);
    let entries = first_row.get(1..)?;
    // With parameters, only a header or the user's word tells labels from one more column.
    let is_vouched_for = above.len() == order || labels == Some(true);
    let are_entries =
        all_numeric(entries) || is_vouched_for && entries.iter().all(|cell| may_be_entry(cell));
    if above.len() > order || !are_entries {
        return None;
    }

    let names = grid.column(0, start);
    let are_names =
        labels == Some(true) || !any_numeric(&names) && !names.iter().any(|name| name.is_empty());
    let has_header = above.len() == order;
    let fits = if has_header {
        are_same_set(&above, &names) || labels == Some(true)
    } else {
        are_names && are_distinct(&names)
    };
    (fits && is_even(grid, start, order + 1)).then(|| Body::labelled(grid, order, has_header))
}
