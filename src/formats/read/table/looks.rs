//! Finding a table's body by its looks: the rows from the first that looks like data on.
//!
//! What stands above may be a title and a header.

use super::body::Body;
use super::checks;
use super::grid::Grid;
use super::split::Cells;
use crate::Result;
use crate::error::{bail, quoted};
use crate::formats::read::cell::{are_counts, is_text};
use crate::formats::read::number::{self, is_numeric};

impl Body {
    /// The body by the looks of the cells. The last line shows whether rows have labels.
    pub(in crate::formats) fn by_looks(grid: &Grid<'_>) -> Result<Self> {
        let last = grid.last_cells();
        let is_labelled = last.len() > 1 && is_text(&last[0]);

        let Some(mut start) =
            (0..grid.len()).find(|&index| is_data(&grid.cells(index), is_labelled))
        else {
            return no_numbers(grid);
        };
        if numbers_the_columns(grid, start, is_labelled) {
            start += 1;
        }

        let first = grid.cells(start);
        let has_blank_corner = has_blank_corner(grid, start);
        let first_is_label = (is_labelled || has_blank_corner) && first.len() > 1;
        let second_is_label = has_blank_corner && first.len() > 2 && is_text(&first[1]);
        let label_columns = usize::from(first_is_label) + usize::from(second_is_label);
        let width = first.len() - label_columns;

        let has_header = start > 0 && (width..=first.len()).contains(&grid.cells(start - 1).len());
        let body = Self {
            has_header,
            label_columns,
            ..Self::bare(start, width)
        };
        checks::nothing_is_lost(grid, &body)?;
        Ok(body)
    }
}

fn is_data(cells: &Cells<'_>, is_labelled: bool) -> bool {
    let Some((first, rest)) = cells.split_first() else {
        return false;
    };
    let words = rest.iter().filter(|cell| is_text(cell)).count();
    if is_labelled && is_text(first) {
        !first.is_empty() && !rest.is_empty() && words == 0
    } else {
        is_numeric(first) && words <= cells.len() / 2
    }
}

/// The error for a file in which no line looks like data.
fn no_numbers(grid: &Grid<'_>) -> Result<Body> {
    let last = grid.lines.last();
    let cells = grid.last_cells();
    let culprit = cells
        .iter()
        .rfind(|cell| !is_numeric(cell))
        .map_or(last.text, |cell| cell);
    number::parse(culprit)
        .map_err(|error| error.at(format_args!("no row of numbers: line {}", last.number)))?;
    bail!(
        Input,
        "no row of numbers: line {} holds {}",
        last.number,
        quoted(last.text)
    )
}

/// Whether the line at `index`, which looks like data, is a header of numbers.
///
/// R leaves the corner of such a header out, and pandas may name it.
fn numbers_the_columns(grid: &Grid<'_>, index: usize, is_labelled: bool) -> bool {
    if index + 1 == grid.len() {
        return false;
    }
    let cells = grid.cells(index);
    let is_headed = index > 0 && grid.cells(index - 1).len() == cells.len();
    let is_short = cells.len() + 1 == grid.cells(index + 1).len();
    let is_square = cells.len() == grid.len() - index;

    let has_no_corner = !is_headed && is_short && cells.len() > 1 && are_counts(&cells);
    let has_named_corner = is_labelled && is_square && cells.len() > 2 && are_counts(&cells[1..]);
    has_no_corner || has_named_corner
}

/// Whether the line above `start` leaves the first column unnamed, which makes that one labels.
fn has_blank_corner(grid: &Grid<'_>, start: usize) -> bool {
    if start == 0 {
        return false;
    }
    let header = grid.cells(start - 1);
    let first = grid.cells(start);
    if header.len() == first.len() {
        return header.first().is_some_and(|corner| corner.is_empty());
    }

    // R quotes names and row labels, and no numbers.
    let first_line = grid.line(start).text;
    let are_both_quoted = grid.line(start - 1).text.starts_with('"') && first_line.starts_with('"');
    let has_quoted_label = first_line.starts_with('"') && !first_line.trim_end().ends_with('"');

    let is_short = header.len() + 1 == first.len() && (header.len() > 1 || are_both_quoted);
    is_short && (has_quoted_label || are_counts(&grid.column(0, start)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::read::table::Lines;

    #[test]
    fn the_body_is_below_the_title_and_the_header_and_beside_the_labels() {
        let lines = Lines::of("Rates\n\n,name,a,b\n0,on,1,2\n1,off,3,4\n").unwrap();
        let grid = Grid::new(lines, None).unwrap();
        let body = Body::by_looks(&grid).unwrap();
        assert_eq!(
            body,
            Body {
                has_header: true,
                label_columns: 2,
                ..Body::bare(2, 2)
            }
        );
        assert_eq!(body.header(&grid).unwrap(), ["a", "b"]);
    }
}
