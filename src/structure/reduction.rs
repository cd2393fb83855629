//! The sparse staircase in full, in rationals, for columns that want the same pivot.
//!
//! It keeps a basis v_j = e_j − Σ c·v_i, with i < j, in which the nonzero images K·v_j have
//! distinct pivots. This is the column reduction of persistent homology (Edelsbrunner, Letscher and
//! Zomorodian), with rows ordered by height.

use std::collections::BTreeMap;

use dashu_ratio::RBig;

use super::group::{Group, below_diagonal, diagonal_of, leads_higher};
use crate::Result;
use crate::board::Form;
use crate::error::bail;
use crate::matrix::{Columns, Entry, add_multiple};

/// The largest order: reduced columns are stored, and may fill in.
const LARGEST_ORDER: usize = 1 << 14;

/// Names a v_i. The order is by height, and then by index.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    height: usize,
    index: usize,
}

/// A vector in the v basis. Its last entry is its pivot.
type Vector = BTreeMap<Key, RBig>;

/// A basis vector v_i whose image is not zero.
struct ReducedColumn {
    key: Key,
    /// K·v_i.
    image: Vector,
}

#[derive(Default)]
struct Staircase {
    /// e_j in the v basis.
    originals: Vec<Vector>,
    /// The column that has each pivot.
    by_pivot: BTreeMap<Key, ReducedColumn>,
}

/// The groups of the upper triangular `source`, from the highest eigenvalue down.
pub(super) fn with_reduction(
    source: &impl Columns<Scalar = Form>,
    rates: &[RBig],
) -> Result<Vec<Group>> {
    if source.order() > LARGEST_ORDER {
        bail!(
            NotApplicable,
            "the sparse method does not apply: two columns share a pivot, which it can handle only up to order {LARGEST_ORDER}"
        );
    }

    let mut groups: BTreeMap<RBig, Group> = BTreeMap::new();
    let mut staircase = Staircase::default();
    let mut diagonals = Vec::new();

    for index in 0..source.order() {
        let entries = source.entries(index);
        let form = diagonal_of(index, &entries);
        let diagonal = form.evaluate(rates);

        let column = nilpotent_column(&entries, rates, &diagonal, &diagonals)?;
        let height = staircase.push(&column);

        let group = groups
            .entry(diagonal.clone())
            .or_insert_with(|| Group::new(diagonal.clone()));
        group.forms.insert(form);
        group.add_column(index, height);
        diagonals.push(diagonal);
    }
    Ok(groups.into_values().rev().collect())
}

/// The column of K: those `entries` whose row has the same `diagonal` value as their column.
///
/// `earlier` holds the diagonal values of all columns before this one. Fails for an entry below the
/// diagonal, or in the row of a higher eigenvalue.
fn nilpotent_column(
    entries: &[Entry<Form>],
    rates: &[RBig],
    diagonal: &RBig,
    earlier: &[RBig],
) -> Result<Vec<(usize, RBig)>> {
    let index = earlier.len();
    let mut column = Vec::new();

    for &(row, form) in entries {
        let row = row as usize;
        let value = form.evaluate(rates);
        if row == index || value.is_zero() {
            continue;
        }

        let Some(row_diagonal) = earlier.get(row) else {
            return Err(below_diagonal(row, index));
        };
        if row_diagonal > diagonal {
            return Err(leads_higher());
        }
        if row_diagonal == diagonal {
            column.push((row, value));
        }
    }
    Ok(column)
}

impl Staircase {
    /// Takes in the next column of K, and returns its height.
    fn push(&mut self, column: &[(usize, RBig)]) -> usize {
        let mut image = Vector::new();
        for (row, value) in column {
            add_multiple(&mut image, value, &self.originals[*row]);
        }

        // Each round clears the pivot and leaves a lower one, so the loop ends.
        let mut original = Vector::new();
        while let Some((pivot, value)) = image.last_key_value()
            && let Some(other) = self.by_pivot.get(pivot)
        {
            let factor = value / &other.image[pivot];
            add_multiple(&mut image, &-&factor, &other.image);
            original.insert(other.key, factor);
        }

        let pivot = image.keys().next_back().copied();
        let key = Key {
            height: pivot.map_or(1, |pivot| pivot.height + 1),
            index: self.originals.len(),
        };
        if let Some(pivot) = pivot {
            self.by_pivot.insert(pivot, ReducedColumn { key, image });
        }

        original.insert(key, RBig::ONE);
        self.originals.push(original);
        key.height
    }
}
