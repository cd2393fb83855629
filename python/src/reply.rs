//! An answer on its way to Python.

use std::collections::HashMap;

use hilbert_galton::analysis::Answer;
use hilbert_galton::formats::{Cell, Column};
use hilbert_galton::table::Table;
use hilbert_galton::{Result, limits, plot};
use pyo3::prelude::*;
use serde::Serialize;

use crate::buffer::Buffer;
use crate::figure::Drawing;

/// It arrives as a dictionary with these keys.
#[derive(IntoPyObject)]
pub struct Reply {
    /// What was analyzed, in one line.
    heading: String,
    /// The command's JSON, without the long lists.
    json: String,
    arrays: HashMap<String, Buffer>,
    /// More JSON, which is parsed only if it is needed.
    deferred: HashMap<&'static str, String>,
    pub drawing: Option<Drawing>,
}

pub fn json(value: &impl Serialize) -> Result<String> {
    Ok(serde_json::to_string(value).map_err(std::io::Error::from)?)
}

impl Reply {
    pub fn new(heading: String, contents: &impl Serialize) -> Result<Self> {
        Ok(Self {
            heading,
            json: json(contents)?,
            arrays: HashMap::new(),
            deferred: HashMap::new(),
            drawing: None,
        })
    }

    pub fn of(answer: &Answer<impl Serialize>) -> Result<Self> {
        Self::new(answer.inputs.to_string(), answer)
    }

    pub fn array(&mut self, name: &str, values: impl Into<Buffer>) {
        self.arrays.insert(name.to_owned(), values.into());
    }

    pub fn defer(&mut self, name: &'static str, contents: &impl Serialize) -> Result<()> {
        self.deferred.insert(name, json(contents)?);
        Ok(())
    }

    /// With the `table` of a result, whose cells are all numbers, row after row.
    pub fn with_table(mut self, table: &Table<'_>) -> Result<Self> {
        limits::check_memory(
            8.0 * table.rows as f64 * table.columns.len() as f64,
            "the table",
        )?;
        let mut numbers = Vec::new();
        table.for_each_row(&mut |cells| {
            numbers.extend(cells.iter().map(|cell| match cell {
                Cell::Real(value) => *value,
                _ => f64::NAN,
            }));
            Ok(())
        })?;
        self.array("_table", numbers);
        self.defer(
            "columns",
            &table.columns.iter().map(Column::name).collect::<Vec<_>>(),
        )?;
        Ok(self)
    }

    pub fn drawn_by(
        mut self,
        draw: impl Fn() -> Result<plot::Figure> + Send + Sync + 'static,
    ) -> Self {
        self.drawing = Some(Drawing::new(draw));
        self
    }
}
