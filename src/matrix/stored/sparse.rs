//! A stored matrix, in compressed sparse columns: making one, and looking up its entries.

use rayon::prelude::*;

use crate::error::bail;
use crate::matrix::written::Written;
use crate::matrix::{Columns, Coordinates, Entry, Triplet};
use crate::{Progress, Result, limits, memory};

/// A real square matrix with finite entries, in compressed sparse columns: 12 bytes an entry.
/// One from a text file keeps 2 more, for how the entry was written.
///
/// [`assemble`](crate::matrix::assemble) and [`read_matrix`](crate::formats::read_matrix) make one. It
/// converts to the types of faer, nalgebra and ndarray.
#[derive(Clone, Debug)]
pub struct Matrix {
    /// Where each column starts in `rows` and `values`, and where the last one ends.
    pub(crate) offsets: Vec<u32>,
    pub(crate) rows: Vec<u32>,
    pub(crate) values: Vec<f64>,
    pub(crate) progress: Progress,
    pub(crate) written: Written,
}

impl Matrix {
    /// The matrix whose entry (row, column) is `entry(row, column)`. O(order²).
    ///
    /// Fails for order 0, past [`limits::DENSE_ORDER`], and for an entry that is not finite.
    pub fn from_fn(order: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Result<Self> {
        Self::check_shape(order as u64, order as u64)?;
        limits::check_order(
            order as u64,
            limits::DENSE_ORDER,
            "a dense matrix",
            "use a sparse format",
        )?;
        memory::require(12.0 * (order * order) as f64, "the matrix")?;

        let mut offsets = vec![0];
        let mut rows = Vec::with_capacity(order * order);
        let mut values = Vec::with_capacity(order * order);
        for column in 0..order {
            for row in 0..order {
                let value = entry(row, column);
                if value != 0.0 {
                    check_finite((column as u32, row as u32, value))?;
                    rows.push(row as u32);
                    values.push(value);
                }
            }
            offsets.push(rows.len() as u32);
        }

        rows.shrink_to_fit();
        values.shrink_to_fit();
        Ok(Self::from_parts(offsets, rows, values))
    }

    /// The matrix with the entries (row, column, value), counted from 0. Duplicates are summed.
    ///
    /// Linear time if they come column by column with rows ascending; else they are sorted.
    pub fn from_entries(
        order: usize,
        entries: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self> {
        Self::check_shape(order as u64, order as u64)?;
        let triplet = |(row, column, value): (usize, usize, f64)| {
            if row >= order || column >= order {
                bail!(
                    Input,
                    "the entry ({row}, {column}), counted from 0, is outside a matrix of order {order}"
                );
            }
            Ok((column as u32, row as u32, value))
        };

        let coordinates: Result<Coordinates> = entries.into_iter().map(triplet).collect();
        coordinates?.into_matrix(order)
    }

    pub(crate) fn from_parts(offsets: Vec<u32>, rows: Vec<u32>, values: Vec<f64>) -> Self {
        Self {
            offsets,
            rows,
            values,
            progress: Progress::default(),
            written: Written::default(),
        }
    }

    /// Room for a matrix with this many entries, for the caller to fill.
    pub(crate) fn allocate(order: usize, entries: usize) -> Result<Self> {
        const WORK: &str = "the sparse matrix";
        Self::check_entries(entries)?;
        memory::require(4.0 * order as f64 + 12.0 * entries as f64, WORK)?;

        let offsets = memory::zeroed(order + 1, WORK)?;
        let rows = memory::zeroed(entries, WORK)?;
        let values = memory::zeroed(entries, WORK)?;
        Ok(Self::from_parts(offsets, rows, values))
    }

    /// Refuses more entries than the 32-bit offsets of SciPy can count.
    pub(crate) fn check_entries(entries: usize) -> Result<()> {
        if entries > i32::MAX as usize {
            bail!(
                Limit,
                "{entries} entries are past the limit of a sparse matrix, {}; use a smaller one",
                i32::MAX
            );
        }
        Ok(())
    }

    /// Refuses a shape that is not square, is empty, or is past [`limits::FILE_ORDER`].
    pub(crate) fn check_shape(rows: u64, columns: u64) -> Result<()> {
        if rows != columns {
            bail!(
                Input,
                "the matrix has {rows} rows and {columns} columns; it must be square"
            );
        }
        if rows == 0 {
            bail!(Input, "the matrix is empty; it needs at least one entry");
        }
        limits::check_order(
            rows,
            limits::FILE_ORDER,
            "a sparse matrix",
            "use a smaller one",
        )
    }

    /// Has computations on this matrix report to `progress`.
    #[must_use]
    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Records that the entries were stored as float32, or less.
    pub(crate) fn rounded_to_single(mut self) -> Self {
        self.written.is_single = true;
        self
    }

    /// The number of rows, and of columns.
    pub fn order(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The number of nonzero entries.
    pub fn nonzeros(&self) -> usize {
        self.values.len()
    }

    /// The nonzero entries (row, value) of a column, rows ascending. Panics if there is no such column.
    pub fn column(&self, index: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let span = self.span(index);
        self.rows[span.clone()]
            .iter()
            .zip(&self.values[span])
            .map(|(&row, &value)| (row as usize, value))
    }

    /// The entry at (row, column), by binary search. Panics if there is no such column.
    pub fn get(&self, row: usize, column: usize) -> f64 {
        let span = self.span(column);
        let rows = &self.rows[span.clone()];
        match rows.binary_search_by_key(&row, |&row| row as usize) {
            Ok(at) => self.values[span.start + at],
            Err(_) => 0.0,
        }
    }

    fn span(&self, column: usize) -> std::ops::Range<usize> {
        self.offsets[column] as usize..self.offsets[column + 1] as usize
    }

    /// Every (row, column, value), column by column.
    pub(crate) fn nonzero_entries(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        (0..self.order()).flat_map(|column| {
            self.column(column)
                .map(move |(row, value)| (row, column, value))
        })
    }

    /// The [`unit_of`] the largest entry.
    pub(crate) fn unit(&self) -> f64 {
        let sizes = self.values.par_iter().map(|value| value.abs());
        unit_of(sizes.reduce(|| 0.0, f64::max))
    }
}

/// A power of two near `largest`, or 1 for 0. Dividing by it keeps the digits of numbers up to
/// `largest`, and keeps sums and products of them in range.
pub(crate) fn unit_of(largest: f64) -> f64 {
    if largest == 0.0 {
        1.0
    } else {
        largest.log2().floor().clamp(-1022.0, 1022.0).exp2()
    }
}

pub(super) fn check_finite((column, row, value): Triplet) -> Result<()> {
    if !value.is_finite() {
        bail!(
            Input,
            "the entry in row {}, column {} is {value}; entries must be finite",
            row + 1,
            column + 1
        );
    }
    Ok(())
}

impl PartialEq for Matrix {
    fn eq(&self, other: &Self) -> bool {
        self.offsets == other.offsets && self.rows == other.rows && self.values == other.values
    }
}

impl Columns for Matrix {
    type Scalar = f64;
    type Scratch = ();

    fn order(&self) -> usize {
        self.order()
    }

    #[inline]
    fn column(&self, index: usize, (): &mut (), entries: &mut Vec<Entry<f64>>) {
        entries.clear();
        entries.extend(self.column(index).map(|(row, value)| (row as u32, value)));
    }
}
