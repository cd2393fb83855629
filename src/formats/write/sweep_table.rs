//! The points of a sweep as the rows of a table.

use std::io::Write;

use rayon::prelude::*;
use serde_json::json;

use crate::formats::{Cell, Column, TableFormat, TableWriter};
use crate::sweep::{Getter, Point, Quantity, Run};
use crate::{Progress, Result, text};

/// The width of a column of text.
const WIDTH: usize = 18;
/// The rows that one task formats.
const TASK: usize = 512;

/// How a table holds the eigenvalues of a point.
#[derive(Clone, Copy, Debug)]
enum Eigenvalues {
    /// In JSON: one list.
    Listed,
    /// Two columns for each of so many: the real part, and the multiplicity.
    WithMultiplicities(usize),
    /// Two columns for each of so many: the real and the imaginary part.
    Complex(usize),
}

/// The table of a [`Run`], in a format or as aligned text.
#[derive(Debug)]
pub struct SweepTable {
    writer: TableWriter,
    /// `None` for aligned text.
    format: Option<TableFormat>,
    /// The column that holds n, if that is varied.
    balls: Option<usize>,
    quantities: Vec<Quantity>,
    eigenvalues: Eigenvalues,
}

impl SweepTable {
    /// The table in `format`, or for `None` as text for people.
    pub fn new(run: &Run, format: Option<TableFormat>) -> Result<Self> {
        let sweep = run.sweep();
        let count = sweep.eigenvalue_count();
        let eigenvalues = if format == Some(TableFormat::Json) && count > 0 {
            Eigenvalues::Listed
        } else if sweep.has_complex_eigenvalues() {
            Eigenvalues::Complex(count)
        } else {
            Eigenvalues::WithMultiplicities(count)
        };

        let mut quantities = sweep.quantities();
        quantities.retain(|quantity| quantity.applies || format.is_some());
        let mut names = sweep.names();
        names.extend(quantities.iter().map(|quantity| quantity.name().to_owned()));
        names.extend(eigenvalues.names());

        let columns = names.into_iter().map(Column::number).collect();
        Ok(Self {
            writer: TableWriter::new(format.unwrap_or(TableFormat::Csv), columns, run.count())?,
            format,
            balls: sweep.column_of_n(),
            quantities,
            eigenvalues,
        })
    }

    /// The names of its columns.
    pub fn names(&self) -> Vec<&str> {
        self.writer.names()
    }

    /// Writes the whole table, and computes the points as it goes. A run that is done is written again from
    /// its [`Run::points`].
    pub fn write(&self, run: &mut Run, progress: &Progress, out: &mut dyn Write) -> Result<()> {
        out.write_all(&self.header(run)?)?;
        if let Some(points) = run.points() {
            out.write_all(&self.rows(0, points))?;
        }
        self.stream(run, progress, |bytes, _| {
            out.write_all(bytes)?;
            Ok(out.flush()?)
        })?;
        Ok(out.write_all(self.footer())?)
    }

    /// Computes the remaining points, and hands the bytes and the number of each batch to `emit`.
    pub(crate) fn stream(
        &self,
        run: &mut Run,
        progress: &Progress,
        mut emit: impl FnMut(&[u8], u64) -> Result<()>,
    ) -> Result<()> {
        while run.done() < run.count() {
            let first = run.done();
            progress.report("sweep", first, run.count());
            let points = run.next_points()?;
            emit(&self.rows(first, &points), points.len() as u64)?;
        }
        progress.report("sweep", run.done(), run.count());
        Ok(())
    }

    pub(crate) fn header(&self, run: &Run) -> Result<Vec<u8>> {
        match self.format {
            Some(_) => self.writer.header("points", run.heading()),
            None => Ok(aligned(self.names()).into_bytes()),
        }
    }

    pub(super) fn footer(&self) -> &'static [u8] {
        self.writer.footer()
    }

    /// The bytes of `points`, the first of which is row number `first`. Formats in parallel.
    fn rows(&self, first: u64, points: &[Point]) -> Vec<u8> {
        let task = |(task, points): (usize, &[Point])| {
            let mut bytes = Vec::with_capacity(128 * points.len());
            for (index, point) in (first + (task * TASK) as u64..).zip(points) {
                self.row(index, point, &mut bytes);
            }
            bytes
        };
        let parts: Vec<Vec<u8>> = points.par_chunks(TASK).enumerate().map(task).collect();
        parts.concat()
    }

    fn row(&self, index: u64, point: &Point, bytes: &mut Vec<u8>) {
        let list;
        let mut cells = Vec::with_capacity(
            point.inputs.len() + self.quantities.len() + 2 * point.eigenvalues.len(),
        );
        cells.extend(point.inputs.iter().map(|&value| Cell::Real(value)));
        if let Some(column) = self.balls {
            cells[column] = Cell::Count(point.inputs[column] as u64);
        }

        for quantity in &self.quantities {
            cells.push(match quantity.getter {
                Getter::Real(getter) => getter(point).into(),
                Getter::Flag(getter) => match getter(point) {
                    Some(flag) => Cell::Flag(flag),
                    None if self.format.is_none() => Cell::Text(text::yes_or_no(None)),
                    None => Cell::Missing,
                },
                Getter::Count(getter) => getter(point).map_or(Cell::Missing, Cell::Count),
            });
        }

        if let Eigenvalues::Listed = self.eigenvalues {
            list = json_list(point);
            cells.push(Cell::Json(&list));
        } else {
            self.eigenvalues.push_pairs(point, &mut cells);
        }

        match self.format {
            Some(_) => self.writer.row(index, &cells, bytes),
            None => bytes.extend(aligned(cells.into_iter().map(as_text)).into_bytes()),
        }
        if self.format == Some(TableFormat::Json) {
            for (key, text) in point.remarks() {
                // It goes before the brace that closes the row.
                bytes.pop();
                bytes.extend(format!(",{}:{}}}", json!(key), json!(text)).into_bytes());
            }
        }
    }
}

impl Eigenvalues {
    fn names(self) -> Vec<String> {
        let (count, second) = match self {
            Self::Listed => return vec!["eigenvalues".to_owned()],
            Self::WithMultiplicities(count) => (count, "multiplicity"),
            Self::Complex(count) => (count, "imaginary"),
        };
        (0..count)
            .flat_map(|k| [format!("eigenvalue_{k}"), format!("{second}_{k}")])
            .collect()
    }

    fn push_pairs(self, point: &Point, cells: &mut Vec<Cell<'_>>) {
        let (Self::WithMultiplicities(count) | Self::Complex(count)) = self else {
            return;
        };
        let end = cells.len() + 2 * count;

        for &(re, im, multiplicity) in &point.eigenvalues {
            if let Self::Complex(_) = self {
                for _ in 0..multiplicity {
                    cells.extend([Cell::Real(re), Cell::Real(im)]);
                }
            } else {
                cells.extend([Cell::Real(re), Cell::Count(multiplicity)]);
            }
        }
        cells.resize(end, Cell::Missing);
    }
}

/// The distinct eigenvalues, as `spectrum` lists them.
fn json_list(point: &Point) -> String {
    let objects: Vec<String> = point
        .eigenvalues
        .iter()
        .filter(|&&(_, _, multiplicity)| multiplicity > 0)
        .map(|(re, im, multiplicity)| {
            format!(r#"{{"re":{re:?},"im":{im:?},"multiplicity":{multiplicity}}}"#)
        })
        .collect();
    format!("[{}]", objects.join(","))
}

fn as_text(cell: Cell<'_>) -> String {
    match cell {
        Cell::Real(value) => text::number(value),
        Cell::Count(count) => count.to_string(),
        Cell::Flag(flag) => text::yes_or_no(Some(flag)).to_owned(),
        Cell::Text(text) => text.to_owned(),
        _ => "-".to_owned(),
    }
}

fn aligned(cells: impl IntoIterator<Item: std::fmt::Display>) -> String {
    let line: String = cells
        .into_iter()
        .map(|cell| format!(" {cell:>WIDTH$}"))
        .collect();
    line + "\n"
}
