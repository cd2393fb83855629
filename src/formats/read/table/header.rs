//! A matrix's header that does not stand where headers do. It is known by the names of the rows.

use std::borrow::Cow;

use super::body::Body;
use super::grid::Grid;
use super::lines::Line;
use super::split::Delimiter;
use crate::formats::read::cell::is_text;
use crate::formats::read::labels::are_same_set;

/// The last cells of line number `index`, if they are these `names` in some order.
fn names_at_end<'a>(
    grid: &Grid<'a>,
    index: usize,
    names: &[Cow<'a, str>],
) -> Option<Vec<Cow<'a, str>>> {
    let mut cells = grid.cells(index);
    cells.drain(..cells.len().checked_sub(names.len())?);
    are_same_set(&cells, names).then_some(cells)
}

/// pandas prints the name of its index below the header. This swaps the two, so that the name is a title.
pub(super) fn lower_header(grid: &mut Grid<'_>) {
    let order = grid.last_cells().len().saturating_sub(1);
    if order < 2 || grid.len() < order + 2 {
        return;
    }

    let start = grid.len() - order;
    if !grid.cells(start - 1).iter().all(|cell| is_text(cell)) {
        return;
    }
    let names = grid.column(0, start);
    let is_header = |index: usize| names_at_end(grid, index, &names).is_some();
    if is_header(start - 2) && !is_header(start - 1) {
        grid.lines.list.swap(start - 2, start - 1);
    }
}

/// pandas prints the name of its columns in the corner. If that has several words, this makes it a title.
pub(super) fn lift_long_corner(grid: &mut Grid<'_>) {
    let order = grid.last_cells().len().saturating_sub(1);
    if grid.delimiter != Delimiter::Spaces || order < 2 || grid.len() <= order {
        return;
    }

    let top = grid.len() - order - 1;
    let names = grid.column(0, top + 1);
    if grid.cells(top).len() <= order + 1 {
        return;
    }
    let Some(header) = names_at_end(grid, top, &names) else {
        return;
    };

    let line = grid.line(top);
    let corner = header.iter().try_rfold(line.text, |rest, name| {
        rest.trim_end().strip_suffix(&**name)
    });
    if let Some(corner) = corner {
        let parts = [corner.trim_end(), &line.text[corner.len()..]];
        let lines = parts.map(|text| Line { text, ..line });
        grid.lines.list.splice(top..=top, lines);
    }
}

/// Notes a title that ends in the names of the rows in another order, as a header would.
pub(super) fn doubt_titles(grid: &mut Grid<'_>, body: &Body) {
    if body.label_columns != 1 || body.labels_are_last || body.titles() == 0 {
        return;
    }

    let names = grid.column(0, body.start);
    if body
        .header(grid)
        .is_some_and(|header| are_same_set(&header, &names))
    {
        return;
    }
    let is_in_other_order =
        |&index: &usize| names_at_end(grid, index, &names).is_some_and(|found| found != names);
    if let Some(index) = (0..body.titles()).find(is_in_other_order) {
        grid.notes.push(format!(
            "line {} has the names of the rows in another order, and was left out as a title; if it heads the columns, put it just above the rows, with one cell for each column",
            grid.line(index).number
        ));
    }
}
