//! From the texts of a pasted matrix's entries to the matrix.

use std::borrow::Cow;

use super::split;
use crate::error::bail;
use crate::formats::read::number::{Marks, is_numeric};
use crate::formats::read::{cell, labels};
use crate::matrix::{Origin, UserEntries, UserMatrix, Value};
use crate::reading::{Reading, Skipped, SkippedKind};
use crate::{Matrix, Result};

/// The calls that only give a number its type, without their modules. Two arguments are a fraction.
const NUMBER_TYPES: [&str; 8] = [
    "Fraction", "Rational", "Integer", "Float", "Decimal", "float64", "float32", "int64",
];

/// The entries of a matrix as they were cut from the text, in rows of any lengths.
#[derive(Default)]
pub(super) struct Rows {
    pub(super) cells: Vec<Vec<String>>,
    pub(super) row_names: Option<Vec<String>>,
    pub(super) column_names: Option<Vec<String>>,
}

impl From<Vec<Vec<String>>> for Rows {
    fn from(cells: Vec<Vec<String>>) -> Self {
        Self {
            cells,
            ..Self::default()
        }
    }
}

impl Rows {
    /// The matrix, which starts in this `line` of the file.
    pub(super) fn read(self, line: usize) -> Result<Reading<UserMatrix>> {
        // A complex entry may have been cut in two, so the entries are judged before the shape.
        let values = self.values()?;
        let order = self.check_shape()?;
        let skipped = self.skipped(line);

        let mut notes = Vec::new();
        let mut places: Vec<usize> = (0..order).collect();
        if let (Some(rows), Some(columns)) = (&self.row_names, &self.column_names) {
            Reading {
                content: places,
                notes,
                ..
            } = labels::match_labels(rows, columns)?;
        }

        let mut entries = UserEntries::zeroed(order * order)?;
        for (index, value) in values.into_iter().enumerate() {
            let row = index / order;
            let column = places[index % order];
            entries.set(column * order + row, row as u32, column as u32, value)?;
        }
        cell::check_fortran_exponents(
            &entries,
            self.cells.iter().flatten().map(|cell| plain(cell)),
        )?;

        let names = labels::state_names(self.row_names.or(self.column_names), None);
        Ok(Reading {
            skipped,
            notes,
            ..Reading::whole(entries.into_matrix(order, names, false)?)
        })
    }

    /// Row by row.
    fn values(&self) -> Result<Vec<Value>> {
        let mut values = Vec::new();
        for (row, cells) in (1..).zip(&self.cells) {
            for (column, text) in (1..).zip(cells) {
                let origin = Origin::Row { row, column };
                if text.is_empty() {
                    bail!(Input, "{origin}: the entry is empty; write 0 for a zero");
                }
                let value = cell::arithmetic_entry(&plain(text), Marks::default(), origin);
                values.push(value.map_err(|error| error.at(origin))?);
            }
        }
        Ok(values)
    }

    /// The order.
    fn check_shape(&self) -> Result<usize> {
        let width = self.cells.first().map_or(0, Vec::len);
        for (row, cells) in (1..).zip(&self.cells) {
            if cells.len() != width {
                bail!(
                    Input,
                    "the rows have different lengths: row {row} has {} entries, where row 1 has {width}; even them out",
                    cells.len()
                );
            }
        }
        Matrix::check_shape(self.cells.len() as u64, width as u64)?;

        for names in [&self.row_names, &self.column_names].into_iter().flatten() {
            if names.len() != width {
                bail!(
                    Input,
                    "a matrix of order {width} has {} labels on one side; give it one for each state",
                    names.len()
                );
            }
        }
        Ok(width)
    }

    fn skipped(&self, line: usize) -> Vec<Skipped> {
        let parts = [
            (SkippedKind::Header, &self.column_names),
            (SkippedKind::Labels, &self.row_names),
        ];
        parts
            .into_iter()
            .filter_map(|(kind, names)| Some(Skipped::line(kind, line, names.as_ref()?)))
            .collect()
    }
}

/// An `entry` as a table would have it.
fn plain(entry: &str) -> Cow<'_, str> {
    let entry = split::unquoted(entry).unwrap_or(entry).trim();
    let (sign, unsigned) = entry.split_at(usize::from(entry.starts_with('-')));
    if let Some(number) = typed_number(unsigned).or_else(|| single_precision(unsigned)) {
        return format!("{sign}{number}").into();
    }
    match entry {
        // Julia prints a dot for a zero that is not stored.
        "⋅" => "0".into(),
        // Mathematica's exponent is `*^`.
        _ if entry.contains([' ', '\n', '^', '`']) => {
            with_products(&without_precision(entry).replace("*^", "e")).into()
        }
        _ => entry.into(),
    }
}

/// `entry` without Mathematica's marks of precision, each a backquote and perhaps a number of digits.
fn without_precision(entry: &str) -> String {
    let is_in_mark = |c: char| c.is_ascii_digit() || c == '.';
    let mut pieces = entry.split('`');
    let start = pieces.next().unwrap_or("").to_owned();
    pieces.fold(start, |plain, piece| {
        plain + piece.trim_start_matches(is_in_mark)
    })
}

/// The number in a call such as `np.float64(0.5)` or `Fraction(1, 3)`.
fn typed_number(entry: &str) -> Option<String> {
    let (name, call) = split::name(entry);
    let arguments = call.strip_prefix('(')?.strip_suffix(')')?;
    let kind = name.rsplit('.').next()?;
    let mut numbers = split::items(arguments);
    for number in &mut numbers {
        *number = split::unquoted(number).unwrap_or(number);
    }

    let is_fraction = numbers.len() == 2 && ["Fraction", "Rational"].contains(&kind);
    let are_numbers = numbers.iter().all(|number| is_numeric(number));
    (NUMBER_TYPES.contains(&kind) && are_numbers && (numbers.len() == 1 || is_fraction))
        .then(|| numbers.join("/"))
}

/// The number that Julia writes as `1.0f-5`.
fn single_precision(entry: &str) -> Option<String> {
    let (mantissa, exponent) = entry.split_once('f')?;
    let is_decimal = mantissa.contains('.') && mantissa.parse::<f64>().is_ok();
    let is_exponent = !exponent.starts_with('+') && exponent.parse::<i32>().is_ok();
    (is_decimal && is_exponent).then(|| format!("{mantissa}e{exponent}"))
}

/// `entry` with a `*` where a space stands for one, as in Mathematica's and LaTeX's `2 a`.
fn with_products(entry: &str) -> String {
    let mut joined = String::with_capacity(entry.len());
    for word in entry.split_whitespace() {
        let follows_operand = joined.ends_with(|c: char| c.is_alphanumeric() || ".)".contains(c));
        let is_operand = word.starts_with(|c: char| c.is_alphabetic() || c == '(');
        if follows_operand && is_operand {
            joined.push('*');
        } else if !joined.is_empty() {
            joined.push(' ');
        }
        joined.push_str(word);
    }
    joined
}
