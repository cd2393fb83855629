//! Every real value of one parameter at which eigenvalues meet or the minimal polynomial drops, exactly.

use dashu_ratio::RBig;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::chance::false_structure_chance;
use super::family::Family;
use super::meetings::Curve;
use super::rational_roots::rational_roots;
use super::real_roots::{RealRoot, real_roots};
use super::special_values::{random_line, special_values};
use super::strata::Counts;
use crate::error::bail;
use crate::matrix::{Interval, PolynomialMatrix};
use crate::{Outline, Progress, Result, SpecialPoint};

/// The real roots may take this many times the budget, before they are given up.
const OVERRUN: f64 = 3.0;
/// Two values that round to one `f64` are ordered by so many bits of each.
const ORDERING_BITS: isize = 256;

/// The special points of a family within a range.
pub(crate) struct ExactPoints {
    pub(crate) generic: Outline,
    /// Ascending.
    pub(crate) points: Vec<SpecialPoint>,
    /// The most that the chance of a wrong answer can be.
    pub(crate) failure_bound: f64,
}

enum Value {
    Rational(RBig),
    Irrational(RealRoot),
}

impl Value {
    /// The ends of an interval about it, which is at most 2^−`bits` of their size.
    fn ends(&mut self, bits: isize) -> Result<(RBig, RBig)> {
        match self {
            Self::Rational(t) => Ok((t.clone(), t.clone())),
            Self::Irrational(root) => root.ends(bits),
        }
    }
}

fn outline(counts: Counts) -> Outline {
    Outline::of_counts(counts.distinct_eigenvalues, counts.minimal_degree)
}

/// The structure at all but the special points, at any order, and a bound on the chance that it is wrong.
pub(crate) fn generic_outline(
    matrix: &PolynomialMatrix,
    seed: u64,
    progress: &Progress,
) -> Result<(Outline, f64)> {
    let family = Family::new(matrix)?;
    let mut random = ChaCha8Rng::seed_from_u64(family.fingerprint(seed));
    let generic = random_line(&family, &mut random, progress)?.generic;
    Ok((
        outline(generic),
        false_structure_chance(&family, family.order()),
    ))
}

/// The special points within `range` of a `matrix` with one parameter.
///
/// Fails with a limit, before most of the work, if that is expected to take more than `budget` operations.
pub(crate) fn exact_points(
    matrix: &PolynomialMatrix,
    range: &Interval,
    budget: f64,
    seed: u64,
    progress: &Progress,
) -> Result<ExactPoints> {
    let family = Family::new(matrix)?;
    let mut random = ChaCha8Rng::seed_from_u64(family.fingerprint(seed));
    let found = special_values(&family, budget, &mut random, progress)?;
    let generic = found.generic;

    let stage = progress.stage("real roots", found.strata.len());
    let mut values = Vec::new();
    for (counts, polynomial) in &found.strata {
        let (rational, rest) = rational_roots(polynomial, &mut random)?;
        let within = rational.into_iter().filter(|t| range.contains(t));
        let irrational = real_roots(&rest, range, OVERRUN * budget, progress)?;
        for value in
            (within.map(Value::Rational)).chain(irrational.into_iter().map(Value::Irrational))
        {
            values.push((value, *counts, random.random()));
        }
        stage.advance(1);
    }
    drop(stage);

    let curve = Curve::new(&family, generic, &mut random, progress)?;
    let stage = progress.stage("eigenvalues that meet", values.len());
    let described = |(mut value, counts, seed): (Value, Counts, u64)| {
        let distinct = counts.distinct_eigenvalues;
        let meetings = match &mut value {
            _ if distinct == generic.distinct_eigenvalues => Some(Vec::new()),
            Value::Rational(t) => curve.meetings_at(t, &mut ChaCha8Rng::seed_from_u64(seed))?,
            Value::Irrational(root) => curve.meetings_near(root, distinct)?,
        };
        let (low, high) = value.ends(0)?;
        let point = SpecialPoint::between(&low, &high, outline(counts), outline(generic));
        if point.value.is_infinite() {
            bail!(
                Limit,
                "a special value is past the range of f64, 1.8e308; rescale the parameter, or give it a range"
            );
        }
        stage.advance(1);
        Ok((point.with_meetings(meetings), value))
    };
    let points = (values.into_par_iter().panic_fuse())
        .map(described)
        .collect::<Result<_>>()?;

    Ok(ExactPoints {
        generic: outline(generic),
        points: ascending(points)?,
        failure_bound: found.failure_bound,
    })
}

fn ascending(mut points: Vec<(SpecialPoint, Value)>) -> Result<Vec<SpecialPoint>> {
    points.sort_by(|(a, _), (b, _)| a.value.total_cmp(&b.value));

    let mut keyed = Vec::new();
    for run in points.chunk_by_mut(|(a, _), (b, _)| a.value == b.value) {
        let bits = if run.len() > 1 { ORDERING_BITS } else { 0 };
        for (point, value) in run {
            keyed.push((value.ends(bits)?, point.clone()));
        }
    }
    keyed.sort_by(|(a, _), (b, _)| a.cmp(b));
    Ok(keyed.into_iter().map(|(_, point)| point).collect())
}
