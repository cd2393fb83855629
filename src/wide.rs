//! Real and complex numbers with the digits of an `f64`, and an exponent that cannot run out.

use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};

use faer::c64;

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const EXPONENT_BIAS: i64 = f64::MAX_EXP as i64 - 1;
/// A term this many binary places below another leaves their sum as it is, in both its parts.
const NEGLIGIBLE_BITS: i64 = 120;
/// The exponent of zero, which is below all others and can still be added to them.
const ZERO_EXPONENT: i64 = i64::MIN / 4;

/// The digits of a [`Wide`] number.
pub(crate) trait Mantissa:
    Copy + Add<Output = Self> + Neg<Output = Self> + Mul<Output = Self> + Mul<f64, Output = Self>
{
    const ZERO: Self;
    const ONE: Self;

    /// The size of its larger part.
    fn larger_part(self) -> f64;

    /// The quotient, for a `divisor` of a size near 1.
    fn over(self, divisor: Self) -> Self;
}

impl Mantissa for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;

    #[inline(always)]
    fn larger_part(self) -> f64 {
        self.abs()
    }

    #[inline(always)]
    fn over(self, divisor: Self) -> Self {
        self / divisor
    }
}

impl Mantissa for c64 {
    const ZERO: Self = c64::new(0.0, 0.0);
    const ONE: Self = c64::new(1.0, 0.0);

    #[inline(always)]
    fn larger_part(self) -> f64 {
        self.re.abs().max(self.im.abs())
    }

    #[inline(always)]
    fn over(self, divisor: Self) -> Self {
        self * (divisor.conj() * divisor.norm_sqr().recip())
    }
}

/// `mantissa`·2^`exponent`, where the larger part of the mantissa has a size from 1 to 2, or is 0.
///
/// The exponent comes first, so that the derived order is right for real numbers that are not negative.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Wide<M = f64> {
    pub(crate) exponent: i64,
    pub(crate) mantissa: M,
}

/// A complex one.
pub(crate) type Scaled = Wide<c64>;

/// 2^`exponent`, for an exponent in the normal range of `f64`.
#[inline(always)]
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + EXPONENT_BIAS) as u64) << FRACTION_BITS)
}

impl<M: Mantissa> Wide<M> {
    pub(crate) const ZERO: Self = Self {
        exponent: ZERO_EXPONENT,
        mantissa: M::ZERO,
    };
    pub(crate) const ONE: Self = Self {
        exponent: 0,
        mantissa: M::ONE,
    };

    /// For a `mantissa` below 2^1000. A subnormal one counts as 0.
    #[inline(always)]
    pub(crate) fn new(mantissa: M, exponent: i64) -> Self {
        let size = mantissa.larger_part();
        if size < f64::MIN_POSITIVE {
            return Self::ZERO;
        }
        let shift = (size.to_bits() >> FRACTION_BITS) as i64 - EXPONENT_BIAS;
        Self {
            exponent: exponent + shift,
            mantissa: mantissa * power_of_two(-shift),
        }
    }

    pub(crate) fn is_zero(self) -> bool {
        self.exponent == ZERO_EXPONENT
    }

    /// 1/z, and 0 for 0.
    #[inline(always)]
    pub(crate) fn inverse(self) -> Self {
        Self::ONE / self
    }

    /// The mantissa that it has with this larger `exponent`.
    #[inline(always)]
    fn aligned_to(self, exponent: i64) -> M {
        self.mantissa * power_of_two((self.exponent - exponent).max(-NEGLIGIBLE_BITS))
    }
}

impl Wide<f64> {
    /// The nearest `f64`. Two factors reach its subnormal numbers too.
    pub(crate) fn to_f64(self) -> f64 {
        let exponent = self.exponent.clamp(-2000, 2000);
        self.mantissa * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
    }
}

impl From<f64> for Wide {
    fn from(value: f64) -> Self {
        let shift = if value.abs() < 1.0 {
            NEGLIGIBLE_BITS
        } else {
            -NEGLIGIBLE_BITS
        };
        Self::new(value * power_of_two(shift), -shift)
    }
}

impl Wide<c64> {
    /// The number of size 2^`bits` in the direction `angle`.
    pub(crate) fn from_polar(bits: f64, angle: f64) -> Self {
        Self::new(
            c64::from_polar((bits - bits.floor()).exp2(), angle),
            bits.floor() as i64,
        )
    }

    /// log₂ of the size, which is −∞ for 0.
    pub(crate) fn bits(self) -> f64 {
        self.mantissa.norm().log2() + self.exponent as f64
    }

    /// A real number within a factor √2 of the size.
    #[inline(always)]
    pub(crate) fn size(self) -> Self {
        Self::new(self.mantissa.l1_norm().into(), self.exponent)
    }
}

impl<M: Mantissa> Add for Wide<M> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        Self::new(
            self.aligned_to(exponent) + other.aligned_to(exponent),
            exponent,
        )
    }
}

impl<M: Mantissa> Sub for Wide<M> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + Self {
            mantissa: -other.mantissa,
            ..other
        }
    }
}

impl<M: Mantissa> Mul for Wide<M> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::new(
            self.mantissa * other.mantissa,
            self.exponent.saturating_add(other.exponent),
        )
    }
}

impl<M: Mantissa> Div for Wide<M> {
    type Output = Self;

    /// A quotient by 0 is 0. A term that would be infinite is so left out of a sum.
    #[inline(always)]
    fn div(self, other: Self) -> Self {
        if other.is_zero() {
            return Self::ZERO;
        }
        Self::new(
            self.mantissa.over(other.mantissa),
            self.exponent.saturating_sub(other.exponent),
        )
    }
}

impl Sum for Wide {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::Wide;

    #[test]
    fn the_arithmetic_is_that_of_f64_within_its_range() {
        let values = [0.0, 1e-150, 0.1, 1.0, 1.5, 3.0, 7e17, 1e150];
        for a in values {
            for b in values {
                assert_eq!((Wide::from(a) + Wide::from(b)).to_f64(), a + b);
                assert_eq!((Wide::from(a) * Wide::from(b)).to_f64(), a * b);
                if b > 0.0 {
                    assert_eq!((Wide::from(a) / Wide::from(b)).to_f64(), a / b);
                }
            }
        }
    }

    #[test]
    fn a_number_comes_back_from_beyond_that_range() {
        for value in [5e-324, f64::MIN_POSITIVE, f64::MAX] {
            let wide = Wide::from(value);
            assert_eq!((wide * wide * wide / wide / wide).to_f64(), value);
        }
    }
}
