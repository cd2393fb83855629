//! Evenly spaced values: the ranges of sweeps, grids and curves.

use std::str::FromStr;

use dashu_ratio::RBig;

use crate::error::{bail, quoted};
use crate::rational::nearest;
use crate::{Error, Rational, Result, limits};

/// `f64` adds and multiplies whole numbers exactly while they stay below this.
const EXACT_INTEGERS: f64 = (1u64 << 52) as f64;

/// Values from a start to a stop, both included, in arithmetic or geometric steps.
///
/// It parses from `START:STOP:COUNT` or `START:STOP:COUNT:log`. Values are computed on request.
#[derive(Clone, Debug)]
pub struct Steps {
    start: RBig,
    stop: RBig,
    count: u64,
    spacing: Spacing,
}

#[derive(Clone, Copy, Debug)]
enum Spacing {
    /// Value i is (first + i·step)/denominator, in integers that `f64` holds exactly.
    SmallFractions {
        first: f64,
        step: f64,
        denominator: f64,
    },
    /// Arithmetic steps whose fractions are too long for that.
    LargeFractions,
    /// Arithmetic steps in the decimal logarithm.
    Geometric { log_start: f64, log_stop: f64 },
}

impl Spacing {
    fn arithmetic(start: &RBig, stop: &RBig, count: u64) -> Self {
        let exact_step = (stop - start) / RBig::from(count.max(2) - 1);
        let common_denominator = RBig::from(start.denominator() * exact_step.denominator());
        let numerator = |value: &RBig| nearest(&(value * &common_denominator));

        let first = numerator(start);
        let last = numerator(stop);
        let step = numerator(&exact_step);
        let denominator = nearest(&common_denominator);

        if first.abs() + last.abs() + denominator < EXACT_INTEGERS {
            Self::SmallFractions {
                first,
                step,
                denominator,
            }
        } else {
            Self::LargeFractions
        }
    }
}

impl Steps {
    /// `count` values in arithmetic steps, each the `f64` nearest to its exact value.
    pub fn linear(start: Rational, stop: Rational, count: u64) -> Result<Self> {
        if count == 0 {
            bail!(
                Input,
                "a range with a count of 0 has no values; give a count of at least 1"
            );
        }
        if count > limits::SWEEP_POINTS {
            bail!(
                Limit,
                "{count} points are past the limit of {}; give a smaller count",
                limits::SWEEP_POINTS
            );
        }

        let Rational(start) = start;
        let Rational(stop) = stop;
        let spacing = Spacing::arithmetic(&start, &stop, count);
        Ok(Self {
            start,
            stop,
            count,
            spacing,
        })
    }

    /// `count` values in geometric steps, rounded to `f64`. Both ends must be positive.
    pub fn logarithmic(start: Rational, stop: Rational, count: u64) -> Result<Self> {
        if start.0 <= RBig::ZERO || stop.0 <= RBig::ZERO {
            bail!(
                Input,
                "a log range cannot reach or cross 0; give two positive ends, or drop ':log'"
            );
        }
        let spacing = Spacing::Geometric {
            log_start: start.to_f64().log10(),
            log_stop: stop.to_f64().log10(),
        };
        Ok(Self {
            spacing,
            ..Self::linear(start, stop, count)?
        })
    }

    /// How many values there are: at least one.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Whether the steps are geometric.
    pub fn is_logarithmic(&self) -> bool {
        matches!(self.spacing, Spacing::Geometric { .. })
    }

    /// All values, for a grid or a curve. Fails past [`limits::GRID_POINTS`].
    pub fn values(&self) -> Result<Vec<f64>> {
        if self.count > limits::GRID_POINTS as u64 {
            bail!(
                Limit,
                "{} points are past the limit of {}; give a smaller count",
                self.count,
                limits::GRID_POINTS
            );
        }
        Ok((0..self.count).map(|index| self.value(index)).collect())
    }

    /// Value number `index` as a fraction: exact in arithmetic steps, and else its shortest decimal.
    pub(crate) fn exact_value(&self, index: u64) -> RBig {
        let last = self.count.max(2) - 1;
        if self.is_logarithmic() && index > 0 && index < last {
            return crate::rational::shortest_decimal(self.value(index));
        }
        &self.start + (&self.stop - &self.start) * RBig::from(index) / RBig::from(last)
    }

    /// Value number `index`, from 0. Both ends are the `f64` nearest to what was given.
    pub(crate) fn value(&self, index: u64) -> f64 {
        let last = self.count.max(2) - 1;
        match self.spacing {
            Spacing::SmallFractions {
                first,
                step,
                denominator,
            } => (first + index as f64 * step) / denominator,
            _ if index == 0 => nearest(&self.start),
            _ if index == last => nearest(&self.stop),
            Spacing::LargeFractions => nearest(&self.exact_value(index)),
            Spacing::Geometric {
                log_start,
                log_stop,
            } => {
                let weighted_sum = log_start * (last - index) as f64 + log_stop * index as f64;
                let value = 10f64.powf(weighted_sum / last as f64);

                // The power turns the exponent's absolute error into a relative one, ln 10 times as large.
                let largest_exponent = log_start.abs().max(log_stop.abs());
                let rounding_error = 3.0 * (1.0 + largest_exponent) * f64::EPSILON;
                shortened(value, rounding_error)
            }
        }
    }
}

/// The number of eight digits within a relative `error` of `value`, if there is one, so that
/// `1:1024:11:log` gives powers of two.
fn shortened(value: f64, error: f64) -> f64 {
    match format!("{value:.7e}").parse::<f64>() {
        Ok(short) if (short / value - 1.0).abs() <= error => short,
        _ => value,
    }
}

impl FromStr for Steps {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let words: Vec<&str> = text.split(':').map(str::trim).collect();
        let (start, stop, count, logarithmic) = match words[..] {
            [start, stop, count] => (start, stop, count, false),
            [start, stop, count, scale] if scale.eq_ignore_ascii_case("log") => {
                (start, stop, count, true)
            }
            _ => bail!(
                Input,
                "{} is not a range; write START:STOP:COUNT or START:STOP:COUNT:log",
                quoted(text)
            ),
        };

        let count = match count.parse::<Rational>() {
            Ok(value) if value.0.is_int() && value.0 >= RBig::ZERO => value.to_f64() as u64,
            _ => bail!(
                Input,
                "the count {} is not a whole number of points",
                quoted(count)
            ),
        };
        let start = start.parse()?;
        let stop = stop.parse()?;

        if logarithmic {
            Self::logarithmic(start, stop, count)
        } else {
            Self::linear(start, stop, count)
        }
    }
}

impl std::fmt::Display for Steps {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let scale = if self.is_logarithmic() { ":log" } else { "" };
        write!(
            formatter,
            "{}:{}:{}{scale}",
            self.start, self.stop, self.count
        )
    }
}

/// Whether three or more `values` have a constant ratio, and change by more than half from end to end.
pub(crate) fn are_geometric(mut values: impl Iterator<Item = f64>) -> bool {
    /// How far consecutive ratios may differ, relatively. Single precision keeps within it.
    const RATIO_TOLERANCE: f64 = 1e-6;

    let (Some(first), Some(second)) = (values.next(), values.next()) else {
        return false;
    };
    let ratio = second / first;
    let mut last = second;
    for value in values {
        let is_in_step = (value / last / ratio - 1.0).abs() <= RATIO_TOLERANCE;
        if !is_in_step {
            return false;
        }
        last = value;
    }
    first > 0.0 && ratio > 0.0 && last != second && (last / first - 1.0).abs() > 0.5
}
