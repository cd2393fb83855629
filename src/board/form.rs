//! Linear forms in the rates: the exact scalar of the algorithms.

use std::ops::{Add, Neg, Sub};

use dashu_ratio::RBig;

/// Σ c_j x_j over 31 rates, stored as the integer Σ c_j 16^j, so that forms add as integers do.
///
/// That is faithful while every |c_j| ≤ 7. In a generator's column, each rate stands once with
/// each sign, so any sum over part of a column has |c_j| ≤ 1. The algorithms add at most four such
/// sums before they halve. That bound does not depend on the rates or on n, and builds with debug
/// assertions check it at every addition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Form(i128);

const CAPACITY: usize = 31;
/// The form whose coefficients are all 1.
const ALL_ONES: i128 = ((1 << (4 * CAPACITY)) - 1) / 15;
/// The largest |c_j| that four bits hold with either sign.
const MAX_COEFFICIENT: u128 = 7;

const _: () = assert!(crate::limits::EXACT_BALLS <= CAPACITY);

impl Form {
    pub(crate) const ZERO: Self = Self(0);

    /// The form x_j.
    pub(crate) fn rate(j: usize) -> Self {
        assert!(j < CAPACITY, "a linear form has no room for x_{j}");
        Self(1 << (4 * j))
    }

    /// The form y_j = x_0 + … + x_j.
    pub(crate) fn partial_sum(j: usize) -> Self {
        assert!(j < CAPACITY, "a linear form has no room for y_{j}");
        Self(ALL_ONES >> (4 * (CAPACITY - 1 - j)))
    }

    /// Half of the form, unless a coefficient is odd.
    #[inline(always)]
    pub(crate) fn half(self) -> Option<Self> {
        let are_all_even = self.biased() & ALL_ONES == 0;
        are_all_even.then_some(Self(self.0 >> 1))
    }

    /// The number whose hexadecimal digits are c_j + 8.
    #[inline(always)]
    fn biased(self) -> i128 {
        self.0 + 8 * ALL_ONES
    }

    /// Whether every coefficient of `self + other` is at most [`MAX_COEFFICIENT`] in size.
    #[inline(always)]
    fn can_add(self, other: Self) -> bool {
        const BYTES: u128 = u128::MAX / 255;
        const TOP_BITS: u128 = 128 * BYTES;

        // Every other digit gets a byte to itself, where the sum c_j + d_j + 16 cannot carry.
        let spread = |form: Self, shift: u32| {
            let digits = (form.0 as u128).wrapping_add(0x88 * BYTES);
            (digits >> shift) & (15 * BYTES)
        };
        let fits = |shift: u32| {
            let sums = spread(self, shift) + spread(other, shift);
            let at_least = |bound: u128| (sums + (128 - bound) * BYTES) & TOP_BITS;
            at_least(16 - MAX_COEFFICIENT) == TOP_BITS && at_least(17 + MAX_COEFFICIENT) == 0
        };
        fits(0) && fits(4)
    }

    /// The pairs (j, c_j) with c_j ≠ 0.
    pub(crate) fn terms(self) -> impl Iterator<Item = (usize, i8)> {
        (0..CAPACITY)
            .map(move |j| (j, self.coefficient(j)))
            .filter(|&(_, c)| c != 0)
    }

    /// c_j.
    pub(crate) fn coefficient(self, j: usize) -> i8 {
        let digit = (self.biased() >> (4 * j)) & 15;
        digit as i8 - 8
    }

    /// Whether no two coefficients have opposite signs. Such a form is zero exactly where all of
    /// its rates are, and `f64` evaluates it without cancellation.
    pub(crate) fn has_one_sign(self) -> bool {
        self.terms().all(|(_, c)| c > 0) || self.terms().all(|(_, c)| c < 0)
    }

    /// The form's exact value at `rates`.
    pub(crate) fn evaluate(self, rates: &[RBig]) -> RBig {
        let mut sum = RBig::ZERO;
        for (j, c) in self.terms() {
            sum += &rates[j] * RBig::from(c);
        }
        sum
    }

    /// The form divided by `divisor`, written out as `-x_0-x_1` or `x_0+x_1/2`.
    pub(crate) fn spelled(self, divisor: i8) -> String {
        if self == Self::ZERO {
            return "0".to_owned();
        }

        let mut text = String::new();
        for (j, c) in self.terms() {
            if c < 0 {
                text.push('-');
            } else if !text.is_empty() {
                text.push('+');
            }

            let is_whole = c % divisor == 0;
            let numerator = if is_whole { c.abs() / divisor } else { c.abs() };
            if numerator != 1 {
                text += &numerator.to_string();
            }
            text += &format!("x_{j}");
            if !is_whole {
                text += &format!("/{divisor}");
            }
        }
        text
    }

    /// The shortest name: `-y_2` where the form is that, else all its terms.
    pub(crate) fn name(self) -> String {
        match self.terms().last() {
            Some((j, _)) if j > 0 && self == -Self::partial_sum(j) => format!("-y_{j}"),
            _ => self.spelled(1),
        }
    }

    /// The form's representation, as a key for hashing.
    pub(crate) fn key(self) -> u128 {
        self.0 as u128
    }
}

impl Add for Form {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        debug_assert!(self.can_add(other), "a coefficient overflows");
        Self(self.0 + other.0)
    }
}

impl Sub for Form {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        debug_assert!(self.can_add(-other), "a coefficient overflows");
        Self(self.0 - other.0)
    }
}

impl Neg for Form {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signed_coefficients_survive_packing() {
        let x = Form::rate;
        let form = x(30) - x(0) - x(0) + x(1) - x(29);
        assert_eq!(
            form.terms().collect::<Vec<_>>(),
            [(0, -2), (1, 1), (29, -1), (30, 1)]
        );
        assert_eq!(form.spelled(2), "-x_0+x_1/2-x_29/2+x_30/2");
        assert_eq!((form + form).half(), Some(form));
        assert_eq!(x(1).half(), None, "16 is even, and its coefficient is not");
        assert!(!form.has_one_sign());
        assert_eq!((-x(0) - x(1) - x(2)).name(), "-y_2");
    }

    #[test]
    fn a_sum_fits_exactly_when_its_coefficients_do() {
        for j in 0..CAPACITY {
            // The neighbours are as full as they can be.
            let others = -7 * (ALL_ONES - Form::rate(j).0);
            for c in -7..=7i128 {
                for d in -7..=7 {
                    let left = Form(others + (c << (4 * j)));
                    let right = Form(d << (4 * j));
                    assert_eq!(left.can_add(right), (c + d).abs() <= 7, "{c} + {d} at {j}");
                }
            }
        }
    }

    #[test]
    #[cfg(debug_assertions)]
    #[should_panic(expected = "overflows")]
    fn eight_times_a_rate_is_caught() {
        let twice = |form: Form| form + form;
        twice(twice(twice(Form::rate(3))));
    }
}
