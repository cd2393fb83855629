//! Which eigenvalues meet at a special value of t: the multiple roots of g(z, t), whose roots are in general the
//! distinct eigenvalues.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rand::rngs::ChaCha8Rng;

use super::factors::{Factor, Roots, lift_factors};
use super::family::Family;
use super::real_roots::RealRoot;
use super::strata::{Counts, Line};
use crate::modular::field::Field;
use crate::modular::integers::size_in_bits;
use crate::modular::polynomial::{Polynomial, Power};
use crate::modular::roots::{RELATIVE_BITS, Root, roots};
use crate::rational::nearest;
use crate::{Meeting, Progress, Rational, Result, limits};

/// The bits to which an irrational t is taken, until the roots that meet there stand out from the others.
const PRECISIONS: [isize; 4] = [80, 160, 320, 640];
/// They stand out when they are closer than any other two by this factor.
const CONTRAST: f64 = 1e-6;

/// g(z, t).
pub(super) struct Curve<'a> {
    family: &'a Family,
    g: Factor,
    progress: Progress,
}

/// A complex number.
struct Point {
    re: RBig,
    im: RBig,
}

impl Point {
    fn distance(&self, other: &Self) -> f64 {
        nearest(&(&self.re - &other.re)).hypot(nearest(&(&self.im - &other.im)))
    }
}

impl<'a> Curve<'a> {
    pub fn new(
        family: &'a Family,
        generic: Counts,
        random: &mut ChaCha8Rng,
        progress: &Progress,
    ) -> Result<Self> {
        let values = |point: &[u64], field: Field, random: &mut ChaCha8Rng| {
            let line = Line {
                family,
                generic,
                field,
            };
            let distinct = line.distinct_eigenvalues(point[0], random);
            Ok(distinct.map(|factor| {
                vec![Power {
                    factor,
                    exponent: 1,
                }]
            }))
        };
        let mut factors = lift_factors(&family.roots(), values, |_, _| Ok(()), random, progress)?;
        Ok(Self {
            family,
            g: factors.swap_remove(0),
            progress: progress.muted(),
        })
    }

    /// The multiple roots at a rational `t`, from the square-free parts. `None` if they take long.
    pub fn meetings_at(&self, t: &RBig, random: &mut ChaCha8Rng) -> Result<Option<Vec<Meeting>>> {
        let (integers, scale) = self.at(t);
        let size = size_in_bits(t.numerator()).max(size_in_bits(&t.denominator().clone().into()));
        let bound = Roots {
            parameters: 0,
            degree: 0,
            is_homogeneous: false,
            norm_bits: self.family.norm_bits() + self.family.degree as f64 * size,
            scale: UBig::ONE,
        };
        let values = |_: &[u64], field: Field, _: &mut ChaCha8Rng| {
            let mut parts = Polynomial::of_integers(&integers, field).square_free_parts(field);
            parts.retain(|part| part.exponent > 1);
            Ok(Some(parts))
        };

        let mut meetings = Vec::new();
        for part in lift_factors(&bound, values, |_, _| Ok(()), random, &self.progress)? {
            let integers: Vec<IBig> = (part.coefficients.iter())
                .map(|c| c.evaluate(&[]).round())
                .collect();
            let Some(roots) = roots(
                &integers,
                RELATIVE_BITS,
                limits::UNASKED_WORK,
                &self.progress,
            ) else {
                return Ok(None);
            };
            for root in roots {
                let is_rational = matches!(root, Root::Integer(_));
                let Point { re, im } = unscaled(root, &scale);
                let mut meeting = Meeting::new(nearest(&re), nearest(&im), part.exponent);
                meeting.exact = is_rational.then_some(Rational(re));
                meetings.push(meeting);
            }
        }
        Ok(Some(meetings))
    }

    /// The means of the clusters of roots just beside `t`, at which there are only so many `distinct` ones.
    pub fn meetings_near(&self, t: &mut RealRoot, distinct: usize) -> Result<Option<Vec<Meeting>>> {
        for bits in PRECISIONS {
            let (low, _) = t.ends(bits)?;
            let (integers, scale) = self.at(&low);
            let Some(roots) = roots(
                &integers,
                RELATIVE_BITS,
                limits::UNASKED_WORK,
                &self.progress,
            ) else {
                return Ok(None);
            };
            let points: Vec<Point> = roots
                .into_iter()
                .map(|root| unscaled(root, &scale))
                .collect();
            if let Some(clusters) = clusters(&points, distinct) {
                let multiple = clusters.iter().filter(|cluster| cluster.len() > 1);
                return Ok(Some(multiple.map(|cluster| mean(cluster)).collect()));
            }
        }
        Ok(None)
    }

    /// The monic integer polynomial whose roots are some scale times those of g at `t`, and that scale.
    fn at(&self, t: &RBig) -> (Vec<IBig>, UBig) {
        let scale = &self.family.scale * t.denominator().pow(self.family.degree);
        let coefficient = |k: usize| {
            let value = self.g.coefficients[k].evaluate(std::slice::from_ref(t));
            (value * scale.pow(self.g.degree() - k)).round()
        };
        ((0..=self.g.degree()).map(coefficient).collect(), scale)
    }
}

fn unscaled(root: Root, scale: &UBig) -> Point {
    let (re, im) = match root {
        Root::Integer(integer) => (integer.into(), RBig::ZERO),
        Root::InDisc { re, im, .. } => (re, im),
    };
    Point {
        re: re / scale,
        im: im / scale,
    }
}

/// Joins the nearest `points` until `count` clusters are left. `None` unless those are far apart for their size.
fn clusters(points: &[Point], count: usize) -> Option<Vec<Vec<&Point>>> {
    let mut pairs = Vec::new();
    for (i, point) in points.iter().enumerate() {
        pairs.extend((0..i).map(|k| (point.distance(&points[k]), i, k)));
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut label_of: Vec<usize> = (0..points.len()).collect();
    let mut left = points.len();
    let mut widest = 0.0;
    for (distance, i, k) in pairs {
        let (kept, joined) = (label_of[i], label_of[k]);
        if kept == joined {
            continue;
        }
        if left == count {
            if widest > CONTRAST * distance {
                return None;
            }
            break;
        }
        for label in label_of.iter_mut().filter(|label| **label == joined) {
            *label = kept;
        }
        left -= 1;
        widest = distance;
    }

    let mut clusters = vec![Vec::new(); points.len()];
    for (point, label) in points.iter().zip(label_of) {
        clusters[label].push(point);
    }
    Some(clusters)
}

/// The mean of a cluster is smooth in t. A part of it that is as small as the cluster counts as 0.
fn mean(cluster: &[&Point]) -> Meeting {
    /// Roots that cross at a small angle are closer to each other than to their limit.
    const MARGIN: f64 = 100.0;

    let distances = cluster.iter().map(|point| point.distance(cluster[0]));
    let width = distances.fold(0.0, f64::max);
    let part = |of: fn(&Point) -> &RBig| {
        let sum = cluster
            .iter()
            .fold(RBig::ZERO, |sum, point| sum + of(point));
        let mean = nearest(&(sum / RBig::from(cluster.len())));
        if mean.abs() <= MARGIN * width {
            0.0
        } else {
            mean
        }
    };
    Meeting::new(
        part(|point| &point.re),
        part(|point| &point.im),
        cluster.len(),
    )
}
