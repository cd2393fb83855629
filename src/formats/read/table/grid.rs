//! The lines of a table as rows of cells, before it is known which of them are numbers.

use std::borrow::Cow;

use super::delimiter;
use super::lines::{Line, Lines};
use super::remarks::Remarks;
use super::split::{Cells, Delimiter, trim_end};
use crate::Result;

/// Lines and their delimiter. A line is split each time that it is asked for, to save memory.
pub(in crate::formats) struct Grid<'a> {
    pub(super) lines: Lines<'a>,
    pub(super) delimiter: Delimiter,
    /// The empty columns on the left, as the last line has them.
    pub(super) margin: usize,
    pub(super) remarks: Option<Remarks>,
    /// The close calls so far.
    pub(super) notes: Vec<String>,
}

impl<'a> Grid<'a> {
    /// The `lines` with the given delimiter, or else the one that they declare or seem to have.
    pub(in crate::formats) fn new(lines: Lines<'a>, delimiter: Option<Delimiter>) -> Result<Self> {
        let mut notes = Vec::new();
        let delimiter = match delimiter.or(lines.declared) {
            Some(delimiter) => delimiter,
            None => delimiter::settle(&lines.list, &mut notes)?,
        };
        let last = delimiter.split(lines.last().text);
        let margin = last.iter().take_while(|cell| cell.is_empty()).count();
        Ok(Self {
            lines,
            delimiter,
            margin,
            remarks: None,
            notes,
        })
    }

    /// Leaves columns of remarks out of [`Self::cells`] from now on.
    pub(in crate::formats) fn cut_remarks(&mut self) {
        let rows = self
            .lines
            .list
            .iter()
            .map(|line| self.delimiter.split(line.text));
        self.remarks = Remarks::find(rows);
    }

    /// The number of lines.
    pub(super) fn len(&self) -> usize {
        self.lines.list.len()
    }

    pub(super) fn line(&self, index: usize) -> Line<'a> {
        self.lines.list[index]
    }

    /// The cells of line number `index`, without the margin, the remarks, and empty cells at its end.
    pub(super) fn cells(&self, index: usize) -> Cells<'a> {
        self.tidy(self.delimiter.split(self.line(index).text))
    }

    fn tidy(&self, mut cells: Cells<'a>) -> Cells<'a> {
        if let Some(remarks) = self.remarks {
            remarks.remove(&mut cells);
        }
        trim_end(&mut cells);

        let margin = cells
            .iter()
            .take(self.margin)
            .take_while(|cell| cell.is_empty())
            .count();
        cells.drain(..margin);
        cells
    }

    pub(super) fn last_cells(&self) -> Cells<'a> {
        self.cells(self.len() - 1)
    }

    /// The cells of a `column`, from line number `start` down. A line that is too short gives an empty one.
    pub(super) fn column(&self, column: usize, start: usize) -> Cells<'a> {
        // The name of a rate may come to the front from any column of remarks.
        let needed = if self.remarks.is_some() {
            usize::MAX
        } else {
            self.margin + column + 1
        };
        let cell = |index| {
            let cells = self.tidy(self.delimiter.split_first(self.line(index).text, needed));
            cells.into_iter().nth(column).unwrap_or(Cow::Borrowed(""))
        };
        (start..self.len()).map(cell).collect()
    }
}
