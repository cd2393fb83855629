//! The basis S in which the board's generator is upper triangular.
//!
//! It is r = e(1…1) and, for each word u of 0 to n − 2 bits, b_u = e(u 1 1…1) − e(u 0 1…1). Longer
//! words come first, words of one length ascend, and r is last. The state e(w) has coordinate 1 on r,
//! and −1 on b_u for each prefix u0 of w.
//!
//! Like a Haar basis, S has one vector for each node of the binary tree of words. So S, its inverse
//! and their transposes are applied in O(N) by Mallat's pyramid algorithm.

use std::ops::{Add, Neg, Range, Sub};

use crate::matrix::{Columns, Entry, Scalar};

/// The indices of the b_u with words of each length, longest first, and then that of r.
pub(crate) fn levels(order: usize) -> impl Iterator<Item = Range<usize>> {
    (0..=order.ilog2()).map(move |place| level_start(order, place)..level_start(order, place + 1))
}

/// The indices of the b_u whose words have `bits` letters.
pub(crate) fn level_of(order: usize, bits: usize) -> Range<usize> {
    order - (2 << bits)..order - (1 << bits)
}

/// The index of the first b_u whose two states differ in bit `place`, from the right.
#[inline(always)]
fn level_start(order: usize, place: u32) -> usize {
    order - (order >> place)
}

/// The index of b_u, where u is what precedes bit `place` (from the right) of `word`.
#[inline(always)]
pub(crate) fn index_of(order: usize, word: u32, place: u32) -> u32 {
    let u = word >> place >> 1;
    level_start(order, place) as u32 + u
}

/// The basis vector `index` is e(plus) − e(minus). For r there is no minus.
#[inline(always)]
pub(crate) fn states_of(order: usize, index: usize) -> (usize, Option<usize>) {
    if index == order - 1 {
        return (index, None);
    }

    let place = order.ilog2() - 1 - (order - 1 - index).ilog2();
    let u = index - level_start(order, place);
    let plus = ((u + 1) << (place + 1)) - 1;
    let minus = plus - (1 << place);
    (plus, Some(minus))
}

/// The columns of T = S⁻¹MS, for any M whose order is a power of two. Each costs two columns of M.
pub(crate) struct Triangular<'a, C>(pub(crate) &'a C);

#[derive(Default)]
pub(crate) struct TriangularScratch<Inner, S> {
    source: Inner,
    /// The columns of M for the two states of a basis vector.
    plus: Vec<Entry<S>>,
    minus: Vec<Entry<S>>,
}

impl<C: Columns> Columns for Triangular<'_, C> {
    type Scalar = C::Scalar;
    type Scratch = TriangularScratch<C::Scratch, C::Scalar>;

    fn order(&self) -> usize {
        self.0.order()
    }

    /// Summation by parts turns the image Σ d_i e(w_i) into Σ s_i (e(w_i) − e(w_{i+1})), where s_i
    /// is the sum of d up to i. Most s_i are zero, and the other differences have few coordinates.
    #[inline(always)]
    fn column(
        &self,
        index: usize,
        scratch: &mut Self::Scratch,
        entries: &mut Vec<Entry<C::Scalar>>,
    ) {
        let Self(matrix) = self;
        let order = matrix.order();

        let (plus_state, minus_state) = states_of(order, index);
        matrix.column(plus_state, &mut scratch.source, &mut scratch.plus);
        match minus_state {
            Some(state) => matrix.column(state, &mut scratch.source, &mut scratch.minus),
            None => scratch.minus.clear(),
        }

        entries.clear();
        let mut sum = C::Scalar::default();
        let mut previous = 0;
        difference(
            &scratch.plus,
            &scratch.minus,
            #[inline(always)]
            |word, value| {
                if !sum.is_zero() {
                    // Above the first bit in which they differ, the two states have the same coordinates.
                    let differing = (2 << (previous ^ word).ilog2()) - 1;
                    add_state(entries, order, previous, differing, sum);
                    add_state(entries, order, word, differing, -sum);
                }
                sum = sum + value;
                previous = word;
            },
        );

        // The last term of the summation is s·e(w) alone. It is zero for a generator.
        if !sum.is_zero() {
            add_state(entries, order, previous, order as u32 - 1, sum);
            entries.push((order as u32 - 1, sum));
        }
    }
}

/// Calls `visit` on the nonzero entries of `plus` − `minus`, rows ascending.
#[inline(always)]
fn difference<S: Scalar>(
    mut plus: &[Entry<S>],
    mut minus: &[Entry<S>],
    mut visit: impl FnMut(u32, S),
) {
    loop {
        let (row, value) = match (plus, minus) {
            (&[(row, added), ..], &[(other, subtracted), ..]) if row == other => {
                plus = &plus[1..];
                minus = &minus[1..];
                (row, added - subtracted)
            }
            (&[(row, added), ..], _) if minus.first().is_none_or(|&(other, _)| row < other) => {
                plus = &plus[1..];
                (row, added)
            }
            (_, &[(row, subtracted), ..]) => {
                minus = &minus[1..];
                (row, -subtracted)
            }
            _ => return,
        };
        if !value.is_zero() {
            visit(row, value);
        }
    }
}

/// Adds those coordinates of `weight`·e(word) that come from zeros under the mask `places`.
#[inline(always)]
fn add_state<S: Scalar>(
    entries: &mut Vec<Entry<S>>,
    order: usize,
    word: u32,
    places: u32,
    weight: S,
) {
    let mut zeros = !word & places;
    while zeros != 0 {
        let row = index_of(order, word, zeros.trailing_zeros());
        subtract_in_row(entries, row, weight);
        zeros &= zeros - 1;
    }
}

/// Subtracts `weight` from the entry in `row`. Rows stay ascending, and no zero is kept.
#[inline(always)]
fn subtract_in_row<S: Scalar>(entries: &mut Vec<Entry<S>>, row: u32, weight: S) {
    // Rows arrive nearly in order, so the place of this one is near the end.
    let last_not_after = entries.iter().rposition(|&(other, _)| other <= row);

    if let Some(at) = last_not_after
        && let (other, value) = entries[at]
        && other == row
    {
        if value == weight {
            entries.remove(at);
        } else {
            entries[at] = (row, value - weight);
        }
        return;
    }

    let place = last_not_after.map_or(0, |at| at + 1);
    entries.push((row, -weight));
    for i in (place + 1..entries.len()).rev() {
        entries.swap(i - 1, i);
    }
}

/// What S and its relatives act on: a number, or many side by side.
pub(crate) trait Linear:
    Copy + Add<Output = Self> + Sub<Output = Self> + Neg<Output = Self>
{
}

impl<T: Copy + Add<Output = T> + Sub<Output = T> + Neg<Output = T>> Linear for T {}

/// `coarse` ← `split`(`fine`), level by level. `split(left, right)` gives a pair's coordinate on
/// its b_u, and what the pair hands up. Overwrites `fine`.
#[inline(always)]
fn analyze<T: Linear>(fine: &mut [T], coarse: &mut [T], split: impl Fn(T, T) -> (T, T)) {
    let order = fine.len();
    for level in levels(order).take(order.ilog2() as usize) {
        for (u, coordinate) in coarse[level].iter_mut().enumerate() {
            (*coordinate, fine[u]) = split(fine[2 * u], fine[2 * u + 1]);
        }
    }
    coarse[order - 1] = fine[0];
}

/// The reverse of [`analyze`]: `join(coordinate, handed down)` gives the pair.
#[inline(always)]
fn synthesize<T: Linear>(coarse: &[T], fine: &mut [T], join: impl Fn(T, T) -> (T, T)) {
    let order = fine.len();
    fine[0] = coarse[order - 1];
    for length in (0..order.ilog2()).map(|bits| 1 << bits) {
        let level = &coarse[order - 2 * length..order - length];
        // From the end, so that no pair overwrites what is still to be handed down.
        for (u, &coordinate) in level.iter().enumerate().rev() {
            (fine[2 * u], fine[2 * u + 1]) = join(coordinate, fine[u]);
        }
    }
}

/// `states` ← S·`coordinates`, in O(N).
#[inline(always)]
pub(crate) fn apply<T: Linear>(coordinates: &[T], states: &mut [T]) {
    synthesize(
        coordinates,
        states,
        #[inline(always)]
        |b, mass| (-b, mass + b),
    );
}

/// `coordinates` ← S⁻¹·`states`, in O(N). Overwrites `states`.
#[inline(always)]
pub(crate) fn apply_inverse<T: Linear>(states: &mut [T], coordinates: &mut [T]) {
    analyze(
        states,
        coordinates,
        #[inline(always)]
        |left, right| (-left, left + right),
    );
}

/// `coordinates` ← Sᵀ·`states`, in O(N). Overwrites `states`.
#[inline(always)]
pub(crate) fn apply_transpose<T: Linear>(states: &mut [T], coordinates: &mut [T]) {
    analyze(
        states,
        coordinates,
        #[inline(always)]
        |left, right| (right - left, right),
    );
}

/// `states` ← S⁻ᵀ·`coordinates`, in O(N).
#[inline(always)]
pub(crate) fn apply_inverse_transpose<T: Linear>(coordinates: &[T], states: &mut [T]) {
    synthesize(
        coordinates,
        states,
        #[inline(always)]
        |b, value| (value - b, value),
    );
}
