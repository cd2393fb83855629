//! The value of a formula in `f64`, with a measure of its cancellation.

use super::{Exact, Function, Outcome, Value};

/// A value that is smaller than this share of its terms has lost digits.
const CANCELLATION: f64 = 0.125;

/// A value, and the size that it would have if nothing in it cancelled. Its rounding is relative to that.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Approximate {
    value: f64,
    size: f64,
}

impl From<f64> for Approximate {
    fn from(value: f64) -> Self {
        Self {
            value,
            size: value.abs(),
        }
    }
}

impl Approximate {
    /// The value, unless it has lost digits or has left the normal range. The exact one must then serve.
    pub(crate) fn if_accurate(self) -> Option<f64> {
        let is_in_range = self.value.is_normal() || self.size == 0.0;
        (is_in_range && self.value.abs() >= CANCELLATION * self.size).then_some(self.value)
    }

    /// By what factor cancellation has raised its relative error.
    fn loss(self) -> f64 {
        if self.size == 0.0 {
            1.0
        } else {
            self.size / self.value.abs()
        }
    }

    /// A `value` with this `loss`.
    fn with_loss(value: f64, loss: f64) -> Outcome<Self> {
        Ok(Self {
            value,
            size: value.abs() * loss,
        })
    }
}

impl Value for Approximate {
    fn constant(_: &Exact, rounded: f64) -> Outcome<Self> {
        Ok(rounded.into())
    }

    fn negated(self) -> Self {
        Self {
            value: -self.value,
            ..self
        }
    }

    fn plus(self, other: Self) -> Outcome<Self> {
        Ok(Self {
            value: self.value + other.value,
            size: self.size + other.size,
        })
    }

    fn times(self, other: Self) -> Outcome<Self> {
        Ok(Self {
            value: self.value * other.value,
            size: self.size * other.size,
        })
    }

    fn reciprocal(self) -> Outcome<Self> {
        // A division by zero stays visible, whatever is done with its result.
        let value = if self.value == 0.0 {
            f64::NAN
        } else {
            self.value.recip()
        };
        Self::with_loss(value, self.loss())
    }

    fn power(self, exponent: Self) -> Outcome<Self> {
        Self::with_loss(
            self.value.powf(exponent.value),
            self.loss() * exponent.loss(),
        )
    }

    fn call(self, function: Function) -> Outcome<Self> {
        let value = function.at(self.value);
        match function {
            // The relative error of the argument is an absolute one of its logarithm.
            Function::Log => Ok(Self {
                value,
                size: value.abs() + self.loss(),
            }),
            _ => Self::with_loss(value, self.loss()),
        }
    }
}
