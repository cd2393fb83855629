//! Writing tables as CSV, JSON, LaTeX or `.npy`, a row at a time.

use std::fmt::Display;
use std::io::Write;

use super::captions::comment;
use super::latex;
use crate::analysis::State;
use crate::error::bail;
use crate::formats::exchange::npy;
use crate::formats::guard::{guard_formula, guard_text};
use crate::{Result, limits};

/// A table in LaTeX may have one column for so many of its [`limits::LATEX_ROWS`].
const LATEX_ROWS_PER_COLUMN: usize = 20;

/// A format in which to write a table. Numbers keep all their digits in each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableFormat {
    /// A header, and then the rows.
    Csv,
    /// One object, with the rows as a list of objects.
    Json,
    /// A `tabular`.
    Latex,
    /// A two-dimensional `float64` array of the numeric columns, with NaN where a value is missing.
    Npy,
}

/// A column of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    name: String,
    numeric: bool,
}

impl Column {
    /// A column of numbers or flags.
    pub fn number(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            numeric: true,
        }
    }

    /// A column of anything else. `.npy` leaves it out.
    pub fn text(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            numeric: false,
        }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// One value in a table.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// No value.
    Missing,
    /// A real number. One that is not finite is missing.
    Real(f64),
    /// A whole number.
    Count(u64),
    /// True or false.
    Flag(bool),
    /// Any text. In CSV, an apostrophe keeps a spreadsheet from taking it for a formula.
    Text(&'a str),
    /// A fraction or a name such as `-y_2`. LaTeX sets it as mathematics, and CSV puts `(-y_2)` in brackets.
    Formula(&'a dyn Display),
    /// A [`Composition`](crate::Composition) or [`Bins`](crate::Bins). In JSON it is a list.
    State(&'a dyn Display),
    /// A [`TriangularArray`](crate::TriangularArray). In JSON it is a list of rows.
    Array(&'a dyn Display),
    /// JSON text. In JSON it stands as it is.
    Json(&'a str),
}

impl From<Option<f64>> for Cell<'_> {
    fn from(value: Option<f64>) -> Self {
        value.map_or(Self::Missing, Self::Real)
    }
}

impl<'a> From<&'a State> for Cell<'a> {
    fn from(state: &'a State) -> Self {
        match state {
            State::Balls(composition) => Self::State(composition),
            State::Bins(bins) => Self::State(bins),
            State::Array(array) => Self::Array(array),
            State::Named(name) => Self::Text(name),
        }
    }
}

/// Turns rows into bytes. It keeps no state, so rows can be formatted in parallel, and a file resumed.
#[derive(Clone, Debug)]
pub struct TableWriter {
    format: TableFormat,
    columns: Vec<Column>,
    /// The columns' names as JSON keys.
    keys: Vec<String>,
    rows: u64,
}

impl TableWriter {
    /// A writer for a table of so many `rows`. Fails for LaTeX past [`limits::LATEX_ROWS`].
    pub fn new(format: TableFormat, columns: Vec<Column>, rows: u64) -> Result<Self> {
        let most_rows = limits::LATEX_ROWS;
        let most_columns = most_rows / LATEX_ROWS_PER_COLUMN;
        let fits_latex = rows <= most_rows as u64 && columns.len() <= most_columns;
        if format == TableFormat::Latex && !fits_latex {
            bail!(
                Limit,
                "{rows} rows of {} columns are past the limit of LaTeX, {most_rows} rows and {most_columns} columns; write .csv",
                columns.len()
            );
        }

        let keys = columns
            .iter()
            .map(|column| json_string(&column.name) + ":")
            .collect();
        Ok(Self {
            format,
            columns,
            keys,
            rows,
        })
    }

    /// The names of the columns that the file holds.
    pub fn names(&self) -> Vec<&str> {
        self.columns
            .iter()
            .filter(|column| column.numeric || self.format != TableFormat::Npy)
            .map(Column::name)
            .collect()
    }

    /// What comes before the rows.
    ///
    /// In JSON, the fields of `about` come first, and the rows follow under `key`. LaTeX has `about` in a
    /// comment. CSV and `.npy` have no place for it.
    #[doc(hidden)]
    pub fn header(&self, key: &str, about: &impl serde::Serialize) -> Result<Vec<u8>> {
        Ok(match self.format {
            TableFormat::Csv => (self.joined_names(csv_text, ",") + "\n").into_bytes(),
            TableFormat::Json => json_header(key, about)?.into_bytes(),
            TableFormat::Latex => self.latex_header(about)?.into_bytes(),
            TableFormat::Npy => npy::header("<f8", &[self.rows, self.names().len() as u64], false),
        })
    }

    fn joined_names(&self, escape: fn(&str) -> String, between: &str) -> String {
        let names: Vec<String> = self.names().into_iter().map(escape).collect();
        names.join(between)
    }

    fn latex_header(&self, about: &impl serde::Serialize) -> Result<String> {
        let comment = comment(about)?;
        let alignment: String = self
            .columns
            .iter()
            .map(|column| if column.numeric { 'r' } else { 'l' })
            .collect();
        let names = self.joined_names(latex::escape, " & ");
        Ok(format!(
            "{comment}\\begin{{tabular}}{{{alignment}}}\n\\hline\n{names} \\\\ \\hline\n"
        ))
    }

    /// Appends row number `index`, from 0, to `out`. It has a cell for each column.
    #[doc(hidden)]
    pub fn row(&self, index: u64, cells: &[Cell<'_>], out: &mut Vec<u8>) {
        let (start, between, end) = match self.format {
            TableFormat::Csv => ("", ",", "\n"),
            TableFormat::Json if index == 0 => ("\n{", ",", "}"),
            TableFormat::Json => (",\n{", ",", "}"),
            TableFormat::Latex => ("", " & ", " \\\\\n"),
            TableFormat::Npy => ("", "", ""),
        };

        for (at, (column, &cell)) in self.columns.iter().zip(cells).enumerate() {
            let before = if at == 0 { start } else { between };
            out.extend_from_slice(before.as_bytes());

            let cell = match cell {
                Cell::Real(value) if !value.is_finite() => Cell::Missing,
                _ => cell,
            };
            match self.format {
                TableFormat::Csv => write_csv(cell, out),
                TableFormat::Json => write_json(&self.keys[at], cell, out),
                TableFormat::Latex => out.extend_from_slice(as_latex(cell).as_bytes()),
                TableFormat::Npy if column.numeric => {
                    out.extend_from_slice(&as_float(cell).to_le_bytes())
                }
                TableFormat::Npy => {}
            }
        }
        out.extend_from_slice(end.as_bytes());
    }

    /// What comes after the rows.
    #[doc(hidden)]
    pub fn footer(&self) -> &'static [u8] {
        match self.format {
            TableFormat::Csv | TableFormat::Npy => b"",
            TableFormat::Json => b"\n]}\n",
            TableFormat::Latex => b"\\hline\n\\end{tabular}\n",
        }
    }
}

/// An object with the fields of `about`, up to the `[` of the list under `key`.
fn json_header(key: &str, about: &impl serde::Serialize) -> Result<String> {
    let about = serde_json::to_string(about).map_err(std::io::Error::other)?;
    let key = json_string(key);

    let fields = about
        .strip_prefix('{')
        .and_then(|rest| rest.strip_suffix('}'));
    Ok(match fields {
        Some("") => format!("{{{key}:["),
        Some(fields) => format!("{{{fields},{key}:["),
        None => format!("{{\"about\":{about},{key}:["),
    })
}

fn json_string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn csv_quoted(text: &str) -> String {
    if text.contains([',', ';', '"', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.to_owned()
    }
}

/// `text` as a cell that no spreadsheet takes for a formula.
fn csv_text(text: &str) -> String {
    csv_quoted(&guard_text(text))
}

/// The label of a row or a column: always in quotes, and no formula to a spreadsheet.
pub(super) fn csv_label(label: &str) -> String {
    let cell = csv_text(label);
    if cell.starts_with('"') {
        cell
    } else {
        format!("\"{cell}\"")
    }
}

fn write_csv(cell: Cell<'_>, out: &mut Vec<u8>) {
    match cell {
        Cell::Missing => {}
        Cell::Real(value) => {
            out.extend_from_slice(zmij::Buffer::new().format_finite(value).as_bytes())
        }
        Cell::Count(count) => out.extend_from_slice(itoa::Buffer::new().format(count).as_bytes()),
        Cell::Flag(flag) => out.extend_from_slice(if flag { b"true" } else { b"false" }),
        Cell::Text(text) | Cell::Json(text) => out.extend_from_slice(csv_text(text).as_bytes()),
        Cell::Formula(formula) => {
            out.extend_from_slice(csv_quoted(&guard_formula(&formula.to_string())).as_bytes())
        }
        // Writing to a vector cannot fail.
        Cell::State(state) | Cell::Array(state) => drop(write!(out, "\"{state}\"")),
    }
}

fn write_json(key: &str, cell: Cell<'_>, out: &mut Vec<u8>) {
    out.extend_from_slice(key.as_bytes());
    let text = match cell {
        Cell::Real(_) | Cell::Count(_) | Cell::Flag(_) => return write_csv(cell, out),
        Cell::Missing => "null".to_owned(),
        Cell::Text(text) => json_string(text),
        Cell::Formula(formula) => json_string(&formula.to_string()),
        Cell::State(state) => format!("[{}]", state.to_string().trim_matches(['(', ')'])),
        Cell::Array(array) => {
            let rows = array.to_string().replace(';', "],[");
            format!("[[{}]]", rows.trim_matches(['(', ')']))
        }
        Cell::Json(json) => json.to_owned(),
    };
    out.extend_from_slice(text.as_bytes());
}

fn as_latex(cell: Cell<'_>) -> String {
    match cell {
        Cell::Missing => "--".to_owned(),
        Cell::Real(value) => format!("${}$", latex::number(value)),
        Cell::Count(count) => format!("${count}$"),
        Cell::Flag(true) => "yes".to_owned(),
        Cell::Flag(false) => "no".to_owned(),
        Cell::Text(text) | Cell::Json(text) => latex::escape(text),
        Cell::Formula(formula) | Cell::State(formula) | Cell::Array(formula) => {
            format!("${{{}}}$", latex::formula(&formula.to_string()))
        }
    }
}

fn as_float(cell: Cell<'_>) -> f64 {
    match cell {
        Cell::Real(value) => value,
        Cell::Count(count) => count as f64,
        Cell::Flag(flag) => flag.into(),
        _ => f64::NAN,
    }
}
