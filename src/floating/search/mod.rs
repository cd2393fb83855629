//! A search for the values of t at which eigenvalues of A(t) meet, in floating point.
//!
//! It follows the branches along a grid, and examines each pair whose difference turns sharply within a step.
//! It leaves ill-conditioned eigenvalues alone, and proves nothing about what it does not find.

mod candidates;
mod collision;
mod curve;

use faer::{Par, c64};
use rayon::prelude::*;

use super::dense::require_memory;
use super::eigenvalues::SOLVER_MATRICES;
use super::follower::{Follower, Halving, Sample};
use crate::error::bail;
use crate::{Matrix, Meeting, Outline, PointKind, Progress, Result, SpecialPoint, limits};
use candidates::{Candidate, candidates};
use collision::{Collision, collisions};
use curve::{Curve, count_ill_conditioned, unresolved};

/// How often a step of the grid may be halved.
const MAX_HALVINGS: usize = 4;
/// The steps of the grid that one task follows.
const TASK_STEPS: usize = 8;
/// The inner points of the grid are moved by this share of a step, off the round numbers where points often are.
const GRID_OFFSET: f64 = 0.061_803_398_875;
/// No step of that grid is so many times the mean step.
const STEP_MARGIN: f64 = 1.1;
/// About how many Schur forms it takes to examine a candidate.
const FORMS_PER_CANDIDATE: f64 = 8.0;

/// What a search has found.
pub(crate) struct Search {
    /// Known only if all eigenvalues were seen to be simple somewhere.
    pub(crate) generic: Outline,
    /// Ascending.
    pub(crate) points: Vec<SpecialPoint>,
    /// How many values of t were looked at, before any pair was examined.
    pub(crate) samples: usize,
    /// How many eigenvalues were too ill-conditioned to follow, in a typical sample.
    pub(crate) ill_conditioned: usize,
    /// The pairs that were left, for the limit on work. They are those with the lowest real parts.
    pub(crate) unexamined: usize,
}

/// Searches from `low` to `high`, on a grid of `count` ≥ 2 points, in matrices of this `order`.
///
/// O(order³) for each sample. Fails if the grid alone would take half of `budget` operations.
pub(crate) fn search(
    matrix_at: &(dyn Fn(f64) -> Result<Matrix> + Sync),
    order: usize,
    (low, high): (f64, f64),
    count: usize,
    budget: f64,
    progress: &Progress,
) -> Result<Search> {
    let forms = budget / (6.0 * (order as f64 + 10.0).powi(3));
    let per_step = forms / 2.0 / count as f64;
    if per_step < 1.0 || count > limits::GRID_POINTS {
        bail!(
            Limit,
            "a search on {count} points at order {order} is past the limit of {budget:.0e} operations; use a smaller matrix, or a smaller COUNT in --vary NAME=START:STOP:COUNT"
        );
    }
    let matrices = 2 * SOLVER_MATRICES * rayon::current_num_threads();
    require_memory(matrices, order, Par::Seq, "the search")?;

    let curve = Curve::new(matrix_at, progress);
    let halvings = MAX_HALVINGS.min(per_step.log2() as usize);
    let step = high / (count - 1) as f64 - low / (count - 1) as f64;
    let halving = Halving::down_to(STEP_MARGIN * step / f64::from(1 << halvings));
    let survey = Survey::of(&curve, &grid(low, high, count), halving, progress)?;

    let mut candidates = survey.candidates;
    candidates.sort_by(|a, b| b.real_part().total_cmp(&a.real_part()));
    let affordable = (forms - survey.samples.len() as f64) / FORMS_PER_CANDIDATE;
    let unexamined = candidates.len().saturating_sub(affordable as usize);
    candidates.truncate(candidates.len() - unexamined);

    let stage = progress.stage("close eigenvalues", candidates.len());
    let found: Vec<Vec<Collision>> = (candidates.par_iter().panic_fuse())
        .map(|candidate| collisions(&curve, candidate).inspect(|_| stage.advance(1)))
        .collect::<Result<_>>()?;

    let mut ill: Vec<usize> = survey
        .samples
        .iter()
        .map(|seen| seen.ill_conditioned)
        .collect();
    ill.sort_unstable();
    let is_simple = survey.samples.iter().any(|seen| seen.unresolved == 0);
    Ok(Search {
        generic: match is_simple {
            true => Outline::of_counts(order, order),
            false => Outline::default(),
        },
        points: points(found.concat(), order),
        samples: survey.samples.len(),
        ill_conditioned: ill[ill.len() / 2],
        unexamined,
    })
}

fn grid(low: f64, high: f64, count: usize) -> Vec<f64> {
    let inner = (1..count - 1).map(|index| {
        let share = (index as f64 + GRID_OFFSET) / (count - 1) as f64;
        low * (1.0 - share) + high * share
    });
    [low].into_iter().chain(inner).chain([high]).collect()
}

/// The samples at the points of `grid` and at those that were put between them. A branch has one place in all.
fn follow(curve: &Curve<'_>, grid: &[f64], halving: Halving) -> Result<Vec<Sample>> {
    let first = curve.sample(grid[0])?;
    let mut follower = Follower::new(first.clone(), halving);
    let mut path = vec![first];
    for &t in &grid[1..] {
        let stretch = follower.advance(curve.sample(t)?, |t| curve.sample(t).ok());
        path.extend(stretch.between);
        path.push(stretch.end);
    }
    Ok(path)
}

/// What following the branches has shown.
#[derive(Default)]
struct Survey {
    candidates: Vec<Candidate>,
    samples: Vec<Seen>,
}

/// How many eigenvalues of one sample are of no use.
struct Seen {
    ill_conditioned: usize,
    unresolved: usize,
}

impl Survey {
    fn of(curve: &Curve<'_>, grid: &[f64], halving: Halving, progress: &Progress) -> Result<Self> {
        let steps = grid.len() - 1;
        let stage = progress.stage("branches", steps);
        let task = |first: usize| {
            let part = &grid[first..=steps.min(first + TASK_STEPS)];
            let path = follow(curve, part, halving)?;
            stage.advance(part.len() - 1);

            let seen = |sample: &Sample| Seen {
                ill_conditioned: count_ill_conditioned(sample),
                unresolved: unresolved(sample).len(),
            };
            let in_step = |step: &[Sample]| candidates(&step[0], &step[1]);
            Ok(Self {
                candidates: path.windows(2).flat_map(in_step).collect(),
                samples: path.iter().map(seen).collect(),
            })
        };
        let parts: Vec<Self> = ((0..steps).into_par_iter().step_by(TASK_STEPS).panic_fuse())
            .map(task)
            .collect::<Result<_>>()?;

        let mut whole = Self::default();
        for part in parts {
            whole.candidates.extend(part.candidates);
            whole.samples.extend(part.samples);
        }
        Ok(whole)
    }
}

/// Collisions that are within their errors of each other make one point.
fn points(mut collisions: Vec<Collision>, order: usize) -> Vec<SpecialPoint> {
    collisions.sort_by(|a, b| a.t.total_cmp(&b.t));
    collisions
        .chunk_by(|a, b| b.t - a.t <= a.error + b.error)
        .map(|together| point(together, order))
        .collect()
}

fn point(together: &[Collision], order: usize) -> SpecialPoint {
    let mut by_error: Vec<&Collision> = together.iter().collect();
    by_error.sort_by(|a, b| a.error.total_cmp(&b.error));
    let best = by_error[0];

    // A collision may have been found from several pairs, and stands for its mirror image too.
    let mut distinct: Vec<Collision> = Vec::new();
    for collision in by_error {
        for image in [collision.clone(), collision.conjugate()] {
            if !distinct.iter().any(|known| known.overlaps(&image)) {
                distinct.push(image);
            }
        }
    }

    let has = |kind: PointKind| distinct.iter().any(|collision| collision.kind == kind);
    let kind = [PointKind::JordanBlock, PointKind::Undecided]
        .into_iter()
        .find(|&kind| has(kind))
        .unwrap_or(PointKind::Crossing);

    // The counts are known if every eigenvalue outside these collisions is simple.
    let members: usize = distinct.iter().map(|collision| collision.size).sum();
    let indices: Option<usize> = distinct.iter().map(Collision::largest_block).sum();
    let is_held = |&value: &c64| distinct.iter().any(|collision| collision.holds(value));
    let outline = match indices.filter(|_| best.unresolved.iter().all(is_held)) {
        Some(sum) => Outline::of_counts(order - members + distinct.len(), order - members + sum),
        None => Outline {
            diagonalizable: (kind == PointKind::JordanBlock).then_some(false),
            ..Outline::default()
        },
    };

    let meeting = |own: &Collision| Meeting::new(own.mean.re, own.mean.im, own.branches);
    let point = SpecialPoint {
        value: best.t + 0.0,
        exact: None,
        error: best.error,
        kind,
        outline,
        eigenvalues: None,
    };
    point.with_meetings(Some(distinct.iter().map(meeting).collect()))
}
