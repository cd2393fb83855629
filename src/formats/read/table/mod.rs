//! The one table reader behind rates, points and matrices. It works in four stages:
//!
//! | Stage | From | To | Where |
//! | --- | --- | --- | --- |
//! | Decode | Bytes | [`Lines`] | `text.rs`, `records.rs`, `lines.rs` |
//! | Split | Lines | A [`Grid`] of cells | `delimiter.rs`, `split.rs`, `remarks.rs` |
//! | Find the body | A grid | A [`Table`] | `body.rs`, `looks.rs`, `shape.rs`, `header.rs`, `checks.rs` |
//! | Read the cells | Its [`Row`]s | Numbers | `cell.rs`, `number.rs`, `linear.rs` |
//!
//! Then `account.rs` lists each cell that is outside the body.

mod account;
mod body;
mod checks;
mod delimiter;
mod grid;
mod header;
mod lines;
mod looks;
mod records;
mod remarks;
mod shape;
mod split;

use super::cell::counts_from;
use super::number::{Marks, improper_fraction, is_numeric};
use super::text::trim;
use crate::error::bail;
use crate::matrix::Origin;
use crate::{Error, Result};
use body::Body;
use grid::Grid;
pub(super) use lines::{Line, Lines};
pub(super) use split::{Cells, Delimiter, is_comment, trim_end};

/// A grid whose body is known.
pub(super) struct Table<'a> {
    grid: Grid<'a>,
    body: Body,
    /// The decimal marks of the numbers in the body.
    pub(super) marks: Marks,
}

/// One row of the body.
pub(super) struct Row<'a> {
    pub(crate) line: usize,
    pub(crate) cells: Cells<'a>,
    /// The column of the first of those cells in the file, from 1.
    first_column: usize,
}

/// A `cell` through `read`, with its place in the file added to an error.
pub(super) fn read_cell<T>(
    cell: &str,
    line: usize,
    column: usize,
    read: impl FnOnce(&str) -> Result<T>,
) -> Result<T> {
    let place = format_args!("line {line}, column {column}");
    if cell.is_empty() {
        bail!(Input, "{place}: the cell is empty; write 0 for a zero");
    }
    read(cell).map_err(|error| error.at(place))
}

impl Row<'_> {
    /// Where cell number `index` is in the file.
    pub(super) fn origin(&self, index: usize) -> Origin {
        Origin::Line {
            line: self.line,
            column: self.first_column + index,
        }
    }

    /// Cell number `index` through `read`, with its place in the file added to an error.
    pub(crate) fn read<T>(&self, index: usize, read: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        read_cell(
            &self.cells[index],
            self.line,
            self.first_column + index,
            read,
        )
    }
}

impl<'a> Table<'a> {
    /// A table of any shape, with the delimiter that it seems to have, or with the given one.
    pub(crate) fn parse(text: &'a str, delimiter: Option<Delimiter>) -> Result<Self> {
        let mut grid = Grid::new(Lines::of(text)?, delimiter)?;
        grid.cut_remarks();
        let body = Body::by_looks(&grid)?;
        Self::new(grid, body)
    }

    /// A table that should be a square matrix. `labels` is the user's word on its first row and column.
    pub(super) fn of_matrix(lines: Lines<'a>, labels: Option<bool>) -> Result<Self> {
        let delimiter = lines
            .declared
            .or_else(|| delimiter::of_formulas(&lines.list));
        let mut grid = Grid::new(lines, delimiter)?;
        let body = Body::of_matrix(&mut grid, labels)?;
        Self::new(grid, body)
    }

    fn new(grid: Grid<'a>, body: Body) -> Result<Self> {
        let mut marks = Marks::new(grid.delimiter == Delimiter::SEMICOLON);
        let table = Self { grid, body, marks };
        for row in table.rows() {
            for cell in &row?.cells {
                marks.notice(cell);
            }
        }
        Ok(Self { marks, ..table })
    }

    /// The rows of numbers.
    pub(crate) fn height(&self) -> usize {
        self.grid.len() - self.body.start
    }

    /// The columns of numbers.
    pub(crate) fn width(&self) -> usize {
        self.body.width
    }

    pub(super) fn has_labels(&self) -> bool {
        self.body.label_columns > 0
    }

    pub(super) fn has_header(&self) -> bool {
        self.body.has_header
    }

    pub(super) fn has_remarks(&self) -> bool {
        self.grid.remarks.is_some()
    }

    /// The names of the columns of numbers.
    pub(crate) fn header(&self) -> Option<Vec<String>> {
        let names = self.body.header(&self.grid)?;
        Some(names.into_iter().map(String::from).collect())
    }

    /// The words of a comment just above the body.
    pub(crate) fn comment(&self) -> Vec<String> {
        self.grid
            .lines
            .comment_above(self.grid.line(self.body.start))
    }

    /// The last label of each row.
    pub(crate) fn labels(&self) -> Option<Vec<String>> {
        let last_label = self.body.label_columns.checked_sub(1)?;
        let column = if self.body.labels_are_last {
            self.body.width
        } else {
            last_label
        };
        let labels = self.grid.column(column, self.body.start);
        Some(labels.into_iter().map(String::from).collect())
    }

    /// The first column of numbers.
    pub(super) fn first_column(&self) -> Cells<'a> {
        self.rows()
            .flatten()
            .filter_map(|row| row.cells.into_iter().next())
            .collect()
    }

    /// The line in the file of the first row.
    pub(super) fn first_line(&self) -> usize {
        self.grid.line(self.body.start).number
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = Result<Row<'a>>> + '_ {
        (self.body.start..self.grid.len()).map(|index| self.row(index))
    }

    fn row(&self, index: usize) -> Result<Row<'a>> {
        let line = self.grid.line(index).number;
        let mut cells = self.grid.cells(index);
        let expected = self.body.label_columns + self.body.width;
        if cells.len() != expected {
            bail!(
                Input,
                "line {line} has {} cells, where line {} has {expected}; even them out, or put # before a note",
                cells.len(),
                self.first_line()
            );
        }

        let mut first_column = self.grid.margin + 1;
        if self.body.labels_are_last {
            cells.pop();
        } else {
            first_column += self.label_columns_on_the_left();
            cells.drain(..self.body.label_columns);
        }
        Ok(Row {
            line,
            cells,
            first_column,
        })
    }

    /// The columns of labels that the file has before the numbers. The names of rates may follow them.
    fn label_columns_on_the_left(&self) -> usize {
        let has_moved_names = self
            .grid
            .remarks
            .is_some_and(|remarks| remarks.rate_names.is_some());
        let on_the_right = usize::from(self.body.labels_are_last || has_moved_names);
        self.body.label_columns.saturating_sub(on_the_right)
    }

    /// Why the first row and column are entries, where they could be labels.
    pub(super) fn reason(&self) -> Option<String> {
        self.body.reason.clone()
    }

    /// `error`, about a `cell` that might have been meant as a label, with the reason why it is none.
    pub(super) fn explain(&self, error: Error, cell: &str) -> Error {
        match (error, &self.body.reason) {
            (Error::Input(message), Some(reason)) if !is_numeric(cell) => {
                Error::Input(format!("{message} ({reason})"))
            }
            (error, _) => error,
        }
    }

    /// Records a close call.
    pub(super) fn note(&mut self, note: String) {
        self.grid.notes.push(note);
    }

    /// Takes the first column of numbers for row labels.
    pub(super) fn use_first_column_as_labels(&mut self) {
        self.body.label_columns += 1;
        self.body.width -= 1;
    }

    /// Takes the first row, for which [`Self::first_row_counts`] holds, for the header.
    pub(super) fn use_first_row_as_header(&mut self) {
        self.note(format!(
            "line {} was taken for the header that pandas gives unnamed columns",
            self.first_line()
        ));
        self.body.start += 1;
        self.body.has_header = true;
    }

    /// Whether the first row is 0, 1, 2, …, which is the header that pandas gives unnamed columns.
    pub(super) fn first_row_counts(&self) -> bool {
        let counts = self
            .row(self.body.start)
            .is_ok_and(|row| counts_from(0, &row.cells));
        counts && !self.has_header() && self.height() > 1
    }

    /// Whether such a first row is likely that header. A short one is so only above numbers like 3.0.
    pub(super) fn may_be_from_pandas(&self) -> bool {
        if self.has_labels() || !self.first_row_counts() {
            return false;
        }
        let below = || self.rows().skip(1).flatten().flat_map(|row| row.cells);
        let has_whole_float = || below().any(|cell| cell.ends_with(".0"));
        match self.width() {
            1 => has_whole_float() && below().all(|cell| cell.contains(['.', 'e'])),
            2 => has_whole_float(),
            _ => true,
        }
    }

    /// Whether the first row, a label and an integer with a space between, could be a title like `Run 3`.
    pub(super) fn may_start_with_title(&self) -> bool {
        let is_integer = |cell: &str| cell.parse::<u64>().is_ok();
        let is_bare = self.grid.delimiter == Delimiter::Spaces && !self.has_header();
        let first = self.grid.cells(self.body.start);
        is_bare && self.has_labels() && matches!(&first[..], [_, value] if is_integer(value))
    }

    /// Whether spaces part the cells, while each fraction could belong to the integer before it, as in `1 1/3`.
    pub(super) fn may_hold_mixed_fractions(&self) -> bool {
        if self.grid.delimiter != Delimiter::Spaces || self.has_header() {
            return false;
        }
        let mut has_fraction = false;
        for row in self.rows().flatten() {
            for at in (0..row.cells.len()).filter(|&at| row.cells[at].contains('/')) {
                if at == 0 || improper_fraction(&row.cells[at - 1], &row.cells[at]).is_none() {
                    return false;
                }
                has_fraction = true;
            }
        }
        has_fraction
    }

    /// Whether commas part the cells, while every line could also be one number with a decimal comma.
    pub(super) fn may_be_one_column(text: &str) -> bool {
        let numeric_lines = || text.lines().map(trim).filter(|line| is_numeric(line));
        let is_one_decimal =
            |line: &str| !line.contains([' ', '/', '.']) && line.matches(',').count() <= 1;
        numeric_lines().all(is_one_decimal)
            && numeric_lines().count() > 1
            && numeric_lines().any(|line| line.contains(','))
    }
}
