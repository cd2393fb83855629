//! Where the numbers of a table are, below its title and its header and beside its labels.

use super::grid::Grid;
use super::split::Cells;

/// Where the numbers are in a [`Grid`]. They reach down to its last line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::formats) struct Body {
    /// The index of the first row among the lines.
    pub(super) start: usize,
    /// The line above that is a header.
    pub(super) has_header: bool,
    /// The columns of row labels.
    pub(super) label_columns: usize,
    /// There is one of those, and it is on the right.
    pub(super) labels_are_last: bool,
    /// The columns of numbers.
    pub(super) width: usize,
    /// Why cells that could be labels are entries. It is added to an error about a cell.
    pub(super) reason: Option<String>,
}

impl Body {
    /// A body with no header and no labels.
    pub(super) fn bare(start: usize, width: usize) -> Self {
        Self {
            start,
            has_header: false,
            label_columns: 0,
            labels_are_last: false,
            width,
            reason: None,
        }
    }

    /// The names of the columns of numbers.
    pub(super) fn header<'a>(&self, grid: &Grid<'a>) -> Option<Cells<'a>> {
        let mut names = self.has_header.then(|| grid.cells(self.start - 1))?;
        if self.labels_are_last {
            names.truncate(self.width);
        } else {
            names.drain(..names.len() - self.width);
        }
        Some(names)
    }

    /// The number of lines above the header and the rows.
    pub(super) fn titles(&self) -> usize {
        self.start - usize::from(self.has_header)
    }
}
