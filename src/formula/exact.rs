//! The value of a formula as a fraction. It is exact unless a function or a fractional power has rounded it.

use dashu_ratio::RBig;

use super::{Fault, Function, Outcome, Value};
use crate::limits;
use crate::rational::{bits, nearest, power, shortest_decimal};

/// A fraction, and what is known of its rounding.
#[derive(Clone, Debug, Default)]
pub(crate) struct Exact {
    pub(crate) value: RBig,
    /// To first order, the most that rounding numbers to their written decimals has moved it.
    pub(crate) rounding: f64,
    /// Whether it comes from a function, or from a decimal that is too long to be taken as written.
    pub(crate) is_rounded: bool,
    /// Whether it comes from a function or a fractional power, and so stands for an irrational number.
    pub(crate) is_irrational: bool,
}

impl From<RBig> for Exact {
    fn from(value: RBig) -> Self {
        Self {
            value,
            ..Self::default()
        }
    }
}

impl Exact {
    fn size(&self) -> f64 {
        nearest(&self.value).abs()
    }

    /// The `value` of an operation on this number and the `other`, whose derivatives in them are `slopes()`.
    fn derived(
        &self,
        other: &Self,
        value: RBig,
        slopes: impl FnOnce() -> [f64; 2],
    ) -> Outcome<Self> {
        if bits(&value) > limits::VALUE_BITS {
            return Err(Fault::LongFraction);
        }
        let mut rounding = 0.0;
        if self.rounding > 0.0 || other.rounding > 0.0 {
            let shares = [self.rounding, other.rounding].into_iter().zip(slopes());
            rounding = shares
                .map(|(own, slope)| (own * slope).abs())
                .filter(|share| share.is_finite())
                .sum();
        }
        Ok(Self {
            value,
            rounding,
            is_rounded: self.is_rounded || other.is_rounded,
            is_irrational: self.is_irrational || other.is_irrational,
        })
    }

    /// The same for a `value` that was computed in floating point. One that underflows is 0.
    fn rounded(&self, other: &Self, value: f64, slopes: [f64; 2]) -> Outcome<Self> {
        if !value.is_finite() {
            return Err(Fault::NotFinite);
        }
        let value = if value.is_normal() { value } else { 0.0 };
        Ok(Self {
            is_rounded: true,
            is_irrational: true,
            ..self.derived(other, shortest_decimal(value), || slopes)?
        })
    }

    /// Its value as an exponent, if that is a whole number.
    pub(crate) fn whole_exponent(&self) -> Outcome<Option<isize>> {
        match self.value.is_int() && !self.is_irrational {
            true if self.size() > limits::POWER as f64 => Err(Fault::LargeExponent),
            true => Ok(Some(nearest(&self.value) as isize)),
            false => Ok(None),
        }
    }
}

impl Value for Exact {
    fn constant(number: &Exact, _: f64) -> Outcome<Self> {
        Ok(number.clone())
    }

    fn negated(self) -> Self {
        Self {
            value: -self.value,
            ..self
        }
    }

    fn plus(self, other: Self) -> Outcome<Self> {
        self.derived(&other, &self.value + &other.value, || [1.0, 1.0])
    }

    fn times(self, other: Self) -> Outcome<Self> {
        self.derived(&other, &self.value * &other.value, || {
            [other.size(), self.size()]
        })
    }

    fn reciprocal(self) -> Outcome<Self> {
        if self.value.is_zero() {
            return Err(Fault::DividesByZero);
        }
        self.derived(&Self::default(), RBig::ONE / &self.value, || {
            [self.size().powi(-2), 0.0]
        })
    }

    fn power(self, exponent: Self) -> Outcome<Self> {
        let (x, y) = (nearest(&self.value), nearest(&exponent.value));
        let slope = y * x.powf(y - 1.0);
        let Some(whole) = exponent.whole_exponent()? else {
            return self.rounded(&exponent, x.powf(y), [slope, 0.0]);
        };
        if bits(&self.value) * whole.unsigned_abs() > limits::VALUE_BITS {
            return Err(Fault::LongFraction);
        }

        let base = if whole < 0 {
            self.clone().reciprocal()?.value
        } else {
            self.value.clone()
        };
        self.derived(&exponent, power(&base, whole.unsigned_abs()), || {
            [slope, 0.0]
        })
    }

    fn call(self, function: Function) -> Outcome<Self> {
        let x = nearest(&self.value);
        // Near 1, the fraction has digits that its rounding lacks.
        let value = match function {
            Function::Log if (0.5..2.0).contains(&x) => nearest(&(&self.value - RBig::ONE)).ln_1p(),
            _ => function.at(x),
        };
        self.rounded(&Self::default(), value, [function.derivative_at(x), 0.0])
    }
}
