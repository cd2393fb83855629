//! The rates at one point of a sweep, in floating point, with their exact pattern of zeros.

use crate::{Rates, Rational};

#[derive(Clone, Debug)]
pub(super) struct PointRates {
    pub(super) n: usize,
    pub(super) values: Vec<f64>,
    /// Bit j says exactly whether x_j is positive, even if its value underflows.
    pub(super) positive: u128,
}

/// Which rates are zero. `verdict_for_pattern` proves that the Jordan verdict depends on nothing else.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ZeroPattern {
    pub(super) n: usize,
    /// Bit j says whether x_j is positive.
    pub(super) positive: u128,
}

impl PointRates {
    pub(super) fn nearest_to(rates: &Rates) -> Self {
        let exact = rates.values();
        let positive = exact
            .iter()
            .enumerate()
            .map(|(j, Rational(rate))| u128::from(!rate.is_zero()) << j)
            .sum();
        Self {
            n: rates.n(),
            values: exact.iter().map(Rational::to_f64).collect(),
            positive,
        }
    }

    pub(super) fn is_positive(&self, j: usize) -> bool {
        (self.positive >> j) & 1 == 1
    }

    pub(super) fn set(&mut self, j: usize, value: f64, is_positive: bool) {
        self.values[j] = value;
        self.positive &= !(1 << j);
        self.positive |= u128::from(is_positive) << j;
    }

    pub(super) fn zero_pattern(&self) -> ZeroPattern {
        ZeroPattern {
            n: self.n,
            positive: self.positive,
        }
    }
}
