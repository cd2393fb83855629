//! The basis f_i = e_{2i+1} − e_{2i}, g_i = e_{2i} + e_{2i+1}, counted from 0.
//!
//! It is the basis B of Ayyer and Ramassamy's Lemma 4.4. M' = B⁻¹MB is computed without B, by the
//! tile formula: entry (p, q) of each block of M' depends only on the 2 × 2 tile (p, q) of M.

use crate::matrix::{Columns, Entry, Scalar};

/// Twice the entries (p, q) of the four blocks of M' = [A1 A2; A3 A4].
///
/// They are doubled because a form with an odd coefficient cannot be halved.
pub(crate) struct DoubledTile<S> {
    pub(crate) a1: S,
    pub(crate) a2: S,
    pub(crate) a3: S,
    pub(crate) a4: S,
}

impl<S: Scalar> DoubledTile<S> {
    /// From the tile [a b; c d] of M.
    #[inline(always)]
    pub(crate) fn of(a: S, b: S, c: S, d: S) -> Self {
        Self {
            a1: (d - c) - (b - a),
            a2: (c + d) - (a + b),
            a3: (b - a) + (d - c),
            a4: (a + b) + (c + d),
        }
    }
}

/// Calls `visit(p, tile)` for each row pair p in which columns 2q and 2q + 1 are not both zero.
///
/// One pass over the two columns.
#[inline(always)]
pub(crate) fn tiles<S: Scalar>(
    mut left: &[Entry<S>],
    mut right: &[Entry<S>],
    mut visit: impl FnMut(u32, DoubledTile<S>),
) {
    while !left.is_empty() || !right.is_empty() {
        let p = next_row(left).min(next_row(right)) / 2;
        let a = take_row(&mut left, 2 * p);
        let c = take_row(&mut left, 2 * p + 1);
        let b = take_row(&mut right, 2 * p);
        let d = take_row(&mut right, 2 * p + 1);

        visit(p, DoubledTile::of(a, b, c, d));
    }
}

/// The row of the first entry. An empty column comes after all others.
#[inline(always)]
fn next_row<S>(column: &[Entry<S>]) -> u32 {
    column.first().map_or(u32::MAX, |&(row, _)| row)
}

/// Takes the first entry off `column` if it is in `row`, and gives the value in that row.
#[inline(always)]
fn take_row<S: Scalar>(column: &mut &[Entry<S>], row: u32) -> S {
    match column.split_first() {
        Some((&(first_row, value), rest)) if first_row == row => {
            *column = rest;
            value
        }
        _ => S::default(),
    }
}

/// The columns of 2·M', for a matrix M of even order: all f_i, then all g_i.
pub(crate) struct FgColumns<'a, C>(pub(crate) &'a C);

#[derive(Default)]
pub(crate) struct FgScratch<Inner, S> {
    source: Inner,
    /// Columns 2q and 2q + 1 of M.
    left: Vec<Entry<S>>,
    right: Vec<Entry<S>>,
    /// The entries in the rows of the g_i.
    lower: Vec<Entry<S>>,
}

impl<C: Columns> Columns for FgColumns<'_, C> {
    type Scalar = C::Scalar;
    type Scratch = FgScratch<C::Scratch, C::Scalar>;

    fn order(&self) -> usize {
        self.0.order()
    }

    fn column(
        &self,
        index: usize,
        scratch: &mut Self::Scratch,
        entries: &mut Vec<Entry<C::Scalar>>,
    ) {
        let Self(matrix) = self;
        let half = matrix.order() / 2;
        let q = index % half;
        matrix.column(2 * q, &mut scratch.source, &mut scratch.left);
        matrix.column(2 * q + 1, &mut scratch.source, &mut scratch.right);

        entries.clear();
        tiles(&scratch.left, &scratch.right, |p, tile| {
            let (above, below) = if index < half {
                (tile.a1, tile.a3)
            } else {
                (tile.a2, tile.a4)
            };
            entries.push((p, above));
            scratch.lower.push((p + half as u32, below));
        });
        entries.append(&mut scratch.lower);
        entries.retain(|&(_, value)| !value.is_zero());
    }
}
