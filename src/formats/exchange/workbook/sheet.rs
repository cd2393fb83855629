//! The cells of a sheet as the text of a table, whose lines and columns are the sheet's.

use std::fmt::Display;
use std::iter::repeat_n;

use calamine::Data;

use crate::formats::read::text::check_size;
use crate::{Error, Result, memory};

pub(super) fn damaged(cause: impl Display) -> Error {
    Error::Input(format!(
        "this workbook cannot be read ({cause}); save it again as .xlsx or .ods, or save the sheet as CSV"
    ))
}

pub(super) struct Sheet {
    pub(super) name: String,
    /// Tabs part the cells, and words are in quotes.
    pub(super) text: String,
    pub(super) has_numbers: bool,
    /// The row and the column of the last cell, from 0.
    end: (usize, usize),
}

impl Sheet {
    pub(super) fn new(name: String) -> Self {
        Self {
            name,
            text: String::new(),
            has_numbers: false,
            end: (0, 0),
        }
    }

    /// Appends a cell. They come row by row, from the left.
    pub(super) fn push(&mut self, row: usize, column: usize, value: &Data) -> Result<()> {
        let Some(cell) = spell(value) else {
            return Ok(());
        };
        if (row, column) <= self.end && !self.text.is_empty() {
            return Err(damaged("its cells are out of order"));
        }
        let (last_row, last_column) = self.end;
        let breaks = row - last_row;
        let tabs = if breaks == 0 {
            column - last_column
        } else {
            column
        };

        let size = self.text.len() + breaks + tabs + cell.len();
        if size > self.text.capacity() {
            check_size(size as u64)?;
            memory::require(3.0 * size as f64, "the sheet")?;
        }
        self.text
            .extend(repeat_n('\n', breaks).chain(repeat_n('\t', tabs)));
        self.text.push_str(&cell);
        self.has_numbers |= matches!(value, Data::Int(_) | Data::Float(_));
        self.end = (row, column);
        Ok(())
    }
}

/// A cell as text, unless it is empty. A formula has its last value, and a number its shortest decimal.
fn spell(value: &Data) -> Option<String> {
    Some(match value {
        Data::Empty => return None,
        Data::String(text) if text.trim().is_empty() => return None,
        Data::Int(whole) => whole.to_string(),
        Data::Float(number) => zmij::Buffer::new()
            .format(*number)
            .trim_end_matches(".0")
            .to_owned(),
        // A spreadsheet makes a date of a typed 1/3. Its count of days must not pass for an entry.
        Data::DateTime(date) => {
            let (year, month, day, hour, minute, ..) = date.to_ymd_hms_milli();
            format!("\"{year}-{month:02}-{day:02} {hour:02}:{minute:02}\"")
        }
        Data::Error(error) => error.to_string(),
        other => format!("\"{}\"", other.to_string().replace('"', "\"\"")),
    })
}
