//! Whether and where the eigenvalues of a candidate meet.
//!
//! Their spread q = Σ(λ − mean)² is smooth in t. It has a simple zero at an exceptional point and a double one at
//! a crossing. A perturbation η moves it by about η·‖B − mean‖, where B is their block of the Schur form. That
//! sets how small q must get, and the same norm tells a Jordan block from a crossing.

use faer::c64;

use super::candidates::{Candidate, Cluster};
use super::curve::{Balancing, Curve, Form, by_distance, count_ill_conditioned, unresolved};
use crate::{Error, PointKind, Result};

/// The steps of one iteration for a zero.
const MAX_STEPS: usize = 30;
/// The margin on the error of the eigenvalues.
const MARGIN: f64 = 4.0;
/// The spread is taken to pass 0 by, once less than this share of it lies in its first direction.
const LEAST_ALIGNMENT: f64 = 0.1;
/// A least spread that falls by less than this share in a step has settled above 0.
const LEAST_PROGRESS: f64 = 0.1;
/// Other eigenvalues belong to a collision if they are within this many of its radii.
const ISOLATION: f64 = 100.0;
/// At this share of the way back from a zero, the eigenvalues must be well conditioned and apart again.
const STEP_BACK: f64 = 1e-3;
/// The coupling, in errors of the eigenvalues, up to which they cross, and from which they form a block.
const CROSSING_COUPLING: f64 = 30.0;
const BLOCK_COUPLING: f64 = 3000.0;

/// Eigenvalues that meet.
#[derive(Clone, Debug)]
pub(super) struct Collision {
    pub t: f64,
    /// An estimate of the error in `t`.
    pub error: f64,
    pub mean: c64,
    /// No other eigenvalue is this near.
    reach: f64,
    /// The number of eigenvalues, and of the distinct ones among them just beside `t`.
    pub size: usize,
    pub branches: usize,
    pub kind: PointKind,
    /// Of all eigenvalues at `t`, those that are not seen to be simple.
    pub unresolved: Vec<c64>,
}

impl Collision {
    pub fn conjugate(&self) -> Self {
        Self {
            mean: self.mean.conj(),
            ..self.clone()
        }
    }

    pub fn holds(&self, value: c64) -> bool {
        (self.mean - value).norm() <= self.reach
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.holds(other.mean) || other.holds(self.mean)
    }

    /// The size of the largest Jordan block, if that is known.
    pub fn largest_block(&self) -> Option<usize> {
        match self.kind {
            PointKind::Crossing => Some(1),
            PointKind::JordanBlock if self.size == 2 => Some(2),
            _ => None,
        }
    }
}

/// At most two: a dip of the spread below 0 has an exceptional point at each side.
pub(super) fn collisions(curve: &Curve<'_>, candidate: &Candidate) -> Result<Vec<Collision>> {
    match Examination::new(curve, candidate).and_then(|examination| examination.run()) {
        // Eigenvalues also pass each other through a pole of an entry, to which the iteration then leads.
        Err(Error::Input(_) | Error::Limit(_)) => Ok(Vec::new()),
        outcome => outcome,
    }
}

struct Examination<'a> {
    curve: &'a Curve<'a>,
    candidate: &'a Candidate,
    balancing: Balancing,
    /// The distance between neighbouring values of t.
    spacing: f64,
    /// How far rounding moves the eigenvalues, that of t included.
    error: f64,
}

/// The candidate's cluster at one value of t.
struct Probe {
    cluster: Cluster,
    form: Form,
    /// How large rounding can make a spread that is 0.
    noise: f64,
}

impl Probe {
    fn is_zero(&self) -> bool {
        self.cluster.spread.norm() <= self.noise
    }
}

impl<'a> Examination<'a> {
    fn new(curve: &'a Curve<'a>, candidate: &'a Candidate) -> Result<Self> {
        let Candidate { start, end, .. } = candidate;
        let spacing = f64::EPSILON * start.t.abs().max(end.t.abs());
        let travel = candidate.unit * (start.spread.norm().sqrt() + end.spread.norm().sqrt());
        Ok(Self {
            curve,
            candidate,
            balancing: curve.balancing(start.t.midpoint(end.t))?,
            spacing,
            error: candidate.error + travel * spacing / (end.t - start.t).abs(),
        })
    }

    fn run(&self) -> Result<Vec<Collision>> {
        let Candidate { start, end, .. } = *self.candidate;
        let found = if self.candidate.meets_at_end {
            match self.probe(end.t, start, end)?.filter(Probe::is_zero) {
                Some(probe) => self.confirm(&probe, start.t, 2)?,
                None => None,
            }
        } else if self.height(end) < 0.0 {
            self.simple_zero(start, end)?
        } else {
            return self.dip(start, end);
        };
        Ok(found.into_iter().collect())
    }

    /// The spread of `cluster` along the direction that it has at the start.
    fn height(&self, cluster: Cluster) -> f64 {
        let first = self.candidate.start.spread;
        (cluster.spread * first.conj()).re / first.norm()
    }

    /// The eigenvalues at `t` that are nearest to the line through the means of `a` and `b`.
    fn probe(&self, t: f64, a: Cluster, b: Cluster) -> Result<Option<Probe>> {
        let Some(form) = self.curve.form(t, &self.balancing)? else {
            return Ok(None);
        };
        let values = form.values();
        let centre = a.mean + (b.mean - a.mean) * ((t - a.t) / (b.t - a.t));
        let members = &by_distance(&values, centre)[..self.candidate.size];
        let unit = self.candidate.unit;
        let cluster = Cluster::of(t, &values, members, unit);

        let error = MARGIN * self.error / unit;
        Ok(form.coupling(members, cluster.mean).map(|coupling| Probe {
            cluster,
            noise: error * (coupling / unit + error),
            form,
        }))
    }

    /// Where the height changes its sign between `outer` and `inner`, by the Illinois form of regula falsi.
    fn simple_zero(&self, outer: Cluster, inner: Cluster) -> Result<Option<Collision>> {
        let (mut older, mut newer) = (outer, inner);
        let mut older_height = self.height(older);
        for _ in 0..MAX_STEPS {
            let newer_height = self.height(newer);
            let t = newer.t + (older.t - newer.t) * newer_height / (newer_height - older_height);
            let Some(probe) = self.probe(t, older, newer)? else {
                break;
            };
            if probe.is_zero() {
                let is_outer_further = (outer.t - t).abs() > (inner.t - t).abs();
                return self.confirm(&probe, if is_outer_further { outer.t } else { inner.t }, 1);
            }

            let height = self.height(probe.cluster);
            let passes_by = height.abs() < LEAST_ALIGNMENT * probe.cluster.spread.norm();
            if passes_by || t == older.t || t == newer.t {
                break;
            }
            if (height < 0.0) == (newer_height < 0.0) {
                older_height /= 2.0;
            } else {
                (older, older_height) = (newer, newer_height);
            }
            newer = probe.cluster;
        }
        Ok(None)
    }

    /// Seeks the least height between `start` and `end`, by parabolas through the three lowest so far.
    fn dip(&self, start: Cluster, end: Cluster) -> Result<Vec<Collision>> {
        // At a crossing the root of the height is shaped like a V, with about this run for each unit of rise.
        let rise = |cluster: Cluster| self.height(cluster).sqrt();
        let run = (end.t - start.t) / (rise(start) + rise(end));
        let mut t = start.t + run * rise(start);
        let mut lowest = vec![start, end];

        for step in 0..MAX_STEPS {
            let Some(probe) = self.probe(t, lowest[0], lowest[1])? else {
                break;
            };
            if probe.is_zero() {
                let is_start_further = (start.t - t).abs() > (end.t - t).abs();
                let back = if is_start_further { start.t } else { end.t };
                return Ok(self.confirm(&probe, back, 2)?.into_iter().collect());
            }
            if self.height(probe.cluster) < 0.0 {
                let before = self.simple_zero(start, probe.cluster)?;
                let after = self.simple_zero(end, probe.cluster)?;
                return Ok(before.into_iter().chain(after).collect());
            }

            lowest.push(probe.cluster);
            if step == 0 {
                // A parabola needs a second point as near as the first, or the ends would decide it alone.
                let towards_middle = if rise(start) < rise(end) { run } else { -run };
                t += towards_middle * rise(probe.cluster).min(rise(start).max(rise(end)) / 2.0);
                continue;
            }
            lowest.sort_by(|a, b| self.height(*a).total_cmp(&self.height(*b)));
            lowest.truncate(3);
            let (vertex, least) = vertex([0, 1, 2].map(|k| (lowest[k].t, self.height(lowest[k]))));
            let is_inside = (vertex - start.t) * (vertex - end.t) < 0.0;
            if !is_inside || least > (1.0 - LEAST_PROGRESS) * self.height(lowest[0]) {
                break;
            }
            t = vertex;
        }
        Ok(Vec::new())
    }

    /// The collision at a `zero` of this `order`, unless its eigenvalues are as close on the way `back` too.
    fn confirm(&self, zero: &Probe, back: f64, order: i32) -> Result<Option<Collision>> {
        let Cluster { t, mean, spread } = zero.cluster;
        let values = zero.form.values();
        let places = by_distance(&values, mean);
        let distance = |count: usize| (values[places[count - 1]] - mean).norm();

        // More branches may pass through the same point.
        let reach = ISOLATION * (distance(self.candidate.size) + self.error);
        let size = (1..=values.len())
            .take_while(|&count| distance(count) <= reach)
            .count();
        let members = &places[..size];
        let mean = Cluster::of(t, &values, members, 1.0).mean;
        let Some(coupling) = zero.form.coupling(members, mean) else {
            return Ok(None);
        };

        let step = STEP_BACK * (back - t);
        let beside = self.curve.sample(t + step)?;
        let Candidate { start, end, .. } = *self.candidate;
        let centre = mean + (end.mean - start.mean) * (step / (end.t - start.t));
        let nearby = &by_distance(&beside.values, centre)[..size];
        let is_new = |&k: &usize| (0..k).all(|i| beside.tells_apart(nearby[i], nearby[k]));
        let branches = (0..size).filter(is_new).count();
        if branches < 2 || nearby.iter().any(|&k| beside.errors[k].is_infinite()) {
            return Ok(None);
        }

        let grown = Cluster::of(t + step, &beside.values, nearby, self.candidate.unit).spread;
        let share = (zero.noise + spread.norm()) / grown.norm();
        let order = if size > self.candidate.size {
            size as i32
        } else {
            order
        };

        let kind = match coupling / self.error {
            ..=CROSSING_COUPLING => PointKind::Crossing,
            BLOCK_COUPLING.. => PointKind::JordanBlock,
            _ => PointKind::Undecided,
        };

        // Where eigenvalues turn ill-conditioned, what looks like a crossing may be a part of a larger block.
        let here = self.curve.sample(t)?;
        let is_alone = count_ill_conditioned(&here) <= count_ill_conditioned(&beside);
        let is_sure = share < 1.0 && (is_alone || kind == PointKind::JordanBlock);
        let unless_within = |part: f64, noise: f64| if part.abs() <= noise { 0.0 } else { part };
        Ok(is_sure.then_some(Collision {
            t,
            error: step.abs() * share.powf(1.0 / f64::from(order)) + self.spacing,
            mean: c64::new(
                unless_within(mean.re, self.error),
                unless_within(mean.im, reach),
            ),
            reach,
            size,
            branches,
            kind,
            unresolved: unresolved(&here),
        }))
    }
}

/// The lowest point of the parabola through three points. Its place is not a number if it has none.
fn vertex([(t0, f0), (t1, f1), (t2, f2)]: [(f64, f64); 3]) -> (f64, f64) {
    let first_slope = (f1 - f0) / (t1 - t0);
    let curvature = ((f2 - f0) / (t2 - t0) - first_slope) / (t2 - t1);
    let slope = first_slope - curvature * (t1 - t0);
    let offset = if curvature > 0.0 {
        -slope / (2.0 * curvature)
    } else {
        f64::NAN
    };
    (t0 + offset, f0 + slope * offset / 2.0)
}
