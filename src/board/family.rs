//! The five families of rates.

use std::ops::Range;

use dashu_ratio::RBig;

use crate::error::bail;
use crate::rational::{binomial, nearest, power};
use crate::{Result, limits};

/// The largest q for which a power with the exponent p/q is rounded to the nearest `f64`.
const LARGEST_ROOT: usize = 1000;
/// Where a rounded power and both its neighbours are normal numbers.
const ROUNDED_POWERS: Range<f64> = 1e-307..1e307;
/// Rounding s moves base^(−s) by less than |ln base^(−s)| < 710 units in the last place.
const MAX_CORRECTIONS: usize = 1024;

/// A rule that gives x_j for every n. [`Recipe`](super::Recipe) has the formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Uniform,
    Geometric,
    Harmonic,
    Power,
    Binomial,
}

impl Family {
    pub(super) const ALL: [Self; 5] = [
        Self::Uniform,
        Self::Geometric,
        Self::Harmonic,
        Self::Power,
        Self::Binomial,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Uniform => "uniform",
            Self::Geometric => "geometric",
            Self::Harmonic => "harmonic",
            Self::Power => "power",
            Self::Binomial => "binomial",
        }
    }

    /// The name of the family's parameter, if it has one.
    pub(crate) fn parameter(self) -> Option<&'static str> {
        match self {
            Self::Uniform | Self::Harmonic => None,
            Self::Geometric => Some("q"),
            Self::Power => Some("s"),
            Self::Binomial => Some("p"),
        }
    }

    pub(super) fn check(self, parameter: &RBig) -> Result<()> {
        let value = nearest(parameter);
        match self {
            Self::Geometric if value < 0.0 => {
                bail!(
                    Input,
                    "q = {value:?} makes rates negative; geometric:q needs q >= 0"
                )
            }
            Self::Binomial if value < 0.0 || *parameter > RBig::ONE => {
                bail!(
                    Input,
                    "p = {value:?} is no probability; binomial:p needs p from 0 to 1"
                )
            }
            Self::Power if value.abs() > limits::POWER as f64 => {
                bail!(
                    Limit,
                    "s = {value:?} is past the limit; power:s needs |s| <= {}",
                    limits::POWER
                )
            }
            _ => Ok(()),
        }
    }

    /// The `n` exact rates, and whether any had to be rounded.
    pub(super) fn exact(self, parameter: &RBig, n: usize) -> Result<(Vec<RBig>, bool)> {
        self.check(parameter)?;

        let rates = (0..n)
            .map(|j| self.exact_rate(parameter, n, j))
            .collect::<Result<_>>()?;
        let is_rounded = self == Self::Power && !parameter.is_int() && n > 1;
        Ok((rates, is_rounded))
    }

    /// x_j for `n` balls. Every family has x_0 = 1.
    fn exact_rate(self, parameter: &RBig, n: usize, j: usize) -> Result<RBig> {
        if j == 0 {
            return Ok(RBig::ONE);
        }
        Ok(match self {
            Self::Uniform => RBig::ONE,
            Self::Geometric => power(parameter, j),
            Self::Harmonic => RBig::ONE / RBig::from(j + 1),
            Self::Power => inverse_power(j + 1, parameter)?,
            Self::Binomial => {
                let successes = power(parameter, j - 1);
                let failures = power(&(RBig::ONE - parameter), n - 1 - j);
                RBig::from(binomial(n - 2, j - 1)) * successes * failures
            }
        })
    }

    /// The same as a formula in the family's parameter.
    pub(super) fn formula(self, n: usize, j: usize) -> String {
        match self {
            _ if j == 0 => "1".to_owned(),
            Self::Uniform => "1".to_owned(),
            Self::Geometric => format!("q^{j}"),
            Self::Harmonic => format!("1/{}", j + 1),
            Self::Power => format!("{}^(-s)", j + 1),
            Self::Binomial => format!("{}*p^{}*(1-p)^{}", binomial(n - 2, j - 1), j - 1, n - 1 - j),
        }
    }

    /// Fills `rates` in floating point, and returns a mask with bit j set where x_j is positive.
    /// The mask is exact, also where a rate underflows.
    pub(crate) fn approximate(self, parameter: f64, rates: &mut [f64]) -> u128 {
        let n = rates.len();
        rates[0] = 1.0;
        let mut positive = 1;

        for j in 1..n {
            rates[j] = match self {
                Self::Uniform => 1.0,
                Self::Geometric => rates[j - 1] * parameter,
                Self::Harmonic => 1.0 / (j + 1) as f64,
                Self::Power => ((j + 1) as f64).powf(-parameter),
                Self::Binomial => {
                    let successes = parameter.powi(j as i32 - 1);
                    let failures = (1.0 - parameter).powi((n - 1 - j) as i32);
                    binomial(n - 2, j - 1) as f64 * successes * failures
                }
            };

            let is_positive = match self {
                Self::Uniform | Self::Harmonic | Self::Power => true,
                Self::Geometric => parameter > 0.0,
                Self::Binomial => (parameter > 0.0 || j == 1) && (parameter < 1.0 || j == n - 1),
            };
            positive |= u128::from(is_positive) << j;
        }
        positive
    }
}

/// base^(−s): exact for a whole s, else rounded to an `f64`.
///
/// For s = p/q with q ≤ 1000 that is the nearest `f64`, found by comparing q-th powers exactly.
/// For a longer s it is what `powf` gives.
fn inverse_power(base: usize, s: &RBig) -> Result<RBig> {
    if s.is_int() {
        return Ok(inverse_power_of_numerator(base, s));
    }

    let guess = (base as f64).powf(-nearest(s));
    if !ROUNDED_POWERS.contains(&guess) {
        bail!(
            Limit,
            "the rate {base}^(-s) is outside the range of f64 for s = {:?}; choose s nearer to 0",
            nearest(s)
        );
    }

    let rounded = match usize::try_from(s.denominator()) {
        Ok(q) if q <= LARGEST_ROOT => nearest_root(&inverse_power_of_numerator(base, s), q, guess),
        _ => guess,
    };
    Ok(exactly(rounded))
}

/// base^(−p), where s = p/q.
fn inverse_power_of_numerator(base: usize, s: &RBig) -> RBig {
    let p = nearest(&RBig::from(s.numerator().clone()));
    let raised = power(&RBig::from(base), p.abs() as usize);
    if p > 0.0 { RBig::ONE / raised } else { raised }
}

/// The `f64` nearest to the q-th root of `radicand`, by single steps from a close `guess`.
fn nearest_root(radicand: &RBig, q: usize, mut guess: f64) -> f64 {
    // Whether the root lies past the midpoint of `low` and the next float.
    let rounds_above = |low: f64| {
        let midpoint = (exactly(low) + exactly(low.next_up())) / RBig::from(2);
        power(&midpoint, q) < *radicand
    };

    for _ in 0..MAX_CORRECTIONS {
        if !rounds_above(guess.next_down()) {
            guess = guess.next_down();
        } else if rounds_above(guess) {
            guess = guess.next_up();
        } else {
            break;
        }
    }
    guess
}

/// The value of a finite float.
fn exactly(value: f64) -> RBig {
    RBig::try_from(value).unwrap_or_default()
}
