//! Which floating-point diagonal values are one eigenvalue.
//!
//! Each value is as uncertain as the largest entry that went into it, and on a stiff matrix that
//! differs by many decades. So the most accurate values go first, and each later one joins the
//! nearest eigenvalue within its own uncertainty. A vague value never merges two accurate ones.

use std::collections::BTreeMap;

use super::deflation::Diagonal;
use crate::answer::TRUSTED_RELATIVE_ERROR;
use crate::matrix::Scalar;

/// An eigenvalue, and how many diagonal values stand for it.
pub(super) struct Merged {
    pub(super) value: f64,
    pub(super) count: u64,
    /// As in [`Diagonal`].
    pub(super) levels: u32,
}

pub(super) struct MergedValues {
    /// From the largest down.
    pub(super) eigenvalues: Vec<Merged>,
    /// Whether some value could have joined either of two that clearly differ.
    pub(super) is_ambiguous: bool,
}

impl Merged {
    fn empty(value: f64) -> Self {
        Self {
            value,
            count: 0,
            levels: 0,
        }
    }
}

/// A key that sorts as `value` does.
fn key(value: f64) -> i64 {
    let size = value.abs().to_bits() as i64;
    if value < 0.0 { -size } else { size }
}

/// O(k log k) for k values.
pub(super) fn merge(mut diagonals: Vec<Diagonal<f64>>) -> MergedValues {
    diagonals.sort_by(|a, b| {
        let by_accuracy = a.scale.total_cmp(&b.scale);
        by_accuracy
            .then(b.count.cmp(&a.count))
            .then(a.value.total_cmp(&b.value))
    });

    // 0 is there from the start, so that a value within its uncertainty of 0 becomes exactly that.
    let mut found = BTreeMap::from([(key(0.0), Merged::empty(0.0))]);
    let mut is_ambiguous = false;
    for diagonal in diagonals {
        let error = f64::ROUNDING * diagonal.scale;
        let between = |low: f64, high: f64| {
            found
                .range(key(low)..=key(high))
                .map(|(_, near)| near.value)
        };

        let mut within = between(diagonal.value - error, diagonal.value + error);
        if let Some((least, most)) = within.next().zip(within.next_back()) {
            is_ambiguous |= most - least > TRUSTED_RELATIVE_ERROR * least.abs().max(most.abs());
        }

        let below = between(diagonal.value - error, diagonal.value).next_back();
        let above = between(diagonal.value, diagonal.value + error).next();
        let distance = |near: &f64| (near - diagonal.value).abs();
        let nearest = below
            .into_iter()
            .chain(above)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));

        let value = nearest.unwrap_or(diagonal.value);
        let merged = found.entry(key(value)).or_insert(Merged::empty(value));
        merged.count += diagonal.count;
        merged.levels |= diagonal.levels;
    }

    MergedValues {
        eigenvalues: found
            .into_values()
            .rev()
            .filter(|merged| merged.count > 0)
            .collect(),
        is_ambiguous,
    }
}
