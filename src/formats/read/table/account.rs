//! Listing each cell of a table that is outside its body.

use super::Table;
use super::split::Delimiter;
use crate::error::quoted;
use crate::formats::read::number::is_numeric;
use crate::formats::read::text::trim;
use crate::reading::{Reading, Skipped, SkippedKind};
use crate::sweep::Variable;

impl Table<'_> {
    /// The `content` that was read from this table, with what was left out.
    ///
    /// `unused` are the columns of numbers, from 0, that the caller has passed over.
    pub(in crate::formats) fn into_reading<T>(
        mut self,
        content: T,
        unused: &[usize],
    ) -> Reading<T> {
        self.doubt_line_above();
        let mut skipped = self.skipped_lines();
        skipped.extend(self.skipped_columns(unused));
        Reading {
            skipped,
            notes: self.grid.notes,
            ..Reading::whole(content)
        }
    }

    fn skipped_lines(&self) -> Vec<Skipped> {
        let describe = |index: usize| {
            let line = self.grid.line(index);
            let cells = self.grid.delimiter.split(line.text);
            if index >= self.body.titles() {
                Skipped::line(SkippedKind::Header, line.number, &cells)
            } else if self.grid.delimiter == Delimiter::Spaces {
                Skipped::line(SkippedKind::Title, line.number, &[trim(line.text)])
            } else {
                Skipped::line(SkippedKind::Title, line.number, &cells)
            }
        };
        (0..self.body.start).map(describe).collect()
    }

    fn skipped_columns(&self, unused: &[usize]) -> Vec<Skipped> {
        if !self.has_labels() && !self.has_remarks() && unused.is_empty() {
            return Vec::new();
        }
        let first_number = self.grid.margin + self.label_columns_on_the_left();
        let end_of_numbers = first_number + self.body.width;
        let rate_names = self.grid.remarks.and_then(|remarks| remarks.rate_names);
        let kind_of = |column: usize| {
            if column < first_number || self.body.labels_are_last || Some(column) == rate_names {
                SkippedKind::Labels
            } else {
                SkippedKind::Remarks
            }
        };
        let is_read = |column: usize| {
            (first_number..end_of_numbers).contains(&column)
                && unused.binary_search(&(column - first_number)).is_err()
        };

        let all_are_on_the_left =
            !self.has_remarks() && !self.body.labels_are_last && unused.is_empty();
        let needed = if all_are_on_the_left {
            first_number
        } else {
            usize::MAX
        };

        let mut columns: Vec<Skipped> = Vec::new();
        for line in &self.grid.lines.list[self.body.start..] {
            let cells = self.grid.delimiter.split_first(line.text, needed);
            for (column, cell) in cells.iter().enumerate() {
                if column == columns.len() {
                    columns.push(Skipped::new(kind_of(column), line.number, Some(column + 1)));
                }
                if !is_read(column) {
                    columns[column].add(line.number, cell);
                }
            }
        }
        columns.retain(|column| column.cells > 0);
        columns
    }

    /// Notes a line just above the body that holds a number, and so may be a row with a mistake.
    fn doubt_line_above(&mut self) {
        let Some(index) = self.body.start.checked_sub(1) else {
            return;
        };
        let line = self.grid.line(index);
        let cells = self.grid.cells(index);

        let is_doubtful = if self.width() == 1 && !self.has_labels() {
            let is_name = matches!(&cells[..], [name] if name == "V1" || name == "0" || Variable::named(name).is_ok());
            !is_name
                && cells
                    .iter()
                    .any(|cell| cell.contains(|c: char| c.is_ascii_digit()))
        } else {
            let numbers = cells.iter().filter(|cell| is_numeric(cell)).count();
            let is_sentence =
                self.grid.delimiter == Delimiter::Spaces && 2 * numbers <= cells.len();
            !self.has_header() && numbers > 0 && !is_sentence
        };
        if is_doubtful {
            self.note(format!(
                "line {}: {} was left out as a heading; if it is data, mend it",
                line.number,
                quoted(trim(line.text))
            ));
        }
    }
}
