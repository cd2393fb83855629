//! The ratios x_j/y_ℓ that stationary laws are made of, and what exact work with them costs.

use dashu_ratio::RBig;

use crate::error::bail;
use crate::rational::bits;
use crate::{Rates, Result, limits, memory};

/// The fixed cost of an operation on fractions, as if they were so many words longer.
const OVERHEAD_WORDS: f64 = 16.0;

/// x_j/y_ℓ at \[ℓ]\[j], for j ≤ ℓ. Where y_ℓ is 0, the ratios are 0.
pub(super) fn ratios<T>(rates: &Rates, convert: impl Fn(&RBig) -> T) -> Vec<Vec<T>> {
    let x = rates.x();
    let y = rates.y();
    let ratio = |j: usize, l: usize| {
        if y[l].is_zero() {
            RBig::ZERO
        } else {
            &x[j] / &y[l]
        }
    };

    (0..rates.n())
        .map(|l| (0..=l).map(|j| convert(&ratio(j, l))).collect())
        .collect()
}

/// The bits that a division by y_ℓ adds to a fraction's denominator, at most.
pub(super) fn ratio_bits(rates: &Rates, l: usize) -> usize {
    let y_l = &rates.y()[l];
    if y_l.is_zero() {
        return 1;
    }
    let denominator_bits = |x_j: &RBig| bits(&RBig::from((x_j / y_l).denominator().clone()));
    rates.x()[..=l]
        .iter()
        .map(denominator_bits)
        .max()
        .unwrap_or(1)
}

/// The size of a computation in exact fractions.
pub(super) struct ExactWork {
    /// How many fractions it makes.
    pub(super) fractions: f64,
    /// How many terms are summed for each.
    pub(super) terms: f64,
    /// The bits of the longest denominator.
    pub(super) bits: f64,
}

impl ExactWork {
    /// Refuses the work, by its `name`, if it takes too long or does not fit in memory.
    pub(super) fn check(&self, name: &str) -> Result<()> {
        let Self {
            fractions,
            terms,
            bits,
        } = *self;

        let words = bits / 64.0 + OVERHEAD_WORDS;
        if fractions * terms.max(1.0) * words.powi(2) > limits::BOARD_FRACTION_WORK {
            let digits = bits * std::f64::consts::LOG10_2;
            bail!(
                Limit,
                "{name} is too large to compute: {fractions:.0} fractions of up to {digits:.0} digits; ask for less, or for floating point"
            );
        }

        // A recurrence also holds its previous level, which is half as long.
        let bytes_per_fraction = bits / 4.0 + 96.0;
        memory::require(1.5 * fractions * bytes_per_fraction, name)
    }
}
