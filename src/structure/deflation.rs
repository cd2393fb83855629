//! Deflation: the f/g step of Ayyer and Ramassamy, checked and repeated.
//!
//! Where A3 = 0 and A1 is diagonal, A1's diagonal holds half the eigenvalues and A4 the rest. Column
//! q of A4 needs only columns 2q and 2q + 1, so the levels run depth first over the L/R tree: a subtree
//! returns its one g column, and nothing else is stored.

use rustc_hash::FxHashMap;

use crate::error::bail;
use crate::matrix::{Columns, Entry, Scalar, tiles};
use crate::progress::Stage;
use crate::{Progress, Result};

/// Subtrees of up to 2^12 columns stay on one thread.
const SERIAL_HEIGHT: usize = 12;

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

/// Deflates `source` down to order 1. All levels together cost two passes over its entries.
pub(super) fn deflate<C: Columns>(source: &C, progress: &Progress) -> Result<Deflated<C::Scalar>> {
    let order = source.order();
    if !order.is_power_of_two() {
        bail!(
            NotApplicable,
            "deflation does not apply: it halves the order down to 1, and {order} is no power of two"
        );
    }

    let stage = progress.stage("deflation", order);
    let (last, mut found) = subtree(source, 0, order.ilog2() as usize, &stage)?;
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
fn subtree<S: Scalar, C: Columns<Scalar = S>>(
    source: &C,
    index: usize,
    height: usize,
    stage: &Stage<'_>,
) -> Result<(Column<S>, Deflated<S>)> {
    // A listener that stops the work does so here, before the subtree's.
    stage.advance(0);

    let mut column = Column::default();
    if height <= SERIAL_HEIGHT {
        let mut found = Deflated::default();
        let mut buffers = vec![Default::default(); height];
        let mut scratch = C::Scratch::default();
        serial(
            source,
            index,
            &mut scratch,
            &mut buffers,
            &mut column,
            &mut found,
        )?;
        stage.advance(1 << height);
        return Ok((column, found));
    }

    let child = |side: usize| subtree(source, 2 * index + side, height - 1, stage);
    let (left, right) = rayon::join(|| child(0), || child(1));
    let (left, mut found) = left?;
    let (right, found_on_the_right) = right?;

    found.absorb(found_on_the_right);
    found.step(height, index, &left, &right, &mut column)?;
    Ok((column, found))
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
