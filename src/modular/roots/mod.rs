//! The roots of a monic square-free integer polynomial: the integers exactly, and the others in certified discs.
//!
//! For distinct nodes z_i, the discs about them of radius deg g·|g(z_i)/Π_{k≠i}(z_i − z_k)| hold all roots, and
//! one that meets no other holds just one (Smith, 1970). We move the nodes until the discs are apart and tiny.

mod dyadic;
mod secular;

use std::f64::consts::TAU;

use dashu_int::IBig;
use dashu_ratio::RBig;
use rayon::prelude::*;

use super::integers::size_in_bits;
use crate::Progress;
use crate::rational::power_of_two;
use crate::wide::Scaled;
use dyadic::Dyadic;
use secular::SecularForm;

/// A disc is usually small enough at 2^−67 < 1e-20 of the size of its centre.
pub(crate) const RELATIVE_BITS: f64 = 67.0;
/// It must also be below a quarter, so that it holds no integer but the nearest.
const ABSOLUTE_BITS: f64 = 2.0;
/// Radii are doubled, which more than covers the rounding of the product in them.
const ROUNDING_BITS: f64 = 1.0;
/// Discs stay apart when they are four times as large. So one that meets the real axis holds its root's conjugate.
const SEPARATION_BITS: f64 = 3.0;
/// The operations for one term of the secular form, and for one step of Horner's rule beside its products.
const TERM_WORK: f64 = 60.0;
const HORNER_WORK: f64 = 300.0;
/// The angle by which the first nodes avoid the real axis, about which the polynomial is symmetric.
const START_ANGLE: f64 = 0.7;

pub(crate) enum Root {
    Integer(IBig),
    /// A root that is not rational. It is real just if `im` is 0.
    InDisc {
        re: RBig,
        im: RBig,
        radius: RBig,
    },
}

/// About how many operations the roots of a polynomial of this `degree` take, if they are at most 2^`norm_bits`.
pub(super) fn expected_work(degree: usize, norm_bits: f64) -> f64 {
    let d = degree as f64;
    let words = 2.0 + norm_bits / 64.0;
    let rounds = 4.0 + d / 20.0 + norm_bits / 50.0;
    rounds * d * d * (HORNER_WORK + 3.0 * d * words * words + 10.0 * TERM_WORK)
}

/// All roots of the polynomial with these `coefficients`. `None` if they take more than `most_work` operations.
///
/// Each disc is below 2^−`bits` of the size of its centre.
pub(crate) fn roots(
    coefficients: &[IBig],
    bits: f64,
    most_work: f64,
    progress: &Progress,
) -> Option<Vec<Root>> {
    let (zero, g) = match coefficients {
        [constant, rest @ ..] if constant.is_zero() => (Some(Root::Integer(IBig::ZERO)), rest),
        _ => (None, coefficients),
    };
    let mut found = match g {
        [] | [_] => Vec::new(),
        [constant, _] => vec![Root::Integer(-constant)],
        _ => Nodes::new(g, bits).converge(most_work, progress)?,
    };
    found.extend(zero);
    Some(found)
}

struct Nodes<'a> {
    g: &'a [IBig],
    bits: f64,
    points: Vec<Dyadic>,
    /// g at each.
    values: Vec<Scaled>,
}

impl<'a> Nodes<'a> {
    fn new(g: &'a [IBig], bits: f64) -> Self {
        let points: Vec<Dyadic> = starting_points(g)
            .into_iter()
            .map(Dyadic::nearest_to)
            .collect();
        let values = points
            .par_iter()
            .map(|point| point.evaluate(g).rounded())
            .collect();
        Self {
            g,
            bits,
            points,
            values,
        }
    }

    fn converge(mut self, most_work: f64, progress: &Progress) -> Option<Vec<Root>> {
        let degree = self.points.len();
        let mut work = 0.0;

        let stage = progress.stage("roots", degree);
        let mut most_settled = 0;
        while work <= most_work {
            let form = self.secular_form();
            let radii = radii(&form);
            let unsettled: Vec<usize> = (0..degree)
                .filter(|&i| !self.is_settled(i, &form, &radii))
                .collect();
            if unsettled.is_empty() {
                return Some(self.certified(&radii));
            }
            let settled = degree - unsettled.len();
            stage.advance(settled.saturating_sub(most_settled));
            most_settled = most_settled.max(settled);

            let (offsets, steps) = form.improve(unsettled);
            work += (degree * steps) as f64 * TERM_WORK + (degree * degree) as f64 * HORNER_WORK;
            work += self.shift(&offsets);
        }
        None
    }

    fn secular_form(&self) -> SecularForm {
        let from = |point: &Dyadic| -> Vec<Scaled> {
            self.points
                .iter()
                .map(|other| point.minus(other).rounded())
                .collect()
        };
        let differences: Vec<Vec<Scaled>> = self.points.par_iter().map(from).collect();

        let correction = |i: usize| {
            let others = differences[i]
                .iter()
                .filter(|difference| !difference.is_zero());
            self.values[i] / others.fold(Scaled::ONE, |product, &difference| product * difference)
        };
        SecularForm {
            corrections: (0..self.points.len()).map(correction).collect(),
            differences,
        }
    }

    /// Whether disc `i` is small, and keeps to its own share of the way to every other node.
    fn is_settled(&self, i: usize, form: &SecularForm, radii: &[f64]) -> bool {
        let is_small = radii[i] < (self.points[i].rounded().bits() - self.bits).min(-ABSOLUTE_BITS);
        let is_apart = |(j, difference): (usize, &Scaled)| {
            j == i
                || !difference.is_zero() && radii[i] + SEPARATION_BITS < difference.exponent as f64
        };
        is_small && form.differences[i].iter().enumerate().all(is_apart)
    }

    /// Moves the nodes, and returns the work of evaluating g at those that moved.
    fn shift(&mut self, offsets: &[Scaled]) -> f64 {
        let g = self.g;
        let nodes = self
            .points
            .par_iter_mut()
            .zip(&mut self.values)
            .zip(offsets);
        let words: usize = nodes
            .filter(|(_, offset)| !offset.is_zero())
            .map(|((point, value), &offset)| {
                *point = point.plus(&Dyadic::nearest_to(offset));
                *value = point.evaluate(g).rounded();
                point.words().pow(2)
            })
            .sum();
        3.0 * (g.len() * g.len() * words) as f64
    }

    fn certified(&self, radii: &[f64]) -> Vec<Root> {
        let mut roots = Vec::new();
        for (point, &bits) in self.points.iter().zip(radii) {
            let radius = match bits.is_finite() {
                true => power_of_two(bits as isize),
                false => RBig::ZERO,
            };
            let is_within = |x: &RBig| -&radius <= *x && *x <= radius;
            let (mut re, im) = (point.re(), point.im());

            if is_within(&im) {
                // A rational root of a monic integer polynomial is an integer.
                let integer = re.round();
                let is_root = is_within(&(&re - &integer))
                    && Dyadic::integer(integer.clone())
                        .evaluate(self.g)
                        .rounded()
                        .is_zero();
                roots.push(match is_root {
                    true => Root::Integer(integer),
                    false => Root::InDisc {
                        re,
                        im: RBig::ZERO,
                        radius,
                    },
                });
            } else if im > RBig::ZERO {
                // A real part with no digit is reported as 0. The lower half plane mirrors the upper.
                if is_within(&re) {
                    re = RBig::ZERO;
                }
                let radius = &radius + &radius;
                for im in [-&im, im] {
                    let (re, radius) = (re.clone(), radius.clone());
                    roots.push(Root::InDisc { re, im, radius });
                }
            }
        }
        roots
    }
}

/// log₂ of the radius of each disc, rounded up to a whole number.
fn radii(form: &SecularForm) -> Vec<f64> {
    let factor_bits = (form.corrections.len() as f64).log2() + ROUNDING_BITS;
    let radius = |correction: &Scaled| (correction.bits() + factor_bits).ceil();
    form.corrections.iter().map(radius).collect()
}

/// Points on the circles that the Newton polygon of g suggests (Bini, 1996). The constant of g must not be 0.
///
/// An edge of the upper hull of the points (k, log|g_k|) from k to l stands for l − k roots of about one size.
fn starting_points(g: &[IBig]) -> Vec<Scaled> {
    let heights: Vec<f64> = g.iter().map(size_in_bits).collect();
    let degree = g.len() - 1;

    let mut points = Vec::with_capacity(degree);
    while points.len() < degree {
        let first = points.len();
        let slope = |last: usize| (heights[last] - heights[first]) / (last - first) as f64;
        let last = (first + 1..=degree)
            .max_by(|&a, &b| slope(a).total_cmp(&slope(b)))
            .unwrap_or(degree);

        let count = last - first;
        let turn = TAU * first as f64 / degree as f64 + START_ANGLE;
        points.extend(
            (0..count)
                .map(|k| Scaled::from_polar(-slope(last), turn + TAU * k as f64 / count as f64)),
        );
    }
    points
}
