//! From entries in any order to a stored matrix: a counting sort by columns, and sums of duplicates.

use std::ops::Range;

use dashu_ratio::RBig;
use rayon::prelude::*;

use super::sparse::check_finite;
use crate::matrix::Matrix;
use crate::matrix::written::spelling::{Number, Spelling};
use crate::matrix::written::{Place, Written};
use crate::{Result, memory, rational};

const WORK: &str = "the entries of the matrix";
/// The columns whose offsets one task finds.
const COLUMNS_PER_TASK: usize = 1 << 12;
/// A sum of duplicates is rounded once it is longer, so that the time for each term stays bounded.
const MAX_SUM_BITS: usize = 1 << 14;
/// About what a correction takes, in a list and in a hash table.
const CORRECTION_BYTES: f64 = 256.0;

/// A column, a row and a value, in the order in which entries are stored.
pub(crate) type Triplet = (u32, u32, f64);

/// What the number at a place has beyond its `f64` and its spelling.
#[derive(Clone, Debug)]
pub(crate) struct Correction {
    pub(crate) row: u32,
    pub(crate) column: u32,
    pub(crate) amount: RBig,
}

impl Correction {
    /// Appends the correction of `number`, if it has one, to `list`.
    pub(crate) fn record(
        list: &mut Vec<Self>,
        row: u32,
        column: u32,
        number: Number,
    ) -> Result<()> {
        let Some(amount) = number.correction else {
            return Ok(());
        };
        if list.len() == list.capacity() {
            memory::require(CORRECTION_BYTES * list.len() as f64, WORK)?;
        }
        list.push(Self {
            row,
            column,
            amount,
        });
        Ok(())
    }
}

/// Entries as lists of one length. If they are in order, the lists become the matrix uncopied.
#[derive(Clone, Debug, Default)]
pub(crate) struct Coordinates {
    pub(crate) columns: Vec<u32>,
    pub(crate) rows: Vec<u32>,
    pub(crate) values: Vec<f64>,
    /// The packed [`Spelling`] of each entry, or nothing if all are binary floats.
    pub(crate) spellings: Vec<u16>,
    pub(crate) corrections: Vec<Correction>,
}

impl Coordinates {
    /// Room for `count` entries with their spellings.
    pub(crate) fn zeroed(count: usize) -> Result<Self> {
        memory::require(18.0 * count as f64, WORK)?;
        Ok(Self {
            columns: memory::zeroed(count, WORK)?,
            rows: memory::zeroed(count, WORK)?,
            values: memory::zeroed(count, WORK)?,
            spellings: memory::zeroed(count, WORK)?,
            corrections: Vec::new(),
        })
    }

    /// Makes `number` entry number `at` of the lists.
    pub(crate) fn set(&mut self, at: usize, row: u32, column: u32, number: Number) -> Result<()> {
        self.columns[at] = column;
        self.rows[at] = row;
        self.values[at] = number.value;
        self.spellings[at] = number.spelling.pack();
        Correction::record(&mut self.corrections, row, column, number)
    }

    /// Entry number `at`, as far as its `f64` and its spelling give it.
    pub(crate) fn without_correction(&self, at: usize) -> Number {
        Number::new(self.values[at], Spelling::unpack(self.spellings[at]))
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Triplet> + '_ {
        (0..self.len()).map(|at| (self.columns[at], self.rows[at], self.values[at]))
    }

    fn place(&self, at: usize) -> Place {
        (self.columns[at], self.rows[at])
    }

    /// Keeps only the entries in these ascending ranges. The others must have no corrections.
    pub(crate) fn keep(&mut self, ranges: &[Range<usize>]) {
        fn keep<T: Copy>(list: &mut Vec<T>, ranges: &[Range<usize>]) {
            if list.is_empty() {
                return;
            }
            let mut end = 0;
            for range in ranges {
                if range.start > end {
                    list.copy_within(range.clone(), end);
                }
                end += range.len();
            }
            list.truncate(end);
        }

        keep(&mut self.columns, ranges);
        keep(&mut self.rows, ranges);
        keep(&mut self.values, ranges);
        keep(&mut self.spellings, ranges);
    }

    /// Adds the mirror image of each entry off the diagonal, with the opposite sign if `is_skew`.
    pub(crate) fn mirror(&mut self, is_skew: bool) -> Result<()> {
        memory::require(36.0 * self.len() as f64, WORK)?;
        for at in 0..self.len() {
            let (column, row) = self.place(at);
            if row != column {
                let value = self.values[at];
                self.columns.push(row);
                self.rows.push(column);
                self.values.push(if is_skew { -value } else { value });
                self.spellings.push(self.spellings[at]);
            }
        }

        for at in 0..self.corrections.len() {
            let Correction {
                row,
                column,
                amount,
            } = self.corrections[at].clone();
            if row != column {
                let amount = if is_skew { -amount } else { amount };
                self.corrections.push(Correction {
                    row: column,
                    column: row,
                    amount,
                });
            }
        }
        Ok(())
    }

    /// The matrix, for entries that are known to lie inside it.
    ///
    /// Duplicates are summed: exactly if they have spellings, and else in `f64`, in the given order.
    pub(crate) fn into_matrix(mut self, order: usize) -> Result<Matrix> {
        let mut written = Written::default();
        for Correction {
            row,
            column,
            amount,
        } in std::mem::take(&mut self.corrections)
        {
            let total = written.corrections.entry((column, row)).or_default();
            written.has_rounded_sum |= add_within_bounds(total, amount);
        }

        let is_tidy = |at: usize| {
            self.values[at].is_normal() && (at == 0 || self.place(at - 1) < self.place(at))
        };
        if !(0..self.len()).into_par_iter().all(is_tidy) {
            self.sort(order)?;
            self.merge(order, &mut written)?;
        }
        Matrix::check_entries(self.len())?;

        let offsets = self.offsets(order)?;
        written.spellings = self.spellings;
        Ok(Matrix {
            written,
            ..Matrix::from_parts(offsets, self.rows, self.values)
        })
    }

    /// Where each column of sorted entries starts, and where the last one ends.
    fn offsets(&self, order: usize) -> Result<Vec<u32>> {
        let mut offsets: Vec<u32> = memory::zeroed(order + 1, WORK)?;
        let tasks = offsets.par_chunks_mut(COLUMNS_PER_TASK).enumerate();
        tasks.for_each(|(task, offsets)| {
            let first = (task * COLUMNS_PER_TASK) as u32;
            let mut before = self.columns.partition_point(|&column| column < first);
            for (column, offset) in (first..).zip(offsets) {
                while self
                    .columns
                    .get(before)
                    .is_some_and(|&other| other < column)
                {
                    before += 1;
                }
                *offset = before as u32;
            }
        });
        Ok(offsets)
    }

    /// Sorts by column and row. Duplicates keep their order, so sums do not depend on the threads.
    fn sort(&mut self, order: usize) -> Result<()> {
        if (1..self.len())
            .into_par_iter()
            .all(|at| self.place(at - 1) <= self.place(at))
        {
            return Ok(());
        }
        Matrix::check_entries(self.len())?;
        memory::require(
            16.0 * self.len() as f64 + 4.0 * order as f64,
            "sorting the entries",
        )?;

        let mut next_in_column: Vec<u32> = memory::zeroed(order + 1, WORK)?;
        for &column in &self.columns {
            next_in_column[column as usize + 1] += 1;
        }
        for column in 0..order {
            next_in_column[column + 1] += next_in_column[column];
        }

        let mut sources: Vec<u32> = memory::zeroed(self.len(), WORK)?;
        for (at, &column) in self.columns.iter().enumerate() {
            let next = &mut next_in_column[column as usize];
            sources[*next as usize] = at as u32;
            *next += 1;
        }
        sources
            .par_chunk_by_mut(|&a, &b| self.columns[a as usize] == self.columns[b as usize])
            .for_each(|column| column.sort_by_key(|&at| self.rows[at as usize]));

        permute(&mut self.columns, &sources);
        permute(&mut self.rows, &sources);
        permute(&mut self.values, &sources);
        permute(&mut self.spellings, &sources);
        Ok(())
    }

    /// Sums the duplicates among sorted entries, and drops zeros. Fails for an entry that is not finite.
    fn merge(&mut self, order: usize, written: &mut Written) -> Result<()> {
        let is_spelled = !self.spellings.is_empty();
        let mut kept = 0;
        let mut start = 0;

        while start < self.len() {
            let place = self.place(start);
            let terms = (start..self.len())
                .take_while(|&at| self.place(at) == place)
                .count();
            let span = start..start + terms;
            start = span.end;

            let (value, spelling) = if !is_spelled {
                (self.values[span].iter().sum(), Spelling::Binary)
            } else if terms == 1 {
                (
                    self.values[span.start],
                    Spelling::unpack(self.spellings[span.start]),
                )
            } else {
                (self.exact_sum(span, order, written)?, Spelling::Exact)
            };

            let (column, row) = place;
            check_finite((column, row, value))?;
            if value == 0.0 {
                written.keep_rounding(order, place, spelling.rounding(value))?;
                continue;
            }
            self.columns[kept] = column;
            self.rows[kept] = row;
            self.values[kept] = value;
            if is_spelled {
                self.spellings[kept] = spelling.pack();
            }
            kept += 1;
        }

        self.keep(std::slice::from_ref(&(0..kept)));
        self.rows.shrink_to_fit();
        self.values.shrink_to_fit();
        self.spellings.shrink_to_fit();
        Ok(())
    }

    /// The `f64` nearest to the sum of the duplicates in `span`. The rest of it goes to `written`.
    fn exact_sum(&self, span: Range<usize>, order: usize, written: &mut Written) -> Result<f64> {
        let place = self.place(span.start);
        let correction = written.corrections.remove(&place);
        let is_corrected = correction.is_some();
        let mut total = correction.unwrap_or_default();

        for at in span {
            let value = self.values[at];
            let spelling = Spelling::unpack(self.spellings[at]);
            let is_long = is_corrected && spelling == Spelling::Long;
            written.has_rounded_sum |= is_long || !spelling.is_as_written(value);
            written.keep_rounding(order, place, spelling.rounding(value))?;
            total += spelling.decimal(value).to_rational();
        }

        let sum = Number::exact(&total);
        if let Some(correction) = sum.correction {
            if written.corrections.len() == written.corrections.capacity() {
                memory::require(CORRECTION_BYTES * written.corrections.len() as f64, WORK)?;
            }
            written.corrections.insert(place, correction);
        }
        Ok(sum.value)
    }
}

/// Adds `term` to `total`, and says whether the sum was so long that it had to be rounded.
fn add_within_bounds(total: &mut RBig, term: RBig) -> bool {
    *total += term;
    let is_too_long = rational::bits(total) > MAX_SUM_BITS;
    if is_too_long {
        *total = RBig::try_from(rational::nearest(total)).unwrap_or_default();
    }
    is_too_long
}

/// Puts element number `sources[k]` of `list` at place k. An empty list stays so.
fn permute<T: Copy + Send + Sync>(list: &mut Vec<T>, sources: &[u32]) {
    if !list.is_empty() {
        *list = sources.par_iter().map(|&at| list[at as usize]).collect();
    }
}

impl FromIterator<Triplet> for Coordinates {
    fn from_iter<I: IntoIterator<Item = Triplet>>(triplets: I) -> Self {
        let mut coordinates = Self::default();
        for (column, row, value) in triplets {
            coordinates.columns.push(column);
            coordinates.rows.push(row);
            coordinates.values.push(value);
        }
        coordinates
    }
}
