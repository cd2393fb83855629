//! A stored matrix of short decimals as integers, in which deflation is exact.

use super::deflation::Diagonal;
use crate::matrix::{Columns, Entry, Matrix, Scalar};

/// An `f64` that is nearest to a decimal with digits below this stands for that decimal.
const LARGEST_DIGITS: f64 = 1e15;
/// The largest power of ten that `f64` holds exactly.
const LARGEST_POWER: f64 = 1e22;

/// The entries times a power of ten, and times the order, so that every level can halve them.
///
/// They start below 2^77, and each of at most 27 levels can double them. So `i128` holds all sums.
pub(super) struct Decimals<'a> {
    matrix: &'a Matrix,
    power_of_ten: f64,
}

impl<'a> Decimals<'a> {
    /// `None` unless one power of ten makes all entries integers of at most 15 digits.
    pub(super) fn of(matrix: &'a Matrix) -> Option<Self> {
        if matrix.has_hidden_digits() {
            return None;
        }

        let mut power_of_ten = 1.0;
        let mut largest: f64 = 0.0;
        for &value in &matrix.values {
            while (value * power_of_ten).round_ties_even() / power_of_ten != value {
                power_of_ten *= 10.0;
                if power_of_ten > LARGEST_POWER {
                    return None;
                }
            }
            largest = largest.max(value.abs());
        }
        (largest * power_of_ten < LARGEST_DIGITS).then_some(Self {
            matrix,
            power_of_ten,
        })
    }

    /// A diagonal value of these integers as one of the matrix. It is rounded twice, so by at most ε of its size.
    pub(super) fn rounded(&self, diagonal: &Diagonal<i128>) -> Diagonal<f64> {
        Diagonal {
            value: diagonal.value as f64 / self.order() as f64 / self.power_of_ten,
            count: diagonal.count,
            // It merges only with its equals.
            scale: 0.0,
            levels: diagonal.levels,
        }
    }
}

impl Columns for Decimals<'_> {
    type Scalar = i128;
    type Scratch = ();

    fn order(&self) -> usize {
        self.matrix.order()
    }

    fn column(&self, index: usize, (): &mut (), entries: &mut Vec<Entry<i128>>) {
        entries.clear();
        for (row, value) in self.matrix.column(index) {
            let digits = (value * self.power_of_ten + 0.5f64.copysign(value)) as i64;
            entries.push((row as u32, i128::from(digits) << self.order().ilog2()));
        }
    }
}

impl Scalar for i128 {
    const ROUNDING: f64 = 0.0;

    #[inline(always)]
    fn size(self) -> f64 {
        f64::from(self != 0)
    }

    #[inline(always)]
    fn half(self) -> Option<Self> {
        (self % 2 == 0).then_some(self / 2)
    }

    fn key(self) -> u128 {
        self as u128
    }
}
