//! The elimination of a chain, in which every number keeps its relative accuracy, however small it is.
//!
//! That fails in `f64` if the rate of a path underflows. The elimination then starts over in [`Wide`] numbers.

use super::{Factors, Fronts};
use crate::Result;
use crate::matrix::unit_of;
use crate::wide::Wide;

/// Rates from here on have all their digits, with room for a division by a sum of many.
const LEAST_RATE: f64 = 1e-290;

/// The factors of D − N, where no rate and no loss is negative.
pub(crate) struct PositiveFactors<'a> {
    arithmetic: Arithmetic<'a>,
    /// The rates were divided by this, so that no sum overflows.
    unit: Wide,
}

enum Arithmetic<'a> {
    Plain(Factors<'a, f64>),
    Wide(Factors<'a, Wide>),
}

impl<'a> PositiveFactors<'a> {
    /// `rates` are the values of the matrix whose `fronts` these are.
    pub(crate) fn new(fronts: &'a Fronts, rates: &[f64], losses: &[f64]) -> Result<Self> {
        let all = || rates.iter().chain(losses).copied();
        let unit = unit_of(all().fold(0.0, f64::max));

        if least_positive(all()) / unit >= LEAST_RATE {
            let losses: Vec<f64> = losses.iter().map(|loss| loss / unit).collect();
            let factors = Factors::new(fronts, |index| rates[index] / unit, &losses)?;
            if !has_underflowed(&factors) {
                return Ok(Self {
                    arithmetic: Arithmetic::Plain(factors),
                    unit: unit.into(),
                });
            }
        }

        let losses: Vec<Wide> = losses.iter().map(|&loss| loss.into()).collect();
        let factors = Factors::new(fronts, |index| rates[index].into(), &losses)?;
        Ok(Self {
            arithmetic: Arithmetic::Wide(factors),
            unit: Wide::ONE,
        })
    }

    /// x ← (D − N)⁻¹x, or the same for the transpose.
    pub(crate) fn solve(&self, x: &mut [Wide], is_transposed: bool) {
        match &self.arithmetic {
            Arithmetic::Plain(factors) => factors.solve(x, is_transposed, Wide::from),
            Arithmetic::Wide(factors) => factors.solve(x, is_transposed, |factor| factor),
        }
        for value in x {
            *value = *value / self.unit;
        }
    }
}

fn least_positive(values: impl Iterator<Item = f64>) -> f64 {
    values
        .filter(|&value| value > 0.0)
        .fold(f64::INFINITY, f64::min)
}

/// Whether some step has multiplied a rate and a chance to less than [`LEAST_RATE`].
fn has_underflowed(factors: &Factors<'_, f64>) -> bool {
    factors.steps().any(|step| {
        let chance = least_positive(step.lower.iter().copied().chain([step.lost]));
        let rate = least_positive(step.upper.iter().copied()) * step.pivot;
        chance * rate < LEAST_RATE
    })
}
