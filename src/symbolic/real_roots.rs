//! The real roots of a square-free integer polynomial that has no rational one, by bisection and Descartes' rule.
//!
//! The line is covered by four copies of [0, 1], through t = ±y and t = ±1/y. So no bound on the roots is needed.

use std::sync::Arc;

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, Sign, UBig};
use dashu_ratio::RBig;
use rayon::prelude::*;

use super::bernstein::{Bernstein, Cell};
use crate::error::bail;
use crate::matrix::Interval;
use crate::rational::{nearest, power_of_two};
use crate::{Progress, Result};

/// The most halvings of an interval. Both `f64` and the numbers that users write need far fewer.
const MAX_DEPTH: usize = 1 << 14;

/// A quarter of the line, and the polynomial in its coordinate y.
#[derive(Debug)]
struct Chart {
    is_negative: bool,
    is_inverted: bool,
    f: Vec<IBig>,
}

impl Chart {
    fn new(f: &[IBig], is_negative: bool, is_inverted: bool) -> Self {
        let mut f = f.to_vec();
        if is_negative {
            for odd in f.iter_mut().skip(1).step_by(2) {
                *odd = -std::mem::take(odd);
            }
        }
        if is_inverted {
            f.reverse();
        }
        Self {
            is_negative,
            is_inverted,
            f,
        }
    }

    /// The values of t in `cell`.
    fn interval(&self, cell: &Cell) -> Interval {
        let end = |index: UBig| {
            let y = RBig::from(index) * power_of_two(-(cell.depth as isize));
            let size = match self.is_inverted {
                true if y.is_zero() => return None,
                true => RBig::ONE / y,
                false => y,
            };
            Some(if self.is_negative { -size } else { size })
        };
        let mut ends = [cell.index.clone(), &cell.index + 1u8].map(end);
        if self.is_negative != self.is_inverted {
            ends.reverse();
        }
        let [low, high] = ends;
        Interval { low, high }
    }

    /// The sign of the polynomial at the start of `cell`, by Horner's rule with as many bits as that takes.
    fn sign_at(&self, cell: &Cell) -> Sign {
        let exact_bits = cell.depth * self.f.len();
        let mut bits = cell.depth + 64;
        loop {
            let step = |value: IBig, c: &IBig| ((value * &cell.index) >> cell.depth) + (c << bits);
            let value = self.f.iter().rev().fold(IBig::ZERO, step);
            // Each step drops less than 1, and y ≤ 1 does not magnify it.
            if bits >= exact_bits || (&value).unsigned_abs() > UBig::from(self.f.len()) {
                return value.sign();
            }
            bits *= 2;
        }
    }
}

/// An irrational number, as the only root of a polynomial in an interval.
#[derive(Clone, Debug)]
pub(super) struct RealRoot {
    chart: Arc<Chart>,
    cell: Cell,
    sign_at_start: Sign,
}

impl RealRoot {
    /// The ends of an interval about it, which is at most 2^−`bits` of their size.
    pub fn ends(&mut self, bits: isize) -> Result<(RBig, RBig)> {
        self.narrow(|low, high| (high - low) * power_of_two(bits) <= high.clone().max(-low))
    }

    /// Halves the interval until its ends are finite and `is_narrow`. Returns those ends.
    fn narrow(&mut self, is_narrow: impl Fn(&RBig, &RBig) -> bool) -> Result<(RBig, RBig)> {
        while self.cell.depth <= MAX_DEPTH {
            if let Interval {
                low: Some(low),
                high: Some(high),
            } = self.chart.interval(&self.cell)
                && is_narrow(&low, &high)
            {
                return Ok((low, high));
            }
            let [first, second] = self.cell.halves();
            let is_in_second = self.chart.sign_at(&second) == self.sign_at_start;
            self.cell = if is_in_second { second } else { first };
        }
        bail!(
            Limit,
            "a special value is past the limit of {MAX_DEPTH} bits"
        )
    }
}

/// About how many operations the real roots take, for a polynomial of this `degree` with coefficients of so many `bits`.
pub(super) fn isolation_work(degree: usize, bits: f64) -> f64 {
    let degree = degree as f64;
    // A discriminant has about as many real roots as the square root of its degree.
    let halvings = 4.0 * degree.sqrt() * (degree / 32.0 + 20.0);
    let exact_forms = 30.0 * (bits + 6.0 * degree) / 64.0;
    degree * degree * (halvings + exact_forms)
}

/// The roots of `f` within `range`, each in an interval whose ends round to the same `f64`.
///
/// Fails once the halvings have taken more than `budget` operations.
pub(super) fn real_roots(
    f: &[IBig],
    range: &Interval,
    budget: f64,
    progress: &Progress,
) -> Result<Vec<RealRoot>> {
    let quarters = [(false, false), (false, true), (true, false), (true, true)];
    let in_quarter = |(is_negative, is_inverted)| {
        let chart = Arc::new(Chart::new(f, is_negative, is_inverted));
        isolate(&chart, range, budget, progress)
    };
    let isolated: Vec<Vec<RealRoot>> = (quarters.into_par_iter().panic_fuse())
        .map(in_quarter)
        .collect::<Result<_>>()?;

    let refined = |mut root: RealRoot| {
        let (low, _) = root.narrow(|low, high| {
            let is_inside = |end: &RBig| low <= end && end <= high;
            nearest(low) == nearest(high) && !range.low.iter().chain(&range.high).any(is_inside)
        })?;
        Ok(range.contains(&low).then_some(root))
    };
    (isolated.into_par_iter().flatten())
        .map(refined)
        .filter_map(Result::transpose)
        .collect()
}

fn isolate(
    chart: &Arc<Chart>,
    range: &Interval,
    budget: f64,
    progress: &Progress,
) -> Result<Vec<RealRoot>> {
    // No root is rational, so a cell that only touches the range has none in it.
    let is_wanted = |cell: &Cell| {
        let own = chart.interval(cell);
        !own.is_below(range) && !range.is_below(&own)
    };
    let mut pending = Vec::new();
    if is_wanted(&Cell::default()) {
        pending.push(Bernstein::new(&chart.f, Cell::default()));
    }

    let muted = progress.muted();
    let stage = muted.stage("real roots", 0);
    let mut roots = Vec::new();
    let mut work = 0.0;
    while !pending.is_empty() {
        for form in pending.iter().filter(|form| form.sign_changes == 1) {
            roots.push(RealRoot {
                chart: Arc::clone(chart),
                cell: form.cell.clone(),
                sign_at_start: chart.sign_at(&form.cell),
            });
        }
        pending.retain(|form| form.sign_changes > 1);

        work += pending.iter().map(Bernstein::work).sum::<f64>();
        if work > budget || pending.iter().any(|form| form.cell.depth > MAX_DEPTH) {
            bail!(
                Limit,
                "telling the special values apart is past the limit of {budget:.0e} operations"
            );
        }
        let halves = |form: Bernstein| {
            stage.advance(0);
            form.halves(&chart.f, is_wanted)
        };
        pending = (pending.into_par_iter().panic_fuse())
            .flat_map_iter(halves)
            .collect();
    }
    Ok(roots)
}
