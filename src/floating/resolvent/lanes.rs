//! Eight complex numbers side by side, one for each of eight grid points.
//!
//! The loops here compile to vector instructions where pulp has enabled them. None is fused, so
//! every processor gives the same bits.

use std::array::from_fn;
use std::ops::{Add, Mul, Neg, Sub};

use faer::c64;

pub(crate) const LANES: usize = 8;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Lanes {
    pub(crate) re: [f64; LANES],
    pub(crate) im: [f64; LANES],
}

impl Lanes {
    /// The lanes whose lane i is the pair `parts(i)`.
    #[inline(always)]
    pub(crate) fn from_fn(parts: impl Fn(usize) -> (f64, f64)) -> Self {
        let mut lanes = Self::default();
        for i in 0..LANES {
            (lanes.re[i], lanes.im[i]) = parts(i);
        }
        lanes
    }

    #[inline(always)]
    pub(crate) fn conj(self) -> Self {
        Self::from_fn(|i| (self.re[i], -self.im[i]))
    }

    /// Each lane times its own real factor.
    #[inline(always)]
    pub(crate) fn scale(self, factors: [f64; LANES]) -> Self {
        Self::from_fn(|i| (self.re[i] * factors[i], self.im[i] * factors[i]))
    }
}

/// Σ |x|² over a vector, in each lane.
#[inline(always)]
pub(crate) fn squared_norms(vector: &[Lanes]) -> [f64; LANES] {
    // The squares of the real and of the imaginary parts are summed apart.
    let mut sum = Lanes::default();
    for x in vector {
        sum = sum + Lanes::from_fn(|i| (x.re[i] * x.re[i], x.im[i] * x.im[i]));
    }
    from_fn(|i| sum.re[i] + sum.im[i])
}

impl Add for Lanes {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::from_fn(|i| (self.re[i] + other.re[i], self.im[i] + other.im[i]))
    }
}

impl Sub for Lanes {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::from_fn(|i| (self.re[i] - other.re[i], self.im[i] - other.im[i]))
    }
}

impl Neg for Lanes {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::from_fn(|i| (-self.re[i], -self.im[i]))
    }
}

impl Mul for Lanes {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::from_fn(|i| {
            let re = self.re[i] * other.re[i] - self.im[i] * other.im[i];
            let im = self.re[i] * other.im[i] + self.im[i] * other.re[i];
            (re, im)
        })
    }
}

impl Mul<f64> for Lanes {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self.scale([factor; LANES])
    }
}

impl Mul<c64> for Lanes {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: c64) -> Self {
        self * Self {
            re: [factor.re; LANES],
            im: [factor.im; LANES],
        }
    }
}
