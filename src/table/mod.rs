//! The columns of every table, for the command, its files, Python and the report. This may change between releases.

mod hitting;
mod modes;
mod probability;
pub mod shown;
mod spectral;
mod symbolic;

use serde::Serialize;
use serde_json::{Map, Value};

use crate::Result;
use crate::formats::{Cell, Column};

/// Takes one row.
pub type Emit<'a> = dyn FnMut(&[Cell<'_>]) -> Result<()> + 'a;
type Fill<'a> = dyn Fn(&mut Emit<'_>) -> Result<()> + 'a;

/// A result that has a table.
pub trait Tabular {
    /// Its table.
    fn table(&self) -> Table<'_>;

    /// Its table for a printed page, which no program reads.
    fn printed_table(&self) -> Table<'_> {
        self.table()
    }
}

/// The table of a result, whose rows are made as they are written.
pub struct Table<'a> {
    /// What its file says about it, beside the inputs.
    pub about: Value,
    /// The key of its rows in JSON.
    pub key: &'static str,
    /// Its columns.
    pub columns: Vec<Column>,
    /// How many rows it has.
    pub rows: u64,
    fill: Box<Fill<'a>>,
}

impl<'a> Table<'a> {
    fn new(
        about: &impl Serialize,
        columns: Vec<Column>,
        rows: usize,
        fill: impl Fn(&mut Emit<'_>) -> Result<()> + 'a,
    ) -> Self {
        Self {
            about: serde_json::to_value(about).unwrap_or(Value::Object(Map::new())),
            key: "rows",
            columns,
            rows: rows as u64,
            fill: Box::new(fill),
        }
    }

    /// The table whose columns are these named lists of numbers, which have one length.
    fn of_curves(about: &impl Serialize, curves: Vec<(&str, &'a [f64])>) -> Self {
        let (columns, curves): (Vec<Column>, Vec<&[f64]>) = curves
            .into_iter()
            .map(|(name, values)| (Column::number(name), values))
            .unzip();
        let rows = curves.first().map_or(0, |values| values.len());
        Self::new(about, columns, rows, move |emit| {
            for row in 0..rows {
                emit(
                    &curves
                        .iter()
                        .map(|values| Cell::Real(values[row]))
                        .collect::<Vec<_>>(),
                )?;
            }
            Ok(())
        })
    }

    fn under(self, key: &'static str) -> Self {
        Self { key, ..self }
    }

    /// The same with one more row, of a `text` and a `count`.
    fn closing_with(self, text: &'static str, count: u64) -> Self {
        let fill = self.fill;
        Self {
            rows: self.rows + 1,
            fill: Box::new(move |emit| {
                fill(emit)?;
                emit(&[Cell::Text(text), Cell::Count(count)])
            }),
            ..self
        }
    }

    /// Hands each row to `emit`.
    pub fn for_each_row(&self, emit: &mut Emit<'_>) -> Result<()> {
        (self.fill)(emit)
    }
}

fn numbers<const N: usize>(names: [&str; N]) -> Vec<Column> {
    names.map(Column::number).to_vec()
}
