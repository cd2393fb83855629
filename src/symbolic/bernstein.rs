//! An integer polynomial in the Bernstein basis of a dyadic interval within [0, 1].
//!
//! By Descartes' rule, the changes of sign among its coefficients exceed its roots there by an even number.
//! Exact coefficients would grow by the degree in bits at each halving. So they are cut short, with a bound on
//! their error, and found afresh once that bound hides a sign (Eigenwillig et al., 2005).

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// The smallest coefficient keeps a bit for each degree, and so many more.
const KEPT_BITS: usize = 128;

/// The interval from index/2^depth to (index + 1)/2^depth.
#[derive(Clone, Debug, Default)]
pub(super) struct Cell {
    pub index: UBig,
    pub depth: usize,
}

impl Cell {
    pub fn halves(&self) -> [Self; 2] {
        [0u8, 1].map(|side| Self {
            index: (&self.index << 1) + side,
            depth: self.depth + 1,
        })
    }
}

pub(super) struct Bernstein {
    pub cell: Cell,
    pub sign_changes: usize,
    /// Times some positive number.
    coefficients: Vec<IBig>,
    /// The most that each is off.
    error: usize,
}

fn bits(x: &IBig) -> usize {
    x.unsigned_abs().bit_len()
}

impl Bernstein {
    /// From the exact coefficients, by two Taylor shifts.
    pub fn new(f: &[IBig], cell: Cell) -> Self {
        let degree = f.len() - 1;
        let shrunk = |k: usize| &f[k] << (cell.depth * (degree - k));
        let mut scaled: Vec<IBig> = (0..=degree).map(shrunk).collect();
        taylor_shift(&mut scaled, &cell.index);
        scaled.reverse();
        taylor_shift(&mut scaled, &UBig::ONE);
        scaled.reverse();

        // These are the coefficients times C(degree, k), which is below 2^degree.
        let mut binomial = UBig::ONE;
        let mut coefficients = Vec::new();
        for (k, coefficient) in scaled.iter().enumerate() {
            coefficients.push((coefficient << (2 * degree + KEPT_BITS)) / &binomial);
            binomial = binomial * (degree - k) / (k + 1);
        }
        Self::shortened(cell, sign_changes(&scaled), coefficients, 1)
    }

    fn shortened(
        cell: Cell,
        sign_changes: usize,
        mut coefficients: Vec<IBig>,
        error: usize,
    ) -> Self {
        let least = coefficients.iter().map(bits).filter(|&bits| bits > 0).min();
        let dropped = least
            .unwrap_or(0)
            .saturating_sub(coefficients.len() + KEPT_BITS);
        for coefficient in &mut coefficients {
            *coefficient >>= dropped;
        }
        Self {
            cell,
            sign_changes,
            coefficients,
            error: error + 1,
        }
    }

    /// About how many operations [`Self::halves`] takes.
    pub fn work(&self) -> f64 {
        let words: usize = self.coefficients.iter().map(|c| bits(c) / 64 + 20).sum();
        (words * self.coefficients.len()) as f64
    }

    /// `f` on each half of the cell that `is_wanted`, by de Casteljau's algorithm.
    pub fn halves(self, f: &[IBig], is_wanted: impl Fn(&Cell) -> bool) -> Vec<Self> {
        // In round r the sums stand for 2^r times the means.
        let mut sums = self.coefficients;
        let mut left = Vec::with_capacity(sums.len());
        let mut right = Vec::with_capacity(sums.len());
        for round in 0..sums.len() {
            left.push(&sums[0] >> round);
            for index in 1..sums.len() {
                let (before, after) = sums.split_at_mut(index);
                before[index - 1] += &after[0];
            }
            right.extend(sums.pop().map(|last| last >> round));
        }
        right.reverse();

        let error = self.error + 1;
        let half = |(cell, coefficients): (Cell, Vec<IBig>)| {
            let is_clear = |c: &IBig| c.unsigned_abs() > UBig::from(error);
            if coefficients.iter().all(is_clear) {
                Self::shortened(cell, sign_changes(&coefficients), coefficients, error)
            } else {
                Self::new(f, cell)
            }
        };
        let halves = self.cell.halves().into_iter().zip([left, right]);
        halves
            .filter(|(cell, _)| is_wanted(cell))
            .map(half)
            .collect()
    }
}

fn sign_changes(coefficients: &[IBig]) -> usize {
    let nonzero = coefficients.iter().filter(|c| !c.is_zero());
    let signs: Vec<_> = nonzero.map(IBig::sign).collect();
    signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

/// f(t) ← f(t + shift).
fn taylor_shift(f: &mut [IBig], shift: &UBig) {
    if shift.is_zero() {
        return;
    }
    for first in 1..f.len() {
        for index in (first..f.len()).rev() {
            let (lower, higher) = f.split_at_mut(index);
            if shift.is_one() {
                lower[index - 1] += &higher[0];
            } else {
                lower[index - 1] += &higher[0] * shift;
            }
        }
    }
}
