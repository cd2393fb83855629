//! Derivatives of formulas, by the rules of calculus applied to numbers.

use super::{Exact, Function, Outcome, Value};

/// A value, and its derivative in one parameter.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Dual {
    pub(crate) value: f64,
    pub(crate) derivative: f64,
}

impl Dual {
    /// Its share in the derivative of a function with this `slope`. A constant has none, even at an infinite slope.
    fn through(self, slope: f64) -> f64 {
        if self.derivative == 0.0 {
            0.0
        } else {
            slope * self.derivative
        }
    }
}

impl Value for Dual {
    fn constant(_: &Exact, value: f64) -> Outcome<Self> {
        Ok(Self {
            value,
            derivative: 0.0,
        })
    }

    fn negated(self) -> Self {
        Self {
            value: -self.value,
            derivative: -self.derivative,
        }
    }

    fn plus(self, other: Self) -> Outcome<Self> {
        Ok(Self {
            value: self.value + other.value,
            derivative: self.derivative + other.derivative,
        })
    }

    fn times(self, other: Self) -> Outcome<Self> {
        Ok(Self {
            value: self.value * other.value,
            derivative: self.through(other.value) + other.through(self.value),
        })
    }

    fn reciprocal(self) -> Outcome<Self> {
        Ok(Self {
            value: self.value.recip(),
            derivative: self.through(-self.value.powi(-2)),
        })
    }

    fn power(self, exponent: Self) -> Outcome<Self> {
        let (x, y) = (self.value, exponent.value);
        let in_base = if y == 0.0 { 0.0 } else { y * x.powf(y - 1.0) };
        let value = x.powf(y);
        Ok(Self {
            value,
            derivative: self.through(in_base) + exponent.through(value * x.ln()),
        })
    }

    fn call(self, function: Function) -> Outcome<Self> {
        Ok(Self {
            value: function.at(self.value),
            derivative: self.through(function.derivative_at(self.value)),
        })
    }
}
