//! Columns in bundles: many at once, which have the same values and differ only in their rows.
//!
//! The values in a column of the board depend only on the number of zeros in its word. So a bundle
//! keeps each value once, and beside it one row for each column, or *lane*. Arithmetic on forms is
//! then done once for all lanes, and arithmetic on rows compiles to vector instructions.
//!
//! Each function here takes the steps of its plain version, which makes one column. Where that
//! branches on a row, this one checks that all lanes go the same way, and returns `None` if not.

use std::cmp::Ordering;

use super::fg::DoubledTile;
use super::triangular::{index_of, states_of};
use crate::board::word;
use crate::matrix::{Columns, Generator, Scalar, Triangular};

/// The columns in a bundle.
pub(crate) const LANES: usize = 32;

/// A row or a column for each lane.
pub(crate) type Indices = [u32; LANES];

/// A value, and the row in which each lane has it.
pub(crate) type SharedEntry<S> = (Indices, S);

/// A matrix that may give its columns in bundles.
pub(crate) trait Bundles: Columns {
    /// Buffers that one thread reuses from bundle to bundle.
    type Buffers: Default;

    /// Whether it is worth asking for bundles.
    fn has_bundles(&self) -> bool;

    /// Replaces `entries` so that each lane holds what [`Columns::column`] gives for its index.
    ///
    /// Returns `None` if those columns are not alike.
    fn bundle(
        &self,
        indices: &Indices,
        buffers: &mut Self::Buffers,
        entries: &mut Vec<SharedEntry<Self::Scalar>>,
    ) -> Option<()>;
}

/// The numbers below `count`, in ascending sets of at most [`LANES`] with equally many ones.
pub(crate) fn alike(count: usize) -> Vec<Vec<u32>> {
    let mut by_ones = vec![Vec::new(); count.ilog2() as usize + 1];
    for number in 0..count as u32 {
        by_ones[number.count_ones() as usize].push(number);
    }
    let sets = by_ones.iter().flat_map(|numbers| numbers.chunks(LANES));
    sets.map(<[u32]>::to_vec).collect()
}

/// The values `of(lane)`. Unlike `array::from_fn`, it is always compiled with its caller's instructions.
#[inline(always)]
pub(crate) fn each_lane(of: impl Fn(usize) -> u32) -> Indices {
    let mut values = [0; LANES];
    for (lane, value) in values.iter_mut().enumerate() {
        *value = of(lane);
    }
    values
}

/// Whether `holds` in every lane. It does not stop early, so that it needs no branch.
#[inline(always)]
pub(crate) fn in_all_lanes(holds: impl Fn(usize) -> bool) -> bool {
    let mut failures = 0;
    for lane in 0..LANES {
        failures |= u32::from(!holds(lane));
    }
    failures == 0
}

/// The value `of(lane)`, if it is the same in every lane.
#[inline(always)]
pub(crate) fn common(of: impl Fn(usize) -> u32) -> Option<u32> {
    let first = of(0);
    in_all_lanes(|lane| of(lane) == first).then_some(first)
}

/// How `a` compares with `b`, if that is the same in every lane.
#[inline(always)]
fn compare(a: &Indices, b: &Indices) -> Option<Ordering> {
    let first = a[0].cmp(&b[0]);
    let all_agree = match first {
        Ordering::Less => in_all_lanes(|lane| a[lane] < b[lane]),
        Ordering::Equal => in_all_lanes(|lane| a[lane] == b[lane]),
        Ordering::Greater => in_all_lanes(|lane| a[lane] > b[lane]),
    };
    all_agree.then_some(first)
}

impl<S: Scalar> Bundles for Generator<S> {
    type Buffers = ();

    fn has_bundles(&self) -> bool {
        self.is_full_board() && self.order() > 1
    }

    #[inline(always)]
    fn bundle(
        &self,
        words: &Indices,
        (): &mut (),
        entries: &mut Vec<SharedEntry<S>>,
    ) -> Option<()> {
        if !self.has_bundles() {
            return None;
        }
        let ones = common(|lane| words[lane].count_ones())? as usize;
        let zeros = self.rates.len() - 1 - ones;

        entries.clear();
        if ones > 0 {
            entries.push((each_lane(|lane| words[lane] >> 1), self.rates[0]));
        }
        entries.push((*words, self.diagonals[zeros]));

        // The last zero of a word belongs to the last rate, and leads to the nearest row.
        let mut zeros_left = each_lane(|lane| !words[lane]);
        for &rate in self.rates[1..=zeros].iter().rev() {
            let zero = each_lane(|lane| word::lowest_bit(zeros_left[lane].into()) as u32);
            let rows =
                each_lane(|lane| word::insert_one(words[lane].into(), zero[lane].into()) as u32);
            entries.push((rows, rate));
            zeros_left = each_lane(|lane| zeros_left[lane] ^ zero[lane]);
        }
        Some(())
    }
}

/// Takes the first pair of rows off two neighbouring columns, which must not both be empty, as one tile.
#[inline(always)]
pub(crate) fn next_tile<S: Scalar>(
    left: &mut &[SharedEntry<S>],
    right: &mut &[SharedEntry<S>],
) -> Option<(Indices, DoubledTile<S>)> {
    let first = match (left.first(), right.first()) {
        (Some((rows, _)), Some((others, _))) => each_lane(|lane| rows[lane].min(others[lane])),
        (only, None) | (None, only) => only?.0,
    };
    let even = each_lane(|lane| first[lane] & !1);
    let odd = each_lane(|lane| first[lane] | 1);

    let a = take_rows(left, &even)?;
    let c = take_rows(left, &odd)?;
    let b = take_rows(right, &even)?;
    let d = take_rows(right, &odd)?;
    Some((
        each_lane(|lane| first[lane] / 2),
        DoubledTile::of(a, b, c, d),
    ))
}

/// Takes the first entry off `column` if it is in these `rows`, and gives the value in them.
#[inline(always)]
fn take_rows<S: Scalar>(column: &mut &[SharedEntry<S>], rows: &Indices) -> Option<S> {
    let Some(((first_rows, value), rest)) = column.split_first() else {
        return Some(S::default());
    };
    if common(|lane| u32::from(first_rows[lane] == rows[lane]))? == 0 {
        return Some(S::default());
    }
    *column = rest;
    Some(*value)
}

#[derive(Default)]
pub(crate) struct TriangularBuffers<Inner, S> {
    source: Inner,
    /// The columns of M for the two states of the basis vectors.
    plus: Vec<SharedEntry<S>>,
    minus: Vec<SharedEntry<S>>,
}

impl<C: Bundles> Bundles for Triangular<'_, C> {
    type Buffers = TriangularBuffers<C::Buffers, C::Scalar>;

    fn has_bundles(&self) -> bool {
        let Self(matrix) = self;
        matrix.has_bundles()
    }

    #[inline(always)]
    fn bundle(
        &self,
        indices: &Indices,
        buffers: &mut Self::Buffers,
        entries: &mut Vec<SharedEntry<C::Scalar>>,
    ) -> Option<()> {
        let Self(matrix) = self;
        let order = matrix.order();

        let (plus_states, minus_states) = states_in_one_level(order, indices)?;
        matrix.bundle(&plus_states, &mut buffers.source, &mut buffers.plus)?;
        matrix.bundle(&minus_states, &mut buffers.source, &mut buffers.minus)?;

        entries.clear();
        let mut plus = &buffers.plus[..];
        let mut minus = &buffers.minus[..];
        let mut sum = C::Scalar::default();
        let mut previous = &[0; LANES];

        // Summation by parts, as for one column.
        while !plus.is_empty() || !minus.is_empty() {
            let (words, value) = next_of_difference(&mut plus, &mut minus)?;
            if value.is_zero() {
                continue;
            }
            if !sum.is_zero() {
                add_difference(entries, order, previous, words, sum)?;
            }
            sum = sum + value;
            previous = words;
        }

        // Columns of a generator sum to zero. Others go one by one.
        sum.is_zero().then_some(())
    }
}

/// The basis vectors `indices` are e(plus) − e(minus). They must be b_u with words of one length.
#[inline(always)]
fn states_in_one_level(order: usize, indices: &Indices) -> Option<(Indices, Indices)> {
    let (plus, minus) = states_of(order, indices[0] as usize);
    let letter = (plus - minus?) as u32;

    let start = index_of(order, 0, letter.ilog2());
    let u = each_lane(|lane| indices[lane].wrapping_sub(start));
    let word_count = order as u32 / (2 * letter);
    if !in_all_lanes(|lane| u[lane] < word_count) {
        return None;
    }

    let plus = each_lane(|lane| (u[lane] + 1) * 2 * letter - 1);
    let minus = each_lane(|lane| plus[lane] - letter);
    Some((plus, minus))
}

/// Takes the first entry of `plus` − `minus` off the two.
#[inline(always)]
fn next_of_difference<'a, S: Scalar>(
    plus: &mut &'a [SharedEntry<S>],
    minus: &mut &'a [SharedEntry<S>],
) -> Option<(&'a Indices, S)> {
    let ordering = match (plus.first(), minus.first()) {
        (Some((rows, _)), Some((others, _))) => compare(rows, others)?,
        (Some(_), None) => Ordering::Less,
        (None, _) => Ordering::Greater,
    };

    if ordering.is_gt() {
        let (rows, subtracted) = minus.split_off_first()?;
        return Some((rows, -*subtracted));
    }
    let (rows, added) = plus.split_off_first()?;
    if ordering.is_lt() {
        return Some((rows, *added));
    }
    let (_, subtracted) = minus.split_off_first()?;
    Some((rows, *added - *subtracted))
}

/// Adds the coordinates of `weight`·(e(first) − e(second)).
#[inline(always)]
fn add_difference<S: Scalar>(
    entries: &mut Vec<SharedEntry<S>>,
    order: usize,
    first: &Indices,
    second: &Indices,
    weight: S,
) -> Option<()> {
    // Above the first bit in which they differ, the two states have the same coordinates.
    let changed = common(|lane| first[lane] ^ second[lane])?;
    let differing = (2 << changed.ilog2()) - 1;
    let first_zeros = common(|lane| !first[lane] & differing)?;

    add_state(entries, order, first, first_zeros, weight)?;
    add_state(entries, order, second, first_zeros ^ changed, -weight)
}

/// Adds those coordinates of `weight`·e(word) that come from the zeros in the mask `zeros`.
#[inline(always)]
fn add_state<S: Scalar>(
    entries: &mut Vec<SharedEntry<S>>,
    order: usize,
    words: &Indices,
    mut zeros: u32,
    weight: S,
) -> Option<()> {
    while zeros != 0 {
        let place = zeros.trailing_zeros();
        let rows = each_lane(|lane| index_of(order, words[lane], place));
        subtract_in_rows(entries, &rows, weight)?;
        zeros &= zeros - 1;
    }
    Some(())
}

/// Subtracts `weight` from the entry in `rows`. Rows stay ascending, and no zero is kept.
#[inline(always)]
fn subtract_in_rows<S: Scalar>(
    entries: &mut Vec<SharedEntry<S>>,
    rows: &Indices,
    weight: S,
) -> Option<()> {
    // Rows arrive nearly in order, so the place of these is near the end.
    let mut place = entries.len();
    while let Some((others, value)) = entries[..place].last_mut() {
        match compare(others, rows)? {
            Ordering::Less => break,
            Ordering::Greater => place -= 1,
            Ordering::Equal => {
                *value = *value - weight;
                if value.is_zero() {
                    entries.remove(place - 1);
                }
                return Some(());
            }
        }
    }
    entries.insert(place, (*rows, -weight));
    Some(())
}

/// Stored columns make a bundle wherever their values agree, whatever their rows.
#[cfg(test)]
impl<S: Scalar> Bundles for Vec<Vec<crate::matrix::Entry<S>>> {
    type Buffers = ();

    fn has_bundles(&self) -> bool {
        true
    }

    fn bundle(
        &self,
        indices: &Indices,
        (): &mut (),
        entries: &mut Vec<SharedEntry<S>>,
    ) -> Option<()> {
        let column = |lane: usize| &self[indices[lane] as usize];
        let values = |lane| column(lane).iter().map(|&(_, value)| value);
        if !in_all_lanes(|lane| values(lane).eq(values(0))) {
            return None;
        }

        entries.clear();
        for (at, value) in values(0).enumerate() {
            entries.push((each_lane(|lane| column(lane)[at].0), value));
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::Model;
    use crate::board::Form;
    use crate::matrix::Entry;
    use crate::matrix::generator::triangular;

    /// Whether `indices` make a bundle. If so, asserts that each lane is the plain column.
    fn is_bundle<C: Bundles<Scalar = Form>>(matrix: &C, indices: &Indices) -> bool {
        let mut entries = Vec::new();
        let outcome = matrix.bundle(indices, &mut C::Buffers::default(), &mut entries);
        if outcome.is_none() {
            return false;
        }

        for (lane, &index) in indices.iter().enumerate() {
            let in_lane = |&(rows, value): &SharedEntry<Form>| (rows[lane], value);
            let column: Vec<_> = entries.iter().map(in_lane).collect();
            assert_eq!(column, matrix.entries(index as usize), "column {index}");
        }
        true
    }

    /// The bundles of the `count` columns from `first` on.
    fn bundles(first: usize, count: usize) -> impl Iterator<Item = Indices> {
        let fill = move |set: Vec<u32>| each_lane(|lane| first as u32 + set[lane % set.len()]);
        alike(count).into_iter().map(fill)
    }

    #[test]
    fn the_board_comes_in_bundles_of_its_plain_columns() {
        for n in [2, 3, 4, 7, 11, 20, 30] {
            let m = Generator::symbolic(Model::HilbertGalton, n).unwrap();
            for level in triangular::levels(m.order()).take(n - 1) {
                let count = level.len().min(128);
                let middle = level.start + level.len() / 3 / count * count;

                for first in [level.start, middle, level.end - count] {
                    for indices in bundles(first, count) {
                        assert!(is_bundle(&m, &indices), "{n} {indices:?}");
                        assert!(is_bundle(&Triangular(&m), &indices), "{n} {indices:?}");
                    }
                }
            }
        }
    }

    #[test]
    fn unlike_columns_make_no_bundle() {
        let m = Generator::symbolic(Model::HilbertGalton, 6).unwrap();
        let two = |a, b| each_lane(|lane| if lane == LANES - 1 { b } else { a });
        assert!(!is_bundle(&m, &two(1, 3)), "unequal zeros");
        assert!(!is_bundle(&Triangular(&m), &two(1, 17)), "two levels");
        assert!(!is_bundle(&Triangular(&m), &two(31, 31)), "r");

        let other = Generator::symbolic(Model::InfiniteBin, 6).unwrap();
        assert!(!is_bundle(&other, &two(1, 2)));
    }

    #[test]
    fn a_moved_entry_shows_in_its_lane_or_breaks_the_bundle() {
        let m = Generator::symbolic(Model::HilbertGalton, 6).unwrap();
        let whole: Vec<Vec<Entry<Form>>> = (0..32).map(|index| m.entries(index)).collect();
        let mut random = ChaCha8Rng::seed_from_u64(1);

        let mut broken = 0;
        for _ in 0..200 {
            let mut matrix = whole.clone();
            let column = &mut matrix[random.random_range(0..32)];
            let at = random.random_range(0..column.len());

            // Rows stay ascending, so the values still agree with those of other columns.
            let lowest = column[..at].last().map_or(0, |&(row, _)| row + 1);
            let end = column.get(at + 1).map_or(32, |&(row, _)| row);
            column[at].0 = random.random_range(lowest..end);

            for level in triangular::levels(32).take(3) {
                for indices in bundles(level.start, level.len()) {
                    broken += usize::from(!is_bundle(&Triangular(&matrix), &indices));
                }
            }
        }
        assert!(broken > 50, "only {broken} bundles broke");
    }
}
