//! Complex numbers (a + bi)·2^e with integers a and b, in which a polynomial is evaluated without rounding.

use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_ratio::RBig;
use faer::c64;

use crate::rational::power_of_two;
use crate::wide::Scaled;

/// The bits that a number keeps on its way from `f64`, or to it.
const KEPT_BITS: i64 = 60;

#[derive(Clone, Debug)]
pub(super) struct Dyadic {
    re: IBig,
    im: IBig,
    /// At most 0.
    exponent: i64,
}

impl Dyadic {
    pub fn integer(re: IBig) -> Self {
        Self {
            re,
            im: IBig::ZERO,
            exponent: 0,
        }
    }

    pub fn nearest_to(z: Scaled) -> Self {
        if z.is_zero() {
            return Self::integer(IBig::ZERO);
        }
        let exponent = z.exponent - KEPT_BITS;
        let part = |x: f64| {
            IBig::from((x * (1i64 << KEPT_BITS) as f64) as i64) << exponent.max(0) as usize
        };
        Self {
            re: part(z.mantissa.re),
            im: part(z.mantissa.im),
            exponent: exponent.min(0),
        }
    }

    pub fn rounded(&self) -> Scaled {
        let length = |x: &IBig| x.unsigned_abs().bit_len() as i64;
        let dropped = (length(&self.re).max(length(&self.im)) - KEPT_BITS).max(0);
        let part = |x: &IBig| (x >> dropped as usize).to_f64().value();
        Scaled::new(
            c64::new(part(&self.re), part(&self.im)),
            self.exponent + dropped,
        )
    }

    pub fn re(&self) -> RBig {
        &self.re * power_of_two(self.exponent as isize)
    }

    pub fn im(&self) -> RBig {
        &self.im * power_of_two(self.exponent as isize)
    }

    /// The words that a product with it takes.
    pub fn words(&self) -> usize {
        (self
            .re
            .bit_len()
            .max(self.im.bit_len())
            .max(-self.exponent as usize))
            / 64
            + 1
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.combined(other, |a, b| a + b)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.combined(other, |a, b| a - b)
    }

    fn combined(&self, other: &Self, combine: fn(IBig, IBig) -> IBig) -> Self {
        let exponent = self.exponent.min(other.exponent);
        let own_shift = (self.exponent - exponent) as usize;
        let other_shift = (other.exponent - exponent) as usize;
        Self {
            re: combine(&self.re << own_shift, &other.re << other_shift),
            im: combine(&self.im << own_shift, &other.im << other_shift),
            exponent,
        }
    }

    /// The value here of the polynomial with these `coefficients`, by Horner's rule.
    pub fn evaluate(&self, coefficients: &[IBig]) -> Self {
        let mut value = Self::integer(IBig::ZERO);
        for coefficient in coefficients.iter().rev() {
            let exponent = value.exponent + self.exponent;
            value = Self {
                re: &value.re * &self.re - &value.im * &self.im
                    + (coefficient << (-exponent) as usize),
                im: &value.re * &self.im + &value.im * &self.re,
                exponent,
            };
        }
        value
    }
}
