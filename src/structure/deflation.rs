//! Deflation: the f/g step of Ayyer and Ramassamy, checked and repeated.
//!
//! Where A3 = 0 and A1 is diagonal, A1's diagonal holds half the eigenvalues and A4 the rest. Column
//! q of A4 needs only columns 2q and 2q + 1, so the levels run depth first over the L/R tree: a subtree
//! returns its one g column, and nothing else is stored.

use rustc_hash::FxHashMap;

use super::bundled_steps::{self, BundledSteps};
use crate::board::Form;
use crate::error::bail;
use crate::matrix::generator::bundle::{self, each_lane};
use crate::matrix::{Bundles, Columns, Entry, Scalar, tiles};
use crate::progress::Stage;
use crate::{Progress, Result};

/// Subtrees of up to 2^12 columns stay on one thread.
const SERIAL_HEIGHT: usize = 12;
/// The same in bundles, where a subtree must be large enough to fill most lanes.
const BUNDLED_HEIGHT: usize = 17;

/// A diagonal value, and where it came up.
#[derive(Clone, Copy)]
pub(super) struct Diagonal<S> {
    pub(super) value: S,
    pub(super) count: u64,
    /// The largest entry that went into it.
    pub(super) scale: f64,
    /// Bit l is set if it stands in the A1 of level l, from 1. Bit 0 is for the last A4, of order 1.
    pub(super) levels: u32,
}

/// What deflation found, in no particular order.
#[derive(Default)]
pub(super) struct Deflated<S> {
    pub(super) diagonals: FxHashMap<u128, Diagonal<S>>,
    /// The largest entry of an A3, or off the diagonal of an A1, that was taken for zero.
    pub(super) largest_dropped: f64,
    /// A bound on the Frobenius norm of all such entries together.
    pub(super) norm_dropped: f64,
}

/// A column of some level's A4, and the largest entry of M that went into it.
#[derive(Clone, Default)]
struct Column<S> {
    entries: Vec<Entry<S>>,
    scale: f64,
}

/// The column that is left of a subtree, and what its steps found.
type Subtree<S> = (Column<S>, Deflated<S>);

/// Deflates `source` down to order 1. All levels together cost two passes over its entries.
pub(super) fn deflate<C: Columns>(source: &C, progress: &Progress) -> Result<Deflated<C::Scalar>> {
    let task = |index, height| column_by_column(source, index, height);
    in_tasks(source.order(), SERIAL_HEIGHT, &task, progress)
}

/// The same steps and checks, several times faster where `source` is large and has bundles.
pub(super) fn deflate_in_bundles<C: Bundles<Scalar = Form>>(
    source: &C,
    progress: &Progress,
) -> Result<Deflated<Form>> {
    if !source.has_bundles() || source.order() < 1 << BUNDLED_HEIGHT {
        return deflate(source, progress);
    }
    let task = |index, height| in_bundles(source, index, height);
    in_tasks(source.order(), BUNDLED_HEIGHT, &task, progress)
}

/// Deflates a matrix of this `order`, whose subtrees up to `task_height` a `task` does, from their index and height.
fn in_tasks<S: Scalar>(
    order: usize,
    task_height: usize,
    task: &(impl Fn(usize, usize) -> Result<Subtree<S>> + Sync),
    progress: &Progress,
) -> Result<Deflated<S>> {
    if !order.is_power_of_two() {
        bail!(
            NotApplicable,
            "deflation does not apply: it halves the order down to 1, and {order} is no power of two"
        );
    }

    let stage = progress.stage("deflation", order);
    let (last, mut found) = subtree(0, order.ilog2() as usize, task_height, task, &stage)?;
    found.record(Diagonal {
        value: last
            .entries
            .first()
            .map_or_else(Default::default, |&(_, value)| value),
        count: 1,
        scale: last.scale,
        levels: 1,
    });
    Ok(found)
}

/// Column `index` of the matrix that is left after `height` steps, and what those steps found.
fn subtree<S: Scalar>(
    index: usize,
    height: usize,
    task_height: usize,
    task: &(impl Fn(usize, usize) -> Result<Subtree<S>> + Sync),
    stage: &Stage<'_>,
) -> Result<Subtree<S>> {
    // A listener that stops the work does so here, before the subtree's.
    stage.advance(0);
    if height <= task_height {
        let done = task(index, height)?;
        stage.advance(1 << height);
        return Ok(done);
    }

    let child = |side: usize| subtree(2 * index + side, height - 1, task_height, task, stage);
    let (left, right) = rayon::join(|| child(0), || child(1));
    let (left, mut found) = left?;
    let (right, found_on_the_right) = right?;

    let mut column = Column::default();
    found.absorb(found_on_the_right);
    found.step(height, index, &left, &right, &mut column)?;
    Ok((column, found))
}

/// As [`subtree`], on one thread.
fn column_by_column<C: Columns>(
    source: &C,
    index: usize,
    height: usize,
) -> Result<Subtree<C::Scalar>> {
    let mut column = Column::default();
    let mut found = Deflated::default();
    let mut buffers = vec![Default::default(); height];
    serial(
        source,
        index,
        &mut C::Scratch::default(),
        &mut buffers,
        &mut column,
        &mut found,
    )?;
    Ok((column, found))
}

/// The same with the first levels in bundles. Where one fails, all is done again column by column.
fn in_bundles<C: Bundles<Scalar = Form>>(
    source: &C,
    index: usize,
    height: usize,
) -> Result<Subtree<Form>> {
    let mut columns = vec![Column::default(); 1 << (height - bundled_steps::LEVELS)];
    let first = index * columns.len();
    let mut found = Deflated::default();
    let mut steps = BundledSteps::new(source);

    // On the board, subtrees take the same steps if their words have equally many ones and the same last letter.
    for set in bundle::alike(columns.len() / 2) {
        for last_letter in [0, 1] {
            let places = each_lane(|lane| 2 * set[lane % set.len()] + last_letter);
            if steps
                .run(&each_lane(|lane| first as u32 + places[lane]))
                .is_none()
            {
                return column_by_column(source, index, height);
            }

            for &(value, level) in &steps.diagonals {
                found.record(Diagonal {
                    value,
                    count: set.len() as u64,
                    scale: 0.0,
                    levels: 1 << level,
                });
            }
            for (lane, &place) in places[..set.len()].iter().enumerate() {
                let entries = steps
                    .column
                    .iter()
                    .map(|(rows, value)| (rows[lane], *value));
                columns[place as usize].entries.extend(entries);
            }
        }
    }

    let mut parent = Column::default();
    for level in bundled_steps::LEVELS + 1..=height {
        let count = 1 << (height - level);
        for q in 0..count {
            found.step(
                level,
                index * count + q,
                &columns[2 * q],
                &columns[2 * q + 1],
                &mut parent,
            )?;
            std::mem::swap(&mut columns[q], &mut parent);
        }
    }
    Ok((columns.swap_remove(0), found))
}

/// As [`subtree`], with one pair of buffers for each level below.
fn serial<C: Columns>(
    source: &C,
    index: usize,
    scratch: &mut C::Scratch,
    buffers: &mut [[Column<C::Scalar>; 2]],
    column: &mut Column<C::Scalar>,
    found: &mut Deflated<C::Scalar>,
) -> Result<()> {
    let Some(([left, right], below)) = buffers.split_last_mut() else {
        source.column(index, scratch, &mut column.entries);
        if C::Scalar::ROUNDING > 0.0 {
            let sizes = column.entries.iter().map(|&(_, value)| value.size());
            column.scale = sizes.fold(0.0, f64::max);
        }
        return Ok(());
    };

    serial(source, 2 * index, scratch, below, left, found)?;
    serial(source, 2 * index + 1, scratch, below, right, found)?;
    found.step(below.len() + 1, index, left, right, column)
}

/// The sizes of some entries that should be zero.
#[derive(Default)]
struct Residue {
    largest: f64,
    sum: f64,
}

impl Residue {
    /// Counts the entry that is half of `doubled`.
    #[inline(always)]
    fn add<S: Scalar>(&mut self, doubled: S) {
        if !doubled.is_zero() {
            let size = 0.5 * doubled.size();
            self.largest = self.largest.max(size);
            self.sum += size;
        }
    }
}

impl<S: Scalar> Deflated<S> {
    fn record(&mut self, diagonal: Diagonal<S>) {
        // Equal floats stay apart if their scales have different exponents. Exact forms have scale 0.
        let exponent = diagonal.scale.to_bits() >> (f64::MANTISSA_DIGITS - 1);
        let key = diagonal.value.key() ^ (u128::from(exponent) << 64);

        let known = self.diagonals.entry(key).or_insert(Diagonal {
            count: 0,
            ..diagonal
        });
        known.count += diagonal.count;
        known.scale = known.scale.max(diagonal.scale);
        known.levels |= diagonal.levels;
    }

    fn absorb(&mut self, other: Self) {
        self.largest_dropped = self.largest_dropped.max(other.largest_dropped);
        self.norm_dropped = self.norm_dropped.hypot(other.norm_dropped);
        for diagonal in other.diagonals.into_values() {
            self.record(diagonal);
        }
    }

    /// Checks column `q` of A1 and A3, records A1's diagonal entry, and puts A4's column in `a4`.
    #[inline]
    fn step(
        &mut self,
        level: usize,
        q: usize,
        left: &Column<S>,
        right: &Column<S>,
        a4: &mut Column<S>,
    ) -> Result<()> {
        a4.scale = left.scale.max(right.scale);
        a4.entries.clear();
        let mut doubled_diagonal = S::default();
        let mut off_diagonal = Residue::default();
        let mut in_a3 = Residue::default();
        let mut can_be_halved = true;

        tiles(&left.entries, &right.entries, |p, doubled| {
            in_a3.add(doubled.a3);
            if p as usize == q {
                doubled_diagonal = doubled.a1;
            } else {
                off_diagonal.add(doubled.a1);
            }
            match doubled.a4.half() {
                Some(value) if value.is_zero() => {}
                Some(value) => a4.entries.push((p, value)),
                None => can_be_halved = false,
            }
        });

        let negligible = S::ROUNDING * a4.scale;
        if in_a3.largest > negligible {
            return refuse(level, q, "A3 is not zero");
        }
        if off_diagonal.largest > negligible {
            return refuse(level, q, "A1 is not diagonal");
        }
        let Some(value) = doubled_diagonal.half().filter(|_| can_be_halved) else {
            return refuse(level, q, "an entry is half of a rate");
        };

        let dropped = off_diagonal.sum + in_a3.sum;
        if dropped > 0.0 {
            let largest = off_diagonal.largest.max(in_a3.largest);
            self.largest_dropped = self.largest_dropped.max(largest);
            self.norm_dropped = self.norm_dropped.hypot(dropped);
        }
        self.record(Diagonal {
            value,
            count: 1,
            scale: a4.scale,
            levels: 1 << level,
        });
        Ok(())
    }
}

#[cold]
fn refuse(level: usize, q: usize, fault: &str) -> Result<()> {
    bail!(
        NotApplicable,
        "deflation does not apply: at level {level}, {fault} in column {}",
        q + 1
    )
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::Model;
    use crate::matrix::Generator;

    fn contents(outcome: Result<Subtree<Form>>) -> Option<impl PartialEq + std::fmt::Debug> {
        let (column, found) = outcome.ok()?;
        let diagonals = found
            .diagonals
            .values()
            .map(|own| (own.value, own.count, own.levels));
        Some((column.entries, diagonals.collect::<BTreeSet<_>>()))
    }

    #[test]
    fn the_board_runs_in_bundles_and_finds_what_single_columns_do() {
        for (n, index) in [(12, 0), (12, 1), (20, 333), (30, (1 << 19) - 1)] {
            let m = Generator::symbolic(Model::HilbertGalton, n).unwrap();
            assert_eq!(
                contents(in_bundles(&m, index, 10)).unwrap(),
                contents(column_by_column(&m, index, 10)).unwrap()
            );

            let alike = each_lane(|lane| [0b00110, 0b01010, 0b11000][lane % 3]);
            assert!(BundledSteps::new(&m).run(&alike).is_some());
        }
    }

    #[test]
    fn a_spoiled_entry_has_the_same_effect_in_bundles() {
        let m = Generator::symbolic(Model::HilbertGalton, 10).unwrap();
        let whole: Vec<Vec<Entry<Form>>> = (0..512).map(|index| m.entries(index)).collect();
        let mut random = ChaCha8Rng::seed_from_u64(0);

        let mut refused = 0;
        for _ in 0..100 {
            let mut matrix = whole.clone();
            let column = &mut matrix[random.random_range(0..512)];
            let at = random.random_range(0..column.len());
            let lowest = column[..at].last().map_or(0, |&(row, _)| row + 1);
            let end = column.get(at + 1).map_or(512, |&(row, _)| row);
            column[at].0 = random.random_range(lowest..end);

            let expected = contents(column_by_column(&matrix, 0, 9));
            refused += usize::from(expected.is_none());
            assert_eq!(contents(in_bundles(&matrix, 0, 9)), expected);
        }
        assert!(refused > 50, "only {refused} were refused");
    }
}
