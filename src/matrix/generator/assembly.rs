//! Parallel sparse assembly: offsets first, then threads fill disjoint slices.

use std::ops::Range;

use rayon::prelude::*;

use crate::matrix::{Columns, Matrix};
use crate::{Progress, Result};

/// The columns in one slab, which is one task. A task then fills some huge pages of its own.
const SLAB_COLUMNS: usize = 1 << 15;

/// The part of a matrix that one task fills.
pub(super) struct Slab<'a> {
    pub(crate) columns: Range<usize>,
    /// How many entries precede the slab.
    pub(crate) start: usize,
    /// Where each of its columns ends.
    pub(crate) ends: &'a mut [u32],
    pub(crate) rows: &'a mut [u32],
    pub(crate) values: &'a mut [f64],
}

/// Allocates a matrix in which a range of columns has `count(range)` entries, and fills its slabs.
pub(super) fn in_slabs(
    order: usize,
    progress: &Progress,
    count: impl Fn(Range<usize>) -> usize + Sync,
    fill: impl Fn(Slab<'_>) + Sync,
) -> Result<Matrix> {
    let stage = progress.stage("assembly", order);
    let ranges: Vec<Range<usize>> = (0..order)
        .step_by(SLAB_COLUMNS)
        .map(|first| first..order.min(first + SLAB_COLUMNS))
        .collect();
    let counts: Vec<usize> = ranges
        .par_iter()
        .map(|range| count(range.clone()))
        .collect();

    let mut matrix = Matrix::allocate(order, counts.iter().sum())?;
    split(&mut matrix, ranges, &counts)
        .into_par_iter()
        .panic_fuse()
        .for_each(|slab| {
            let columns = slab.columns.len();
            fill(slab);
            stage.advance(columns);
        });
    Ok(matrix.with_progress(progress.clone()))
}

/// Cuts the buffers of `matrix` into one slab for each range of columns, with its count of entries.
fn split<'a>(matrix: &'a mut Matrix, ranges: Vec<Range<usize>>, counts: &[usize]) -> Vec<Slab<'a>> {
    let mut ends_left = &mut matrix.offsets[1..];
    let mut rows_left = &mut matrix.rows[..];
    let mut values_left = &mut matrix.values[..];
    let mut start = 0;

    let mut slabs = Vec::new();
    for (columns, &count) in ranges.into_iter().zip(counts) {
        slabs.push(Slab {
            start,
            ends: take_front(&mut ends_left, columns.len()),
            rows: take_front(&mut rows_left, count),
            values: take_front(&mut values_left, count),
            columns,
        });
        start += count;
    }
    slabs
}

/// Takes the first `count` items off `slice`.
fn take_front<'a, T>(slice: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    let (front, rest) = std::mem::take(slice).split_at_mut(count);
    *slice = rest;
    front
}

/// Stores any columns. Each is made twice: once to count its entries, and once to copy them.
pub(crate) fn collect<C: Columns<Scalar = f64>>(source: &C, progress: &Progress) -> Result<Matrix> {
    in_slabs(
        source.order(),
        progress,
        |columns| count_entries(source, columns),
        |slab| copy_entries(source, slab),
    )
}

fn count_entries<C: Columns>(source: &C, columns: Range<usize>) -> usize {
    let mut scratch = C::Scratch::default();
    let mut entries = Vec::new();

    let mut count = 0;
    for index in columns {
        source.column(index, &mut scratch, &mut entries);
        count += entries.len();
    }
    count
}

fn copy_entries<C: Columns<Scalar = f64>>(source: &C, slab: Slab<'_>) {
    let mut scratch = C::Scratch::default();
    let mut entries = Vec::new();

    let mut filled = 0;
    for (index, end) in slab.columns.zip(slab.ends) {
        source.column(index, &mut scratch, &mut entries);
        for &(row, value) in &entries {
            slab.rows[filled] = row;
            slab.values[filled] = value;
            filled += 1;
        }
        *end = (slab.start + filled) as u32;
    }
}
