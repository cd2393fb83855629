//! The sparse staircase where no two columns want the same pivot, as on the board.
//!
//! A column's pivot is its nonzero row of greatest (height, index) within its group. The column's
//! height is one more than its pivot's, or 1 without one. That needs no arithmetic and no stored
//! column. Columns of one level refer only to earlier levels, so each level runs in parallel.
//! Where the matrix offers [bundles](crate::matrix::generator::bundle), each form is looked up once a bundle.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use dashu_ratio::RBig;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::group::{Group, Step, below_diagonal, diagonal_of, leads_higher};
use crate::board::Form;
use crate::matrix::generator::bundle::{
    self, Indices, LANES, SharedEntry, common, each_lane, in_all_lanes,
};
use crate::matrix::generator::triangular;
use crate::matrix::{Bundles, Entry};
use crate::progress::Stage;
use crate::simd::vectorized;
use crate::{Error, Progress, Result, memory};

/// The columns in one task.
const TASK_COLUMNS: usize = 1 << 12;
/// In a smaller level, most lanes of a bundle would be idle.
const MIN_BUNDLED_COLUMNS: usize = 2 * LANES;
/// The most groups: a set of them is one `u64`.
const MAX_GROUPS: usize = 64;
/// A height is at most the number of levels, which rows of 32 bits bound.
const MAX_HEIGHT: usize = 33;
/// A label and one bit.
const BYTES_PER_COLUMN: f64 = size_of::<Label>() as f64 + 1.0 / 8.0;
const WORK: &str = "the sparse staircase";

/// A basis vector's `[group, height]`.
type Label = [u8; 2];

/// The outcome of a pass in which no column needed reducing.
pub(super) struct Unreduced {
    pub(super) groups: Vec<Group>,
    /// Whether no entry above the diagonal has coefficients of both signs.
    pub(super) entries_have_one_sign: bool,
}

/// Why a pass ends early.
enum Stop {
    NeedsReduction,
    Refused(Error),
}

/// A row that may be a column's pivot. The order is by height, and then by row.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pivot {
    height: u8,
    row: u32,
}

impl Pivot {
    /// Less than any pivot, as heights start at 1.
    const NONE: Self = Self { height: 0, row: 0 };
}

/// What the checks on a bundle find.
struct Findings {
    /// The group of all its columns.
    group: u8,
    /// The groups of its rows.
    reaches: u64,
    /// The two parts of each lane's [`Pivot`].
    pivot_heights: [u32; LANES],
    pivot_rows: Indices,
}

/// What all threads share.
struct Pass<'a, C> {
    source: &'a C,
    rates: &'a [RBig],
    /// The distinct diagonal values. A group's number is its place here.
    values: Mutex<Vec<RBig>>,
    /// One bit for each row: whether it is the pivot of some column.
    claimed: Vec<AtomicU64>,
}

/// What one thread has seen.
struct Tally {
    group_of: FxHashMap<Form, u8>,
    is_zero: FxHashMap<Form, bool>,
    /// For each group, the groups of the rows in its columns.
    reaches: [u64; MAX_GROUPS],
    /// By group and height.
    steps: Vec<[Step; MAX_HEIGHT]>,
}

/// The groups of `source`, or `None` if its columns need reducing. One pass over the entries.
pub(super) fn without_reduction<C: Bundles<Scalar = Form>>(
    source: &C,
    rates: &[RBig],
    progress: &Progress,
) -> Result<Option<Unreduced>> {
    let order = source.order();
    memory::require(BYTES_PER_COLUMN * order as f64, WORK)?;
    let mut labels: Vec<Label> = memory::zeroed(order, WORK)?;
    let pass = Pass {
        source,
        rates,
        values: Mutex::default(),
        claimed: (0..order.div_ceil(64)).map(|_| AtomicU64::new(0)).collect(),
    };

    let stage = progress.stage("staircase", order);
    let mut total = Tally::new();
    for level in triangular::levels(order) {
        match pass.label_level(level, &mut labels, &stage) {
            Ok(tally) => total = total.merged(tally),
            Err(Stop::NeedsReduction) => return Ok(None),
            Err(Stop::Refused(error)) => return Err(error),
        }
    }

    let values = pass.values.lock().unwrap_or_else(PoisonError::into_inner);
    total.finish(&values).map(Some)
}

impl<C: Bundles<Scalar = Form>> Pass<'_, C> {
    /// Labels the columns of one level, in parallel. Those before it have their labels.
    fn label_level(
        &self,
        level: Range<usize>,
        labels: &mut [Label],
        stage: &Stage<'_>,
    ) -> std::result::Result<Tally, Stop> {
        let is_bundled = self.source.has_bundles() && level.len() >= MIN_BUNDLED_COLUMNS;
        let sets = is_bundled.then(|| bundle::alike(level.len().min(TASK_COLUMNS)));

        let (earlier, current) = labels[..level.end].split_at_mut(level.start);
        current
            .par_chunks_mut(TASK_COLUMNS)
            .enumerate()
            .panic_fuse()
            .try_fold(Tally::new, |mut tally, (task, labels)| {
                let first = level.start + task * TASK_COLUMNS;
                match &sets {
                    Some(sets) => self.label_bundles(first, sets, earlier, labels, &mut tally)?,
                    None => self.label_columns(first, earlier, labels, &mut tally)?,
                }
                stage.advance(labels.len());
                Ok(tally)
            })
            .try_reduce(Tally::new, |a, b| Ok(a.merged(b)))
    }

    /// Fills `labels` for the columns from `first` on.
    fn label_columns(
        &self,
        first: usize,
        earlier: &[Label],
        labels: &mut [Label],
        tally: &mut Tally,
    ) -> std::result::Result<(), Stop> {
        let mut scratch = C::Scratch::default();
        let mut entries = Vec::new();

        // All that is inlined here is compiled for the processor at hand.
        vectorized(
            #[inline(always)]
            || {
                for (index, label) in (first..).zip(labels) {
                    self.source.column(index, &mut scratch, &mut entries);
                    *label = self.label(index, &entries, earlier, tally)?;
                }
                Ok(())
            },
        )
    }

    /// Checks one column, and finds its group and height.
    #[inline(always)]
    fn label(
        &self,
        index: usize,
        entries: &[Entry<Form>],
        earlier: &[Label],
        tally: &mut Tally,
    ) -> std::result::Result<Label, Stop> {
        let group = self.group_of(diagonal_of(index, entries), tally)?;

        let mut pivot = Pivot::NONE;
        let mut reaches = 0;
        for &(row, form) in entries {
            if row as usize == index || tally.is_zero(form, self.rates) {
                continue;
            }
            let Some(&[row_group, height]) = earlier.get(row as usize) else {
                if row as usize > index {
                    return Err(Stop::Refused(below_diagonal(row as usize, index)));
                }
                // The row is in the column's own level, and has no label yet.
                return Err(Stop::NeedsReduction);
            };

            reaches |= 1 << row_group;
            if row_group == group {
                pivot = pivot.max(Pivot { height, row });
            }
        }

        tally.reaches[group as usize] |= reaches;
        self.place(index, group, pivot, tally)
    }

    /// As [`Self::label_columns`], in bundles. The `sets` hold the places in `labels` of each.
    fn label_bundles(
        &self,
        first: usize,
        sets: &[Vec<u32>],
        earlier: &[Label],
        labels: &mut [Label],
        tally: &mut Tally,
    ) -> std::result::Result<(), Stop> {
        let mut buffers = C::Buffers::default();
        let mut entries = Vec::new();

        vectorized(
            #[inline(always)]
            || {
                for set in sets {
                    // Spare lanes repeat a column.
                    let mut places = [set[0]; LANES];
                    places[..set.len()].copy_from_slice(set);
                    let indices = each_lane(|lane| first as u32 + places[lane]);

                    let findings = match self.source.bundle(&indices, &mut buffers, &mut entries) {
                        Some(()) => self.check_bundle(&indices, &entries, earlier, tally),
                        None => None,
                    };

                    for (lane, &place) in set.iter().enumerate() {
                        let index = first + place as usize;
                        labels[place as usize] = match &findings {
                            Some(found) => {
                                self.place(index, found.group, found.pivot(lane), tally)?
                            }
                            None => self.label_alone(index, earlier, tally)?,
                        };
                    }
                    if let Some(found) = &findings {
                        tally.reaches[found.group as usize] |= found.reaches;
                    }
                }
                Ok(())
            },
        )
    }

    /// The checks of [`Self::label`] on all lanes. `None` if one fails, or if the lanes differ.
    #[inline(always)]
    fn check_bundle(
        &self,
        indices: &Indices,
        entries: &[SharedEntry<Form>],
        earlier: &[Label],
        tally: &mut Tally,
    ) -> Option<Findings> {
        let ((last_rows, diagonal), above) = entries.split_last()?;
        if !in_all_lanes(|lane| last_rows[lane] == indices[lane]) {
            return None;
        }
        let mut found = Findings {
            group: self.group_of(*diagonal, tally).ok()?,
            reaches: 0,
            pivot_heights: [0; LANES],
            pivot_rows: [0; LANES],
        };

        for (rows, form) in above {
            if tally.is_zero(*form, self.rates) {
                continue;
            }
            let mut labels = [0; LANES];
            for (label, &row) in labels.iter_mut().zip(rows) {
                *label = u16::from_le_bytes(*earlier.get(row as usize)?);
            }

            let row_group = common(|lane| u32::from(labels[lane] % 256))?;
            found.reaches |= 1 << row_group;
            if row_group == u32::from(found.group) {
                found.offer(&each_lane(|lane| u32::from(labels[lane] / 256)), rows);
            }
        }
        Some(found)
    }

    /// Labels a column whose bundle failed, or says what is wrong with it.
    #[cold]
    fn label_alone(
        &self,
        index: usize,
        earlier: &[Label],
        tally: &mut Tally,
    ) -> std::result::Result<Label, Stop> {
        self.label(index, &self.source.entries(index), earlier, tally)
    }

    /// Gives a column its pivot, which must be free, and counts it in the step above.
    #[inline(always)]
    fn place(
        &self,
        index: usize,
        group: u8,
        pivot: Pivot,
        tally: &mut Tally,
    ) -> std::result::Result<Label, Stop> {
        if pivot.height > 0 && !self.claim(pivot.row) {
            return Err(Stop::NeedsReduction);
        }
        tally.steps[group as usize][pivot.height as usize].add_column(index);
        Ok([group, pivot.height + 1])
    }

    /// Takes `row` as a pivot, and says whether it was still free.
    #[inline(always)]
    fn claim(&self, row: u32) -> bool {
        let bit = 1 << (row % 64);
        let before = self.claimed[row as usize / 64].fetch_or(bit, Ordering::Relaxed);
        before & bit == 0
    }

    #[inline(always)]
    fn group_of(&self, diagonal: Form, tally: &mut Tally) -> std::result::Result<u8, Stop> {
        if let Some(&group) = tally.group_of.get(&diagonal) {
            return Ok(group);
        }
        let group = self.group_of_new_form(diagonal)?;
        tally.group_of.insert(diagonal, group);
        Ok(group)
    }

    /// The group of a form that this thread has not met, by its exact value.
    #[cold]
    fn group_of_new_form(&self, diagonal: Form) -> std::result::Result<u8, Stop> {
        let value = diagonal.evaluate(self.rates);
        let mut values = self.values.lock().unwrap_or_else(PoisonError::into_inner);

        let known = values.iter().position(|known| *known == value);
        let group = known.unwrap_or(values.len());
        if known.is_none() {
            values.push(value);
        }

        if group >= MAX_GROUPS {
            return Err(Stop::NeedsReduction);
        }
        Ok(group as u8)
    }
}

impl Findings {
    /// Makes `rows` the pivots where they are the greatest so far. Rows must come in ascending order.
    #[inline(always)]
    fn offer(&mut self, heights: &[u32; LANES], rows: &Indices) {
        self.pivot_rows = each_lane(|lane| {
            let is_greater = heights[lane] >= self.pivot_heights[lane];
            select_unpredictable(is_greater, rows[lane], self.pivot_rows[lane])
        });
        self.pivot_heights = each_lane(|lane| self.pivot_heights[lane].max(heights[lane]));
    }

    #[inline(always)]
    fn pivot(&self, lane: usize) -> Pivot {
        Pivot {
            height: self.pivot_heights[lane] as u8,
            row: self.pivot_rows[lane],
        }
    }
}

impl Tally {
    fn new() -> Self {
        Self {
            group_of: FxHashMap::default(),
            is_zero: FxHashMap::default(),
            reaches: [0; MAX_GROUPS],
            steps: vec![[Step::EMPTY; MAX_HEIGHT]; MAX_GROUPS],
        }
    }

    /// Whether `form` vanishes at `rates`. Each form is evaluated once.
    #[inline(always)]
    fn is_zero(&mut self, form: Form, rates: &[RBig]) -> bool {
        if let Some(&known) = self.is_zero.get(&form) {
            return known;
        }
        let is_zero = form.evaluate(rates).is_zero();
        self.is_zero.insert(form, is_zero);
        is_zero
    }

    fn merged(mut self, other: Self) -> Self {
        self.group_of.extend(other.group_of);
        self.is_zero.extend(other.is_zero);

        for (reaches, more) in self.reaches.iter_mut().zip(other.reaches) {
            *reaches |= more;
        }
        let steps = self.steps.iter_mut().flatten();
        for (step, more) in steps.zip(other.steps.into_iter().flatten()) {
            step.merge(more);
        }
        self
    }

    /// Checks that entries lead only to lower eigenvalues, and lists the groups from the highest down.
    fn finish(self, values: &[RBig]) -> Result<Unreduced> {
        for (own, reaches) in values.iter().zip(self.reaches) {
            let mut reached = (0..values.len()).filter(|other| (reaches >> other) & 1 == 1);
            if reached.any(|other| values[other] > *own) {
                return Err(leads_higher());
            }
        }

        let mut groups: Vec<Group> = values.iter().cloned().map(Group::new).collect();
        for (form, group) in self.group_of {
            groups[group as usize].forms.insert(form);
        }
        for (group, steps) in groups.iter_mut().zip(self.steps) {
            let occupied = steps.into_iter().take_while(|step| step.count > 0);
            group.steps = occupied.collect();
        }
        groups.sort_by(|a, b| b.value.cmp(&a.value));

        Ok(Unreduced {
            groups,
            entries_have_one_sign: self.is_zero.keys().all(|form| form.has_one_sign()),
        })
    }
}
